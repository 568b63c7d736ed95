# Fan charts: the history and the forecast of the statistics, of some nodes, or of groups.

# The user's own statistics follow the built-in ones, under their own names.
statistic_factor <- function(statistics) {
  labels <- c(statistic_labels, total_weight = "Total weight")
  own <- setdiff(statistics, names(labels))
  factor(statistics, c(names(labels), own), make.unique(c(labels, own)))
}

# `past`: a matrix of panels by the `periods`.
# `fan`: a data frame of `panel`, `horizon`, `level`, `mean`, `lower` and `upper`.
plot_fan <- function(forecast, past, periods, fan, title) {
  network <- forecast$fit$network
  later <- unique(forecast$statistics$time)
  time <- if (is.character(later)) c(time_labels(network$time), later) else c(network$time, later)
  axis <- time_axis(list(time = time))
  levels <- unique(fan$level)
  fan$level <- factor(fan$level, levels, paste0(100 * levels, "%"))
  fan$time <- axis[length(network$time) + fan$horizon]
  panel <- fan$panel[seq_len(nrow(past))]
  past <- data.frame(
    panel,
    level = NA,
    time = rep(axis[periods], each = nrow(past)),
    mean = c(past)
  )
  rows <- rbind(fan[c(names(past), "lower", "upper")], data.frame(past, lower = NA, upper = NA))
  shown <- without_constants(rows, c("mean", "lower", "upper"))
  past <- shown$rows[is.na(shown$rows$level), ]
  fan <- shown$rows[!is.na(shown$rows$level), ]
  bounds <- ggplot2::aes(ymin = .data$lower, ymax = .data$upper, colour = .data$level)
  shades <- c("#C6E2F3", plot_colours[["sky"]], plot_colours[["blue"]])
  shades <- if (length(levels) == 1L) shades[2L] else utils::tail(shades, length(levels))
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
    line_or_points(length(periods), FALSE, ggplot2::aes(y = .data$mean), past, na.rm = TRUE) +
    ggplot2::facet_wrap(
      "panel",
      scales = "free_y",
      ncol = if (length(unique(fan$panel)) > 8L) 3L else 2L
    ) +
    ggplot2::scale_colour_manual(
      name = "Prediction interval",
      values = shades,
      aesthetics = c("colour", "fill")
    ) +
    number_scale(n.breaks = 4L) +
    period_scale(time) +
    ggplot2::labs(
      title = plot_title(title, network),
      subtitle = "Points are the forecast's means",
      caption = shown$caption,
      x = "Period",
      y = NULL
    ) +
    plot_theme() +
    ggplot2::theme(plot.margin = ggplot2::margin(6, 14, 6, 6))
}

plot_statistic_fans <- function(forecast, periods) {
  past <- forecast$history[, periods, drop = FALSE] %||%
    describe_periods(forecast$fit$network, periods)$statistics
  levels <- sort(c(forecast$level, c(0.5, 0.8)[c(0.5, 0.8) < forecast$level]), decreasing = TRUE)
  draws <- matrix(forecast$draws, ncol = dim(forecast$draws)[3L])
  rows <- forecast$statistics
  fan <- stack_frames(lapply(levels, function(level) {
    data.frame(
      panel = statistic_factor(rows$statistic),
      rows["horizon"],
      level,
      summarise_draws(draws, level)
    )
  }))
  plot_fan(
    forecast,
    past[unique(rows$statistic), , drop = FALSE],
    periods,
    fan,
    "History and forecast"
  )
}

# `nodes`: names or positions, or `NULL` for the busiest.
plot_node_fans <- function(forecast, periods, nodes) {
  network <- forecast$fit$network
  present <- setdiff(seq_along(network$nodes), departed_nodes(network))
  rows <- forecast$nodes
  statistics <- unique(rows$statistic)
  node <- rep_len(present, nrow(rows))
  chosen <- if (is.null(nodes)) {
    first <- rows$horizon == 1L & rows$statistic %in% degree_names(network)
    present[utils::head(
      order(-rowsum(rows$mean[first], node[first])),
      max(6L %/% length(statistics), 2L)
    )]
  } else {
    unique(node_positions(nodes, network$nodes, "nodes"))
  }
  if (!all(chosen %in% present) || length(chosen) == 0L) {
    fail(
      "`nodes` must be nodes that have not left, unlike %s.",
      show_value(network$nodes[setdiff(chosen, present)])
    )
  }
  kept <- which(node %in% chosen)
  kept <- kept[order(rows$horizon[kept], match(node[kept], chosen))]
  place <- unique(
    node[kept] + length(network$nodes) * (match(rows$statistic[kept], statistics) - 1L)
  )
  labels <- paste0(rows$node[kept], ": ", chartr("_", "-", rows$statistic[kept]))[seq_along(place)]
  fan <- data.frame(
    panel = factor(seq_along(place), labels = make.unique(labels)),
    rows[kept, ],
    level = forecast$level
  )
  past <- describe_periods(network, periods)$degrees[place, , drop = FALSE]
  plot_fan(forecast, past, periods, fan, "History and forecast of some nodes")
}

# `groups`: those whose links with each other are shown, or `NULL` for the six busiest pairs.
plot_group_fans <- function(forecast, periods, groups) {
  rows <- forecast$groups %||%
    fail("This forecast has no groups.", remedy = "Set `by` in forecast().")
  first <- rows[rows$horizon == 1L, ]
  known <- union(first$from, first$to)
  if (!all(groups %in% known)) {
    fail(
      "`groups` must be among %s, not %s.",
      show_value(known, 20L),
      show_value(setdiff(groups, known))
    )
  }
  cells <- which(
    first$statistic == "links" & (is.null(groups) | first$from %in% groups & first$to %in% groups)
  )
  cells <- if (is.null(groups)) cells[utils::head(order(-first$mean[cells]), 6L)] else cells
  if (length(cells) == 0L) {
    fail("The `groups` %s can have no links with each other.", show_value(groups))
  }
  joint <- if (forecast$fit$network$kind == "directed") "to" else "with"
  labels <- paste(first$from, joint, first$to)
  kept <- c(outer(cells, nrow(first) * (unique(rows$horizon) - 1L), "+"))
  fan <- data.frame(
    panel = factor(seq_along(cells), labels = make.unique(labels[cells])),
    rows[kept, ],
    level = forecast$level
  )
  past <- forecast$history[is_group_row(rownames(forecast$history)), periods, drop = FALSE]
  plot_fan(
    forecast,
    past[cells, , drop = FALSE],
    periods,
    fan,
    "History and forecast of the links between groups"
  )
}
