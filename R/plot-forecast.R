#' Plot a forecast
#'
#' @param x,object (`fused_forecast`) From [forecast()][forecast.fused_fit].
#' @param type (string) `"statistics"` for a fan chart of the history and the forecast of each
#'   statistic; `"nodes"` and `"groups"` for the same of some nodes' degrees and of the links
#'   between groups; or `"network"` for a picture of one period's likeliest links.
#' @param history (count) How many of the last periods a fan chart shows.
#' @param nodes,groups (vector or `NULL`) Which nodes, by name or position, or which groups to show.
#'   By default the busiest. Giving either also sets `type`.
#' @param horizon,h (count) Which period the picture shows, by either name.
#' @param top (count) The most nodes in the picture: those with the largest expected degrees. Each
#'   shows its two likeliest links among them, unless it is expected to have fewer.
#' @param ... Not used.
#' @return A ggplot object. `plot()` also draws it, and returns it invisibly.
#' @examples
#' net <- simulate_trading_network(20, 30, links = 80, change = 10, seed = 1)
#' ahead <- forecast(net, h = 4, lambda = 2, seed = 1)
#' plot(ahead)
#' plot(ahead, "network")
#' @export
plot.fused_forecast <- function(
  x,
  type = "statistics",
  history = 30,
  horizon = 1,
  top = 50,
  ...,
  nodes = NULL,
  groups = NULL,
  h = NULL
) {
  horizon <- either_name(horizon, h, !missing(horizon), c("horizon", "h"))
  draw(autoplot.fused_forecast(x, type, history, horizon, top, ..., nodes = nodes, groups = groups))
}

#' @rdname plot.fused_forecast
#' @export
autoplot.fused_forecast <- function(
  object,
  type = "statistics",
  history = 30,
  horizon = 1,
  top = 50,
  ...,
  nodes = NULL,
  groups = NULL,
  h = NULL
) {
  check_no_dots(...)
  horizon <- either_name(horizon, h, !missing(horizon), c("horizon", "h"))
  chosen <- c(nodes = !is.null(nodes), groups = !is.null(groups))
  if (check_choice(type, "type", c("statistics", "nodes", "groups", "network")) == "statistics") {
    type <- c(names(which(chosen)), type)[1L]
  }
  history <- check_count(history, "history")
  horizon <- check_count(horizon, "horizon", max = dim(object$draws)[2L])
  top <- check_count(top, "top", min = 2, max = 500)
  given <- c(history = history != 30L, horizon = horizon != 1L, top = top != 50L, chosen)
  used <- switch(type, network = c("horizon", "top"), c("history", type))
  report_unused(given & !names(given) %in% used, sprintf("by the %s plot", type))
  periods <- utils::tail(which(object$fit$observed > 0), history)
  switch(
    type,
    statistics = plot_statistic_fans(object, periods),
    nodes = plot_node_fans(object, periods, nodes),
    groups = plot_group_fans(object, periods, groups),
    network = plot_forecast_network(object, horizon, top)
  )
}

plot_forecast_network <- function(forecast, horizon, top) {
  network <- forecast$fit$network
  own <- forecast$nodes
  own <- own[own$horizon == horizon & own$statistic %in% degree_names(network), ]
  present <- setdiff(seq_along(network$nodes), departed_nodes(network))
  degree <- rowSums(matrix(own$mean, length(present)))
  shown <- sort(utils::head(order(-degree), top))
  nodes <- present[shown]
  links <- likeliest_among(forecast, nodes, horizon)
  place <- stress_layout(match(links$from, nodes), match(links$to, nodes), length(nodes))
  ends <- function(node) place[match(node, nodes), , drop = FALSE]
  last <- observed_ties(network, links[c("from", "to")], max(which(forecast$fit$observed > 0), 1L))
  status <- c("In the last period too", "Not in the last period")
  segments <- data.frame(
    from = ends(links$from),
    to = ends(links$to),
    prob = links$prob,
    status = factor(status[2L - last %in% 1L], status)
  )
  points <- data.frame(place, name = network$nodes[nodes], degree = degree[shown])
  ggplot2::ggplot(points, ggplot2::aes(.data$x, .data$y)) +
    ggplot2::geom_segment(
      ggplot2::aes(
        .data$from.x,
        .data$from.y,
        xend = .data$to.x,
        yend = .data$to.y,
        alpha = .data$prob,
        colour = .data$status
      ),
      segments,
      linewidth = 0.35,
      arrow = if (network$kind == "directed") ggplot2::arrow(15, ggplot2::unit(4, "mm"))
    ) +
    ggplot2::geom_point(
      ggplot2::aes(size = .data$degree),
      shape = ifelse(network$first_mode > 0L & nodes > network$first_mode, 22L, 21L),
      fill = "white"
    ) +
    ggplot2::geom_text(
      ggplot2::aes(label = .data$name),
      size = 2.8,
      vjust = -1.2,
      check_overlap = TRUE
    ) +
    ggplot2::scale_colour_manual(values = unname(plot_colours[c("blue", "red")]), drop = FALSE) +
    ggplot2::scale_alpha(range = c(0.15, 0.8), limits = 0:1, breaks = c(0.25, 0.5, 1)) +
    ggplot2::scale_size_area(max_size = 4, n.breaks = 3L) +
    ggplot2::scale_x_continuous(expand = ggplot2::expansion(0.08)) +
    ggplot2::labs(
      title = plot_title(paste("Likeliest links in", time_labels(own$time[1L])), network),
      subtitle = paste0(
        "The likeliest two of each node",
        if (length(nodes) < length(present)) {
          sprintf(
            ", among the %d of %s with most links",
            length(nodes),
            show_count(length(present))
          )
        }
      ),
      alpha = "Probability",
      colour = NULL,
      size = "Expected degree"
    ) +
    ggplot2::theme_void(base_size = 11) +
    ggplot2::theme(plot.margin = ggplot2::margin(6, 6, 6, 6))
}

# Of as many of the likeliest links among some `nodes` as they are expected to have, those that are
# one of a node's likeliest two. More would hide the nodes.
likeliest_among <- function(forecast, nodes, horizon) {
  fit <- forecast$fit
  links <- list(from = rep(nodes, each = length(nodes)), to = rep(nodes, length(nodes)))
  first_mode <- fit$network$first_mode
  links <- take(
    links,
    switch(
      fit$network$kind,
      directed = links$from != links$to,
      undirected = links$from < links$to,
      links$from <= first_mode & links$to > first_mode
    )
  )
  links$prob <- numeric()
  if (length(links$from) > 0L) {
    outlook <- new_outlook(fit, horizon, resolve_threads(NULL), forecast$scenario)
    links$prob <- fit_forecaster(fit, horizon, outlook = outlook)$prob(links[c("from", "to")])
  }
  links <- take(links, likeliest(links$prob, links, ceiling(sum(links$prob))))
  ends <- c(rbind(links$from, links$to))
  take(links, colSums(matrix(data.table::rowid(ends) <= 2L, 2L)) > 0)
}
