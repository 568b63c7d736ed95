# The pairs among which whole networks are drawn. Each has a `multiplicity`: how many pairs it
# stands for.

# The pairs that have linked or are likely to, and a sample of the others.
# `forecaster`: as from `table_forecaster()`, if there is one.
candidate_pairs <- function(network, forecaster = NULL) {
  size <- candidate_count()
  least <- ahead_settings$largest_inflated * size
  seen <- distinct_links(network)
  likely <- if (!is.null(forecaster) && total_pairs(network) > size) {
    likely_links(forecaster, seen, least / total_pairs(network))
  }
  sample_pairs(network, size, sorted_pairs(stack_columns(list(seen, likely))))
}

candidate_count <- function() {
  size <- getOption("fusednet.candidates", ahead_settings$candidates)
  check_count(size, "options(fusednet.candidates)")
}

# The links never `seen` whose probability is above `least`. There are few unless the forecast is
# nearly flat, and then the sample does as well.
likely_links <- function(forecaster, seen, least) {
  for (top in ahead_settings$candidates / c(100, 10, 1)) {
    links <- forecaster$leading(top, seen, integer())
    likely <- forecaster$prob(links) > least
    if (sum(likely) < top) {
      break
    }
  }
  take(links, likely)
}

# The log odds that the core draws from. A link outside the `scope` has `NA`.
candidate_logits <- function(prob, links, scope) {
  replace(stats::qlogis(pmin(prob * links$multiplicity, 1)), !in_scope(links, scope), NA)
}

expected_from <- function(logits) {
  sum(stats::plogis(logits), na.rm = TRUE)
}
