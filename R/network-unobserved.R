# The links of which a network says nothing: their pair is unknown or absent in every period.

# A function that says whether each of some links was never seen, nor its pair ever observed.
unobserved_test <- function(network) {
  unknown <- unique_ties(lower_first(network$missing))
  pairs <- sorted_pairs(unknown[c("from", "to")])
  counts <- c(0L, tabulate(match_pairs(unknown, pairs), length(pairs$from)))
  function(links) {
    links <- links[c("from", "to")]
    place <- match_pairs(links, pairs)
    never <- shared_periods(links, network, length(network$time)) ==
      counts[replace(place, is.na(place), 0L) + 1L]
    replace(never, which(never)[among_links(take(links, never), network$links, network)], FALSE)
  }
}

# Those links, among the pairs with an unknown tie. Any other has a node that has left.
unobserved_links <- function(network) {
  pairs <- sorted_pairs(network$missing[c("from", "to")])
  links <- if (network$kind == "directed") both_ways(pairs) else pairs
  take(links, unobserved_test(network)(links))
}
