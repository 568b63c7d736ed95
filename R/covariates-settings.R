# The constants of the covariates.

covariate_settings <- list(
  # A covariate's past is averaged at the rates of `memory`, which has absorbed its past effects.
  rates = c(slow = 0.02, middle = 0.1, fast = 0.4),
  # One that keeps this correlation from period to period is taken to stay as it last was.
  lasting = 0.9,
  # A history measures a pair only roughly, which left the effect of a change about this share too
  # small or too large in the simulations. More pairs do not shrink that error.
  history_error = 0.07,
  # The regression's time grows with the square of its coefficients, of which it has about 100.
  most_levels = 200L
)
