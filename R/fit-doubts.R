# Warnings for a posterior's intervals and expected counts, where they are known to be wrong.
# vignette("evidence") has the measurements behind each rule.

# Below this lambda, a path's posterior is too skewed for the normal of expectation propagation.
least_lambda_for_ep_intervals <- 2
# Above this standard deviation of log lambda, its prior sets the width of the intervals.
widest_lambda_for_intervals <- 0.2

# For the intervals of paths and of forecasts.
report_doubtful_intervals <- function(fit) {
  if (has_extreme_density(fit) || has_misfitting_start(fit)) {
    caution(
      "These intervals are too narrow or misplaced: a common start does not suit these data.",
      remedy = "Fit with `theta0 = \"hierarchical\"`."
    )
  } else if (fit$method == "ep" && fit$lambda < least_lambda_for_ep_intervals) {
    caution(
      "With lambda below %s, the intervals of expectation propagation are a little too narrow.",
      least_lambda_for_ep_intervals,
      remedy = "At 95% they miss about a tenth of the time. method = \"ffbs\" is exact."
    )
  } else if (isTRUE(log_lambda_sd(fit) > widest_lambda_for_intervals)) {
    caution(
      "The data say little of lambda, so these intervals can be too narrow if its prior is wrong.",
      remedy = "Compare them with those under another gamma_prior()."
    )
  }
}

log_lambda_sd <- function(fit) {
  if (is.numeric(fit$settings$lambda)) 0 else stats::sd(log(lambda_draws(fit)))
}

has_estimated_start <- function(fit) {
  isTRUE(fit$settings$theta0 %in% c("empirical", "ordered", "logit"))
}

# At a density below 0.1 or above 0.9, the random walks move the mean probability toward one half.
# The mean over all periods is then a poor estimate of the start, and the data are too few to
# show it.
has_extreme_density <- function(fit) {
  ways <- 1 + (fit$network$kind == "directed")
  density <- length(fit$network$links$from) / (ways * sum(fit$observed))
  has_estimated_start(fit) && isTRUE(abs(density - 0.5) > 0.4)
}

# Whether the prior fails to predict the share of links in the first observed period, or the share
# that are there in the second too. It fails by four standard errors and by a quarter in log odds.
has_misfitting_start <- function(fit) {
  periods <- utils::head(which(fit$observed > 0), 2L)
  if (!is.null(fit$theta0_cov) || length(periods) < 2L) {
    return(FALSE)
  }
  expected <- with_seed(1L, {
    walk <- function(steps) laplace_walk(1e4 * length(fit$theta0), fit$lambda, steps)
    first <- matrix(fit$theta0 + walk(periods[1L]), length(fit$theta0))
    chances <- link_probabilities(first)
    c(mean(chances), mean(chances * link_probabilities(first + walk(diff(periods)))))
  })
  links <- observed_links(fit$network)
  keys <- lapply(periods, function(t) pair_keys(take(links, period_rows(links$period, t))))
  seen <- c(length(keys[[1L]]), sum(keys[[1L]] %in% keys[[2L]]))
  ways <- 1 + (fit$network$kind == "directed")
  trials <- ways * cummin(fit$observed[periods])
  # The two links of a pair may be perfectly correlated, and the 1 is a floor on a count's variance.
  errors <- abs(seen - trials * expected) / sqrt(ways * (trials * expected * (1 - expected) + 1))
  any(errors > 4 & abs(log_odds(seen / trials) - log_odds(expected)) > 0.25)
}

# The interval of lambda holds only for a known start, and if the bias of expectation propagation,
# about 0.15 / lambda in log lambda, is below half of its standard deviation.
report_doubtful_lambda <- function(fit) {
  cause <- if (has_estimated_start(fit) || !is.null(fit$theta0_cov)) {
    "takes the estimated start as known"
  } else if (fit$method == "ep" && 0.15 / fit$lambda > log_lambda_sd(fit) / 2) {
    "leaves out the error of expectation propagation"
  }
  if (!is.null(cause) && !is.numeric(fit$settings$lambda)) {
    caution(
      "The interval of lambda %s, so it may lie above the truth.",
      cause,
      remedy = "For an exact interval, use method = \"ffbs\" with a known `theta0`."
    )
  }
}

# The paths spread out from the start, which raises the mean chance of a link in a sparse network.
# The bound is 3 (count + 3), which an expected count seldom exceeds by chance alone.
report_excess_links <- function(table, fit) {
  unobserved <- look_up_links(table, unobserved_links(fit$network), fit$network)
  expected <- expected_links(table, fit$network) - sum(unobserved)
  recent <- utils::tail(which(fit$observed > 0), 10L)
  counts <- tabulate(fit$network$links$period, length(fit$observed))[recent]
  plausible <- 3 * (counts + 3) * total_pairs(fit$network) / fit$observed[recent]
  if (length(recent) > 0L && expected > max(plausible)) {
    note(
      "This fit expects %s, but no recent period had more than %s: its probabilities are too high.",
      count_of(round(expected), "link"),
      show_count(max(counts)),
      remedy = "Fit with `theta0 = \"hierarchical\"` or with `terms = \"auto\"`."
    )
  }
}
