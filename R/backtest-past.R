# What a model may know of the periods before the one that it forecasts.

# The period in which each node is first present; one past the last for a node that never is.
arrivals <- function(network) {
  leading <- take(network$absent, network$absent$first == 1L)
  replace(rep(1L, length(network$nodes)), leading$node, leading$last + 1L)
}

# A fixed attribute holds a late node's value in every period. Here it is unknown until the node has
# come. A changing attribute is made to look the same, since it may be one only for what happens
# later.
periods_before <- function(network, period) {
  past <- slice_periods(network, 1L, period - 1L)
  arrival <- arrivals(past)
  past$node_data <- lapply(past$node_data, function(values) {
    if (!is.matrix(values)) {
      return(replace(values, arrival == period, NA))
    }
    early <- which(is.na(values) & col(values) < arrival)
    node <- row(values)[early]
    values[early] <- values[cbind(node, pmin(arrival[node], period - 1L))]
    values[arrival == period, ] <- NA
    values
  })
  past
}

# The nodes that have come so far, in the order that they came, so that a fit can grow.
arrived_nodes <- function(past) {
  arrival <- arrivals(past)
  second <- seq_along(arrival) > past$first_mode
  nodes <- order(second, arrival)
  nodes <- nodes[arrival[nodes] <= length(past$time)]
  has_pairs <- length(nodes) >= 2L && length(unique(second[nodes])) == length(unique(second))
  if (has_pairs) nodes else seq_along(arrival)
}

# Forecasts of some links, in which nodes still to come move none among the others.
# `known` forecasts links of the network of `nodes`, and `newcomers` links of `past`.
join_forecasts <- function(links, past, nodes, known, newcomers) {
  inner <- lapply(links, match, nodes)
  outside <- is.na(inner$from + inner$to)
  inner <- take(inner, !outside)
  prob <- numeric(length(outside))
  prob[!outside] <- known(if (past$kind == "undirected") lower_first(inner) else inner)
  if (any(outside)) {
    prob[outside] <- newcomers(take(links, outside))
  }
  prob
}

# An edge list has no roster, so a node with no row before the holdout is not known until its first.
with_late_nodes_absent <- function(network, holdout) {
  ties <- both_ways(stack_columns(list(network$links, network$missing)))
  ties <- take(ties, order(ties$period, method = "radix"))
  first <- ties$period[match(seq_along(network$nodes), ties$from)]
  first[is.na(first)] <- length(network$time) + 1L
  late <- which(first > length(network$time) - holdout)
  if (length(late) > 0L) {
    note(
      "Taken as absent until their first link, which is not before the holdout: %s.",
      count_of(length(late), "node"),
      remedy = "If they were known from the start, list all the nodes in `nodes`."
    )
    spans <- list(node = late, first = rep(1L, length(late)), last = first[late] - 1L)
    network$absent <- merge_spans(stack_columns(list(network$absent, spans)))
  }
  network
}
