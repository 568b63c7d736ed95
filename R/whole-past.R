# The record of a fit's one-step forecasts of its last periods, beside what came. The dependence of
# the draws, their level, their weights and their pooling are all judged by it.

# The `periods`; their `forecasts` of the candidate `pairs`, as the core takes them; and how many
# `draws` to make of each. For all periods, the links `implied` by their forecasts, their
# `exposures` and their `observed` statistics and degrees.
past_record <- function(fit, pairs, threads) {
  network <- fit$network
  periods <- fit$stage$periods %||% setdiff(which(fit$observed > 0), 1L)
  periods <- utils::tail(periods, whole_settings$periods)
  links <- pair_links(pairs, network)
  check_memory(
    8 * length(links$from) * (length(periods) + 10),
    sprintf("Comparing %s with their forecasts", count_of(length(periods), "period")),
    "Keep fewer nodes."
  )
  observed <- describe_periods(network, seq_along(network$time), threads)
  tables <- if (length(periods) > 0L) past_forecasts(fit, periods - 1L, fit, threads)$tables
  report <- new_progress("Comparing past forecasts", length(periods))
  forecasts <- Map(tables, periods, f = function(table, period) {
    scope <- period_scope(network, period)
    prob <- table_forecaster(fit, table, threads, level = 0)$prob(links[c("from", "to")])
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
    observed = observed
  )
}

# Some `draws` of each of the `forecasts`, with their `counts` of links, which are recycled. Gives
# their `statistics` and `degrees`, the `levels` that this took, the links `kept` from the period
# before, and if `links` their `batch`.
# `steps`: how many periods a draw has. The last is described.
draw_matched <- function(record, forecasts, copula, draws, seed, threads, steps = 1L,
                         links = FALSE) {
  forecasts <- lapply(forecasts, function(forecast) {
    counts <- pmin(round(forecast$counts), length(forecast$logits))
    replace(forecast, "counts", list(rep_len(as.integer(counts), draws * steps)))
  })
  drawn <- run_core(
    core_draw_matched,
    network = core_network(record$network, ties = FALSE),
    pairs = record$pairs,
    forecasts = forecasts,
    dependence = core_dependence(copula$dependence),
    levels = copula$levels,
    draws = draws,
    links = links,
    seed = abs(seed),
    threads = threads
  )
  c(statistic_matrices(drawn$statistics, record$network), drawn[c("batch", "levels", "kept")])
}

# The CRPS of each `observed` value, from `drawn` columns that hold each period's draws in turn.
period_crps <- function(drawn, observed) {
  draws <- ncol(drawn) / ncol(observed)
  drawn <- aperm(array(drawn, c(nrow(observed), draws, ncol(observed))), c(1, 3, 2))
  array(crps_of_draws(matrix(drawn, ncol = draws), c(observed), fair = TRUE), dim(observed))
}

# An effect's size is half its value two standard deviations into its longer tail, so that a change
# of skewness leaves that tail in place. The core takes the slope at the median instead.
core_dependence <- function(dependence) {
  effects <- c("activity", "sender", "receiver")
  bend <- 2 * abs(dependence[paste0(effects, "_skew")])
  dependence[effects] <- dependence[effects] * ifelse(bend > 0, bend / expm1(bend), 1)
  as.list(dependence)
}
