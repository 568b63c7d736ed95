# The pairs among which whole networks are drawn. Each has a `weight`: how many pairs it stands for.

# The pairs that have linked or are likely to, and a sample of the others.
# `forecaster`: as from `fit_forecaster()`, if there is one.
candidate_pairs <- function(network, forecaster = NULL) {
  size <- getOption("fusednet.candidates", whole_settings$candidates)
  least <- whole_settings$largest_inflated * check_count(size, "options(fusednet.candidates)")
  seen <- distinct_links(network)
  likely <- if (!is.null(forecaster) && total_pairs(network) > size) {
    likely_links(forecaster, seen, least / total_pairs(network))
  }
  sample_pairs(network, size, sorted_pairs(stack_columns(list(seen, likely))))
}

# The links never `seen` whose probability is above `least`. There are few unless the forecast is
# nearly flat, and then the sample does as well.
likely_links <- function(forecaster, seen, least) {
  for (top in whole_settings$candidates / c(100, 10, 1)) {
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
  replace(stats::qlogis(pmin(prob * links$weight, 1)), !in_scope(links, scope), NA)
}

expected_from <- function(logits) {
  sum(stats::plogis(logits), na.rm = TRUE)
}
