# Samples of a network's pairs, for sums and draws over more pairs than can be listed.

# The sorted `kept` pairs and about `size` of the others, each with a `multiplicity`: how many pairs
# it stands for. A network with no more than `size` pairs has them all.
sample_pairs <- function(network, size, kept = sorted_pairs(distinct_links(network))) {
  total <- total_pairs(network)
  if (total <= size) {
    return(c(all_pairs(network), list(multiplicity = rep(1, total))))
  }
  others <- pairs_at(sample.int(total, size, useHash = total >= 2 * size), network)
  others <- take(others, is.na(match_pairs(others, kept)))
  counts <- c(length(kept$from), length(others$from))
  pairs <- stack_columns(list(kept[c("from", "to")], others))
  pairs$multiplicity <- rep(c(1, (total - counts[1L]) / counts[2L]), counts)
  sort_by_ends(pairs)
}

# The pairs at some places of `all_pairs()`.
pairs_at <- function(places, network) {
  nodes <- length(network$nodes)
  two_mode <- network$kind == "two-mode"
  first <- if (two_mode) rep(network$first_mode + 1L, network$first_mode) else 2:nodes
  before <- cumsum(c(0, nodes - first + 1))
  from <- findInterval(places - 1, before)
  list(from = from, to = as.integer(first[from] + places - 1 - before[from]))
}

# Pair by pair: i -> j, and in a directed network then j -> i.
pair_links <- function(pairs, network) {
  if (network$kind != "directed") {
    return(pairs)
  }
  list(
    from = c(rbind(pairs$from, pairs$to)),
    to = c(rbind(pairs$to, pairs$from)),
    multiplicity = rep(pairs$multiplicity, each = 2L)
  )
}

# Weighted links that stand for all of a network's, and are the same at every call. With this many
# pairs, a sum of probabilities over those that never linked errs by about 1%.
summed_links <- function(network, size = 25000) {
  pair_links(with_seed(1L, sample_pairs(network, size)), network)
}

# Those that the next period can have, and of which the network says something.
representative_links <- function(network) {
  links <- summed_links(network)
  links <- take(links, in_scope(links, list(gone = departed_nodes(network))))
  blank <- unobserved_test(network)(links) | among_links(links, impossible_links(network), network)
  if (all(blank)) links else take(links, !blank)
}
