# The theme, colours and axes that every plot shares.

#' @importFrom rlang .data %||%
NULL

# Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
plot_colours <- c(
  blue = "#0072B2",
  red = "#D55E00",
  green = "#009E73",
  orange = "#E69F00",
  purple = "#CC79A7",
  sky = "#56B4E9",
  black = "#000000",
  grey = "#999999"
)

plot_theme <- function() {
  ggplot2::theme_minimal(base_size = 11) +
    ggplot2::theme(
      panel.grid.minor = ggplot2::element_blank(),
      panel.spacing.x = ggplot2::unit(1, "lines"),
      plot.title.position = "plot",
      legend.position = "bottom"
    )
}

# A row for each `panel`, titled like an axis in lines of `width` characters. It must follow
# `plot_theme()`, which would reset it.
stacked_panels <- function(width) {
  titles <- ggplot2::label_wrap_gen(width)
  list(
    ggplot2::facet_grid(panel ~ ., scales = "free_y", switch = "y", labeller = titles),
    ggplot2::theme(strip.placement = "outside", panel.spacing.y = ggplot2::unit(1, "lines"))
  )
}

group_colours <- function(groups) {
  if (groups > length(plot_colours)) {
    ggplot2::scale_colour_viridis_d(end = 0.9, aesthetics = c("colour", "fill"))
  } else {
    ggplot2::scale_colour_manual(values = unname(plot_colours), aesthetics = c("colour", "fill"))
  }
}

# Where each period lies on a time axis: its date or number, or its position if it has only a name.
time_axis <- function(network) {
  if (is.character(network$time)) seq_along(network$time) else network$time
}

# A line, which needs two points to show.
line_or_points <- function(count, step = FALSE, ...) {
  layer <- if (count < 2L) {
    ggplot2::geom_point
  } else if (step) {
    ggplot2::geom_step
  } else {
    ggplot2::geom_line
  }
  layer(...)
}

# What every `plot()` method does with its ggplot.
draw <- function(drawing) {
  print(drawing)
  invisible(drawing)
}

# An axis that shows periods by name or by whole number; `NULL` where ggplot2's own will do.
period_scale <- function(time) {
  if (is.character(time)) {
    breaks <- seq(1L, length(time), by = ceiling(length(time) / 8))
    ggplot2::scale_x_continuous(breaks = breaks, labels = time[breaks])
  } else if (is.integer(time)) {
    ggplot2::scale_x_continuous(breaks = whole_breaks, labels = number_labels)
  } else if (inherits(time, "Date")) {
    ggplot2::scale_x_date(labels = scales::label_date_short())
  }
}

whole_breaks <- function(limits) {
  unique(round(pretty(limits)))
}

# Numbers in full, as in 20,000,000.
axis_numbers <- function(breaks) {
  format(breaks, big.mark = ",", scientific = FALSE, trim = TRUE, drop0trailing = TRUE)
}

number_scale <- function(...) {
  ggplot2::scale_y_continuous(labels = axis_numbers, ...)
}

# The rows of the panels whose `values` vary, unless none does, and a caption for the others.
without_constants <- function(rows, values) {
  ranges <- vapply(
    split(rows[values], rows$panel, drop = TRUE),
    FUN.VALUE = c(0, 0),
    function(own) {
      suppressWarnings(range(unlist(own), na.rm = TRUE))
    }
  )
  constant <- ranges[1L, ] == ranges[2L, ]
  constant <- colnames(ranges)[constant & !all(constant)]
  said <- sprintf("%s is always %s", constant, axis_numbers(signif(ranges[1L, constant], 3L)))
  list(
    rows = rows[!rows$panel %in% constant, ],
    caption = if (length(said) > 0L) paste(said, collapse = "; ")
  )
}
