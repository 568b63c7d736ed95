# Trains the network terms on past forecasts, and forecasts with them.

# The prior precision of each coefficient, and the half-life in periods of a period's weight.
term_ridge <- 3
term_half_life <- 20

#' @param fit (`fused_fit`) A fit of the paper's model.
#' @param previous (`fused_fit` or `NULL`) The fit that it grew from.
#' @param threads (count) How many threads to use.
#' @noRd
add_terms <- function(fit, previous, threads) {
  network <- fit$network
  periods <- length(network$time)
  settings <- fit$settings
  origins <- seq(max(periods - settings$control$term_periods, 1L), periods - 1L)
  origins <- origins[fit$observed[origins + 1L] > 0]
  check_term_memory(fit, length(origins))
  forecasts <- past_forecasts(fit, origins, previous, threads)
  scales <- covariate_scales(settings$terms, network)
  report <- new_progress("Training the terms", length(origins) + 15L)
  trained <- run_core(
    core_train_terms,
    network = core_network(network),
    groups = settings$terms$groups,
    origins = lapply(forecasts, term_origin, fit, scales),
    weights = 0.5^((max(origins) - origins) / term_half_life),
    rows = settings$control$term_rows,
    ridge = term_ridge,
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
    periods = origins + 1L,
    rows = trained$rows,
    # A sampler's forecasts are dear to make again.
    forecasts = if (is_sampled(fit)) forecasts
  )
  fit
}

#' @param network (`dynamic_network`) The network.
#' @noRd
check_term_periods <- function(network) {
  require_periods(
    length(network$time),
    3L,
    "Training the `terms`",
    remedy = "Leave `terms` out, or use shorter periods."
  )
}

#' @inheritParams add_terms
#' @param periods (count) How many periods train the terms.
#' @noRd
check_term_memory <- function(fit, periods) {
  pairs <- total_pairs(fit$network)
  rows <- min(3 * fit$settings$control$term_rows, 2 * pairs)
  listed <- if (is_sampled(fit)) pairs else length(fit$pairs$from)
  # A row has about 100 terms in single precision, and a listed pair a forecast in every period.
  check_memory(
    periods * (600 * rows + 50 * listed) + 300 * listed,
    paste("Training the terms on", count_of(periods, "period")),
    "Lower `term_periods` or `term_rows` in fused_control()."
  )
}

#' The forecast tables from each origin
#' @inheritParams add_terms
#' @param origins (integer) How many periods each forecast sees.
#' @noRd
past_forecasts <- function(fit, origins, previous, threads) {
  if (length(origins) == 0L) {
    fail(
      "No pair is observed in the periods that would train the `terms`.",
      remedy = "Drop those periods with window()."
    )
  }
  settings <- c(
    fit$settings[!names(fit$settings) %in% c("terms", "monitor")],
    list(threads = threads)
  )
  if (!is_sampled(fit)) {
    return(rolling_mode_forecasts(fit$network, fit$lambda, origins, settings))
  }
  known <- if (identical(previous$network$nodes, fit$network$nodes)) {
    c(previous$stage$forecasts, list(posterior_forecast(previous, 1L)))
  }
  tables <- known[match(origins, vapply(known, `[[`, 0, "periods"))] %||%
    vector("list", length(origins))
  settings[c("chains", "iter")] <- list(1L, training_sweeps(fit))
  grown <- NULL
  for (k in which(vapply(tables, is.null, NA))) {
    past <- slice_periods(fit$network, 1L, origins[k])
    grown <- if (is.null(grown)) fit_network(past, settings) else grow_fit(grown, past, settings)
    tables[[k]] <- posterior_forecast(grown, 1L)
  }
  tables
}

# One short chain is enough for forecasts that only train a regression.
training_sweeps <- function(fit) {
  as.integer(max(kept_sweeps(fit) %/% 10L, min(kept_sweeps(fit), 100L)))
}

#' A typical size for each covariate, so that its units do not decide how much the prior shrinks it
#' @param terms (list) From `resolve_terms()`.
#' @inheritParams check_term_periods
#' @noRd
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

#' All that the core needs to compute the terms after a forecast's periods
#' @param table (list) The forecast.
#' @inheritParams add_terms
#' @param scales (numeric) What to divide each covariate by.
#' @noRd
term_origin <- function(table, fit, scales = 1) {
  scaled <- function(covariate, scale) {
    covariate <- covariate_at(covariate, fit$network, table$periods)
    covariate$values <- covariate$values / scale
    covariate
  }
  covariates <- fit$settings$terms$covariates
  list(base = table, covariates = Map(scaled, covariates, rep_len(scales, length(covariates))))
}

#' Like `fit_forecaster()`, through the terms
#' @inheritParams term_origin
#' @inheritParams add_terms
#' @noRd
terms_forecaster <- function(fit, table, threads) {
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
      replace(logit, by_sender, stats::plogis(logit))
    },
    leading = function(top) {
      report <- new_progress("Scoring all pairs", length(fit$network$nodes))
      ask(core_top_terms, top = top, report = report)
    }
  )
}
