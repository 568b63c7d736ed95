# Ties that cannot exist (structural zeros). A network whose data could mark them has the field
# `impossible`, laid out like `links`. None is a link, but one may fall in a node's absence.

# The network with these impossible `ties`, in any order; unchanged if they are `NULL`.
# Such a tie is also unknown, which keeps it out of a fit. But a fit uses a pair only if both of its
# ties are known, so one whose reverse tie is known counts as no link.
set_impossible <- function(network, ties) {
  if (is.null(ties)) {
    return(network)
  }
  ties <- take(ties[names(no_ties())], ties$from != ties$to)
  ties <- unique_ties(if (network$kind == "undirected") lower_first(ties) else ties)
  ties <- take(ties, !among_ties(ties, network$links))
  present <- take(ties, !touches_absent(ties, network$absent))
  unknown <- unique_ties(stack_columns(list(network$missing, present)))
  if (network$kind == "directed") {
    one_way <- among_ties(unknown, ties) & !among_ties(unknown, reverse_ties(unknown))
    unknown <- take(unknown, !one_way)
  }
  replace(network, c("missing", "impossible"), list(unknown, ties))
}

# Whether each link is marked as impossible in a period.
is_marked_impossible <- function(links, network, period) {
  marked <- network[["impossible"]]
  if (is.null(marked)) {
    return(logical(length(links$from)))
  }
  among_links(links, take(marked, period_rows(marked$period, period)), network)
}

# The links that cannot exist as of a period, each with the last `period` that marked it. A mark
# lasts until the tie is known again.
impossible_links <- function(network, period = length(network$time)) {
  marked <- network[["impossible"]] %||% no_ties()
  marked <- take(marked, period_rows(marked$period, 1L, period))
  marked <- take(marked, !duplicated(pair_keys(marked), fromLast = TRUE))
  if (length(marked$from) == 0L) {
    return(marked)
  }
  unknown <- take(network$missing, period_rows(network$missing$period, 1L, period))
  place <- match(pair_keys(unknown), pair_keys(marked))
  place <- place[which(unknown$period > marked$period[place])]
  shared <- function(through) shared_periods(marked[c("from", "to")], network, through)
  take(marked, shared(period) - shared(marked$period) == tabulate(place, length(marked$from)))
}

without_links <- function(links, unwanted, network) {
  if (length(unwanted$from) == 0L) links else take(links, !among_links(links, unwanted, network))
}

# The same links in each of some periods.
in_periods <- function(links, periods) {
  c(
    lapply(links[c("from", "to")], rep, length(periods)),
    list(period = rep(as.integer(periods), each = length(links$from)))
  )
}

# `joined` is `x` followed by `new`. If the new data could not mark a tie as impossible, as a list
# of links cannot, it stays so until it is a link. The marks of an absent node end with its absence.
# `marked`: the impossible ties of both, as they are numbered in `joined`.
join_impossible <- function(joined, x, new, marked) {
  if (is.null(x[["impossible"]] %||% new[["impossible"]])) {
    return(joined)
  }
  joined$impossible <- marked
  if (is.null(new[["impossible"]])) {
    before <- length(x$time)
    lasting <- impossible_links(joined, before)
    lasting <- take(lasting, !touches_absent(lasting, joined$absent))
    lasting <- in_periods(lasting, before + seq_along(new$time))
    later <- take(joined$links, joined$links$period > before)
    linked <- later$period[match(pair_keys(lasting), pair_keys(later))]
    marked <- stack_columns(list(marked, take(lasting, is.na(linked) | lasting$period < linked)))
  }
  set_impossible(joined, marked)
}
