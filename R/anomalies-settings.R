# The constants of find_anomalies(). They were chosen with the real networks in view.

anomaly_settings <- list(
  # Cross-validation chose this lambda on most real networks, and the terms make up for a poor one.
  # The terms are trained many times, so each time on a fraction of a fit's periods and rows.
  fit = list(
    method = "bregman", lambda = 0.6, theta0 = "empirical", terms = "auto", iter = 1, warmup = 0,
    chains = 1, control = list(tolerance = 1e-4, term_periods = 16L, term_rows = 2000L)
  ),
  # They are trained after 3, 6, 12, ... periods with links: often, while each period adds much. A
  # forecast sees the last 40 of those, so a period costs the same however long the series is.
  training = 3L,
  memory = 40L,
  # Each test's part of `alpha`. Rewiring gets most, as it is the hardest to see.
  shares = c(
    nodes = 3, count = 6, places = 11, weight_level = 2, weight_scatter = 1, single_weight = 1
  ),
  # Fewer periods than this say too little about a spread, and fewer weights about a mean.
  fewest = 7L,
  # An error's variance is at least 1.6 times that of chance, since its forecast errs too.
  least_variance = 1.6,
  # Later periods take a score as a departure below this p-value. No p-value then depends on
  # `alpha`.
  unusual = 0.005,
  # What happens in a fifth of the periods is part of the norm.
  routine = 0.2,
  # So many links are added to a count before its log is taken, so that idle periods stay close.
  offset = 10,
  # With one link placed at random to four that follow the forecast, a link counts for little unless
  # its forecast is well below the mean.
  misplaced_odds = 0.25,
  # Any idle node may have a few links, and real degrees have longer tails than a negative binomial.
  # An earlier event of this share is a precedent: less for a silence, whose size is its node's.
  burst = c(least_mean = 5.5, least_spread = 0.15, precedent = 0.75),
  silence = c(least_mean = 0, least_spread = 0.04, precedent = 0.5)
)
