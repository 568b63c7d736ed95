# The plots that set a backtest's drawn networks beside the observed ones.

distribution_labels <- c(
  out_degree = "Out-degree",
  in_degree = "In-degree",
  degree = "Degree",
  shared_partners = "Edgewise shared partners",
  distance = "Geodesic distance"
)

plot_whole_networks <- function(backtest, type, models) {
  rows <- backtest[[if (type == "gof") "distributions" else "network_scores"]]
  rows <- rows[rows$model %in% (models %||% rows$model), ]
  if (NROW(rows) == 0L) {
    fail(
      "The %s plot needs whole networks, and this backtest has none.",
      show_value(type),
      remedy = "Set `nsim` in backtest(), and see the result's `$problems`."
    )
  }
  rows$model <- factor(rows$model, unique(rows$model))
  drawing <- if (type == "gof") {
    plot_distributions(rows, backtest$level)
  } else {
    plot_intervals(rows, backtest$network, backtest$level)
  }
  title <- sprintf("Goodness of fit of %s forecasts", steps_label(backtest))
  drawing +
    group_colours(nlevels(rows$model)) +
    ggplot2::labs(title = plot_title(title, backtest$network)) +
    plot_theme() +
    ggplot2::theme(legend.position = "none")
}

# A row of panels for each model.
plot_distributions <- function(rows, level) {
  # Rare large values would leave no room for the rest.
  reach <- function(counts, values) c(values[cumsum(counts) >= 0.995 * sum(counts)], 0)[1L]
  rows <- do.call(rbind, lapply(split(rows, rows$statistic), function(own) {
    ends <- lapply(split(own, own$model, drop = TRUE), function(x) {
      c(reach(x$observed, x$value), reach(x$mean, x$value))
    })
    ends <- do.call(rbind, ends)
    # Shares of the observed total let the panels have one axis.
    counts <- c("observed", "mean", "lower", "upper")
    own[counts] <- own[counts] / max(sum(own$observed[own$model == own$model[1L]]), 1e-9)
    own[own$value <= min(max(ends), 2 * max(ends[, 1L]) + 2), ]
  }))
  rows$statistic <- factor(rows$statistic, names(distribution_labels), distribution_labels)
  ggplot2::ggplot(rows, ggplot2::aes(.data$value, colour = .data$model)) +
    ggplot2::geom_linerange(
      ggplot2::aes(ymin = .data$lower, ymax = .data$upper),
      linewidth = 1.2,
      alpha = 0.45
    ) +
    ggplot2::geom_point(ggplot2::aes(y = .data$mean), size = 0.8) +
    ggplot2::geom_line(ggplot2::aes(y = .data$observed), colour = "black", linewidth = 0.4) +
    ggplot2::facet_grid(model ~ statistic, scales = "free_x") +
    ggplot2::scale_x_continuous(breaks = whole_breaks) +
    ggplot2::scale_y_sqrt(breaks = c(0, 0.05, 0.25, 0.5, 1, 2, 4, 8)) +
    ggplot2::labs(
      subtitle = sprintf("Lines are observed means; bars hold %s%% of the draws", 100 * level),
      x = NULL,
      y = "Count, as a share of the observed total"
    )
}

plot_intervals <- function(rows, network, level) {
  rows$time <- time_axis(network)[rows$period]
  rows$statistic <- statistic_factor(rows$statistic)
  ggplot2::ggplot(rows, ggplot2::aes(.data$time, .data$observed)) +
    ggplot2::geom_linerange(
      ggplot2::aes(ymin = .data$lower, ymax = .data$upper, colour = .data$model),
      linewidth = 1.5,
      alpha = 0.6,
      na.rm = TRUE
    ) +
    ggplot2::geom_point(size = 0.8, na.rm = TRUE) +
    ggplot2::facet_grid(
      statistic ~ model,
      scales = "free_y",
      labeller = ggplot2::labeller(statistic = ggplot2::label_wrap_gen(12L))
    ) +
    number_scale(n.breaks = 3L) +
    period_scale(network$time) +
    ggplot2::guides(x = ggplot2::guide_axis(check.overlap = TRUE)) +
    ggplot2::labs(
      subtitle = sprintf("Points are observed; bars hold %s%% of the draws", 100 * level),
      x = "Period",
      y = NULL
    )
}
