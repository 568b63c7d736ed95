# Each period beside its one-step forecast. A fit's own record has seen all of its periods, so here
# the forecasts come from the earlier periods and their nodes alone, and later data cannot move
# them.

# The `network` with its nodes in the order of their first links, and absent until that `arrival`.
# Its first periods are then the same whichever nodes come later. `marked` has the user's own
# absences, and `active` the periods with links. Any weights are rid of their `levels`.
in_order_of_arrival <- function(network) {
  ends <- c(rbind(network$links$from, network$links$to))
  arrival <- network$links$period[(match(seq_along(network$nodes), ends) + 1L) %/% 2L]
  second <- seq_along(arrival) > network$first_mode
  nodes <- order(second, arrival, network$nodes, method = "radix")
  nodes <- nodes[!is.na(arrival[nodes])]
  network$node_data <- list()
  network <- select_nodes(network, nodes)
  marked <- network$absent
  early <- list(node = seq_along(nodes), first = rep(1L, length(nodes)), last = arrival[nodes] - 1L)
  network$absent <- merge_spans(stack_columns(list(marked, early)))
  network$missing <- take(network$missing, !touches_absent(network$missing, network$absent))
  levels <- if (is_valued(network)) weight_levels(network)
  list(
    network = if (is_valued(network)) without_levels(network, levels) else network,
    levels = levels,
    arrival = arrival[nodes],
    marked = marked,
    active = active_periods(network)
  )
}

# Gives a `forecaster` of links among the nodes of `past`, and the `stages` of terms with any that
# this has trained. `past` has the last of so many `periods` with links.
past_forecaster <- function(past, periods, watch, threads) {
  arguments <- c(anomaly_settings$fit, seed = watch$seed, threads = threads)
  settings <- c(fit_settings(past, arguments, logical()), forecast_only = TRUE)
  # The coefficients must keep their meaning until the next training, and each score has its
  # seasons.
  settings$terms$groups$season <- FALSE
  fit <- fit_network(past, replace(settings, "terms", list(NULL)))
  due <- floor(log2(periods / anomaly_settings$training)) + 1
  if (due > 0) {
    fit$settings$terms <- settings$terms
    if (due > length(watch$stages)) {
      watch$stages[[due]] <- as_own_fault(train_terms(fit, NULL, threads))$stage["coefficients"]
    }
    fit$stage <- watch$stages[[due]]
  }
  list(prob = table_forecaster(fit, forecast_ahead(fit, 1L), threads)$prob, stages = watch$stages)
}

# Some earlier period must have links.
# `seen` and `forecast`: the period's links, and all possible ones, where they can be judged. That
#   leaves out the nodes that are just back from an absence, of which the forecast may know nothing.
# `joined`: how many links those nodes have.
# `coverage`: the links expected among the pairs judged, over those among the last period's pairs.
period_scene <- function(roster, period, watch, threads) {
  network <- roster$network
  earlier <- roster$active[roster$active < period]
  recent <- utils::tail(earlier, anomaly_settings$memory)
  past <- select_periods(slice_periods(network, recent[1L], max(recent)), recent - recent[1L] + 1L)
  nodes <- which(roster$arrival <= max(earlier))
  known <- without_weights(select_nodes(past, nodes))
  made <- past_forecaster(known, length(earlier), watch, threads)
  scope <- period_scope(network, period)
  seen <- take(weighted_links(network), period_rows(network$links$period, period))
  all <- sum(in_scope(seen, scope))
  scope$gone <- union(scope$gone, absent_at(list(absent = roster$marked), max(earlier)))
  seen <- take(seen, in_scope(seen, scope))
  links <- summed_links(known)
  wanted <- lapply(seen[c("from", "to")], match, nodes)
  rows <- which(!is.na(wanted$from + wanted$to))
  # No link is certain or impossible, so every logarithm is finite.
  prob <- pmin(pmax(made$prob(stack_columns(list(take(wanted, rows), links))), 1e-12), 1 - 1e-6)
  seen$prob <- prob[match(seq_along(seen$from), rows)]
  links[c("from", "to")] <- list(nodes[links$from], nodes[links$to])
  links$prob <- prob[length(rows) + seq_along(links$from)]
  forecast <- take(links, in_scope(links, scope))
  before <- take(links, in_scope(links, period_scope(network, max(earlier))))
  c(roster, list(
    period = period, earlier = earlier, past = past, seen = seen, forecast = forecast,
    gone = scope$gone, joined = all - length(seen$from), stages = made$stages,
    coverage = expected_count(forecast) / expected_count(before),
    trained = length(earlier) >= anomaly_settings$training
  ))
}

expected_count <- function(forecast) {
  sum(forecast$multiplicity * forecast$prob)
}
