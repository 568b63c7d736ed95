# Forecasts through the network terms.

# The links' weights, if they are among the terms.
term_weights <- function(fit) {
  if (isTRUE(fit$settings$terms$groups$weights)) fit$network[["weights"]]
}

# All that the core needs to compute the terms after a forecast's periods. Fits that were saved
# before covariates were centred have no centres.
term_origin <- function(table, fit, cycles, centres, scales = 1, horizon = 1L) {
  covariates <- fit$settings$terms$covariates
  own <- function(values) rep_len(values, length(covariates))
  at_origin <- function(covariate, centre, scale) {
    covariate_at(covariate, fit$network, table$periods, centre, scale)
  }
  list(
    base = table,
    alike = lapply(cycles, alike_periods, fit$network, table$periods, horizon),
    covariates = Map(at_origin, covariates, own(centres %||% 0), own(scales))
  )
}

# Like `fit_forecaster()`, through the terms. It also gives the `contributions` to some links.
# `level`: what to add to the log odds, if not the level at this horizon.
terms_forecaster <- function(fit, table, threads, horizon = 1L, level = NULL) {
  ask <- function(routine, ..., coefficients = fit$stage$coefficients) {
    run_core(
      routine,
      ...,
      network = core_network(fit$network),
      groups = fit$settings$terms$groups,
      link_weights = term_weights(fit),
      origin = term_origin(table, fit, fit$stage$cycles, fit$stage$centres, horizon = horizon),
      coefficients = coefficients,
      threads = threads
    )
  }
  # A row for each link: its log odds, or with `coefficients = NULL` the values of its terms.
  evaluate <- function(links, ...) {
    links <- if (fit$network$kind == "undirected") lower_first(links) else links
    by_sender <- order(links$from, method = "radix")
    values <- ask(core_pair_terms, pairs = take(links, by_sender), ...)
    rows <- matrix(values, length(by_sender), byrow = TRUE)
    rows[by_sender, ] <- rows
    rows
  }
  logits <- function(links) c(evaluate(links[c("from", "to")]))
  level <- level %||% level_shift(fit, horizon, logits)
  list(
    logits = logits,
    prob = function(links) stats::plogis(logits(links) + level),
    contributions = function(links) {
      group_contributions(fit, links, function(links) evaluate(links, coefficients = NULL), level)
    },
    leading = function(top, left_out, gone) {
      report <- new_progress("Searching the pairs", length(fit$network$nodes))
      ask(core_top_terms, top = top, left_out = left_out, gone = gone, report = report)
    }
  )
}

# The fit with its stage's `implied` numbers of links, its one-step `shift`, and their `shares`.
with_level <- function(fit, threads) {
  links <- representative_links(fit$network)
  table <- forecast_on_threads(fit, 1L, threads)
  logits <- terms_forecaster(fit, table, threads, level = 0)$logits(links)
  fit$stage$implied[length(fit$observed) + 1L] <- sum(links$weight * stats::plogis(logits))
  count <- stage_count(fit, 1L)
  fit$stage$shift <- matching_shift(logits, links$weight, count$expected)
  fit$stage$shares <- count$shares
  if (!is.null(fit$stage$importance)) {
    fit$stage$importance[["level"]] <- level_gain(fit, count) / fit$stage$loss
  }
  fit
}
