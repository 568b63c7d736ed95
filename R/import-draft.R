# The last steps that every input shares, from a reader's draft to a `dynamic_network`.

# What a reader has found.
# `modes`: the node names of each mode.
# `kind`: "directed", "undirected" or "two-mode".
# `ties`: `from`, `to`, `period` and perhaps `value` (1 or `NA`) and `weight`, in any order. Of the
#   repeats of a tie, the one with the largest weight is kept.
# `grid`: the periods.
# `absent`: spans of absence, in any order.
# `node_data`: node attributes.
# `positional`: whether the nodes had no names of their own.
# `listed`: whether the input lists who is present, so that others are absent.
# `source`: what the reader saw, for `reading_checks()`. Its `form` is "edges", "graph" or
#   "snapshots", and each reader says what else it adds.
new_draft <- function(
  modes,
  kind,
  ties,
  grid,
  absent = no_absences(),
  node_data = list(),
  positional = FALSE,
  listed = FALSE,
  source = list()
) {
  list(
    modes = modes,
    kind = kind,
    ties = ties,
    grid = grid,
    absent = absent,
    node_data = node_data,
    positional = positional,
    listed = listed,
    source = source
  )
}

finish_network <- function(draft, spec) {
  if (!is.null(spec$nodes)) {
    draft <- apply_roster(draft, spec$nodes)
  }
  draft$node_data[] <- Map(
    without_attribute_codes,
    draft$node_data,
    names(draft$node_data),
    list(spec$na)
  )
  sizes <- lengths(draft$modes)
  check_size(nodes = sum(sizes))
  if (sum(sizes) < 2L || any(sizes == 0L)) {
    fail(
      "A network needs at least one pair of nodes, but this one has %s.",
      paste(vapply(sizes, count_of, "", "node"), collapse = " and "),
      remedy = "Check the data, or list the nodes in `nodes`."
    )
  }
  nodes <- unlist(draft$modes, use.names = FALSE)
  kind <- final_kind(draft$kind, spec$directed)
  unobserved <- unobserved_spans(draft$source$parts$unobserved, length(nodes))
  absent <- merge_spans(stack_columns(list(draft$absent, unobserved)))
  ties <- without_absent(without_loops(draft$ties), absent, nodes, draft$grid$time)
  if (kind == "undirected") {
    ties <- lower_first(ties)
  } else if (draft$kind == "undirected") {
    ties <- both_ways(ties)
  }
  ties <- unique_ties(ties)
  check_weight_sums(ties, nodes, draft$grid$time)
  links <- ties[names(ties) != "value"]
  missing <- no_ties()
  if (anyNA(ties$value)) {
    missing <- take(ties[names(missing)], is.na(ties$value))
    links <- take(links, !is.na(ties$value))
    unseen <- unseen_nodes(missing, absent, sizes, kind, length(draft$grid$time))
    absent <- merge_spans(stack_columns(list(absent, unseen)))
    missing <- take(missing, !touches_absent(missing, absent))
  }
  network <- new_dynamic_network(
    nodes,
    draft$grid$time,
    links,
    kind,
    if (kind == "two-mode") sizes[[1L]] else 0L,
    missing,
    absent,
    if (length(draft$node_data)) draft$node_data else list(),
    step = draft$grid$step
  )
  network <- set_threshold(network, spec$threshold)
  marked <- draft$ties[["impossible"]]
  set_impossible(network, if (!is.null(marked)) take(draft$ties, marked))
}

# Finite weights can still have a sum that is too large for a double.
check_weight_sums <- function(ties, nodes, time) {
  first <- take(ties, match(Inf, ties[["weight"]], 0L))
  if (length(first$from) > 0L) {
    fail(
      "The weights from %s to %s in period %s add up to more than a number can hold.",
      show_value(nodes[first$from]),
      show_value(nodes[first$to]),
      time_labels(time[first$period]),
      remedy = "Give the weights in a larger unit."
    )
  }
}

final_kind <- function(kind, directed) {
  if (kind == "two-mode" && isTRUE(directed)) {
    fail(
      "A two-mode network has one tie for each pair, so it cannot have `directed = TRUE`.",
      remedy = "Leave `directed` out."
    )
  }
  if (kind == "two-mode" || is.null(directed)) kind else network_kinds[2L - directed]
}

without_loops <- function(ties) {
  loops <- which(ties$from == ties$to)
  if (length(loops) == 0L) {
    return(ties)
  }
  # Many matrices have `NA` on the diagonal by convention, so those cells are dropped silently.
  known <- length(loops) - sum(is.na(ties$value[loops]))
  if (known > 0L) {
    left_out("Left out %s (a link from a node to itself).", count_of(known, "loop"))
  }
  take(ties, -loops)
}

without_absent <- function(ties, absent, nodes, time) {
  gone <- which(touches_absent(ties, absent))
  if (length(gone) == 0L) {
    return(ties)
  }
  links <- if (is.null(ties$value)) gone else gone[!is.na(ties$value[gone])]
  if (length(links) > 0L) {
    first <- take(ties, links[1L])
    caution(
      "Left out %s of nodes that are absent at the time, such as %s to %s in period %s.",
      count_of(length(links), "link"),
      show_value(nodes[first$from]),
      show_value(nodes[first$to]),
      time_labels(time[first$period]),
      remedy = "Check the times at which the nodes join and leave.",
      about = list(topic = "left_out")
    )
  }
  take(ties, -gone)
}

# Spans for nodes none of whose ties is known in a period: a row and column of `NA` is an absence.
unseen_nodes <- function(missing, absent, sizes, kind, periods) {
  ends <- list(node = c(missing$from, missing$to), period = rep(missing$period, 2L))
  ends <- take(ends, order(ends$node, ends$period, method = "radix"))
  unknown <- tabulate(data.table::rleidv(ends))
  ends <- take(ends, cumsum(unknown))
  present <- present_counts(absent, sizes, periods)
  possible <- if (kind == "two-mode") {
    present[cbind(ends$period, 1L + (ends$node <= sizes[1L]))]
  } else {
    (present[ends$period] - 1) * (1 + (kind == "directed"))
  }
  ends <- take(ends, unknown == possible)
  list(node = ends$node, first = ends$period, last = ends$period)
}
