#' Density, reciprocity and transitivity in each period
#'
#' Density is the share of the observed possible links that are present. Reciprocity is the share of
#' links that are returned. Transitivity, the clustering coefficient, is the share of two-step paths
#' whose ends are also linked. Pairs that are not observed count as unlinked in the last two.
#'
#' @inheritParams fit_fused_network
#' @return A data frame of `period`, `time`, `links`, `density`, `reciprocity` and `transitivity`,
#'   with `NA` where a statistic has no meaning.
#' @examples
#' network_statistics(simulate_fused_network(10, 3, lambda = 5, seed = 1))
#' @export
network_statistics <- function(x, ...) {
  network <- as_dynamic_network(x, ...)
  observed <- colSums(tabulate_network(network, "zero", 1L)$state_counts)
  seen <- observed_links(network)
  rows <- vapply(
    seq_along(network$time),
    function(period) {
      links <- take(seen[c("from", "to")], period_rows(seen$period, period))
      c(links = length(links$from), link_statistics(links, observed[period], network))
    },
    numeric(4L)
  )
  data.frame(period = seq_along(network$time), time = network$time, t(rows))
}

#' @param links (list) One period's observed links.
#' @param observed (number) How many pairs were observed in it.
#' @param network (`dynamic_network`) The network.
#' @noRd
link_statistics <- function(links, observed, network) {
  directed <- network$kind == "directed"
  count <- length(links$from)
  if (network$kind == "undirected") {
    links <- both_ways(links)
  }
  nodes <- length(network$nodes)
  ties <- Matrix::sparseMatrix(
    links$from,
    links$to,
    x = rep(1, length(links$from)),
    dims = c(nodes, nodes)
  )
  returned <- sum(ties * Matrix::t(ties))
  steps <- sum(Matrix::colSums(ties) * Matrix::rowSums(ties))
  check_memory(24 * min(steps, nodes^2), "Counting the two-step paths", "Keep fewer nodes.")
  values <- c(
    density = count / observed / (1 + directed),
    reciprocity = if (directed) returned / count else NA,
    transitivity = sum((ties %*% ties) * ties) / (steps - returned)
  )
  replace(values, is.nan(values), NA)
}
