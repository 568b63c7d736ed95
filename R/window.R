#' Keep some of a network's periods
#'
#' @param x A [dynamic_network].
#' @param start,end The first and last time to keep, in the units of the network's times: numbers,
#'   dates or names. A period is kept if any of it lies between them. Where periods have dates or
#'   names, plain numbers are positions; [by_position()] gives positions in any network.
#' @param ... Not used.
#' @return A [dynamic_network] with the same nodes.
#' @examples
#' # Synthetic events
#' mail <- data.frame(from = c("a", "b", "c"), to = c("b", "c", "a"),
#'                    date = c("2024-01-01", "2024-01-10", "2024-01-24"))
#' net <- as_dynamic_network(mail, period = "week")
#' window(net, start = "2024-01-08")
#' window(net, 1, 2)
#' @importFrom stats window
#' @export
window.dynamic_network <- function(x, start = NULL, end = NULL, ...) {
  check_no_dots(...)
  check_network(x)
  grid <- grid_of(x$time, x$step)
  locate <- function(time, arg) {
    if (is_by_position(time) || is.numeric(time) && !is.numeric(x$time)) {
      grid$breaks[check_count(without_mark(time), arg, max = length(x$time))]
    } else {
      bound_on_clock(time, arg, grid$clock) %||% NA_real_
    }
  }
  limits <- c(locate(start, "start"), locate(end, "end"))
  kept <- periods_between(grid, limits[1L], limits[2L])
  if (kept$first > kept$last || isTRUE(limits[1L] > limits[2L])) {
    fail(
      "No period lies between `start` (%s) and `end` (%s).",
      show_value(without_mark(start)),
      show_value(without_mark(end)),
      remedy = sprintf("The network's periods run from %s.", show_time_range(x$time))
    )
  }
  slice_periods(x, kept$first, kept$last)
}

#' Periods `first` to `last` by position, unchecked
#' @param x (`dynamic_network`) The network.
#' @param first,last (count) Positions, in order and in range.
#' @noRd
slice_periods <- function(x, first, last) {
  shift <- as.integer(first) - 1L
  slice <- function(ties) {
    ties <- take(ties, period_rows(ties$period, first, last))
    ties$period <- ties$period - shift
    ties
  }
  x$time <- plain_time(x$time[first:last])
  x$links <- slice(x$links)
  x$missing <- slice(x$missing)
  x$absent <- merge_spans(list(
    node = x$absent$node,
    first = pmax(x$absent$first, first) - shift,
    last = pmin(x$absent$last, last) - shift
  ))
  x$node_data <- lapply(x$node_data, function(values) {
    if (is.matrix(values)) values[, first:last, drop = FALSE] else values
  })
  x
}

#' The rows of sorted ties that lie in some periods, found by bisection
#' @param period (integer) The period of each tie.
#' @inheritParams slice_periods
#' @noRd
period_rows <- function(period, first, last = first) {
  # `findInterval()` would copy and scan all the ties on every call.
  rows_through <- function(limit) {
    low <- 0
    high <- length(period)
    while (low < high) {
      middle <- ceiling((low + high) / 2)
      if (period[middle] <= limit) low <- middle else high <- middle - 1
    }
    low
  }
  before <- rows_through(first - 1)
  seq.int(before + 1, length.out = rows_through(last) - before)
}

#' "2024-01-01 to 2024-03-04"
#' @param time (vector) The periods' times.
#' @noRd
show_time_range <- function(time) {
  paste(time_labels(time[unique(c(1L, length(time)))]), collapse = " to ")
}
