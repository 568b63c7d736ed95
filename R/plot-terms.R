# Plots of the network terms: their coefficients and effects, and the importance of each group.

# The user's covariates come first. Unless `all` are wanted, they also stand alone.
plot_terms <- function(fit, all = FALSE) {
  required_stage(fit, "This plot")
  rows <- term_table(fit, 0.95)
  own <- rows$term %in% coefficient_owners(fit)
  alone <- any(own) && !all && !is_plain_model(fit$settings$terms)
  rows <- rbind(rows[own, ], if (!alone) rows[!own, ])
  plot_estimates(rows) +
    ggplot2::labs(
      title = plot_title(if (alone) "Covariates" else "Network terms", fit$network),
      x = "Coefficient, with its 95% interval",
      caption = if (alone) sprintf("The model also has %s", count_of(sum(!own), "built-in term"))
    )
}

plot_estimates <- function(rows) {
  rows$term <- factor(rows$term, rev(unique(rows$term)))
  ggplot2::ggplot(rows, ggplot2::aes(.data$estimate, .data$term)) +
    ggplot2::geom_vline(xintercept = 0, colour = plot_colours[["grey"]]) +
    ggplot2::geom_linerange(
      ggplot2::aes(xmin = .data$conf.low, xmax = .data$conf.high),
      colour = plot_colours[["blue"]],
      na.rm = TRUE
    ) +
    ggplot2::geom_point(colour = plot_colours[["blue"]]) +
    ggplot2::scale_x_continuous(labels = axis_numbers) +
    ggplot2::labs(y = NULL) +
    plot_theme() +
    ggplot2::theme(axis.text.y = ggplot2::element_text(size = if (nrow(rows) > 30L) 6 else 9))
}

#' @rdname average_effects
#' @export
plot.fused_effects <- function(x, ...) {
  draw(autoplot.fused_effects(x, ...))
}

#' @rdname average_effects
#' @export
autoplot.fused_effects <- function(object, ...) {
  check_no_dots(...)
  about <- attr(object, "about") %||% list(synthetic = FALSE)
  interval <- if (is.null(about$level)) "interval" else sprintf("%s%% interval", 100 * about$level)
  plot_estimates(as.data.frame(object)) +
    ggplot2::labs(
      title = plot_title(
        if (isTRUE(about$scenario)) "Effect of the scenario" else "Average effects",
        about
      ),
      x = paste("Mean change in a link's probability, with its", interval)
    )
}

plot_importance <- function(fit) {
  required_stage(fit, "This plot")
  rows <- importance_table(fit)
  if (nrow(rows) == 0L) {
    fail("This fit has no group of terms to plot.", remedy = "Fit with `terms = \"auto\"`.")
  }
  if (anyNA(rows$loss_rise)) {
    fail(
      "This fit was saved without the importance of its terms.",
      remedy = "Train the terms again with update(fit, terms = )."
    )
  }
  rows$group <- factor(rows$group, rev(rows$group))
  ggplot2::ggplot(rows, ggplot2::aes(.data$loss_rise, .data$group)) +
    ggplot2::geom_col(fill = plot_colours[["blue"]], width = 0.7) +
    ggplot2::labs(
      title = plot_title("What each group of terms adds", fit$network),
      subtitle = paste("In-sample, over", count_of(length(fit$stage$periods), "training period")),
      x = "Rise in log loss when the group is dropped (%)",
      y = NULL,
      caption = "Groups overlap, so a small rise can mean that the others make up for it"
    ) +
    plot_theme() +
    ggplot2::theme(panel.grid.major.y = ggplot2::element_blank())
}
