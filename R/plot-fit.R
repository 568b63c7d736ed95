#' Plot a fit
#'
#' @param x,object (`fused_fit`) From [fit_fused_network()].
#' @param type (string or `NULL`) What to show. The default is `"changes"`, or `"pair"` if `dyad` is
#'   given: `"weights"`, if that pair has any.
#'   * `"changes"`: the fraction of pairs that change in each period. [find_breaks()] dates and
#'     tests the breaks.
#'   * `"lambda"`: the score over the grid, or for a sampled fit the posterior of \eqn{\lambda}.
#'   * `"pair"`: one pair's link probabilities over its observed links, with a 95% band if sampled.
#'   * `"weights"`: one pair's weights and their fitted path, in a valued network.
#'   * `"forecast"`: a heat map of the next period, ordered so that groups show. It leaves out
#'     the nodes that have left: those absent from the last period that was observed.
#'   * `"trace"` and `"density"`: a sampled fit's chains, for the variables in its [summary()].
#'   * `"horizon"`: the chance that one pair's tie has formed or ended by each `horizon`.
#'   * `"terms"`: the coefficients of your covariates, or if there are none, of the network terms.
#'     `"coefficients"` shows both.
#'   * `"importance"`: how much each group of terms lowers the log loss, as in [summary()].
#' @param dyad,pairs (vector or `NULL`) Two nodes, by [name or position][by_position]. The two names
#'   mean the same.
#' @param horizon,h (count or `NULL`) How many periods the `"horizon"` plot spans; by default ten.
#' @param changes (data frame or `NULL`) From [change_points()], to show its threshold.
#' @param top (count) The most nodes on each side of the heat map. Those with most links are shown.
#' @param ... Not used.
#' @return A ggplot object. `plot()` also draws it, and returns it invisibly.
#' @examples
#' net <- simulate_trading_network(20, 60, links = 80, change = 30, seed = 1)
#' fit <- fit_fused_network(net)
#' plot(fit)
#' plot(fit, "lambda")
#' plot(fit, dyad = c(1, 2))
#' plot(fit, "forecast")
#' @export
plot.fused_fit <- function(
  x,
  type = NULL,
  dyad = NULL,
  changes = NULL,
  top = 50,
  ...,
  horizon = NULL,
  pairs = NULL,
  h = NULL
) {
  draw(autoplot.fused_fit(
    x,
    type,
    dyad,
    changes,
    top,
    ...,
    horizon = horizon,
    pairs = pairs,
    h = h
  ))
}

#' @rdname plot.fused_fit
#' @export
autoplot.fused_fit <- function(
  object,
  type = NULL,
  dyad = NULL,
  changes = NULL,
  top = 50,
  ...,
  horizon = NULL,
  pairs = NULL,
  h = NULL
) {
  check_no_dots(...)
  check_fit(object)
  dyad <- either_name(dyad, pairs, !is.null(dyad), c("dyad", "pairs"))
  horizon <- either_name(horizon, h, !is.null(horizon), c("horizon", "h"))
  type <- type %||% if (is.null(horizon)) default_fit_plot(object$network, dyad) else "horizon"
  check_choice(type, "type", fit_plots)
  report_unused(
    c(
      dyad = !is.null(dyad) && !type %in% c("pair", "weights", "horizon"),
      horizon = !is.null(horizon) && type != "horizon",
      changes = !is.null(changes) && type != "changes",
      top = !isTRUE(all.equal(top, 50)) && type != "forecast"
    ),
    sprintf("by the %s plot", type)
  )
  sampled <- has_posterior(object)
  switch(
    type,
    changes = plot_changes(changes %||% change_points(object), object$network, sampled),
    lambda = if (sampled && is.list(object$settings$lambda)) {
      plot_chains(object, "density", "lambda")
    } else {
      plot_tuning(object$tuning, object$network)
    },
    pair = plot_pair(object, resolve_dyad(dyad, object$network)),
    weights = plot_pair_weights(object, resolve_dyad(dyad, object$network)),
    forecast = plot_forecast(object, check_count(top, "top", min = 2, max = 1000)),
    horizon = plot_horizon(
      object,
      resolve_dyad(dyad, object$network),
      check_count(horizon %||% 10, "horizon", max = ahead_settings$longest_span)
    ),
    terms = plot_terms(object),
    coefficients = plot_terms(object, all = TRUE),
    importance = plot_importance(object),
    plot_chains(object, type)
  )
}

fit_plots <- c(
  "changes",
  "lambda",
  "pair",
  "forecast",
  "trace",
  "density",
  "terms",
  "importance",
  "weights",
  "horizon",
  "coefficients"
)

default_fit_plot <- function(network, dyad) {
  if (is.null(dyad)) {
    return("changes")
  }
  if (!is_valued(network)) {
    return("pair")
  }
  # The plot itself says anything that there is to say of the nodes' names.
  pair <- suppressMessages(suppressWarnings(resolve_dyad(dyad, network)))
  own <- pair_keys(network$links) %in% pair_keys(both_ways(pair))
  if (all(is.na(network$weights[own]))) "pair" else "weights"
}

# `network`: the network, of which only the times and `synthetic` are read.
plot_changes <- function(changes, network, sampled) {
  if (!is.data.frame(changes) || !all(c("period", "fraction") %in% names(changes))) {
    fail("`changes` must come from change_points(), not be %s.", show_value(changes))
  }
  changes$time <- time_axis(network)[changes$period]
  threshold <- if (!is.null(changes$threshold)) {
    list(
      ggplot2::geom_line(
        ggplot2::aes(y = .data$threshold),
        linetype = "dashed",
        colour = plot_colours[["red"]],
        na.rm = TRUE
      ),
      ggplot2::geom_point(data = changes[changes$significant, ], colour = plot_colours[["red"]]),
      ggplot2::labs(subtitle = "The dashed line is the permutation threshold")
    )
  }
  ggplot2::ggplot(changes, ggplot2::aes(.data$time, .data$fraction)) +
    line_or_points(nrow(changes), colour = plot_colours[["blue"]], na.rm = TRUE) +
    threshold +
    ggplot2::expand_limits(y = 0) +
    period_scale(network$time) +
    ggplot2::labs(
      title = plot_title("Changes over time", network),
      x = "Period",
      y = if (sampled) "Fraction with a large step" else "Fraction of pairs",
      caption = "To date and test the breaks, use find_breaks()"
    ) +
    plot_theme()
}

plot_tuning <- function(tuning, network) {
  if (is.null(tuning)) {
    fail(
      "This fit has no lambda curve, because `lambda` was fixed.",
      remedy = "Fit with `lambda = \"cv\"` or \"bic\"."
    )
  }
  label <- if (tuning$criterion == "bic") {
    "BIC (larger is better)"
  } else {
    paste("Cross-validated", score_labels[[tuning$criterion]])
  }
  ggplot2::ggplot(tuning$curve, ggplot2::aes(.data$lambda, .data[[tuning$criterion]])) +
    ggplot2::geom_vline(
      xintercept = tuning$lambda,
      linetype = "dashed",
      colour = plot_colours[["red"]]
    ) +
    line_or_points(nrow(tuning$curve), colour = plot_colours[["blue"]]) +
    ggplot2::geom_point(colour = plot_colours[["blue"]]) +
    ggplot2::scale_x_log10() +
    ggplot2::labs(
      title = plot_title("Choice of the penalty", network),
      subtitle = paste("Best at", signif(tuning$lambda, 3L)),
      x = quote(lambda),
      y = label
    ) +
    plot_theme()
}

plot_pair <- function(fit, pair) {
  network <- fit$network
  directed <- network$kind == "directed"
  links <- if (directed) both_ways(pair) else pair
  periods <- seq_along(network$time)
  names <- paste(network$nodes[links$from], if (directed) "to" else "with", network$nodes[links$to])
  rows <- data.frame(
    time = rep(time_axis(network), length(names)),
    way = factor(rep(seq_along(names), each = length(periods)), labels = make.unique(names)),
    link = c(do.call(rbind, lapply(periods, observed_ties, network = network, links = links)))
  )
  if (has_posterior(fit)) {
    report_doubtful_intervals(fit)
    rows <- cbind(rows, path_intervals(fit, pair, 0.95, "prob")[c("estimate", "lower", "upper")])
    band <- ggplot2::geom_ribbon(
      ggplot2::aes(ymin = .data$lower, ymax = .data$upper),
      fill = plot_colours[["sky"]],
      alpha = 0.35
    )
  } else {
    theta <- path_reader(fit, lapply(links, rep, each = length(periods)))(periods)
    impossible <- lapply(periods, is_marked_impossible, links = links, network = network)
    rows$estimate <- link_probabilities(theta)[1L, ] * !c(do.call(rbind, impossible))
    band <- NULL
  }
  ggplot2::ggplot(rows, ggplot2::aes(.data$time, .data$estimate)) +
    band +
    ggplot2::geom_point(
      ggplot2::aes(y = .data$link),
      shape = 3L,
      size = 1,
      colour = "grey35",
      na.rm = TRUE
    ) +
    line_or_points(length(periods), step = !has_posterior(fit), colour = plot_colours[["blue"]]) +
    ggplot2::facet_wrap("way", ncol = 1L) +
    ggplot2::expand_limits(y = 0:1) +
    period_scale(network$time) +
    ggplot2::labs(
      title = plot_title("One pair over time", network),
      x = "Period",
      y = "Probability of a link",
      subtitle = paste0(
        "Crosses are the observed ties",
        if (has_posterior(fit)) "; the band is a 95% interval"
      )
    ) +
    plot_theme()
}

# Each side's nodes, ordered so that those with likely links to the same others stand together.
grouped_sides <- function(cells, sides, two_mode) {
  prob <- matrix(0, length(sides[[1L]]), length(sides[[2L]]))
  prob[cbind(match(cells$from, sides[[1L]]), match(cells$to, sides[[2L]]))] <- cells$prob
  if (!two_mode) {
    prob <- prob + t(prob)
    diag(prob) <- apply(prob, 1L, max)
  }
  Map(sides, list(prob, t(prob)), f = function(nodes, rows) {
    # Rows of unit length compare whom the nodes link to, and not how much.
    rows <- rows / pmax(sqrt(rowSums(rows^2)), .Machine$double.xmin)
    if (length(nodes) < 3L) nodes else nodes[stats::hclust(stats::dist(rows), "ward.D2")$order]
  })
}

plot_forecast <- function(fit, top) {
  network <- fit$network
  degree <- tabulate(c(network$links$from, network$links$to), length(network$nodes))
  gone <- departed_nodes(network)
  present <- list(seq_len(dim(network)[1L]), network$first_mode + seq_len(dim(network)[2L]))
  present <- lapply(present, setdiff, gone)
  sides <- lapply(present, function(nodes) nodes[utils::head(order(-degree[nodes]), top)])
  cells <- expand.grid(from = sides[[1L]], to = sides[[2L]])
  cells <- cells[cells$from != cells$to, ]
  if (nrow(cells) == 0L) {
    fail("No pair of nodes is present in the last period.", remedy = "Drop it with window().")
  }
  cells$prob <- fit_forecaster(fit, 1L, resolve_threads(NULL))$prob(as.list(cells))
  sides <- grouped_sides(cells, sides, network$kind == "two-mode")
  cells$from <- factor(cells$from, rev(sides[[1L]]), network$nodes[rev(sides[[1L]])])
  cells$to <- factor(cells$to, sides[[2L]], network$nodes[sides[[2L]]])
  when <- if (is.null(network$step)) {
    "the next period"
  } else {
    paste("period", time_labels(future_time(network, 1L)))
  }
  axes <- switch(
    network$kind,
    directed = c("Sender", "Receiver"),
    undirected = c("Node", "Node"),
    c("First mode", "Second mode")
  )
  ggplot2::ggplot(cells, ggplot2::aes(.data$to, .data$from, fill = .data$prob)) +
    ggplot2::geom_tile() +
    ggplot2::scale_fill_viridis_c(limits = 0:1, breaks = c(0, 0.5, 1)) +
    ggplot2::labs(
      title = plot_title(paste("Forecast for", when), network),
      x = axes[2L],
      y = axes[1L],
      fill = "Probability",
      subtitle = if (max(lengths(present)) > top) sprintf("The %d nodes with most links", top),
      caption = if (length(gone) > 0L) {
        sprintf("Without %s absent from the last period", count_of(length(gone), "node"))
      }
    ) +
    plot_theme() +
    ggplot2::theme(
      axis.text = ggplot2::element_text(size = if (max(lengths(sides)) > 30L) 6 else 8),
      axis.text.x = ggplot2::element_text(angle = 90, hjust = 1, vjust = 0.5),
      panel.grid.major = ggplot2::element_blank(),
      legend.position = "right"
    )
}
