# The posterior mode, a fused lasso, as a fit; `vignette("methods")` has the equations. Paths are
# stored by their constant segments, once for each distinct history. A history's `breach` is its
# largest violation of the Karush-Kuhn-Tucker (KKT) optimality conditions.

# `previous`: a fit of the first periods. Its penalty is kept, and its paths are the warm start.
fit_mode <- function(network, settings, previous = NULL) {
  periods <- length(network$time)
  table <- tabulate_network(network, settings$theta0, settings$threads)
  groups <- quiet_groups(table, network, periods, settings$threads)
  tuning <- previous$tuning
  if (is.null(previous) && is.character(settings$lambda)) {
    tuning <- choose_lambda(table, groups, network, settings)
  }
  lambda <- tuning$lambda %||% settings$lambda
  theta0 <- theta0_at(table, network, settings$theta0, periods)
  report <- new_progress("Finding the mode", length(table$multiplicity))
  warm <- if (!is.null(previous)) warm_from_fit(previous, table, network)
  listed <- solve_histories(table$histories, lambda, periods, theta0, settings, warm, report)
  quiet <- solve_quiet(groups, lambda, theta0, settings)
  totals <- mode_totals(listed, table$multiplicity) + mode_totals(quiet, groups$count)
  fit <- new_fit(
    "fused_mode",
    network,
    settings,
    lambda,
    c(theta0),
    colSums(table$state_counts),
    tuning = tuning,
    pairs = table$pairs,
    paths = listed$paths,
    breach = listed$breach,
    quiet = c(groups, list(theta = quiet$paths$theta, breach = quiet$breach)),
    log_likelihood = totals[["log_likelihood"]],
    blocks = totals[["blocks"]]
  )
  report_uncertified(uncertified_count(fit), "in this fit")
  fit
}

# Start each history from the earlier path of one of its pairs.
warm_from_fit <- function(previous, table, network) {
  earlier <- match_pairs(table$pairs, moved_pairs(previous$pairs, previous$network, network))
  path <- integer(length(table$multiplicity))
  path[abs(table$pairs$history)] <- abs(previous$pairs$history[earlier])
  c(previous$paths, list(path = replace(path, is.na(path), 0L)))
}

uncertified_count <- function(fit) {
  tolerance <- fit$settings$control$tolerance
  sum(
    (fit$breach > tolerance)[abs(fit$pairs$history)],
    fit$quiet$count[fit$quiet$breach > tolerance]
  )
}

# The mode's forecasts from several origins, each made from the periods up to it.
rolling_mode_forecasts <- function(network, lambda, origins, settings) {
  table <- tabulate_network(network, settings$theta0, settings$threads)
  theta0 <- theta0_at(table, network, settings$theta0, origins)
  report <- new_progress("Forecasting past periods", length(table$multiplicity))
  listed <- solve_histories(table$histories, lambda, origins, theta0, settings, report = report)
  groups <- lapply(origins, function(origin) quiet_groups(table, network, origin, settings$threads))
  quiet <- lapply(seq_along(origins), function(k) {
    solve_quiet(groups[[k]], lambda, theta0[, k], settings)
  })
  failed <- sum(table$multiplicity[listed$breach > settings$control$tolerance])
  report_uncertified(
    failed + max(vapply(quiet, `[[`, 0, "failed")),
    "in the forecasts that train the terms"
  )
  lapply(seq_along(origins), function(k) {
    forecast_table(
      table$pairs,
      matrix(listed$forecast[, k, ], 2L),
      groups[[k]],
      matrix(quiet[[k]]$forecast, 2L),
      origins[k]
    )
  })
}

# The path segments that begin with a change: all but the first of each history.
change_segments <- function(fit) {
  counts <- diff(fit$paths$offsets)
  first <- fit$paths$offsets[seq_along(counts)] + 1L
  list(history = rep(seq_along(counts), counts)[-first], period = fit$paths$start[-first])
}
