# The constants of the model of the weights that are not in the core.

weight_settings <- list(
  # The penalties to try, in standard deviations of the log weights. They range from about the last
  # weight to about the link's mean.
  penalties = 2^c(-5, -3:2),
  # More weights than this hardly change the penalty or the coefficients, and cost time.
  most_rows = 20000L,
  # The model learns from the last 20 periods, or from more until there are 1,000
  # weights. The pooled stage is left out unless it has 200, and has this ridge penalty, which
  # counts as that many weights.
  periods = 20L,
  links = 1000L,
  fewest_pooled = 200L,
  ridge = 20,
  # A period's level moves from the last one's as if three more links had stayed there, so that a
  # period with one or two does not set it.
  level_prior = 3,
  # A class of forecasts has at least 200 past errors, ten beyond each end of a 90% interval.
  # The forecasts are cut into bands, which
  # narrow toward the top since the heaviest links make most of any total. Each band is cut into
  # quarters by the expected size of the error.
  smallest_class = 200L,
  band_shares = c(1 / 4, 1 - 2^-(1:6)),
  spread_shares = 1:3 / 4,
  # Means and draws use this many evenly spaced errors of a class. The very largest would sway them.
  points = 100L,
  # With fewer past periods than this, or fewer past errors expected outside an interval, the
  # intervals missed too often in the study of vignette("evidence").
  fewest_periods = 4L,
  fewest_outside = 5
)
