#' Plot a dynamic network
#'
#' Shows the number of links in each period, or who is linked to whom and how often.
#'
#' @param x,object A [dynamic_network].
#' @param type `"links"` for the links in each period, split into those that are new and those kept
#'   from the period before. `"pairs"` for a heat map of the number of periods in which each pair is
#'   linked.
#' @param top The most nodes to show on each side of the heat map. Those with most links are shown.
#' @param ... Not used.
#' @return A ggplot object. `plot()` also draws it, and returns it invisibly.
#' @examples
#' # A synthetic network
#' set.seed(1)
#' net <- as_dynamic_network(data.frame(
#'   from = sample(1:4, 60, TRUE), to = sample(5:9, 60, TRUE), time = sample(12, 60, TRUE)
#' ))
#' plot(net)
#' plot(net, type = "pairs")
#' @export
plot.dynamic_network <- function(x, type = "links", top = 40, ...) {
  draw(autoplot.dynamic_network(x, type, top, ...))
}

#' @rdname plot.dynamic_network
#' @importFrom ggplot2 autoplot
#' @export
autoplot.dynamic_network <- function(object, type = "links", top = 40, ...) {
  check_no_dots(...)
  check_network(object)
  top <- check_count(top, "top", min = 2, max = 1000)
  report_unused(c(top = top != 40L && identical(type, "links")), "by the links plot")
  switch(
    check_choice(type, "type", c("links", "pairs")),
    links = plot_link_counts(object),
    pairs = plot_pair_counts(object, top)
  )
}

plot_link_counts <- function(x) {
  periods <- length(x$time)
  links <- take(x$links, order(x$links$from, x$links$to, method = "radix"))
  again <- diff(links$from) == 0L & diff(links$to) == 0L & diff(links$period) == 1L
  kept <- tabulate(links$period[which(again) + 1L], periods)
  status <- c("New", "Kept from the period before")
  counts <- data.frame(
    time = rep(time_axis(x), 2L),
    links = c(tabulate(links$period, periods) - kept, kept),
    status = factor(rep(status, each = periods), status)
  )
  ggplot2::ggplot(counts, ggplot2::aes(.data$time, .data$links, fill = .data$status)) +
    ggplot2::geom_col(orientation = "x") +
    ggplot2::scale_fill_manual(values = unname(plot_colours[c("sky", "blue")])) +
    ggplot2::scale_y_continuous(breaks = whole_breaks, labels = show_count) +
    period_scale(x$time) +
    ggplot2::labs(
      title = plot_title("Links in each period", x),
      x = "Period",
      y = "Links",
      fill = NULL
    ) +
    plot_theme()
}

plot_pair_counts <- function(x, top) {
  activity <- tabulate(x$links$from, length(x$nodes)) + tabulate(x$links$to, length(x$nodes))
  sides <- lapply(1:2, function(side) {
    nodes <- seq_len(dim(x)[side]) + (side - 1L) * x$first_mode
    utils::head(nodes[order(-activity[nodes])], top)
  })
  links <- take(x$links, x$links$from %in% sides[[1L]] & x$links$to %in% sides[[2L]])
  if (x$kind == "undirected") {
    links <- both_ways(links)
  }
  axis <- function(nodes, side) factor(match(nodes, side), seq_along(side), x$nodes[side])
  counts <- as.data.frame(
    table(from = axis(links$from, sides[[1L]]), to = axis(links$to, sides[[2L]])),
    responseName = "periods"
  )
  titles <- switch(
    x$kind,
    directed = c("From", "To"),
    undirected = c("Node", "Node"),
    c("First mode", "Second mode")
  )
  shown <- length(unique(unlist(sides)))
  ggplot2::ggplot(counts, ggplot2::aes(.data$to, .data$from, fill = .data$periods)) +
    ggplot2::geom_tile() +
    ggplot2::scale_y_discrete(limits = rev) +
    ggplot2::scale_fill_gradient(
      low = "grey97",
      high = plot_colours[["blue"]],
      limits = c(0, length(x$time)),
      breaks = whole_breaks
    ) +
    ggplot2::labs(
      title = plot_title("How often each pair is linked", x),
      x = titles[2L],
      y = titles[1L],
      fill = "Periods",
      subtitle = if (shown < length(x$nodes)) {
        sprintf("The %d of %s with most links", shown, count_of(length(x$nodes), "node"))
      }
    ) +
    plot_theme() +
    ggplot2::theme(axis.text.x = ggplot2::element_text(angle = 90, hjust = 1, vjust = 0.5))
}
