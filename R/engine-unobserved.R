# The forecasts of links of which a fit has learnt nothing: those that cannot exist, and those that
# were never observed. A path that no data have held in place says little of either.

# A `forecaster` as from `table_forecaster()`, in which links that cannot exist have probability 0.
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
  typical <- function() typical_forecast(forecaster, past)
  overridden <- override_forecasts(forecaster, unobserved_test(past), typical)
  overridden$leading <- function(top, left_out, gone) {
    unobserved <- unobserved_links(past)
    links <- forecaster$leading(top + length(unobserved$from), left_out, gone)
    stack_columns(list(unobserved, without_links(links, unobserved, past)))
  }
  overridden
}

typical_forecast <- function(forecaster, network) {
  links <- representative_links(network)
  stats::weighted.mean(forecaster$prob(links[c("from", "to")]), links$multiplicity)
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
