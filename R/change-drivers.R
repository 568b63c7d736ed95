#' The pairs and nodes behind a change
#'
#' @inheritParams change_points
#' @param period (count or time) The first period after the change, by
#'   [position or time][by_position].
#' @param top (count) How many links and nodes to list.
#' @return A list of two data frames, each with the largest change first. `pairs` has the links
#'   whose probability moved: `from`, `to`, `before`, `after` and `change`. `nodes` has, for each
#'   node, the number of its `links` that moved, the `net` change in its expected number of links,
#'   and the `total` of the absolute changes. A sampled fit uses the posterior mean paths.
#' @examples
#' net <- simulate_trading_network(20, 40, links = 80, change = 25, seed = 1)
#' change_drivers(fit_fused_network(net, lambda = 1.5), period = 25, top = 3)
#' @export
change_drivers <- function(fit, period, top = 10) {
  network <- check_fit(fit)$network
  top <- check_count(top, "top")
  position <- resolve_periods(period, network, "period")
  if (length(position) != 1L || position == 1L) {
    fail("`period` must be one period after the first, not %s.", show_value(period))
  }
  if (is_sampled(fit)) {
    links <- all_links(network)
  } else {
    segments <- change_segments(fit)
    changed <- abs(fit$pairs$history) %in% segments$history[segments$period == position]
    links <- take(fit$pairs[c("from", "to")], changed)
    links <- if (network$kind == "directed") both_ways(links) else links
  }
  read <- path_reader(fit, links)
  prob <- lapply(list(before = position - 1L, after = position), function(t) {
    link_probabilities(read(t))[1L, ]
  })
  change <- prob$after - prob$before
  pairs <- cbind(pair_frame(links, network), prob, change = change)
  node <- c(links$from, links$to)
  sums <- rowsum(
    cbind(links = rep(1, length(node)), net = rep(change, 2L), total = rep(abs(change), 2L)),
    node
  )
  nodes <- data.frame(node = network$nodes[sort(unique(node))], sums)
  largest <- function(rows, size) `rownames<-`(rows[utils::head(order(-size), top), ], NULL)
  list(pairs = largest(pairs, abs(change)), nodes = largest(nodes, nodes$total))
}
