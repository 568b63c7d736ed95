# Trains the ridge logistic regression on the network terms from past forecasts.
# vignette("terms") has the equations and the reasons for the constants.

add_terms <- function(fit, previous, threads) {
  with_level(train_terms(fit, previous, threads), threads)
}

# The fit with its second `stage`, which has no level yet.
train_terms <- function(fit, previous, threads) {
  network <- fit$network
  periods <- length(network$time)
  settings <- fit$settings
  cycles <- term_cycles(settings$terms, network, period_exposures(network, fit$observed))
  origins <- seq(max(periods - settings$control$term_periods, 1L), periods - 1L)
  origins <- origins[fit$observed[origins + 1L] > 0]
  check_term_origins(fit, length(origins))
  forecasts <- past_forecasts(fit, origins, previous, threads)
  scaling <- covariate_scaling(settings$terms, network, c(origins, periods))
  report <- new_progress("Training the terms", length(origins) + 15L)
  trained <- run_core(
    core_train_terms,
    network = core_network(network),
    groups = settings$terms$groups,
    link_weights = term_weights(fit),
    origins = lapply(forecasts$tables, term_origin, fit, cycles, scaling$centre, scaling$scale),
    weights = term_period_weights(origins),
    rows = settings$control$term_rows,
    ridge = term_settings$ridge,
    seed = abs(settings$seed),
    start = training_start(previous$stage, origins + 1L, cycles),
    jackknife = !isTRUE(settings$forecast_only),
    threads = threads,
    report = report
  )
  if (!trained$converged) {
    caution("The regression on the network terms did not converge.", remedy = "Use fewer `terms`.")
  }
  covariates <- trained$names == "covariate"
  names <- replace(trained$names, covariates, vapply(settings$terms$covariates, `[[`, "", "name"))
  seasonal <- startsWith(trained$names, "season.")
  names[seasonal] <- paste0(names[seasonal], ".", rep(cycles, each = 3L))
  names <- make.unique(names)
  groups <- coefficient_groups(names, settings$terms)
  scale <- replace(rep(1, length(names)), covariates, scaling$scale)
  coefficients <- (trained$coefficients + trained$offset * (seq_along(names) == 1L)) / scale
  variance <- if (!is.null(trained$jackknife)) term_variance(trained, network, term_settings$ridge)
  fit$stage <- list(
    coefficients = rlang::set_names(coefficients, names),
    centres = scaling$centre,
    covariance = if (!is.null(variance)) variance$covariance / tcrossprod(scale),
    freedom = variance$freedom,
    importance = if (!is.null(variance)) group_importance(trained, groups),
    loss = trained$loss,
    offset = trained$offset,
    cycles = cycles,
    implied = replace(rep(NA_real_, periods), origins + 1L, trained$expected),
    periods = origins + 1L,
    rows = trained$rows,
    forecasts = forecasts$kept
  )
  fit$stage$minimum <- if (isTRUE(settings$forecast_only)) trained[c("coefficients", "levels")]
  fit
}

# In a backtest, the regression of some `periods` starts from its minimum a period earlier.
training_start <- function(stage, periods, cycles) {
  if (!is.null(stage$minimum) && identical(stage$cycles, cycles)) {
    levels <- stage$minimum$levels[match(periods, stage$periods)]
    list(coefficients = stage$minimum$coefficients, levels = replace(levels, is.na(levels), 0))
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
  check_memory(
    periods * (600 * rows + 50 * listed) + 300 * listed,
    paste("Training the terms on", count_of(periods, "period")),
    "Lower `term_periods` or `term_rows` in fused_control()."
  )
}

valid_stage <- function(stage, fit) {
  terms <- fit$settings$terms
  sound <- function(covariate) {
    values <- covariate_at(covariate, fit$network, length(fit$observed))$values
    rlang::is_string(covariate$kind, covariate_kinds) &&
      (covariate$kind == "nodematch" || are_numbers(values))
  }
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
    vapply(terms$covariates, sound, NA)
  )
}
