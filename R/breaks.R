#' Find the breaks in a network
#'
#' A break is a sudden change that lasts. `find_breaks()` looks for two kinds, needs no tuning, and
#' reports signals that are one event as one break.
#'
#' * **Rewiring**: who links to whom changes. Its `size` is the share of possible links whose chance
#'   is drawn afresh. If 15% of the nodes trade places, that is about 0.28.
#' * **A shift in a rate** of the whole network: density, reciprocity, persistence (the share of one
#'   period's links that are in the next) or transitivity (with directions ignored). Its `size` is
#'   the relative change, so -0.2 is a fall of a fifth.
#'
#' @section What is not a break:
#' Slow drift, a cycle that repeats six times or more, a period with no links, a missing wave, nodes
#' that are marked as absent, and a change in one node's links. Nor is rewiring below a share of
#' 0.02. A regime needs three periods with links for rewiring to show, and four for a rate.
#'
#' Many nodes that fall silent together do count as a break, unless they are marked as absent: see
#' [as_dynamic_network()]. `vignette("breaks")` gives the method, its measured error rates and its
#' limits.
#'
#' @param x A [dynamic_network], anything that [as_dynamic_network()] takes, or a fit, of which only
#'   the network is used. It needs four nodes, and eight periods with links.
#' @param alpha (number) The chance of any false alarm in the whole series.
#' @param seed (count or `NULL`) A seed for this call alone. By default [set.seed()] governs it.
#' @param ... For [as_dynamic_network()], such as `period = "week"`.
#' @inheritParams fit_fused_network
#' @return A data frame of class `fused_breaks`, with one row for each break, in order, and none if
#'   there is no break. `period` is the position of the first period of the new regime, and `time`
#'   its time. `kind` is `"rewiring"` or a rate and its direction, such as `"density falls"`, and
#'   with `size` it describes the strongest signal. `p_value` is that of the most significant one,
#'   and allows for the search over all periods and kinds. The result also holds the network.
#' @seealso [plot.fused_breaks()], [tidy.fused_breaks()], and [change_drivers()] for the nodes and
#'   pairs behind a break.
#' @examples
#' net <- simulate_trading_network(30, 40, links = 140, change = 25, seed = 1)
#' breaks <- find_breaks(net)
#' breaks
#' plot(breaks)
#' change_drivers(breaks, 25, top = 3)
#' @export
find_breaks <- function(x, alpha = 0.05, threads = NULL, seed = NULL, ...) {
  alpha <- check_number(alpha, "alpha", above = 0, below = 1)
  network <- as_dynamic_network(if (inherits(x, "fused_fit")) check_fit(x)$network else x, ...)
  check_room_for_breaks(network)
  found <- run_core(
    core_breaks,
    network = core_network(network),
    alpha = alpha,
    seed = resolve_seed(seed),
    threads = resolve_threads(threads),
    report = new_progress("Finding breaks", most_break_rounds)
  )
  signals <- signal_table(found$signals)
  first <- signals[!duplicated(signals$period), ]
  structure(
    data.frame(
      period = first$period,
      time = network$time[first$period],
      kind = first$kind,
      size = first$size,
      p_value = unname(vapply(split(signals$p_value, signals$period), min, 0))
    ),
    search = list(network = network, alpha = alpha, signals = signals, curves = found$curves),
    class = c("fused_breaks", "data.frame")
  )
}

# The core counts its rounds of EM, and often needs fewer.
most_break_rounds <- 24L

check_room_for_breaks <- function(network) {
  if (length(network$nodes) < 4L) {
    fail(
      "Finding breaks needs at least 4 nodes, but the network has %s.",
      length(network$nodes),
      remedy = "For the changes in single pairs, see change_points()."
    )
  }
  active <- length(active_periods(network))
  if (active < 8L) {
    fail(
      "Finding breaks needs at least 8 periods with links, but the network has %s.",
      active,
      remedy = "With fewer, a break cannot be told from noise. Use shorter periods if you can."
    )
  }
}

active_periods <- function(network) {
  unique(observed_links(network)$period)
}

# One row for each signal. Those of a break are together, the strongest first.
signal_table <- function(signals) {
  rewiring <- signals$what == "rewiring"
  change <- signals$after / signals$before - 1
  way <- c("falls", "rises")[1L + (change > 0)]
  data.frame(
    signals[c("period", "earliest", "latest", "before", "after")],
    kind = replace(paste(signals$what, way), rewiring, "rewiring"),
    size = replace(change, rewiring, signals$share[rewiring]),
    p_value = exp(signals$log_p)
  )
}

# Taking columns of a data frame keeps its class and drops its other attributes.
is_whole_breaks <- function(x) {
  is.list(attr(x, "search")) &&
    all(c("period", "time", "kind", "size", "p_value") %in% names(x)) &&
    all(x$period %in% attr(x, "search")$signals$period)
}

# What the search found besides the table.
break_search <- function(x) {
  if (!is_whole_breaks(x)) {
    fail(
      "These breaks have been edited, and no longer match the search that found them.",
      remedy = "Use the result of find_breaks(), or some of its rows."
    )
  }
  check_network(attr(x, "search")$network)
  attr(x, "search")
}
