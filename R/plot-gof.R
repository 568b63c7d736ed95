# The plots of a goodness-of-fit check.

#' @rdname goodness_of_fit
#' @export
plot.fused_gof <- function(x, type = "statistics", ...) {
  draw(autoplot.fused_gof(x, type, ...))
}

#' @rdname goodness_of_fit
#' @export
autoplot.fused_gof <- function(object, type = "statistics", ...) {
  check_no_dots(...)
  rows <- object[[check_choice(type, "type", c("statistics", "degrees"))]]
  by_period <- type == "statistics"
  labels <- c(
    statistic_labels,
    density = "Density",
    `out-degree` = "Out-degree",
    `in-degree` = "In-degree",
    degree = "Degree"
  )
  rows$panel <- factor(labels[rows$statistic], unique(labels[rows$statistic]))
  shown <- without_constants(rows, c("observed", "lower", "upper"))
  drawing <- if (by_period && length(unique(rows$period)) == 1L) {
    plot_one_period(shown$rows, object$network)
  } else {
    plot_simulated_ranges(shown$rows, object$network, by_period)
  }
  drawing +
    ggplot2::labs(
      title = plot_title("Goodness of fit", object$network),
      subtitle = "Points are observed; bars hold 95% of the simulations",
      caption = shown$caption
    )
}

plot_simulated_ranges <- function(rows, network, by_period) {
  rows$x <- if (by_period) time_axis(network)[rows$period] else rows$degree
  ggplot2::ggplot(rows, ggplot2::aes(.data$x, .data$observed)) +
    ggplot2::geom_linerange(
      ggplot2::aes(ymin = .data$lower, ymax = .data$upper),
      colour = plot_colours[["sky"]],
      linewidth = 2,
      na.rm = TRUE
    ) +
    ggplot2::geom_point(size = 1) +
    ggplot2::facet_wrap(
      "panel",
      ncol = ceiling(length(unique(rows$panel)) / 3),
      scales = "free_y"
    ) +
    (if (by_period) period_scale(network$time)) +
    number_scale() +
    ggplot2::guides(x = ggplot2::guide_axis(check.overlap = TRUE)) +
    ggplot2::labs(
      x = if (by_period) "Period" else "Degree",
      y = if (!by_period) "Nodes in a period"
    ) +
    plot_theme()
}

# The statistics of one period share an axis, on which each one's range runs from -1 to 1.
plot_one_period <- function(rows, network) {
  half <- pmax((rows$upper - rows$lower) / 2, abs(rows$observed - rows$mean) / 4, 1e-12)
  middle <- (rows$lower + rows$upper) / 2
  placed <- lapply(rows[c("observed", "lower", "upper")], function(x) (x - middle) / half)
  placed <- data.frame(
    placed,
    text = lapply(rows[c("observed", "lower", "upper")], show_figures),
    rows["panel"]
  )
  text <- function(column, ...) {
    own <- ggplot2::aes(.data[[column]], label = .data[[paste0("text.", column)]])
    ggplot2::geom_text(own, size = 3, na.rm = TRUE, ...)
  }
  ggplot2::ggplot(placed, ggplot2::aes(.data$observed, .data$panel)) +
    ggplot2::geom_linerange(
      ggplot2::aes(xmin = .data$lower, xmax = .data$upper),
      colour = plot_colours[["sky"]],
      linewidth = 2.5,
      na.rm = TRUE
    ) +
    ggplot2::geom_point(size = 2) +
    text("observed", vjust = -1) +
    lapply(c("lower", "upper"), text, vjust = 2, colour = "grey40") +
    ggplot2::scale_x_continuous(breaks = NULL, expand = ggplot2::expansion(0.08)) +
    ggplot2::scale_y_discrete(limits = rev) +
    ggplot2::labs(
      x = paste0(
        "Period ",
        time_labels(network$time)[rows$period[1L]],
        ", each statistic on its own scale"
      ),
      y = NULL
    ) +
    plot_theme()
}
