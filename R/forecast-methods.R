#' Print, summarise and tidy a forecast
#'
#' `print()` says which model made the forecast, and shows the next period's likeliest links and the
#' intervals of the network's statistics. `summary()` gives the statistics of every period, and the
#' nodes that are expected to be busiest in the next one.
#'
#' @param x,object (`fused_forecast`) From [forecast()][forecast.fused_fit].
#' @param type (string) Which table: `"statistics"`, `"nodes"`, `"links"` or `"groups"`.
#' @param ... For `as.data.frame()`, its usual arguments.
#' @return `tidy()` gives that table of the forecast, and `as.data.frame()` its statistics.
#'   `summary()` gives a list that prints itself: `$statistics` is the forecast's, and `$nodes` has
#'   the five nodes with the largest mean of each node statistic in the first period.
#' @examples
#' net <- simulate_trading_network(20, 30, links = 80, change = 10, seed = 1)
#' ahead <- forecast(net, lambda = 2, seed = 1)
#' summary(ahead)
#' tidy(ahead)
#' head(tidy(ahead, "nodes"))
#' @export
tidy.fused_forecast <- function(x, type = "statistics", ...) {
  report_dots(...)
  tables <- intersect(c("statistics", "nodes", "links", "groups"), names(x))
  x[[check_choice(type, "type", tables)]]
}

#' @rdname tidy.fused_forecast
#' @export
as.data.frame.fused_forecast <- function(x, ...) {
  plain_frame(x$statistics, ...)
}

#' @rdname tidy.fused_forecast
#' @export
print.fused_forecast <- function(x, ...) {
  time <- unique(x$statistics$time)
  writeLines(forecast_heading(x))
  print_section(
    paste("Likeliest links in", time_labels(time[1L])),
    utils::head(x$links[x$links$horizon == 1L, -(1:2)])
  )
  writeLines(c("", sprintf("Means and %s%% prediction intervals:", 100 * x$level)))
  # A long forecast shows its first two periods and its last.
  shown <- unique(pmin(c(1L, 2L, length(time)), length(time)))
  rows <- x$statistics[x$statistics$horizon %in% shown, ]
  figures <- lapply(rows[c("mean", "lower", "upper")], show_figures)
  cells <- sprintf("%s (%s, %s)", figures$mean, figures$lower, figures$upper)
  labels <- list(unique(rows$statistic), time_labels(time[shown]))
  print(matrix(cells, ncol = length(shown), dimnames = labels), quote = FALSE)
  invisible(x)
}

#' @rdname tidy.fused_forecast
#' @export
summary.fused_forecast <- function(object, ...) {
  report_dots(...)
  nodes <- object$nodes[object$nodes$horizon == 1L, ]
  nodes <- nodes[order(match(nodes$statistic, nodes$statistic), -nodes$mean), ]
  rank <- sequence(rle(nodes$statistic)$lengths)
  structure(
    list(
      heading = forecast_heading(object),
      level = object$level,
      statistics = object$statistics,
      nodes = data.frame(nodes[rank <= 5L, ], row.names = NULL)
    ),
    class = "summary.fused_forecast"
  )
}

#' @export
print.summary.fused_forecast <- function(x, ...) {
  writeLines(x$heading)
  shown <- function(rows) {
    is_figure <- vapply(rows, is.double, NA) & names(rows) != "time"
    rows[is_figure] <- lapply(rows[is_figure], show_figures)
    rows$time <- time_labels(unique(x$statistics$time))[rows$horizon]
    rows[order(match(rows$statistic, rows$statistic)), names(rows) != "horizon"]
  }
  intervals <- sprintf("with %s%% prediction intervals", 100 * x$level)
  print_section(paste("The whole network,", intervals), shown(x$statistics))
  print_section(paste("The busiest nodes,", intervals), shown(x$nodes))
  invisible(x)
}

forecast_heading <- function(forecast) {
  time <- unique(forecast$statistics$time)
  heading <- sprintf(
    "<fused_forecast> %s, %s, from %s",
    count_of(length(time), "period"),
    show_time_range(time),
    count_of(dim(forecast$draws)[3L], "draw")
  )
  c(
    plot_title(heading, forecast$fit$network),
    paste("Model:", model_description(forecast$fit)),
    if (length(forecast$scenario) > 0L) paste("Scenario for:", toString(names(forecast$scenario)))
  )
}

show_figures <- function(values) {
  vapply(ifelse(abs(values) < 1000, signif(values, 3L), round(values)), show_count, "")
}

model_description <- function(fit) {
  if (is_plain_model(fit$settings$terms)) {
    return("plain logistic regression")
  }
  sprintf(
    "%s, lambda %s%s, %s",
    fit_methods[fit$method, "label"],
    signif(fit$lambda, 3L),
    if (isTRUE(fit$settings$own_starts)) ", hierarchical start" else "",
    if (is.null(fit$stage)) "no network terms" else "with network terms"
  )
}
