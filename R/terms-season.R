# The cycles that a fit's level and its `season` terms follow.

given_season <- function(call, env) {
  unknown <- function(condition) NULL
  length <- if (length(call) == 2L) tryCatch(eval(call[[2L]], env), error = unknown)
  check_count(length, deparse1(call), min = 2, max = longest_cycle)
}

term_cycles <- function(terms, network, exposures) {
  if (length(terms$seasons) > 0L || !isTRUE(terms$groups$season)) {
    return(unique(as.integer(terms$seasons)))
  }
  series_cycles(sqrt(link_counts(network) / exposures), network)
}

# The last of the first `periods` whose phase in a cycle is that of the period `horizon` after them.
alike_periods <- function(cycle, network, periods, horizon) {
  phases <- cycle_phases(network, c(seq_len(periods), periods + as.double(horizon)), cycle)
  alike <- which(phases[seq_len(periods)] == phases[periods + 1L])
  list(periods = utils::tail(alike, term_settings$cycles_remembered))
}
