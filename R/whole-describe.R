# The statistics of single periods, observed or drawn. A batch of such networks is a list of `from`,
# `to`, and the `sizes` that cut those into networks.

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

# `sets`: lists of `from` and `to`.
as_batch <- function(sets) {
  links <- stack_columns(c(list(no_ties()[c("from", "to")]), sets))
  c(links, list(sizes = lengths(lapply(sets, `[[`, "from"))))
}

# The networks at some `places` of a batch.
take_networks <- function(batch, places) {
  rows <- sequence(batch$sizes[places], cumsum(c(1L, batch$sizes))[places])
  c(take(batch[names(batch) != "sizes"], rows), list(sizes = batch$sizes[places]))
}

# Who could link in a period: the nodes that are `gone`, and the pairs whose tie is `unknown`.
period_scope <- function(network, period) {
  unknown <- take(network$missing[c("from", "to")], period_rows(network$missing$period, period))
  list(gone = absent_at(network, period), unknown = sorted_pairs(unknown))
}

in_scope <- function(links, scope) {
  kept <- rep(TRUE, length(links$from))
  if (length(scope$gone) > 0L) {
    kept <- !links$from %in% scope$gone & !links$to %in% scope$gone
  }
  if (length(scope$unknown$from) > 0L) {
    kept <- kept & is.na(match_pairs(links[c("from", "to")], scope$unknown))
  }
  kept
}

# A batch without the links that could not have been observed.
within_scope <- function(batch, scope) {
  keep_links(batch, in_scope(batch, scope))
}

keep_links <- function(batch, kept) {
  sizes <- tabulate(rep(seq_along(batch$sizes), batch$sizes)[kept], length(batch$sizes))
  c(take(batch[c("from", "to")], kept), list(sizes = sizes))
}

observed_batch <- function(network, periods) {
  links <- network$links
  as_batch(lapply(periods, function(period) {
    take(links[c("from", "to")], period_rows(links$period, period))
  }))
}

# Gives the matrices `statistics` and `degrees`, with a column for each network. With
# `distributions`, also each network's counts of `shared_partners` and of `distances`.
describe_batch <- function(batch, network, scope, threads, distributions = FALSE) {
  described <- run_core(
    core_describe,
    network = core_network(network, ties = FALSE),
    batch = within_scope(batch, scope),
    unknown = as_batch(list(scope$unknown)),
    present = length(network$nodes) - length(scope$gone),
    distributions = distributions,
    threads = min(threads, length(batch$sizes))
  )
  c(statistic_matrices(described$statistics, network), described[-1L])
}

statistic_matrices <- function(described, network) {
  values <- matrix(described$values, length(statistic_labels))
  rownames(values) <- names(statistic_labels)
  list(
    statistics = replace(values, !is.finite(values), NA)[network_statistic_names(network), ,
      drop = FALSE
    ],
    degrees = matrix(described$degrees, ncol = ncol(values))
  )
}

# Like `describe_batch()`, for some observed periods.
describe_periods <- function(network, periods) {
  each <- lapply(periods, function(period) {
    describe_batch(observed_batch(network, period), network, period_scope(network, period), 1L)
  })
  bound <- function(field) do.call(cbind, lapply(each, `[[`, field))
  list(statistics = bound("statistics"), degrees = bound("degrees"))
}
