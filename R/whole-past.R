# A fit's one-step forecasts of its last periods, beside what was then observed.

# Older periods than these would together have a sixteenth of the weight.
past_periods <- 24L
# A period's weight halves over this many, so that the spread follows a network that calms down.
past_half_life <- 6

# The last periods that were observed, and for which the fit has a one-step forecast.
forecast_periods <- function(fit) {
  periods <- fit$stage$periods %||% setdiff(which(fit$observed > 0), 1L)
  utils::tail(periods, past_periods)
}

# For each of the `periods`, a function that gives the probabilities of some links.
past_forecasters <- function(fit, periods, threads) {
  tables <- if (length(periods) > 0L) past_forecasts(fit, periods - 1L, fit, threads)$tables
  Map(tables, periods, f = function(table, period) {
    table_forecaster(fit, table, threads, level = past_level(fit$stage, period))$prob
  })
}

# What the season and the moving level added in a training period, beyond the intercept. Fits saved
# before that was recorded have only the season as it stands now.
past_level <- function(stage, period) {
  season <- if (length(stage$season) > 0L) stage$season else 0
  stage$past_levels[match(period, stage$periods)] %||% season[(period - 1L) %% length(season) + 1L]
}

# The `periods` with their `weights`; their `forecasts` of the candidate `pairs`, as the core takes
# them; the links `expected`; and their `observed` statistics and degrees.
past_record <- function(fit, pairs, threads) {
  network <- fit$network
  periods <- forecast_periods(fit)
  links <- candidate_links(pairs, network)
  check_memory(
    8 * length(links$from) * (length(periods) + 10),
    sprintf("Comparing %s with their forecasts", count_of(length(periods), "period")),
    "Keep fewer nodes."
  )
  observed <- describe_periods(network, periods)
  forecasters <- past_forecasters(fit, periods, threads)
  report <- new_progress("Comparing past forecasts", length(periods))
  forecasts <- lapply(seq_along(periods), function(k) {
    scope <- period_scope(network, periods[k])
    logits <- candidate_logits(forecasters[[k]](links[c("from", "to")]), links, scope)
    report(k)
    list(
      logits = logits,
      counts = as.integer(observed$statistics["links", k]),
      present = length(network$nodes) - length(scope$gone)
    )
  })
  list(
    network = network,
    pairs = pairs,
    periods = periods,
    weights = 0.5^((max(periods, 0L) - periods) / past_half_life),
    forecasts = forecasts,
    expected = vapply(forecasts, function(forecast) expected_from(forecast$logits), 0),
    observed = observed
  )
}

# Draws of some past `forecasts`, each with as many links as were observed: their `statistics` and
# `degrees`, the `levels` that this took, and the links `kept` from the period before.
draw_matched <- function(past, forecasts, copula, draws, seed, threads) {
  drawn <- run_core(
    core_draw_matched,
    network = core_network(past$network, ties = FALSE),
    pairs = past$pairs,
    forecasts = forecasts,
    dependence = core_dependence(copula$dependence),
    levels = copula$levels,
    draws = draws,
    seed = abs(seed),
    threads = threads
  )
  c(statistic_matrices(drawn$statistics, past$network), lapply(drawn[-1L], matrix, draws))
}

# An effect's size is half its value two standard deviations into its longer tail, so that a change
# of skewness leaves that tail in place. The core takes the slope at the median instead.
core_dependence <- function(dependence) {
  effects <- c("activity", "sender", "receiver")
  bend <- 2 * abs(dependence[paste0(effects, "_skew")])
  dependence[effects] <- dependence[effects] * ifelse(bend > 0, bend / expm1(bend), 1)
  as.list(dependence)
}
