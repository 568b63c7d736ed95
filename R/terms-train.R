# Trains the ridge logistic regression on the network terms from past forecasts.
# vignette("methods") has the equations.

add_terms <- function(fit, previous, threads) {
  with_level(train_terms(fit, previous, threads), threads)
}

# The fit with its second `stage`, which has no level yet.
train_terms <- function(fit, previous, threads) {
  network <- fit$network
  settings <- fit$settings
  terms <- settings$terms
  plain <- is_plain_model(terms)
  timelines <- fit_timelines(fit)
  origins <- training_origins(
    fit,
    1L,
    settings$control$term_periods,
    first_origin(terms, timelines)
  )
  check_term_origins(fit, length(origins))
  if (!is.null(previous) && !isTRUE(settings$forecast_only)) {
    suppressMessages(report_unknown_values(terms$covariates, network))
  }
  fit$stage <- list(
    cycles = term_cycles(terms, network, period_exposures(network, fit$observed)),
    profiles = covariate_profiles(terms$covariates, timelines, network, origins + 1L, !plain)
  )
  forecasts <- term_tables(fit, origins, previous, threads)
  start <- if (!plain) training_start(previous$stage, origins + 1L, fit$stage$cycles)
  with_variance <- !isTRUE(settings$forecast_only)
  fit <- regress_terms(
    fit,
    timelines,
    forecasts$tables,
    threads,
    start = start,
    variance = with_variance
  )
  fit$stage$forecasts <- forecasts$kept
  if (plain) uncentred(fit) else fit
}

# The last origins from which an observed period lies `lead` ahead. The plain model has them all.
training_origins <- function(fit, lead, count, first = 1L) {
  origins <- seq(first, length.out = max(length(fit$observed) - lead - first + 1L, 0L))
  origins <- if (is_plain_model(fit$settings$terms)) origins else utils::tail(origins, count)
  origins[fit$observed[origins + lead] > 0]
}

# A plain model in which nothing is lagged can explain the first period too.
first_origin <- function(terms, timelines) {
  is_lagged <- unlist(Map(terms$covariates, timelines, f = function(covariate, timeline) {
    is_trend <- vapply(factors_of(covariate), `[[`, "", "kind") == "timecov"
    length(unique(lapply(timeline$slices, function(slice) slice$factors[!is_trend]))) > 1L
  }))
  as.integer(!is_plain_model(terms) || any(unlist(terms$groups), is_lagged))
}

# The fit with the coefficients of one regression, on the `cycles` and `profiles` of its stage.
# `tables`: the fused forecasts from its origins.
# `given`: "any" or "all" for only the links that were in none, or in all, of the periods between.
# `retreat`: how far to move the coefficients back toward the `start`.
# `network`, `targets`: where the outcomes are, if they were drawn.
regress_terms <- function(
  fit,
  timelines,
  tables,
  threads,
  lead = 1L,
  given = "",
  start = NULL,
  variance = FALSE,
  share = 1,
  network = fit$network,
  targets = NULL,
  retreat = NULL
) {
  terms <- fit$settings$terms
  plain <- is_plain_model(terms)
  origins <- vapply(tables, `[[`, 0, "periods")
  targets <- as.integer(targets %||% (origins + lead))
  ridge <- if (plain) term_settings$plain_ridge else term_settings$ridge
  precision <- term_settings[[paste0(if (plain) "plain_", "intercept_precision")]]
  layout <- coefficient_layout(fit, lead)
  scale_of <- function(width) c(rep(1, max(width - length(layout$scale), 0L)), layout$scale)
  if (!is.null(start)) {
    start$coefficients <- start$coefficients * scale_of(length(start$coefficients))
  }
  report <- new_progress("Training the terms", length(origins) + 15L)
  trained <- rlang::exec(
    run_core,
    core_train_terms,
    !!!term_request(fit, timelines, TRUE, network),
    origins = lapply(tables, term_origin, fit, timelines, lead),
    targets = targets,
    given = if (all(!nzchar(given), plain, any(unlist(terms$groups)))) "observed" else given,
    importance = if (plain) rep(1, length(origins)) else term_period_weights(origins),
    rows = training_rows(fit, length(origins), share),
    ridge = ridge,
    intercept_precision = precision,
    seed = abs(fit$settings$seed),
    start = start,
    retreat = retreat,
    jackknife = variance,
    threads = threads,
    report = report
  )
  if (!trained$converged) {
    caution("The regression on the network terms did not converge.", remedy = "Use fewer `terms`.")
  }
  names <- replace(trained$names, trained$names == "covariate", layout$names)
  seasonal <- startsWith(trained$names, "season.")
  names[seasonal] <- paste0(names[seasonal], ".", rep(fit$stage$cycles, each = 3L))
  scale <- scale_of(length(names))
  offset <- if (plain || trained$rows == 0) 0 else trained$offset
  own <- targets <= length(fit$observed)
  fit$stage <- c(
    fit$stage[c("cycles", "profiles")],
    list(
      coefficients = rlang::set_names(
        (trained$coefficients + offset * (names == "intercept")) / scale,
        names
      ),
      owners = layout$owners,
      loss = trained$loss,
      offset = offset,
      implied = replace(rep(NA_real_, length(fit$observed)), targets[own], trained$expected[own]),
      periods = targets,
      rows = trained$rows,
      cases = trained$cases,
      intercepts = trained$intercepts
    )
  )
  if (variance) {
    found <- term_variance(trained, network, ridge, precision)
    fit$stage$covariance <- found$covariance / tcrossprod(scale)
    diag(fit$stage$covariance) <- diag(fit$stage$covariance) + history_errors(fit)^2
    fit$stage$freedom <- found$freedom
    fit$stage$importance <- group_importance(trained, coefficient_groups(fit))
  }
  fit
}

# The error that the coefficient of a covariate with a history has beside that of sampling.
history_errors <- function(fit) {
  names <- names(fit$stage$coefficients)
  covariate_settings$history_error * fit$stage$coefficients * (paste0(names, "[fast]") %in% names)
}

# The `names` of the covariates' coefficients, their `owners`, and the `scale` that they train on.
coefficient_layout <- function(fit, lead) {
  covariates <- vapply(fit$settings$terms$covariates, `[[`, "", "name")
  suffixes <- lapply(fit$stage$profiles, function(own) {
    c(sprintf("[%s]", helper_names(own, lead)), "")
  })
  owners <- rep(covariates, lengths(suffixes))
  scale <- rep(vapply(fit$stage$profiles, `[[`, 0, "scale"), lengths(suffixes))
  list(names = paste0(owners, unlist(suffixes)), owners = owners, scale = scale)
}

# The most rows in a stratum of one period. The plain model's rest, which has a quarter of that,
# holds nearly all of its rows.
training_rows <- function(fit, periods, share) {
  rows <- share * fit$settings$control$term_rows
  if (is_plain_model(fit$settings$terms)) {
    max(rows, 4 * term_settings$plain_rows / periods)
  } else {
    rows
  }
}

# The plain model's intercept is at zero of the covariates, as glm() and btergm have it.
uncentred <- function(fit) {
  stage <- fit$stage
  if (stage$rows < 0.99 * stage$cases) {
    note(
      "The plain model is fitted to a weighted sample of %s of its %s.",
      show_count(stage$rows),
      count_of(signif(stage$cases, 3L), "possible link")
    )
  }
  change <- diag(length(stage$coefficients))
  change[1L, names(stage$coefficients) %in% stage$owners] <- -vapply(
    stage$profiles,
    `[[`,
    0,
    "centre"
  )
  stage$coefficients[] <- change %*% stage$coefficients
  stage$covariance <- if (!is.null(stage$covariance)) {
    change %*% tcrossprod(stage$covariance, change)
  }
  stage$profiles <- lapply(stage$profiles, replace, "centre", 0)
  replace(fit, "stage", list(stage))
}

# In a backtest, the regression of some `periods` starts from its minimum a period earlier.
training_start <- function(stage, periods, cycles) {
  if (!is.null(stage$intercepts) && is.null(stage$covariance) && identical(stage$cycles, cycles)) {
    intercepts <- stage$intercepts[match(periods, stage$periods)]
    coefficients <- stage$coefficients - stage$offset * (names(stage$coefficients) == "intercept")
    list(coefficients = coefficients, intercepts = replace(intercepts, is.na(intercepts), 0))
  }
}

check_term_periods <- function(network) {
  require_periods(
    length(network$time),
    3L,
    "Training the `terms`",
    remedy = "Leave `terms` out, or use shorter periods."
  )
}

check_term_origins <- function(fit, periods) {
  if (periods == 0L) {
    fail(
      "No pair is observed in the periods that would train the `terms`.",
      remedy = "Drop those periods with window()."
    )
  }
  rows <- min(3 * fit$settings$control$term_rows, 2 * total_pairs(fit$network))
  listed <- length(listed_pairs(fit)$from)
  # A row has about 100 terms in single precision, and a listed pair a forecast in every period.
  each <- 600 * rows + 50 * listed
  if (is_plain_model(fit$settings$terms)) {
    rows <- min(term_settings$plain_rows / periods + 2 * listed, 2 * total_pairs(fit$network))
    each <- rows * (60 + 4 * length(fit$settings$terms$covariates))
  }
  check_memory(
    periods * each + 300 * listed,
    paste("Training the terms on", count_of(periods, "period")),
    "Lower `term_periods` or `term_rows` in fused_control()."
  )
}

valid_stage <- function(stage, fit) {
  terms <- fit$settings$terms
  sound <- function(covariate) {
    kinds <- vapply(factors_of(covariate), `[[`, "", "kind")
    sourced <- function(own) any(lengths(own[c("values", "attribute", "formula")]) > 0L)
    all(
      length(kinds) > 0L,
      kinds %in% names(covariate_signatures),
      kinds == "timecov" | vapply(factors_of(covariate), sourced, NA),
      rlang::is_string(covariate$name)
    )
  }
  of_profiles <- function(fields) unlist(lapply(stage_profiles(fit), `[`, fields))
  width <- length(stage$coefficients)
  all(
    are_numbers(stage$coefficients, nrow(stage$covariance) %||% ncol(stage$bootstrap) %||% 0L),
    is.null(stage$covariance) || identical(dim(stage$covariance), c(width, width)),
    is.null(stage$covariance) || length(stage$freedom) == width && all(stage$freedom > 0),
    is.null(stage$centres) || are_numbers(stage$centres, length(terms$covariates)),
    are_numbers(c(stage[["season"]], stage$shift, 0)),
    all(stage$cycles %in% 2:longest_cycle),
    is.null(stage$implied) || length(stage$implied + 0) == length(fit$observed) + 1L,
    are_numbers(stage$importance %||% 0),
    vapply(terms$groups, rlang::is_bool, NA),
    vapply(terms$covariates, sound, NA),
    length(stage_profiles(fit)) == length(terms$covariates),
    are_numbers(c(0, of_profiles(c("centre", "fill", "scale", "persistence")))),
    of_profiles("helpers") %in% c("fading", names(covariate_settings$rates))
  )
}
