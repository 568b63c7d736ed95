#' Keep some of a network's nodes and periods
#'
#' `x[i, i, t]` indexes a network like its array: by positions, negative positions, names or logical
#' values. A number that is also the label of another node or period gives a warning: see
#' [by_position()].
#' `head()` and `tail()` keep the first or the last periods.
#'
#' @param x A [dynamic_network].
#' @param i,j (vector) The nodes to keep. Senders and receivers must be the same nodes, unless the
#'   network is two-mode.
#' @param periods (vector) The periods to keep, in order. If some between them are left out, the
#'   periods no longer have a known length.
#' @param drop (flag) Whether to give an array of 0 and 1, as indexing [as.array()] would, in place
#'   of a network.
#' @param n (count) How many periods to keep, or if negative, to leave out.
#' @param ... Not used.
#' @return A [dynamic_network]. The links of a valued network keep their weights.
#' @seealso [window()][window.dynamic_network] to keep periods by their times.
#' @examples
#' net <- simulate_fused_network(6, 10, lambda = 3, seed = 1)
#' net[, , 1:5]
#' net[-1, -1, ]
#' tail(net, 2)
#' @name subset_network
#' @export
`[.dynamic_network` <- function(x, i, j, periods, drop = FALSE) {
  indices <- nargs() - 1L - !missing(drop)
  # One index picks fields, as in any list.
  if (indices == 1L) {
    return(NextMethod())
  }
  if (indices != 3L) {
    fail(
      "A network takes three indices: senders, receivers and periods.",
      remedy = "For example, x[, , 1:5] keeps five periods, and x[1:3, 1:3, ] three nodes."
    )
  }
  names <- dimnames(check_network(x))
  given <- list(
    senders = if (missing(i)) TRUE else i,
    receivers = if (missing(j)) TRUE else j,
    periods = if (missing(periods)) TRUE else periods
  )
  positions <- Map(subscript_positions, given, names, names(given))
  for (k in which(vapply(given, is.numeric, NA) & !duplicated(Map(list, given, names)))) {
    own <- given[[k]][given[[k]] != 0]
    report_other_reading(
      abs(own),
      names[[k]][abs(own)],
      number_labels(abs(own)) %in% names[[k]],
      c("i", "j", "periods")[k],
      c("node", "node", "period")[k]
    )
  }
  rows <- positions$senders
  columns <- positions$receivers
  periods <- positions$periods
  if (check_flag(drop, "drop")) {
    return(as.array(x)[rows, columns, periods])
  }
  select_periods(select_nodes(x, indexed_nodes(x, rows, columns)), periods)
}

#' @rdname subset_network
#' @importFrom utils head
#' @export
head.dynamic_network <- function(x, n = 6L, ...) {
  check_no_dots(...)
  x[, , by_position(utils::head(seq_along(x$time), check_count(n, "n", min = -max_periods)))]
}

#' @rdname subset_network
#' @importFrom utils tail
#' @export
tail.dynamic_network <- function(x, n = 6L, ...) {
  check_no_dots(...)
  x[, , by_position(utils::tail(seq_along(x$time), check_count(n, "n", min = -max_periods)))]
}

subscript_positions <- function(index, names, what) {
  index <- without_mark(index)
  if (is.factor(index) || is_dated(index)) {
    index <- time_labels(index)
  }
  all <- rlang::set_names(seq_along(names), names)
  position <- tryCatch(unname(all[index]), error = function(condition) NA)
  if (length(position) == 0L || anyNA(position) || anyDuplicated(position)) {
    fail(
      "The index of the %s, %s, must pick at least one, and each only once.",
      what,
      show_value(index),
      remedy = sprintf("Give positions up to %d, or names: %s.", length(names), show_value(names))
    )
  }
  position
}

indexed_nodes <- function(x, rows, columns) {
  if (x$kind == "two-mode") {
    return(c(rows, columns + x$first_mode))
  }
  if (!identical(rows, columns) || length(rows) < 2L) {
    fail(
      "A network's senders and receivers must be the same nodes, and at least two.",
      remedy = "Use x[i, i, ] for a network, or x[i, j, , drop = TRUE] for the plain ties."
    )
  }
  rows
}

# The network of the nodes at these positions, which list any first mode first.
select_nodes <- function(x, nodes) {
  if (identical(nodes, seq_along(x$nodes))) {
    return(x)
  }
  position <- match(seq_along(x$nodes), nodes)
  own <- function(ties) {
    ties[c("from", "to")] <- list(position[ties$from], position[ties$to])
    ties <- take(ties, !is.na(ties$from + ties$to))
    sort_ties(if (x$kind == "undirected") lower_first(ties) else ties)
  }
  x <- move_ties(x, own)
  x$absent$node <- position[x$absent$node]
  x$absent <- merge_spans(take(x$absent, !is.na(x$absent$node)))
  x$node_data <- lapply(x$node_data, take_nodes, nodes)
  x$first_mode <- sum(nodes <= x$first_mode)
  x$nodes <- x$nodes[nodes]
  x
}

select_periods <- function(x, periods) {
  if (is.unsorted(periods)) {
    fail("Periods must stay in order, not be %s.", show_value(periods), remedy = "Sort them.")
  }
  if (all(diff(periods) == 1L)) {
    return(slice_periods(x, periods[1L], periods[length(periods)]))
  }
  own <- function(ties) {
    ties$period <- match(ties$period, periods)
    take(ties, !is.na(ties$period))
  }
  x <- move_ties(x, own)
  x$absent <- merge_spans(list(
    node = x$absent$node,
    first = findInterval(x$absent$first - 1L, periods) + 1L,
    last = findInterval(x$absent$last, periods)
  ))
  x$node_data <- lapply(x$node_data, function(values) {
    if (is.matrix(values)) values[, periods, drop = FALSE] else values
  })
  x$time <- plain_time(x$time[periods])
  x["step"] <- list(NULL)
  x
}
