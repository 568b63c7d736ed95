# Runs the samplers. A chain is plain data: its `seed`, `penalty` and current `theta`; running
# `sums`, `squares`, `forecast` and `changes`; and the draws `lambda`, `monitored` and `last_theta`.
# Arrays over pairs run by period, then parameter, then pair. The chains share a `schedule`.

# Pairs move through the core in blocks of this many, and a shard holds whole blocks.
block_size <- 16L

fit_posterior <- function(network, settings, previous = NULL) {
  check_sampler_memory(network, settings, settings$iter)
  table <- tabulate_network(network, "ordered", settings$threads)
  theta0 <- c(theta0_at(table, network, settings$theta0, length(network$time)))
  done <- previous$schedule$done %||% 0
  fit <- new_fit(
    "fused_posterior",
    network,
    settings,
    NA_real_,
    theta0,
    colSums(table$state_counts),
    monitor = distinct_pairs(settings$monitor),
    schedule = list(
      done = done,
      kept_from = done + settings$warmup,
      settled_from = done + if (is.null(previous)) min(20, settings$warmup %/% 4) else 0,
      thinning = thinning_for(network, settings, settings$iter)
    ),
    chains = if (is.null(previous)) {
      start_chains(settings)
    } else {
      carry_chains(previous, network, theta0)
    }
  )
  run_chains(fit, settings, fit$schedule$kept_from + settings$iter)
}

distinct_pairs <- function(pairs) {
  pairs <- pairs %||% list(from = integer(), to = integer())
  take(pairs, !duplicated(pair_keys(lower_first(pairs))))
}

start_chains <- function(settings) {
  prior <- settings$lambda
  lapply(split_seed(settings$seed, settings$chains), function(seed) {
    # Starts that differ let R-hat see a chain that is stuck.
    lambda <- if (is.numeric(prior)) {
      prior
    } else {
      spread <- min(1 / sqrt(prior$shape), 0.7)
      min(max(prior$shape / prior$rate, 0.1), 1e4) *
        exp(with_seed(seed, stats::runif(1L, -spread, spread)))
    }
    new_chain(seed, list(lambda = lambda, stride = 0.05, anchors = 0), numeric())
  })
}

# `seed`: names the chain's random streams.
# `penalty`: the state of the move on lambda.
# `theta`: the paths; empty for theta0.
new_chain <- function(seed, penalty, theta) {
  list(
    seed = seed,
    penalty = penalty,
    theta = theta,
    sums = numeric(),
    squares = numeric(),
    forecast = numeric(),
    changes = 0,
    lambda = numeric(),
    monitored = numeric(),
    last_theta = numeric()
  )
}

# The last states of a fit's chains, held level through the new periods, with new pairs at theta0.
carry_chains <- function(previous, network, theta0) {
  before <- length(previous$network$time)
  periods <- length(network$time)
  place <- match_pairs(
    moved_pairs(all_pairs(previous$network), previous$network, network),
    all_pairs(network)
  )
  lapply(previous$chains, function(chain) {
    theta <- matrix(rep(theta0, each = periods), periods * length(theta0), total_pairs(network))
    theta[, place] <- matrix(chain$theta, before)[pmin(seq_len(periods), before), ]
    new_chain(chain$seed, chain$penalty, c(theta))
  })
}

# Every how many sweeps the last period of all pairs is kept. It only ever doubles, so the draws of
# a continued chain are those of one long run.
thinning_for <- function(network, settings, kept) {
  room <- max(
    settings$control$forecast_draws,
    5e5 / (parameter_count(network) * total_pairs(network))
  )
  2^max(ceiling(log2(kept / room)), 0)
}

check_sampler_memory <- function(network, settings, kept) {
  pairs <- total_pairs(network)
  periods <- length(network$time)
  draws <- as.double(kept) *
    (periods * length(settings$monitor$from) + 1 + pairs / thinning_for(network, settings, kept))
  # Every chain holds three arrays of paths, and the one that is running needs two more copies.
  numbers <- parameter_count(network) *
    (3 * (pairs + block_size) * periods + draws) *
    (settings$chains + 2)
  check_memory(
    8 * numbers,
    sprintf("Sampling %s over %s", count_of(pairs, "pair"), count_of(periods, "period")),
    "Use fewer `chains`, `iter` or `monitor` pairs, or the sparse method = \"bregman\"."
  )
}

# Add draws to a fit.
extend_posterior <- function(fit, settings) {
  schedule <- fit$schedule
  kept <- schedule$done - schedule$kept_from + settings$iter
  check_sampler_memory(fit$network, settings, kept)
  fit$schedule$thinning <- max(thinning_for(fit$network, settings, kept), schedule$thinning)
  fit$chains <- lapply(fit$chains, function(chain) {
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

# Run every chain up to a sweep, saving on the way if there is a checkpoint.
run_chains <- function(fit, settings, until) {
  checkpoint <- open_checkpoint(fit, settings, until)
  fit <- checkpoint$fit
  first <- fit$schedule$done
  chains <- length(fit$chains)
  report <- new_progress("Sampling", (until - first) * chains)
  while (fit$schedule$done < until) {
    done <- fit$schedule$done
    stop_at <- min(until, done + checkpoint$every)
    fit$chains <- advance_chains(fit, stop_at, settings$threads, function(sweeps) {
      report((done - first) * chains + sweeps)
    })
    fit$schedule$done <- stop_at
    checkpoint$save(fit)
  }
  draws <- unlist(lapply(fit$chains, `[[`, "lambda"))
  fit$lambda <- if (is.numeric(settings$lambda)) settings$lambda else mean(draws)
  fit
}

# One stretch of sweeps for every chain, split into tasks: by chain, and at a fixed penalty, where
# pairs are independent, by shard of pairs too.

pair_arrays <- c("theta", "sums", "squares", "forecast")

# Gives the chains.
advance_chains <- function(fit, until, threads, report) {
  prior <- if (!is.numeric(fit$settings$lambda)) unclass(fit$settings$lambda)
  pairs <- total_pairs(fit$network)
  pieces <- if (is.null(prior)) ceiling(worker_count() / length(fit$chains)) else 1L
  monitored <- match_pairs(fit$monitor, all_pairs(fit$network))
  # Monitored pairs are stored in the order of all pairs, so that shards join end to end.
  shards <- lapply(split_range(pairs, pieces, block_size), function(shard) {
    own <- sort(monitored[monitored >= shard$first & monitored <= shard$last])
    c(shard, list(monitored = as.integer(own - shard$first + 1)))
  })
  tasks <- lapply(fit$chains, function(chain) {
    lapply(shards, function(shard) list(shard = shard, state = shard_state(chain, shard, pairs)))
  })
  sweeps <- until - fit$schedule$done
  parts <- run_tasks(
    unlist(tasks, recursive = FALSE),
    sample_shard,
    network = core_network(fit$network),
    method = fit$method,
    simd = fit$settings$control$simd,
    theta0 = fit$theta0,
    prior = prior,
    until = until,
    schedule = fit$schedule,
    threads = min(threads, ceiling(pairs / block_size)),
    report = report,
    units = sweeps / length(shards)
  )
  Map(
    absorb_parts,
    fit$chains,
    unname(split(parts, rep(seq_along(fit$chains), each = length(shards))))
  )
}

sample_shard <- function(..., schedule) {
  rlang::exec(run_core, core_sample, ..., !!!schedule)
}

shard_state <- function(chain, shard, pairs) {
  state <- chain[c("seed", "penalty", pair_arrays)]
  if (shard$last - shard$first + 1 < pairs) {
    state[pair_arrays] <- lapply(state[pair_arrays], function(values) {
      c(matrix(values, ncol = pairs)[, shard$first:shard$last])
    })
  }
  state
}

absorb_parts <- function(chain, parts) {
  first <- parts[[1L]]
  chain$penalty <- first$penalty
  chain[pair_arrays] <- if (length(parts) == 1L) {
    first[pair_arrays]
  } else {
    stack_columns(lapply(parts, `[`, pair_arrays))
  }
  chain$changes <- Reduce(`+`, lapply(parts, `[[`, "changes"), chain$changes)
  chain$lambda <- c(chain$lambda, first$lambda)
  values_per_draw <- function(part) length(part$theta) / length(part$changes)
  draws <- c(
    monitored = length(first$lambda),
    last_theta = length(first$last_theta) / values_per_draw(first)
  )
  for (field in names(draws)[draws > 0]) {
    by_draw <- lapply(parts, function(part) matrix(part[[field]], ncol = draws[[field]]))
    chain[[field]] <- c(chain[[field]], do.call(rbind, by_draw))
  }
  chain
}
