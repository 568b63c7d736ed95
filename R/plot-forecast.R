#' Plot a forecast
#'
#' @param x,object (`fused_forecast`) From [forecast()][forecast.fused_fit].
#' @param type (string) `"statistics"` for a fan chart of the history and the forecast of each
#'   statistic, or `"network"` for a picture of one period's likeliest links.
#' @param history (count) How many of the last periods the fan chart shows.
#' @param horizon (count) Which period the picture shows.
#' @param top (count) The most nodes in the picture: those with the largest expected degrees. It
#'   shows as many of their likeliest links as they are expected to have among themselves.
#' @param ... Not used.
#' @return A ggplot object. `plot()` also draws it, and returns it invisibly.
#' @examples
#' net <- simulate_trading_network(20, 30, links = 80, change = 10, seed = 1)
#' ahead <- forecast(net, h = 4, lambda = 2, seed = 1)
#' plot(ahead)
#' plot(ahead, "network")
#' @export
plot.fused_forecast <- function(x, type = "statistics", history = 30, horizon = 1, top = 50, ...) {
  draw(autoplot.fused_forecast(x, type, history, horizon, top, ...))
}

#' @rdname plot.fused_forecast
#' @export
autoplot.fused_forecast <- function(
  object,
  type = "statistics",
  history = 30,
  horizon = 1,
  top = 50,
  ...
) {
  check_no_dots(...)
  is_fan <- check_choice(type, "type", c("statistics", "network")) == "statistics"
  history <- check_count(history, "history")
  horizon <- check_count(horizon, "horizon", max = dim(object$draws)[2L])
  top <- check_count(top, "top", min = 2, max = 500)
  given <- c(history = history != 30L, horizon = horizon != 1L, top = top != 50L)
  report_unused(given & c(!is_fan, is_fan, is_fan), sprintf("by the %s plot", type))
  if (is_fan) plot_fan(object, history) else plot_forecast_network(object, horizon, top)
}

statistic_factor <- function(statistics) {
  labels <- c(statistic_labels, total_weight = "Total weight")
  factor(statistics, names(labels), labels)
}

plot_fan <- function(forecast, history) {
  network <- forecast$fit$network
  periods <- utils::tail(which(forecast$fit$observed > 0), history)
  seen <- describe_periods(network, periods)$statistics
  later <- unique(forecast$statistics$time)
  time <- if (is.character(later)) c(time_labels(network$time), later) else c(network$time, later)
  axis <- time_axis(list(time = time))
  past <- data.frame(
    statistic = statistic_factor(rownames(seen)),
    time = rep(axis[periods], each = nrow(seen)),
    value = c(seen)
  )
  levels <- sort(c(forecast$level, c(0.5, 0.8)[c(0.5, 0.8) < forecast$level]), decreasing = TRUE)
  draws <- matrix(forecast$draws, ncol = dim(forecast$draws)[3L])
  fan <- do.call(rbind, lapply(levels, function(level) {
    data.frame(
      statistic = statistic_factor(forecast$statistics$statistic),
      time = axis[length(network$time) + forecast$statistics$horizon],
      level = factor(level, levels, paste0(100 * levels, "%")),
      summarise_draws(draws, level)
    )
  }))
  bounds <- ggplot2::aes(ymin = .data$lower, ymax = .data$upper, colour = .data$level)
  shades <- utils::tail(c("#C6E2F3", plot_colours[["sky"]], plot_colours[["blue"]]), length(levels))
  ggplot2::ggplot(fan, ggplot2::aes(.data$time)) +
    (if (length(later) > 1L) {
      ggplot2::geom_ribbon(
        utils::modifyList(bounds, ggplot2::aes(fill = .data$level)),
        # A statistic that no draw defines would be a ribbon of no points, which cannot be drawn.
        fan[!is.na(fan$lower), ],
        linewidth = 0
      )
    } else {
      ggplot2::geom_linerange(bounds, linewidth = 2.5, na.rm = TRUE)
    }) +
    ggplot2::geom_point(ggplot2::aes(y = .data$mean), size = 0.7, na.rm = TRUE) +
    line_or_points(ncol(seen), FALSE, ggplot2::aes(y = .data$value), past, na.rm = TRUE) +
    ggplot2::facet_wrap("statistic", scales = "free_y", ncol = 2L) +
    ggplot2::scale_colour_manual(values = shades, aesthetics = c("colour", "fill")) +
    period_scale(time) +
    ggplot2::labs(
      title = plot_title("History and forecast", network),
      subtitle = "Points are the forecast's means",
      x = "Period",
      y = NULL,
      colour = "Prediction interval",
      fill = "Prediction interval"
    ) +
    plot_theme()
}

plot_forecast_network <- function(forecast, horizon, top) {
  network <- forecast$fit$network
  own <- forecast$nodes
  own <- own[own$horizon == horizon & own$statistic %in% degree_names(network), ]
  present <- setdiff(seq_along(network$nodes), departed_nodes(network))
  degree <- rowSums(matrix(own$mean, length(present)))
  shown <- sort(utils::head(order(-degree), top))
  nodes <- present[shown]
  links <- likeliest_among(forecast$fit, nodes, horizon)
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
        .data$from.x, .data$from.y,
        xend = .data$to.x, yend = .data$to.y, alpha = .data$prob, colour = .data$status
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
    ggplot2::geom_text(ggplot2::aes(label = .data$name), size = 2.8, vjust = -1.2) +
    ggplot2::scale_colour_manual(values = unname(plot_colours[c("blue", "red")]), drop = FALSE) +
    ggplot2::scale_alpha(range = c(0.05, 0.7), limits = 0:1, breaks = c(0.25, 0.5, 1)) +
    ggplot2::scale_size_area(max_size = 4, n.breaks = 3L) +
    ggplot2::scale_x_continuous(expand = ggplot2::expansion(0.08)) +
    ggplot2::labs(
      title = plot_title(paste("Likeliest links in", time_labels(own$time[1L])), network),
      subtitle = if (length(nodes) < length(present)) {
        sprintf("The %d of %s with most links", length(nodes), count_of(length(present), "node"))
      },
      alpha = "Probability",
      colour = NULL,
      size = "Expected degree"
    ) +
    ggplot2::theme_void(base_size = 11) +
    ggplot2::theme(plot.margin = ggplot2::margin(6, 6, 6, 6))
}

# As many of the likeliest links among some `nodes` as they are expected to have, with their `prob`.
likeliest_among <- function(fit, nodes, horizon) {
  links <- list(from = rep(nodes, each = length(nodes)), to = rep(nodes, length(nodes)))
  first_mode <- fit$network$first_mode
  links <- take(links, switch(
    fit$network$kind,
    directed = links$from != links$to,
    undirected = links$from < links$to,
    links$from <= first_mode & links$to > first_mode
  ))
  links$prob <- numeric()
  if (length(links$from) > 0L) {
    links$prob <- fit_forecaster(fit, horizon, 1L)$prob(links[c("from", "to")])
  }
  take(links, likeliest(links$prob, links, ceiling(sum(links$prob))))
}
