# The record of a fit's one-step forecasts of its last periods, beside what came. The dependence of
# the draws, their shocks, their weights and their pooling are all judged by it.

# The `periods`; their `forecasts` of the candidate `pairs`, as the core takes them; and how many
# `draws` to make of each. For all periods, the links `implied` by their forecasts, their
# `exposures` and their `observed` statistics and degrees.
past_record <- function(outlook, pairs, measures = NULL) {
  fit <- outlook$fit
  threads <- outlook$threads
  network <- fit$network
  periods <- fit$stage$periods %||% setdiff(which(fit$observed > 0), 1L)
  periods <- utils::tail(setdiff(periods, 1L), whole_settings$periods)
  links <- pair_links(pairs, network)
  check_memory(
    8 * length(links$from) * (length(periods) + 10),
    sprintf("Comparing %s with their forecasts", count_of(length(periods), "period")),
    "Keep fewer nodes."
  )
  observed <- describe_periods(network, seq_along(network$time), threads, measures)
  tables <- if (length(periods) > 0L) origin_tables(outlook, periods - 1L)
  report <- new_progress("Comparing past forecasts", length(periods))
  forecasts <- Map(tables, periods, f = function(table, period) {
    scope <- period_scope(network, period)
    forecaster <- table_forecaster(fit, table, threads, shift = 0, timelines = outlook$timelines)
    prob <- forecaster$prob(links[c("from", "to")])
    report(match(period, periods))
    list(
      logits = candidate_logits(prob, links, scope),
      counts = observed$statistics["links", period],
      present = length(network$nodes) - length(scope$gone)
    )
  })
  implied <- vapply(forecasts, function(forecast) expected_from(forecast$logits), 0)
  draws <- min(whole_settings$draws, whole_settings$links / length(links$from))
  list(
    network = network,
    pairs = pairs,
    periods = periods,
    forecasts = forecasts,
    draws = max(draws %/% max(length(periods), 1L), 2L),
    implied = replace(rep(NA, length(network$time) + 1L), periods, implied),
    exposures = period_exposures(network, fit$observed),
    observed = observed,
    measures = measures
  )
}

# Some `draws` of each of the `forecasts`, with their `counts` of links, which are recycled. Gives
# their `statistics` and `degrees`, the `shocks` that this took, and if `links` their `batch`.
draw_matched <- function(record, forecasts, copula, draws, seed, threads, links = FALSE) {
  forecasts <- lapply(forecasts, function(forecast) {
    counts <- pmin(round(forecast$counts), length(forecast$logits))
    replace(forecast, "counts", list(rep_len(as.integer(counts), draws)))
  })
  drawn <- run_core(
    core_draw_matched,
    network = core_network(record$network, ties = FALSE),
    pairs = record$pairs,
    forecasts = forecasts,
    dependence = core_dependence(copula$dependence),
    shocks = copula$shocks,
    links = links,
    seed = abs(seed),
    threads = threads
  )
  c(statistic_matrices(drawn$statistics, record$network), drawn[c("batch", "shocks")])
}

# Warns of the statistics that draws of the past periods missed, though they had the right numbers
# of links.
report_missed_statistics <- function(plan, threads) {
  record <- plan$record
  if (length(record$periods) < whole_settings$fewest_periods) {
    return()
  }
  drawn <- draw_matched(record, record$forecasts, plan, record$draws, 1L, threads)$statistics
  missed <- unlist(lapply(rownames(drawn), function(name) {
    means <- colMeans(matrix(drawn[name, ], record$draws), na.rm = TRUE)
    both <- stats::na.omit(cbind(means, record$observed$statistics[name, record$periods]))
    errors <- both[, 1L] - both[, 2L]
    score <- abs(mean(errors)) * sqrt(length(errors)) / stats::sd(errors)
    p_value <- 2 * stats::pt(-score, max(length(errors) - 1L, 1L))
    is_large <- abs(sum(errors)) > whole_settings$largest_miss * sum(both[, 2L])
    if (is_large && isTRUE(p_value < whole_settings$miss_level)) {
      sprintf("%s (%.2g where %.2g was observed)", name, mean(both[, 1L]), mean(both[, 2L]))
    }
  }))
  if (length(missed) > 0L) {
    caution(
      "Draws of the last periods missed their %s, so these may miss often too.",
      toString(missed),
      remedy = "forecast() corrects each statistic by its own series."
    )
  }
}
