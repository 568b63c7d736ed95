# The forecast of one future period, by its own regression or else by the paths.

# As from `table_forecaster()`.
period_forecaster <- function(outlook, lead) {
  fit <- outlook$fit
  if (is.null(fit$stage)) {
    return(table_forecaster(fit, forecast_on_threads(fit, lead, outlook$threads), outlook$threads))
  }
  stage_forecaster(outlook, period_fit(outlook, lead), lead)
}

period_fit <- function(outlook, lead) {
  if (has_direct_forecast(outlook$fit, lead)) direct_fit(outlook, lead) else path_fit(outlook, lead)
}

# The fit with a regression of drawn periods on the terms after the last observed one. Unlike the
# share of paths with a link, it is smooth, covers every link, and lets `top` be exact.
path_fit <- function(outlook, lead) {
  remembered(outlook, c("paths", lead), {
    drawn <- plain_paths(outlook)
    step <- min(lead, length(drawn$sizes) / ahead_settings$paths)
    places <- matrix(seq_along(drawn$sizes), ncol = ahead_settings$paths)[step, ]
    periods <- length(outlook$fit$observed)
    fit <- regress_ahead(
      outlook,
      step,
      tables = rep(list(last_table(outlook)), length(places)),
      timelines = outlook$timelines,
      network = with_drawn_periods(outlook$fit$network, take_networks(drawn, places)),
      targets = periods + seq_along(places),
      retreat = retreat_of(1L)
    )
    links <- outlook_links(outlook)
    forecaster <- terms_forecaster(
      fit,
      last_table(outlook),
      outlook$threads,
      lead,
      0,
      outlook$timelines
    )
    expected <- count_ahead(outlook, lead)$expected
    fit$stage$shift <- matching_shift(forecaster$logits(links), links$multiplicity, expected)
    fit
  })
}

# Paths whose links are independent within a period. The fit's own seed fixes them.
plain_paths <- function(outlook) {
  fit <- outlook$fit
  network <- fit$network
  horizon <- min(outlook$horizon, longest_lead(fit) + ahead_settings$further_steps)
  remembered(
    outlook,
    "plain paths",
    with_seed(fit$settings$seed, {
      check_path_memory(network, horizon, ahead_settings$paths)
      first <- without_impossible(stage_forecaster(outlook, fit, 1L), network)
      pairs <- candidate_pairs(network, first)
      links <- pair_links(pairs, network)
      logits <- candidate_logits(first$prob(links), links, future_scope(network))
      counts <- lapply(seq_len(horizon), function(lead) count_ahead(outlook, lead, lead == 1L))
      plan <- fed_plan(outlook, pairs, logits, 0, counts)
      threads <- outlook$threads
      draw_paths(
        network,
        pairs,
        plan$steps,
        no_dependence,
        ahead_settings$paths,
        threads,
        plan$feedback
      )
    })
  )
}

# A network, as far as the core reads it, followed by those of a `batch`.
with_drawn_periods <- function(network, batch) {
  periods <- length(network$time)
  last <- periods + length(batch$sizes)
  drawn <- c(
    batch[c("from", "to")],
    list(period = rep(periods + seq_along(batch$sizes), batch$sizes))
  )
  gone <- whole_spans(departed_nodes(network), periods + 1L, last)
  network$absent <- merge_spans(stack_columns(list(network$absent, gone)))
  network$links <- stack_columns(list(network$links, sort_ties(drawn)))
  network$weights <- if (is_valued(network)) c(network$weights, rep(NA, length(drawn$from)))
  replace(network, "time", list(seq_len(last)))
}
