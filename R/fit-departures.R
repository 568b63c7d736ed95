# The nodes that have left a network, which the likeliest links leave out.

without_departed <- function(links, network) {
  gone <- departed_nodes(network)
  take(links, !(links$from %in% gone | links$to %in% gone))
}

# `wanted`: the user's `top` and `pairs`.
report_departed_nodes <- function(network, wanted) {
  gone <- departed_nodes(network)
  if (length(gone) > 0L && !is.null(wanted$top) && is.null(wanted$pairs)) {
    note(
      "Left out %s absent from the last period: %s.",
      count_of(length(gone), "node"),
      show_value(network$nodes[gone]),
      remedy = "To forecast their links, name them in `pairs`."
    )
  }
}
