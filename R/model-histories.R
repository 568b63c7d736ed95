# A network as the core's table of *histories*: each pair's sequence of states, run-length encoded
# in a form that only the core reads. A pair with a link or an unknown tie is *listed*. Any other is
# *quiet*: it is known only by the number of periods in which both of its nodes are present. The
# *mirror image* of a history is that history with the two nodes swapped.

# Gives `pairs` (with each one's `history`, negative if mirrored), `histories`, their
# `multiplicity`, and the four `state_counts` of each period in columns.
# `theta0`: the rule or the values of the start. They determine whether a history and its mirror
#   image have the same posterior mode, and so can be stored once.
tabulate_network <- function(network, theta0, threads) {
  symmetric <- if (is.numeric(theta0)) {
    identical(theta0[1L], theta0[2L])
  } else {
    theta0 %in% c("empirical", "zero", "hierarchical")
  }
  table <- run_core(
    core_tabulate,
    network = core_network(network),
    merge_mirrors = symmetric,
    threads = threads
  )
  table$state_counts <- matrix(table$state_counts, 4L)
  table$multiplicity <- tabulate(abs(table$pairs$history), length(table$histories$offsets) - 1L)
  table
}

# The start of the paths, with a column for the fit to each number of periods in `origins`.
theta0_at <- function(table, network, theta0, origins) {
  parameters <- parameter_count(network)
  at_origin <- function(origin) {
    resolve_theta0(theta0, rowSums(table$state_counts[, seq_len(origin), drop = FALSE]), parameters)
  }
  matrix(vapply(origins, at_origin, numeric(parameters)), parameters)
}

# For each number of periods in which both nodes are present (`shared`, which always includes 0),
# the number of quiet pairs (`count`).
# `seen_next`: whether to count only pairs that are observed in the period after them.
quiet_groups <- function(table, network, origin, threads, seen_next = FALSE) {
  counts <- run_core(
    core_quiet_counts,
    network = core_network(network, ties = FALSE),
    pairs = table$pairs,
    through = origin,
    seen_next = seen_next,
    threads = threads
  )
  kept <- union(1L, which(counts > 0))
  list(shared = kept - 1L, count = counts[kept])
}

# Histories with no link, of the given lengths.
quiet_histories <- function(shared) {
  runs <- run_core(core_unlinked_runs, periods = as.integer(shared[shared > 0L]))
  list(offsets = cumsum(c(0L, shared > 0L)), runs = runs)
}

# A subset of the histories.
slice_histories <- function(histories, first, last) {
  offsets <- histories$offsets[first:(last + 1L)]
  kept <- seq.int(offsets[1L] + 1L, length.out = offsets[length(offsets)] - offsets[1L])
  list(offsets = offsets - offsets[1L], runs = histories$runs[kept])
}

# How many pairs are observed in each period.
observed_pairs <- function(network) {
  colSums(tabulate_network(network, "zero", 1L)$state_counts)
}
