# The paper's forecast of every pair, stored by its links. It holds the pairs `from` and `to` with
# their two probabilities in `listed`, and for other pairs the probabilities in `quiet` that go with
# each number of `shared` periods among the first `periods`.

# `pairs`: sorted pairs, each with a `history` that is negative if mirrored.
forecast_table <- function(pairs, by_history, groups, by_group, periods) {
  list(
    from = pairs$from,
    to = pairs$to,
    listed = swap_directions(by_history[, abs(pairs$history), drop = FALSE], pairs$history < 0L),
    shared = groups$shared,
    count = groups$count,
    quiet = by_group,
    periods = periods
  )
}

# The probability of each `from` -> `to`.
look_up_links <- function(table, links, network) {
  way <- 1L + (links$from > links$to)
  place <- match_pairs(links, table)
  prob <- table$listed[2 * place - 2 + way]
  quiet <- which(is.na(place))
  group <- match(shared_periods(take(links, quiet), network, table$periods), table$shared)
  prob[quiet] <- table$quiet[2L * group - 2L + way[quiet]]
  prob
}

# Links among which are the `top` likeliest.
leading_links <- function(table, top, left_out, network) {
  way <- if (network$kind == "directed") left_out$from > left_out$to else c(FALSE, TRUE)
  place <- rep(match_pairs(left_out, table), each = if (network$kind == "directed") 1L else 2L)
  table$listed[2 * place - 1 + rep_len(way, length(place))] <- -1
  best <- function(prob) pmax(prob[1L, ], prob[2L, ])
  listed <- utils::head(order(best(table$listed), decreasing = TRUE), top)
  ranking <- order(best(table$quiet), decreasing = TRUE)
  wanted <- numeric(table$periods + 1L)
  wanted[table$shared[ranking] + 1L] <- diff(c(0, pmin(cumsum(table$count[ranking]), top)))
  quiet <- run_core(
    core_quiet_pairs,
    network = core_network(network, ties = FALSE),
    pairs = table[c("from", "to")],
    wanted = wanted
  )
  pairs <- stack_columns(list(take(table[c("from", "to")], listed), quiet))
  if (network$kind == "directed") both_ways(pairs) else pairs
}
