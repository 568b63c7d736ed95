# The links on which a period is scored. A set of them holds `from`, `to`, the observed `tie`, the
# `weight` (how many links each stands for) and whether each is `new`: never seen before.

# Every link. Those that are not scored have the tie `NA`.
dense_links <- function(network, period) {
  labelled_links(all_links(network), 1, network, period)
}

# Each link of the pairs that have a past, and links that stand for all the rest. If their forecasts
# are `tied`, by how many periods their nodes have shared, one for each group is exact.
sparse_links <- function(network, period, tied, threads) {
  network <- slice_periods(network, 1L, period)
  table <- tabulate_network(network, "ordered", threads)
  # A pair with a tie that cannot exist is like no other, so it must not stand for a group.
  pairs <- table$pairs[c("from", "to")]
  table$pairs <- sorted_pairs(stack_columns(list(pairs, impossible_links(network))))
  groups <- quiet_groups(table, network, period - 1L, threads, seen_next = TRUE)
  rest <- if (tied) group_members(groups, table, network) else sampled_pairs(groups, table, network)
  listed <- c(table$pairs[c("from", "to")], list(weight = rep(1, length(table$pairs$from))))
  links <- stack_columns(list(listed, rest))
  links <- if (network$kind == "directed") both_ways(links) else links
  # A group's member need not be present itself.
  links <- labelled_links(links[c("from", "to")], links$weight, network, period)
  is_rest <- rep_len(rep(c(FALSE, TRUE), lengths(list(listed$from, rest$from))), length(links$from))
  links$tie[is_rest] <- 0L
  take(links, !is.na(links$tie))
}

labelled_links <- function(links, weight, network, period) {
  past <- take(network$links[c("from", "to")], period_rows(network$links$period, 1L, period - 1L))
  impossible <- is_marked_impossible(links, network, period)
  c(
    links,
    list(
      tie = replace(observed_ties(network, links, period), impossible, NA),
      weight = rep_len(weight, length(links$from)),
      new = !among_links(links, past, network)
    )
  )
}

group_members <- function(groups, table, network) {
  past <- slice_periods(network, 1L, length(network$time) - 1L)
  pairs <- run_core(
    core_quiet_pairs,
    gone = integer(),
    network = core_network(past, ties = FALSE),
    pairs = table$pairs,
    wanted = replace(numeric(length(network$time)), groups$shared + 1L, groups$count > 0)
  )
  group <- match(shared_periods(pairs, past, length(past$time)), groups$shared)
  c(pairs, list(weight = groups$count[group]))
}

sampled_pairs <- function(groups, table, network) {
  size <- backtest_constants$rest_links %/% (1L + (network$kind == "directed"))
  pairs <- sample_pairs(network, size, table$pairs)[c("from", "to")]
  present <- in_scope(pairs, list(gone = absent_at(network, length(network$time))))
  pairs <- take(pairs, present & is.na(match_pairs(pairs, table$pairs)))
  c(pairs, list(weight = rep(sum(groups$count) / length(pairs$from), length(pairs$from))))
}

# The forecasts that are scored, each with how many `links` and `blanks` followed it.
outcomes_of <- function(prob, links, kept = TRUE) {
  found <- list(prob = prob, links = links$weight * links$tie, blanks = links$weight * !links$tie)
  take(found, which(kept & !is.na(links$tie) & length(prob) > 0L))
}

# Forecasts that agree to three digits are pooled, which is all that a plot can show.
pooled_outcomes <- function(outcomes) {
  outcomes$prob <- signif(outcomes$prob, 3L)
  as.data.frame(distinct_outcomes(outcomes))
}
