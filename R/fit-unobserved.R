# The forecasts of links of which a fit has learnt nothing: those that cannot exist, and those that
# were never observed. A path that no data have held in place says little of either.

# A `forecaster` as from `fit_forecaster()`, in which links that cannot exist have probability 0.
without_impossible <- function(forecaster, network) {
  impossible <- impossible_links(network)
  if (length(impossible$from) == 0L) {
    return(forecaster)
  }
  overridden <- override_forecasts(
    forecaster,
    function(links) among_links(links, impossible, network),
    function() 0
  )
  overridden$leading <- function(top, left_out, gone) {
    links <- forecaster$leading(top + length(impossible$from), left_out, gone)
    without_links(links, impossible, network)
  }
  overridden
}

# A `forecaster` from the first `periods`, in which a link that those never observed has the mean
# forecast of the links that they did.
with_typical_unobserved <- function(forecaster, fit, periods) {
  network <- fit$network
  observed <- fit$observed[seq_len(periods)]
  if (length(network$missing$from) + length(network$absent$node) == 0L || all(observed == 0)) {
    return(forecaster)
  }
  past <- slice_periods(network, 1L, periods)
  is_unobserved <- unobserved_test(past)
  typical <- function() {
    links <- with_seed(1L, representative_links(replace(fit, "observed", list(observed))))
    kept <- !is_unobserved(links) & !among_links(links, impossible_links(past), past)
    links <- take(links, if (any(kept)) kept else TRUE)
    stats::weighted.mean(forecaster$prob(links[c("from", "to")]), links$weight)
  }
  overridden <- override_forecasts(forecaster, is_unobserved, typical)
  overridden$leading <- function(top, left_out, gone) {
    unobserved <- unobserved_links(past)
    links <- forecaster$leading(top + length(unobserved$from), left_out, gone)
    stack_columns(list(unobserved, without_links(links, unobserved, past)))
  }
  overridden
}

# Gives the links that `is_chosen()` the probability `value()`. Their terms then add nothing, and
# the fused forecast, which is the first contribution, holds all of their log odds.
override_forecasts <- function(forecaster, is_chosen, value) {
  list(
    prob = function(links) {
      chosen <- is_chosen(links)
      replace(forecaster$prob(links), chosen, if (any(chosen)) value() else 0)
    },
    contributions = function(links) {
      parts <- forecaster$contributions(links)
      chosen <- is_chosen(links)
      if (any(chosen)) {
        parts[chosen, ] <- 0
        parts[chosen, 1L] <- stats::qlogis(value()) - attr(parts, "constant")
      }
      parts
    }
  )
}

# A function that says whether each of some links was never seen, nor its pair ever observed.
unobserved_test <- function(network) {
  unknown <- unique_ties(lower_first(network$missing))
  pairs <- sorted_pairs(unknown[c("from", "to")])
  counts <- c(0L, tabulate(match_pairs(unknown, pairs), length(pairs$from)))
  function(links) {
    links <- links[c("from", "to")]
    place <- match_pairs(links, pairs)
    never <- shared_periods(links, network, length(network$time)) ==
      counts[replace(place, is.na(place), 0L) + 1L]
    replace(never, which(never)[among_links(take(links, never), network$links, network)], FALSE)
  }
}

# Those links, among the pairs with an unknown tie. Any other has a node that has left.
unobserved_links <- function(network) {
  pairs <- sorted_pairs(network$missing[c("from", "to")])
  links <- if (network$kind == "directed") both_ways(pairs) else pairs
  take(links, unobserved_test(network)(links))
}
