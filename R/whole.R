# Draws whole future networks from a fit. Each link keeps its forecast probability, and a factor
# copula that is estimated from the fit's past errors ties the links together.
# vignette("whole-networks") has the equations.

# `nsim` draws of the `horizon` periods after the last: the `future` periods themselves and a
# `batch` with each draw's periods in turn, beside all that `plan_draws()` gives.
draw_future <- function(fit, horizon, nsim, threads) {
  network <- fit$network
  future <- future_periods(network, horizon)
  plan <- plan_draws(fit, seq_len(horizon), threads)
  batch <- draw_paths(network, plan$record$pairs, plan$steps, plan$dependence, nsim, threads)
  batch <- with_drawn_weights(batch, network, fit$weight_model, seq_len(horizon), threads)
  c(plan, list(future = future, batch = batch))
}

# The fit's `record`, the `dependence`, and the `steps` to draw at some `horizons`. Each has its
# `forecaster`, its forecast of the `count` of links, and what `draw_paths()` needs.
plan_draws <- function(fit, horizons, threads) {
  first <- fit_forecaster(fit, horizons[1L], threads)
  pairs <- candidate_pairs(fit$network, first)
  links <- pair_links(pairs, fit$network)
  check_memory(
    16 * as.double(length(horizons)) * length(links$from),
    paste("Drawing", count_of(length(horizons), "period")),
    "Lower the horizon."
  )
  record <- past_record(fit, pairs, threads)
  seed <- resolve_seed(NULL)
  steps <- lapply(horizons, function(horizon) {
    forecaster <- if (horizon == horizons[1L]) first else fit_forecaster(fit, horizon, threads)
    prob <- forecaster$prob(links[c("from", "to")])
    logits <- candidate_logits(prob, links, future_scope(fit$network))
    list(forecaster = forecaster, logits = logits, count = record_count(fit, record, horizon))
  })
  report_doubtful_draws(record, record_count(fit, record, 1L), fit)
  copula <- list(dependence = no_dependence, levels = 0)
  levels_of <- function(step) {
    spread_levels(record, step$logits, step$count$scale, copula, seed, threads)
  }
  if (length(record$periods) > 0L) {
    start <- starting_dependence(fit$network$kind)
    copula$dependence[names(start)] <- start
    copula$levels <- levels_of(steps[[1L]])
    copula$dependence <- search_dependence(record, copula, seed, threads)
    if (length(horizons) > 1L) {
      copula$dependence[["persistence"]] <- estimate_persistence(record, copula, seed, threads)
    }
  }
  for (k in seq_along(steps)) {
    steps[[k]]$levels <- copula$levels <- levels_of(steps[[k]])
    steps[[k]]$correlation <- (k > 1L) * level_correlation(steps[[max(k - 1L, 1L)]], steps[[k]])
  }
  list(record = record, dependence = copula$dependence, steps = steps)
}

report_doubtful_draws <- function(record, count, fit) {
  periods <- record$periods
  total <- function(x) sum(recent_weights(length(periods)) * (x[periods]^2 + 1), na.rm = TRUE)
  excess <- total(count$past) / total(count$values + 0 * count$past)
  if (length(periods) < whole_settings$fewest_periods) {
    caution(
      "The spread of the drawn networks rests on %s, so intervals from them may miss often.",
      count_of(length(periods), "past forecast"),
      remedy = "Each link still has its forecast probability. Shorter periods would give more."
    )
  } else if (abs(log(excess)) > log(whole_settings$largest_excess)) {
    caution(
      "Lately this fit expected %s times as many links as came, so its intervals may miss often.",
      signif(excess, 2L),
      remedy = if (is.null(fit$stage)) "Fit with `terms = \"auto\"`, as forecast(network) does."
    )
  }
}

# A batch of `nsim` networks for each of the `steps`, draw by draw. A step has the `logits` of the
# candidate `pairs`, the `levels`, and their `correlation` with the step before.
draw_paths <- function(network, pairs, steps, dependence, nsim, threads) {
  expected <- sum(vapply(steps, function(step) expected_from(step$logits), 0))
  check_memory(
    nsim * (40 * expected + 24 * length(steps) * length(network$nodes)),
    paste("Drawing", count_of(as.double(nsim) * length(steps), "network")),
    "Lower `nsim` or the horizon."
  )
  run_core(
    core_draw_paths,
    network = core_network(network, ties = FALSE),
    pairs = pairs,
    steps = lapply(steps, `[`, c("logits", "levels", "correlation")),
    dependence = core_dependence(dependence),
    draws = nsim,
    seed = resolve_seed(NULL),
    threads = threads,
    report = new_progress("Drawing networks", nsim)
  )
}

# The draws of `draw_future()` as networks.
drawn_networks <- function(drawn, nsim) {
  horizon <- length(drawn$future$time)
  lapply(seq_len(nsim) - 1L, function(before) {
    own <- take_networks(drawn$batch, before * horizon + seq_len(horizon))
    links <- c(own[c("from", "to")], list(period = rep(seq_len(horizon), own$sizes)))
    links$weight <- own[["weight"]]
    set_links(drawn$future, sort_ties(links))
  })
}
