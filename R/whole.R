# Draws whole future networks from a fit. Each link keeps its forecast probability, and a factor
# copula that is estimated from the fit's past errors ties the links together.
# vignette("methods") has the equations.

# `nsim` draws of the `horizon` periods after the last: the `future` periods themselves and a
# `batch` with each draw's periods in turn, beside all that `plan_draws()` gives. `redraw()` gives
# the batch of another outlook, from the same random numbers.
draw_future <- function(fit, horizon, nsim, threads, scenario = NULL, measures = NULL) {
  network <- fit$network
  check_path_memory(network, horizon, nsim, 2 * NROW(measures$cells))
  outlook <- new_outlook(fit, horizon, threads, scenario)
  plan <- plan_draws(baseline_of(outlook), measures)
  seed <- resolve_seed(NULL)
  redraw <- function(outlook) {
    with_seed(seed, {
      batch <- draw_periods(outlook, plan, seq_len(horizon), nsim)
      with_drawn_weights(batch, network, fit$weight_model, seq_len(horizon), threads)
    })
  }
  future <- future_periods(network, horizon)
  c(plan, list(future = future, outlook = outlook, batch = redraw(outlook), redraw = redraw))
}

# The fit's `record`, the `dependence`, and the `shocks` of the next period.
plan_draws <- function(outlook, measures = NULL) {
  fit <- outlook$fit
  pairs <- candidate_pairs(fit$network, fit_forecaster(fit, 1L, outlook = outlook))
  record <- past_record(outlook, pairs, measures)
  report_doubtful_draws(record, record_count(outlook, record, 1L), fit)
  plan <- list(record = record, dependence = no_dependence, shocks = 0, seed = resolve_seed(NULL))
  if (length(record$periods) > 0L) {
    start <- starting_dependence(fit$network$kind)
    plan$dependence[names(start)] <- start
    plan$shocks <- period_shocks(outlook, plan, 1L)
    plan$dependence <- search_dependence(record, plan, plan$seed, outlook$threads)
  }
  replace(plan, "shocks", list(period_shocks(outlook, plan, 1L)))
}

# The log odds of the candidate links in one period.
period_logits <- function(outlook, plan, horizon) {
  network <- outlook$fit$network
  remembered(outlook, c("logits", horizon), {
    links <- pair_links(plan$record$pairs, network)
    prob <- fit_forecaster(outlook$fit, horizon, outlook = outlook)$prob(links[c("from", "to")])
    candidate_logits(prob, links, future_scope(network))
  })
}

period_shocks <- function(outlook, plan, horizon) {
  scale <- record_count(outlook, plan$record, horizon)$scale
  logits <- period_logits(outlook, plan, horizon)
  spread_shocks(plan$record, logits, scale, plan, plan$seed, outlook$threads)
}

# A batch of the periods at some `horizons`, draw by draw. Without terms, each has the paper's
# probabilities, and only its shock depends on the period before.
draw_periods <- function(outlook, plan, horizons, nsim) {
  fit <- outlook$fit
  pairs <- plan$record$pairs
  is_fed <- !is.null(fit$stage) && max(horizons) > 1L
  drawn <- if (is_fed) seq_len(max(horizons)) else horizons
  counts <- lapply(drawn, function(horizon) record_count(outlook, plan$record, horizon))
  own <- if (is_fed) {
    fed_plan(outlook, pairs, period_logits(outlook, plan, 1L), plan$shocks, counts)
  } else {
    list(
      steps = lapply(seq_along(drawn), function(k) {
        list(
          logits = period_logits(outlook, plan, drawn[k]),
          shocks = if (drawn[k] == 1L) plan$shocks else period_shocks(outlook, plan, drawn[k]),
          correlation = if (k == 1L) 0 else count_correlation(counts[[1L]], counts[[k]])
        )
      })
    )
  }
  batch <- draw_paths(
    fit$network,
    pairs,
    own$steps,
    plan$dependence,
    nsim,
    outlook$threads,
    own$feedback
  )
  if (identical(drawn, horizons)) {
    batch
  } else {
    take_networks(batch, which(rep(drawn %in% horizons, nsim)))
  }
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

# The draws of `draw_future()` as networks.
drawn_networks <- function(drawn, nsim) {
  horizon <- length(drawn$future$time)
  lapply(seq_len(nsim) - 1L, function(before) {
    with_batch(drawn$future, take_networks(drawn$batch, before * horizon + seq_len(horizon)))
  })
}
