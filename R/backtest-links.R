# The links on which a period is scored. A set of them holds `from`, `to`, the observed `tie`, the
# `multiplicity` (how many links each stands for) and whether each is `new`: never seen before.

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
  listed <- c(table$pairs[c("from", "to")], list(multiplicity = rep(1, length(table$pairs$from))))
  links <- stack_columns(list(listed, rest))
  links <- if (network$kind == "directed") both_ways(links) else links
  # A group's member need not be present itself.
  links <- labelled_links(links[c("from", "to")], links$multiplicity, network, period)
  is_rest <- rep_len(rep(c(FALSE, TRUE), lengths(list(listed$from, rest$from))), length(links$from))
  links$tie[is_rest] <- 0L
  links$rest <- is_rest
  take(links, !is.na(links$tie))
}

labelled_links <- function(links, multiplicity, network, period) {
  past <- take(network$links[c("from", "to")], period_rows(network$links$period, 1L, period - 1L))
  impossible <- is_marked_impossible(links, network, period)
  c(
    links,
    list(
      tie = replace(observed_ties(network, links, period), impossible, NA),
      multiplicity = rep_len(multiplicity, length(links$from)),
      new = !among_links(links, past, network)
    )
  )
}

# Some links of a `period`, with their tie at the forecast's origin as `last`. For the `type` "any"
# or "all", their `tie` is that of the whole span, and is unknown if any of its periods is.
spanned_links <- function(links, network, period, plan) {
  ties_in <- function(period) replace(observed_ties(network, links, period), links$rest, 0L)
  origin <- period - plan$horizon
  links$last <- ties_in(origin)
  if (plan$type != "prob") {
    join <- if (plan$type == "any") pmax else pmin
    links$tie <- Reduce(join, lapply(origin + seq_len(plan$horizon - 1L), ties_in), links$tie)
    past <- take(network$links[c("from", "to")], period_rows(network$links$period, 1L, origin))
    links$new <- !among_links(links, past, network)
  }
  links
}

# The outcomes of all links, of the new ones, of forming, and of ending, in which a link that is not
# there is the event.
scored_outcomes <- function(prob, links) {
  ending <- outcomes_of(prob, links, links$last == 1L)
  list(
    scores = outcomes_of(prob, links),
    new_scores = outcomes_of(prob, links, links$new),
    forming = outcomes_of(prob, links, links$last == 0L),
    ending = list(prob = 1 - ending$prob, links = ending$blanks, blanks = ending$links)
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
  c(pairs, list(multiplicity = groups$count[group]))
}

sampled_pairs <- function(groups, table, network) {
  size <- backtest_constants$rest_links %/% (1L + (network$kind == "directed"))
  pairs <- sample_pairs(network, size, table$pairs)[c("from", "to")]
  present <- in_scope(pairs, list(gone = absent_at(network, length(network$time))))
  pairs <- take(pairs, present & is.na(match_pairs(pairs, table$pairs)))
  c(pairs, list(multiplicity = rep(sum(groups$count) / length(pairs$from), length(pairs$from))))
}

# The forecasts that are scored, each with how many `links` and `blanks` followed it.
outcomes_of <- function(prob, links, kept = TRUE) {
  found <- list(
    prob = prob,
    links = links$multiplicity * links$tie,
    blanks = links$multiplicity * !links$tie
  )
  take(found, which(kept & !is.na(links$tie) & length(prob) > 0L))
}

# Forecasts that agree to three digits are pooled, which is all that a plot can show.
pooled_outcomes <- function(outcomes) {
  outcomes$prob <- signif(outcomes$prob, 3L)
  as.data.frame(distinct_outcomes(outcomes))
}
