# The statistics of single periods, observed or drawn.

# In the core's order.
statistic_labels <- c(
  links = "Links",
  reciprocity = "Reciprocity",
  transitivity = "Transitivity",
  max_degree = "Largest degree",
  active_nodes = "Linked nodes",
  degree_sd = "SD of degrees"
)

# The statistics that have a meaning in this kind of network.
network_statistic_names <- function(network) {
  setdiff(
    names(statistic_labels),
    c(if (network$kind != "directed") "reciprocity", if (network$kind == "two-mode") "transitivity")
  )
}

degree_names <- function(network) {
  if (network$kind == "directed") c("out_degree", "in_degree") else "degree"
}

observed_batch <- function(network, periods) {
  links <- if (has_known_weights(network)) weighted_links(network) else network$links
  links$sizes <- tabulate(links$period, length(network$time))
  take_networks(links[names(links) != "period"], periods)
}

# Gives the matrices `statistics` and `degrees`, with a column for each network. With
# `distributions`, also each network's counts of `shared_partners` and of `distances`.
# `measures`: as for `with_measures()`.
describe_batch <- function(batch, network, scope, threads, distributions = FALSE, measures = NULL) {
  batch <- keep_links(batch, in_scope(batch, scope))
  described <- run_core(
    core_describe,
    network = core_network(network, ties = FALSE),
    batch = batch,
    unknown = as_batch(list(scope$unknown)),
    present = length(network$nodes) - length(scope$gone),
    distributions = distributions,
    threads = min(threads, length(batch$sizes))
  )
  described <- c(statistic_matrices(described$statistics, network), described[-1L])
  with_measures(with_weight_totals(described, batch, network), batch, measures)
}

statistic_matrices <- function(described, network) {
  values <- matrix(described$values, length(statistic_labels))
  rownames(values) <- names(statistic_labels)
  list(
    statistics = replace(values, !is.finite(values), NA)[
      network_statistic_names(network),
      ,
      drop = FALSE
    ],
    degrees = matrix(described$degrees, ncol = ncol(values))
  )
}

# Like `describe_batch()`, for some observed periods. A node has no degree while it is absent.
describe_periods <- function(network, periods, threads = 1L, measures = NULL) {
  complete <- length(network$absent$node) + length(network$missing$from) == 0L
  each <- lapply(if (complete) list(periods) else periods, function(own) {
    scope <- period_scope(network, own[1L])
    batch <- observed_batch(network, own)
    described <- describe_batch(
      batch,
      network,
      scope,
      threads,
      FALSE,
      in_periods_of(measures, network, own)
    )
    described$degrees[seq_along(network$nodes) %in% scope$gone, ] <- NA
    described
  })
  bound <- function(field) do.call(cbind, lapply(each, `[[`, field))
  list(statistics = bound("statistics"), degrees = bound("degrees"))
}

# A node's strength is the total weight of its links.
strength_names <- function(network) {
  if (has_known_weights(network)) sub("degree", "strength", degree_names(network))
}

# What `describe_batch()` gave for a `batch`. If that has weights, their total follows the
# `statistics`, and the nodes' strengths follow their `degrees`. An unknown weight makes them `NA`.
with_weight_totals <- function(described, batch, network) {
  if (is.null(batch[["weight"]])) {
    return(described)
  }
  count <- length(batch$sizes)
  place <- batch_places(batch)
  height <- nrow(described$degrees)
  of_end <- function(node) total_weights(batch$weight, node + height * (place - 1), height * count)
  strengths <- of_end(batch$from) + of_end(batch$to + height - length(network$nodes))
  total_weight <- replace(total_weights(batch$weight, place, count), place[is.na(batch$weight)], NA)
  strengths[is.na(total_weight)[(seq_along(strengths) - 1L) %/% height + 1L]] <- NA
  described$statistics <- rbind(described$statistics, total_weight)
  described$degrees <- rbind(described$degrees, matrix(strengths, height))
  described
}
