# Single periods of a network: naming them, and reading their outcomes.

# Positions of the periods that the user names; `NULL` is all. ?by_position has the rules.
resolve_periods <- function(periods, network, arg) {
  if (is.null(periods)) {
    return(seq_along(network$time))
  }
  marked <- is_by_position(periods)
  periods <- without_mark(periods)
  labels <- time_labels(network$time)
  by_time <- if (is.atomic(periods) && !marked) match(time_labels(periods), labels) else NA
  as_position <- if (is.numeric(periods)) match(periods, seq_along(labels)) else NA
  position <- if (anyNA(as_position)) by_time else as_position
  if (length(position) == 0L || anyNA(position)) {
    fail(
      "`%s` must name periods of the network, not %s.",
      arg,
      show_value(periods),
      remedy = sprintf(
        "Give positions from 1 to %d, or times from %s.",
        length(labels),
        show_time_range(network$time)
      )
    )
  }
  if (!anyNA(as_position)) {
    report_other_reading(position, labels[position], !is.na(by_time), arg, "period")
  } else if (any(as_position != by_time, na.rm = TRUE)) {
    fail(
      "In `%s`, %s can only be a time, but %s alone would be a position.",
      arg,
      show_value(periods[is.na(as_position)][1L]),
      show_value(periods[which(as_position != by_time)[1L]]),
      remedy = "Give times as text, with as.character()."
    )
  }
  position
}

# 1 for a link and 0 for none; `NA` where the tie is unknown or a node is absent.
known_ties <- function(network, links, period, unknown = identity) {
  among <- function(links, ties) pair_keys(links) %in% pair_keys(ties)
  own <- function(ties) take(ties, period_rows(ties$period, period))
  if (network$kind != "directed") {
    links <- lower_first(links)
  }
  ties <- as.integer(among(links, own(network$links)))
  gone <- absent_at(network, period)
  if (length(gone) + length(network$missing$from) > 0L) {
    missing <- unknown(own(network$missing))
    ties[among(links, missing) | links$from %in% gone | links$to %in% gone] <- NA
  }
  ties
}

# The ties that a fit or a score uses: those known in both directions.
observed_ties <- function(network, links, period) {
  known_ties(network, links, period, both_ways)
}

# The links whose reverse tie is known, which are those that a fit uses.
observed_links <- function(x) {
  if (x$kind != "directed" || length(x$missing$from) == 0L) {
    return(x$links)
  }
  both <- stack_columns(list(x$links, reverse_ties(x$missing)))
  both$value <- rep(c(1L, NA), c(length(x$links$from), length(x$missing$from)))
  both <- sort_ties(both)
  run <- tie_runs(both)
  take(both, !run %in% run[is.na(both$value)])
}

# The periods with any such link.
active_periods <- function(network) {
  unique(observed_links(network)$period)
}

# In how many of the first periods both nodes of each pair are present.
# `through`: how many periods to look at, recycled over the pairs.
shared_periods <- function(pairs, network, through) {
  if (length(network$absent$node) == 0L) {
    return(rep_len(through, length(pairs$from)))
  }
  run_core(
    core_shared_periods,
    network = core_network(network, ties = FALSE),
    pairs = pairs,
    through = as.integer(through)
  )
}

# A network with its periods in another order, and their times as they were.
permute_periods <- function(network, position) {
  move <- function(ties) {
    ties$period <- position[ties$period]
    take(ties, order(ties$period, method = "radix"))
  }
  lengths <- network$absent$last - network$absent$first + 1L
  gone <- position[sequence(lengths, network$absent$first)]
  network$absent <- merge_spans(list(
    node = rep(network$absent$node, lengths),
    first = gone,
    last = gone
  ))
  move_ties(network, move)
}

require_periods <- function(
  periods,
  least,
  what,
  remedy = "Give `lambda` a number, or use shorter periods."
) {
  if (periods < least) {
    fail(
      "%s needs at least %s, but the network has %s.",
      what,
      count_of(least, "period"),
      periods,
      remedy = remedy
    )
  }
}

# When a future period starts; `NULL` if the periods are not evenly spaced.
future_time <- function(network, horizon) {
  if (is.null(network$step)) {
    return(NULL)
  }
  clock <- clock_of(network$time)
  clock_times(
    advance(
      clock_values(network$time)[1L],
      length(network$time) - 1L + horizon,
      network$step,
      clock$tz
    ),
    clock
  )
}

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

# Periods `first` to `last` by position, unchecked.
slice_periods <- function(x, first, last) {
  shift <- as.integer(first) - 1L
  slice <- function(ties) {
    ties <- take(ties, period_rows(ties$period, first, last))
    ties$period <- ties$period - shift
    ties
  }
  x$time <- plain_time(x$time[first:last])
  x <- move_ties(x, slice)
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

# "2024-01-01 to 2024-03-04".
show_time_range <- function(time) {
  paste(time_labels(time[unique(c(1L, length(time)))]), collapse = " to ")
}
