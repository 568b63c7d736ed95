# Expectation propagation as a fit; `vignette("methods")` has the equations. The fit keeps each
# distinct history's posterior in the last period, at each point of lambda's grid. It solves a
# history again when its whole path is asked for.

fit_ep <- function(network, settings) {
  table <- distinct_histories(network, settings$theta0, settings$threads)
  periods <- length(network$time)
  check_memory(
    (1e4 * settings$threads + 200 * min(length(table$counts), 600)) * periods,
    sprintf("Expectation propagation over %s", count_of(periods, "period")),
    "Use longer periods, or method = \"bregman\"."
  )
  found <- find_prior(table, network, settings)
  solve <- function(lambda) {
    model <- replace(found$model, "lambda", lambda)
    report <- new_progress("Expectation propagation", length(table$counts))
    point <- run_ep(
      core_ep_fit,
      table$histories,
      model,
      periods,
      settings,
      counts = table$counts,
      report = report
    )
    check_ep_solution(c(point, lambda = lambda))
  }
  posterior <- if (is.numeric(settings$lambda)) {
    point <- solve(settings$lambda)
    list(points = list(c(point, weight = 1)), log_evidence = point$log_evidence)
  } else {
    lambda_posterior(found, settings$lambda, solve)
  }
  new_ep_fit(network, settings, table, found, posterior)
}

check_ep_solution <- function(point) {
  finite <- vapply(point[c("last", "log_evidence", "lambda_slope", "changes")], are_numbers, NA)
  if (!all(finite) || point$diverged) {
    fail_internal(
      paste("expectation propagation diverged at lambda =", show_value(signif(point$lambda, 3L))),
      remedy = "A larger `lambda`, a `theta0` nearer the data, or method = \"ffbs\" may avoid it."
    )
  }
  point
}

new_ep_fit <- function(network, settings, table, found, posterior) {
  points <- posterior$points
  curve <- posterior$curve
  mean_of <- function(field) grid_mean(points, function(point) point[[field]])
  new_fit(
    "fused_ep",
    network,
    settings,
    if (is.null(curve)) {
      settings$lambda
    } else {
      sum(exp(curve$x) * curve$density * trapezoid_widths(curve$x))
    },
    found$model$mean,
    colSums(table$state_counts),
    theta0_cov = start_covariance(found$model),
    log_evidence = posterior$log_evidence,
    monitor = distinct_pairs(settings$monitor),
    table = table,
    lambda_grid = lapply(points, `[`, c("lambda", "weight", "last")),
    posterior = curve,
    silence = points[[1L]]$silence,
    converged = mean_of("converged") > 0.99,
    searched = found$converged && !isFALSE(posterior$reached),
    changes = mean_of("changes"),
    log_likelihood = if (length(points) == 1L) points[[1L]]$log_likelihood
  )
}

grid_mean <- function(points, value) {
  Reduce(`+`, lapply(points, function(point) point$weight * value(point)))
}

prior_at <- function(fit, point) {
  path_prior(point$lambda, fit$theta0, fit$theta0_cov)
}

# The posterior mean or "sd" of some histories' paths: a column for each period of each in turn.
history_paths <- function(fit, chosen, what) {
  periods <- length(fit$observed)
  check_memory(
    64 * length(fit$theta0) * periods * length(chosen),
    sprintf("Finding %s", count_of(length(chosen), "distinct path")),
    "Ask for fewer pairs."
  )
  histories <- pick_histories(fit$table$histories, chosen)
  moments <- grid_mean(lambda_grid(fit), function(point) {
    paths <- run_ep(core_ep_paths, histories, prior_at(fit, point), periods, fit$settings)
    cbind(paths$mean, if (what == "sd") paths$variance + paths$mean^2)
  })
  values <- if (what == "sd") sqrt(pmax(moments[, 2L] - moments[, 1L]^2, 0)) else moments
  matrix(values, length(fit$theta0))
}

ep_reader <- function(fit, pairs, what) {
  history <- history_of(fit$table, pairs, fit$network)
  chosen <- unique(abs(history))
  values <- history_paths(fit, chosen, what)
  before <- (match(abs(history), chosen) - 1) * length(fit$observed)
  swapped <- is_swapped(pairs, history)
  function(period) swap_directions(values[, before + period, drop = FALSE], swapped)
}

# Draws of one pair's path at each of `lambda`: parameters by draws by periods.
ep_path_draws <- function(fit, pair, lambda) {
  history <- history_of(fit$table, pair, fit$network)
  periods <- length(fit$observed)
  point <- nearest_points(fit, lambda)
  # The core draws 16 histories at the cost of one. Each pair and grid point has its own stream of
  # random numbers.
  copies <- pick_histories(fit$table$histories, rep(abs(history), 16L))
  seed <- (ep_seed(fit) * 1021 + pair_keys(lower_first(pair))) %% 2^45 * 128
  draws <- array(0, c(length(fit$theta0), length(lambda), periods))
  for (k in unique(point)) {
    own <- which(point == k)
    model <- prior_at(fit, lambda_grid(fit)[[k]])
    each <- ceiling(length(own) / 16)
    drawn <- draw_histories(copies, model, periods, fit$settings, each, seed + k)
    dim(drawn) <- c(dim(drawn)[1:2], prod(dim(drawn)[3:4]))
    draws[, own, ] <- aperm(drawn[-1L, , seq_along(own), drop = FALSE], c(2L, 3L, 1L))
  }
  array(swap_directions(matrix(draws, nrow(draws)), is_swapped(pair, history)), dim(draws))
}

# The fit is deterministic, so without a `seed` its draws are too.
ep_seed <- function(fit) {
  abs(fit$settings$seed %||% 1L)
}

unconverged_count <- function(fit) {
  sum(fit$table$counts[!fit$converged])
}

# Pairs that never link are solved in groups, and a group that fails has one row with `NA` nodes.
unconverged_pairs <- function(fit) {
  table <- fit$table
  quiet <- table$quiet$own[table$counts[table$quiet$own] > 0]
  failed <- which(!fit$converged[c(abs(table$pairs$history), quiet)])
  pair_frame(take(table$pairs, failed), fit$network)
}

report_approximation <- function(fit) {
  if (unconverged_count(fit) > 0) {
    caution(
      "Expectation propagation did not converge for %s.",
      count_of(unconverged_count(fit), "pair"),
      remedy = "Raise `max_passes` in fused_control(), or use \"ffbs\". summary() lists the pairs."
    )
  }
  if (!fit$searched) {
    caution(
      "Maximising the marginal likelihood did not converge: it ended without reaching the peak.",
      remedy = "Fix `lambda`, or use another `theta0`."
    )
  }
  if (isTRUE(which.max(fit$posterior$density) == 1L)) {
    caution(
      "The posterior of lambda peaks at %s, the least that this method allows.",
      show_value(ep_range[1L]),
      remedy = "Use method = \"ffbs\"."
    )
  }
}
