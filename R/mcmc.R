# Runs the Markov chain Monte Carlo samplers; `vignette("methods")` has the equations. A chain is
# plain data: its `seed`, the state of lambda (`penalty`), the current `theta` and any hierarchical
# `starts`; running `sums`, `squares`, `forecast` and `changes`; and the draws `lambda`, `monitored`
# and `last_theta`. The chains share a `schedule`. A fit's `guide` is the lambda at which
# expectation propagation finds the Gaussian sites for the Metropolis proposals.
#
# Arrays are indexed by period, then parameter, then *unit*, which is what has one sampled path. The
# units are the distinct histories in a fit with a `table`, and the pairs in any other.

fit_posterior <- function(network, settings, previous = NULL) {
  monitor <- distinct_pairs(settings$monitor)
  table <- distinct_histories(network, "ordered", settings$threads, monitor)
  # Equal histories have equal posteriors, but lambda needs a draw of every pair's path.
  is_fixed <- is.numeric(settings$lambda)
  units <- if (is_fixed) length(table$counts) else total_pairs(network)
  check_sampler_memory(network, units, settings, settings$iter)
  found <- sampler_prior(table, network, settings, previous)
  done <- previous$schedule$done %||% 0
  fit <- new_fit(
    "fused_posterior",
    network,
    settings,
    NA_real_,
    found$model$mean,
    colSums(table$state_counts),
    theta0_cov = start_covariance(found$model),
    monitor = monitor,
    table = if (is_fixed) table,
    guide = found$model$lambda,
    schedule = list(
      done = done,
      kept_from = done + settings$warmup,
      settled_from = done + min(10, settings$warmup %/% 4),
      thinning = thinning_for(network, units, settings, settings$iter)
    )
  )
  fit$chains <- start_chains(fit, settings, found, previous)
  run_chains(fit, settings, fit$schedule$kept_from + settings$iter)
}

# Returns the prior in the form of `find_prior()`. It is `settings$start` if that is given, and a
# fit that is extended to new periods uses its earlier lambda.
sampler_prior <- function(table, network, settings, previous) {
  if (!is.null(settings$start)) {
    return(list(model = settings$start))
  }
  if (isTRUE(settings$own_starts)) {
    # This is the table that `fit_ep()` uses, so that both estimate exactly the same start.
    table <- distinct_histories(network, settings$theta0, settings$threads)
  } else if (!is.null(previous)) {
    settings$lambda <- previous$lambda
  }
  find_prior(table, network, settings)
}

# Gives the `histories`, and each unit's `history` and the `count` of pairs that it stands for.
sampler_units <- function(fit, threads) {
  table <- fit$table
  if (!is.null(table)) {
    history <- seq_along(table$counts)
    return(list(histories = table$histories, history = history, count = table$counts))
  }
  table <- distinct_histories(fit$network, "ordered", threads)
  history <- history_of(table, all_pairs(fit$network), fit$network)
  list(histories = table$histories, history = history, count = rep(1, length(history)))
}

# Each chain starts at its own draw from expectation propagation.
start_chains <- function(fit, settings, found, previous) {
  units <- sampler_units(fit, settings$threads)
  histories <- pick_histories(units$histories, units$history)
  seeds <- split_seed(settings$seed, settings$chains)
  lapply(seq_along(seeds), function(k) {
    penalty <- previous$chains[[k]]$penalty %||% first_penalty(settings, found, seeds[k])
    penalty$level <- 0
    model <- replace(found$model, "lambda", within_ep_range(penalty$lambda))
    paths <- draw_histories(histories, model, length(fit$observed), settings, 1L, seeds[k])
    # The approximation can fail at an extreme theta0, from which the sampler still works.
    if (!isTRUE(all(abs(paths) < 1e4))) {
      paths[] <- rep(model$mean, each = nrow(paths))
    }
    starts <- if (is.null(fit$theta0_cov)) numeric() else c(paths[1L, , , ])
    new_chain(seeds[k], penalty, c(paths[-1L, , , ]), starts)
  })
}

# Overdispersed starting values let R-hat detect a chain that is stuck.
first_penalty <- function(settings, found, seed) {
  if (is.numeric(settings$lambda)) {
    return(list(lambda = settings$lambda, stride = 0))
  }
  sd <- min(max(found$curvature, 0, na.rm = TRUE)^-0.5, 0.5)
  lambda <- found$model$lambda * exp(with_seed(seed, stats::runif(1L, -3 * sd, 3 * sd)))
  list(lambda = lambda, stride = sd / 2)
}

# `seed`: identifies the chain's streams of random numbers.
# `penalty`: the state of the move on lambda.
new_chain <- function(seed, penalty, theta, starts) {
  list(
    seed = seed,
    penalty = penalty,
    theta = theta,
    starts = starts,
    sums = numeric(),
    squares = numeric(),
    forecast = numeric(),
    changes = 0,
    lambda = numeric(),
    monitored = numeric(),
    last_theta = numeric()
  )
}

# The thinning interval for the draws of all pairs in the last period. It changes only by doubling,
# so that a continued chain keeps the same draws as one long run.
thinning_for <- function(network, units, settings, kept) {
  room <- max(settings$control$forecast_draws, 5e5 / (parameter_count(network) * units))
  2^max(ceiling(log2(kept / room)), 0)
}

check_sampler_memory <- function(network, units, settings, kept) {
  periods <- length(network$time)
  thinning <- thinning_for(network, units, settings, kept)
  draws <- as.double(kept) * (periods * length(settings$monitor$from) + 1 + units / thinning)
  # Every chain holds three arrays of paths. The one that is running needs two more copies, and
  # room for the moves on lambda.
  copies <- settings$chains + if (is.numeric(settings$lambda)) 2 else 3
  check_memory(
    8 * parameter_count(network) * (3 * (units + block_size) * periods + draws) * copies,
    sprintf("Sampling %s over %s", count_of(units, "pair"), count_of(periods, "period")),
    "Use fewer `chains`, `iter` or `monitor` pairs, or the sparse method = \"ep\" or \"bregman\"."
  )
}

# Add draws to a fit.
extend_posterior <- function(fit, settings) {
  schedule <- fit$schedule
  kept <- schedule$done - schedule$kept_from + settings$iter
  units <- unit_count(fit)
  check_sampler_memory(fit$network, units, settings, kept)
  fit$schedule$thinning <- max(thinning_for(fit$network, units, settings, kept), schedule$thinning)
  # A fit of release 0.1.0 has no `guide`, `starts` or `level`.
  fit$guide <- fit$guide %||% within_ep_range(fit$lambda)
  fit$chains <- lapply(fit$chains, function(chain) {
    chain$starts <- chain$starts %||% numeric()
    chain$penalty$level <- chain$penalty$level %||% 0
    draws <- matrix(chain$last_theta, length(chain$theta) / length(fit$observed))
    chain$last_theta <- c(draws[, seq(
      1L,
      ncol(draws),
      by = fit$schedule$thinning / schedule$thinning
    )])
    chain
  })
  run_chains(fit, settings, schedule$done + settings$iter)
}

# Runs every chain up to a given sweep, saving at intervals if there is a checkpoint.
run_chains <- function(fit, settings, until) {
  checkpoint <- open_checkpoint(fit, settings, until)
  fit <- checkpoint$fit
  first <- fit$schedule$done
  chains <- length(fit$chains)
  report <- new_progress("Sampling", (until - first) * chains)
  units <- sampler_units(fit, settings$threads)
  while (fit$schedule$done < until) {
    done <- fit$schedule$done
    stop_at <- min(until, done + checkpoint$every)
    fit$chains <- advance_chains(fit, units, stop_at, settings$threads, function(sweeps) {
      report((done - first) * chains + sweeps)
    })
    fit$schedule$done <- stop_at
    checkpoint$save(fit)
  }
  draws <- unlist(lapply(fit$chains, `[[`, "lambda"))
  fit$lambda <- if (is.numeric(settings$lambda)) settings$lambda else mean(draws)
  fit
}
