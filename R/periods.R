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

#' A network with its periods in another order, and their times as they were
#' @inheritParams resolve_periods
#' @param position (integer) Where each period goes.
#' @noRd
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
  network[c("links", "missing")] <- lapply(network[c("links", "missing")], move)
  network
}

#' @param periods,least (count) How many periods there are, and how many are needed.
#' @param what (string) What needs them.
#' @inheritParams fail
#' @noRd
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

#' When a future period starts; `NULL` if the periods are not evenly spaced
#' @inheritParams later_periods
#' @param horizon (count) How many periods after the last.
#' @noRd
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
