# Trains the network terms on past forecasts, and forecasts with them.

# The prior precision of each coefficient, and the half-life in periods of a period's weight.
term_ridge <- 3
term_half_life <- 20

add_terms <- function(fit, previous, threads) {
  network <- fit$network
  periods <- length(network$time)
  settings <- fit$settings
  season <- season_plan(network, fit$observed, settings$terms, settings$control$term_periods)
  origins <- seq(max(periods - season$periods, 1L), periods - 1L)
  origins <- origins[fit$observed[origins + 1L] > 0]
  check_term_origins(fit, length(origins))
  forecasts <- past_forecasts(fit, origins, previous, threads)
  scales <- covariate_scales(settings$terms, network)
  report <- new_progress("Training the terms", length(origins) + 15L)
  trained <- run_core(
    core_train_terms,
    network = core_network(network),
    groups = settings$terms$groups,
    origins = lapply(forecasts$tables, term_origin, fit, scales),
    weights = 0.5^((max(origins) - origins) / term_half_life),
    rows = settings$control$term_rows,
    ridge = term_ridge,
    seasons = season$lengths,
    seed = abs(settings$seed),
    threads = threads,
    report = report
  )
  if (!trained$converged) {
    caution("The regression on the network terms did not converge.", remedy = "Use fewer `terms`.")
  }
  covariates <- trained$names == "covariate"
  names <- replace(trained$names, covariates, vapply(settings$terms$covariates, `[[`, "", "name"))
  scale <- replace(rep(1, length(names)), covariates, scales)
  samples <- with_seed(settings$seed, bootstrap_terms(trained))
  in_own_units <- function(coefficients) {
    (trained$calibration[2L] * coefficients + trained$calibration[1L] * (seq_along(names) == 1L)) /
      scale
  }
  fit$stage <- list(
    coefficients = rlang::set_names(in_own_units(trained$coefficients), make.unique(names)),
    bootstrap = t(in_own_units(samples)),
    calibration = trained$calibration,
    season = trained$season,
    periods = origins + 1L,
    rows = trained$rows,
    forecasts = forecasts$kept
  )
  fit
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

# A typical size for each covariate, so that its units do not decide how much the prior shrinks it.
covariate_scales <- function(terms, network) {
  vapply(
    terms$covariates,
    function(covariate) {
      values <- covariate_at(covariate, network, length(network$time) - 1L)$values
      size <- switch(
        covariate$kind,
        nodematch = 1,
        edgecov = sqrt(mean(values^2)),
        stats::sd(values)
      )
      if (isTRUE(size > 0)) size else 1
    },
    0
  )
}

# All that the core needs to compute the terms after a forecast's periods.
term_origin <- function(table, fit, scales = 1) {
  scaled <- function(covariate, scale) {
    covariate <- covariate_at(covariate, fit$network, table$periods)
    covariate$values <- covariate$values / scale
    covariate
  }
  covariates <- fit$settings$terms$covariates
  list(base = table, covariates = Map(scaled, covariates, rep_len(scales, length(covariates))))
}

# Like `fit_forecaster()`, through the terms.
terms_forecaster <- function(fit, table, threads, horizon = 1L) {
  level <- season_level(fit$stage, table$periods + as.double(horizon))
  ask <- function(routine, ...) {
    run_core(
      routine,
      ...,
      network = core_network(fit$network),
      groups = fit$settings$terms$groups,
      origin = term_origin(table, fit),
      coefficients = fit$stage$coefficients,
      threads = threads
    )
  }
  list(
    prob = function(links) {
      links <- if (fit$network$kind == "undirected") lower_first(links) else links
      by_sender <- order(links$from, method = "radix")
      logit <- ask(core_pair_terms, pairs = take(links, by_sender))
      replace(logit, by_sender, stats::plogis(logit + level))
    },
    leading = function(top, left_out) {
      report <- new_progress("Searching the pairs", length(fit$network$nodes))
      ask(core_top_terms, top = top, left_out = left_out, report = report)
    }
  )
}

# Intervals for the terms' coefficients.

bootstrap_samples <- 1000L

# Coefficients by bootstrap samples of periods, each one Newton step from the estimate.
bootstrap_terms <- function(trained) {
  width <- length(trained$coefficients)
  gradients <- matrix(trained$gradients, width)
  periods <- ncol(gradients)
  if (periods < 2L) {
    return(matrix(NA_real_, width, 1L))
  }
  counts <- stats::rmultinom(bootstrap_samples, periods, rep(1, periods))
  # At the estimate the periods' gradients and the prior's sum to zero.
  slopes <- gradients %*% (counts - 1)
  hessian <- matrix(rowSums(matrix(trained$hessians, ncol = periods)), width) +
    diag(term_ridge, width)
  trained$coefficients - solve(hessian, slopes, tol = 0)
}

term_intervals <- function(stage, level) {
  bounds <- t(apply(stage$bootstrap, 2L, function(draws) {
    central_interval(draws[!is.na(draws)], level)
  }))
  `dimnames<-`(bounds, list(names(stage$coefficients), c("lower", "upper")))
}

term_table <- function(stage, level) {
  bounds <- term_intervals(stage, level)
  data.frame(
    term = rownames(bounds),
    estimate = stage$coefficients,
    std.error = apply(stage$bootstrap, 2L, stats::sd),
    conf.low = bounds[, 1L],
    conf.high = bounds[, 2L],
    row.names = NULL
  )
}

valid_stage <- function(stage, fit) {
  terms <- fit$settings$terms
  sound <- function(covariate) {
    values <- covariate_at(covariate, fit$network, length(fit$observed))$values
    rlang::is_string(covariate$kind, covariate_kinds) &&
      (covariate$kind == "nodematch" || are_numbers(values))
  }
  are_numbers(stage$coefficients, ncol(stage$bootstrap)) &&
    are_numbers(stage$season %||% 0) &&
    all(vapply(terms$groups, rlang::is_bool, NA), vapply(terms$covariates, sound, NA))
}
