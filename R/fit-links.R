# Chooses the links that `predict()` forecasts.

wanted_links <- function(forecast, pairs, top, left_out, network) {
  if (!is.null(top)) {
    top <- min(check_count(top, "top"), 2 * total_pairs(network))
    check_memory(400 * top, sprintf("Listing the top %s", count_of(top, "link")), "Lower `top`.")
  }
  if (!is.null(pairs)) {
    links <- resolve_pairs(pairs, network, "pairs")
    return(if (is.null(top)) links else possible_links(links, network))
  }
  if (!is.null(top)) {
    return(without_departed(forecast$leading(top, left_out, departed_nodes(network)), network))
  }
  check_all_links(network, "A forecast", "Ask for some links with `top =` or `pairs =`.")
  possible_links(all_links(network), network)
}

possible_links <- function(links, network) {
  without_links(links, impossible_links(network), network)
}

likeliest <- function(prob, links, top) {
  utils::head(order(-prob, links$from, links$to), top)
}
