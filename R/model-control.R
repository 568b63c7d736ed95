#' Settings of the fitting algorithms
#'
#' The defaults suit most networks.
#'
#' @param grid (numeric or `NULL`) The values of \eqn{\lambda} that `"cv"` and `"bic"` choose from.
#'   The default is ten values from 0.4 to 10, and is extended while the best value is at its edge.
#'   A grid that you give is never extended, and a best value at its edge gives a warning.
#' @param metric (string) What cross-validation optimises: `"auc"`, as in the paper, or
#'   `"log_loss"`.
#' @param calibration (count or `NULL`) How many of the last periods cross-validation forecasts. The
#'   default is 10, or a third of a shorter series.
#' @param tolerance (number) A pair's posterior mode is accepted ("certified") if it violates the
#'   Karush-Kuhn-Tucker optimality conditions by no more than this. See [fitting_methods].
#' @param max_steps (count) The maximum number of Newton steps in one attempt to find a pair's mode.
#' @param simd (flag) Whether to use the processor's vector instructions. With `FALSE`, a sampler
#'   gives different draws from the same distribution, `"ep"` gives the same result to about five
#'   digits, and the mode is the same to within `tolerance`.
#' @param forecast_draws (count) About how many draws of every pair's parameters in the last period
#'   each chain keeps, for forecast intervals and longer horizons. A small network keeps more.
#' @param checkpoint (string or `NULL`) A file in which a sampler saves its progress. If you repeat
#'   an interrupted call, even with different `terms`, it resumes from the file and gives the draws
#'   of an uninterrupted run. The file is deleted only when the whole call has succeeded.
#' @param checkpoint_every (count) The number of iterations of the sampler between saves.
#' @param term_periods (count) How many of the last periods the network terms are trained on.
#' @param term_rows (count) The regression on the terms uses a stratified sample of each of those
#'   periods. This is the approximate limit on the rows from each stratum of the last period, such
#'   as the links that stayed and those that ended. Earlier periods and later horizons have fewer.
#' @param max_passes (count) The maximum number of iterations of expectation propagation for one
#'   pair. A pair that has not converged by then starts again, with damping and twice as many.
#' @return A list of class `fused_control`, for [fit_fused_network()].
#' @examples
#' net <- simulate_fused_network(10, 40, lambda = 4, seed = 1)
#' fit_fused_network(net, control = fused_control(metric = "log_loss", calibration = 5))
#' @export
fused_control <- function(
  grid = NULL,
  metric = "auc",
  calibration = NULL,
  tolerance = 1e-8,
  max_steps = 200,
  simd = TRUE,
  forecast_draws = 250,
  checkpoint = NULL,
  checkpoint_every = 500,
  term_periods = 40,
  term_rows = 8000,
  max_passes = 60
) {
  control <- list(
    grid = if (!is.null(grid)) sort(unique(check_lambdas(grid, "grid"))),
    metric = check_choice(metric, "metric", c("auc", "log_loss")),
    calibration = if (!is.null(calibration)) check_count(calibration, "calibration"),
    tolerance = check_number(tolerance, "tolerance", above = 0, below = 1),
    max_steps = check_count(max_steps, "max_steps", max = 1e5),
    simd = check_flag(simd, "simd"),
    forecast_draws = check_count(forecast_draws, "forecast_draws", min = 10),
    checkpoint = checkpoint_path(checkpoint),
    checkpoint_every = check_count(checkpoint_every, "checkpoint_every"),
    term_periods = check_count(term_periods, "term_periods", max = 1000),
    term_rows = check_count(term_rows, "term_rows", min = 100),
    max_passes = check_count(max_passes, "max_passes", min = 2, max = 1e4)
  )
  structure(control, class = "fused_control")
}

checkpoint_path <- function(checkpoint) {
  if (!is.null(checkpoint) && !(rlang::is_string(checkpoint) && dir.exists(dirname(checkpoint)))) {
    fail("`checkpoint` must be a file in a folder that exists, not %s.", show_value(checkpoint))
  }
  if (!is.null(checkpoint)) path.expand(checkpoint)
}

as_control <- function(control) {
  unknown <- setdiff(rlang::names2(control), names(formals(fused_control)))
  if (!is.null(control) && !is.list(control) || length(unknown) > 0L) {
    fail(
      "`control` must be made by fused_control(), but has %s.",
      show_value(if (is.list(control)) unknown else control)
    )
  }
  do.call(fused_control, as.list(unclass(control)))
}

check_lambdas <- function(x, arg) {
  if (!is.numeric(x) || length(x) == 0L || !isTRUE(all(x >= 1e-4 & x <= 1e8))) {
    fail("`%s` must be positive, from 1e-4 to 1e8, not %s.", arg, show_value(x))
  }
  as.double(x)
}

#' A gamma prior on the penalty
#'
#' The density is proportional to
#' \eqn{\lambda^{shape - 1} e^{-rate \, \lambda}}{lambda^(shape - 1) exp(-rate lambda)}.
#' [fitting_methods] says how each method finds the posterior of \eqn{\lambda}.
#'
#' @param shape,rate (number) The parameters, both positive. The defaults are the paper's: a mean
#'   of 5.
#' @return An object of class `gamma_prior`, for the `lambda` argument of [fit_fused_network()].
#' @examples
#' gamma_prior(2, 0.5)
#' @export
gamma_prior <- function(shape = 1, rate = 0.2) {
  prior <- list(
    shape = check_number(shape, "shape", above = 0, below = 1e12),
    rate = check_number(rate, "rate", above = 0, below = 1e12)
  )
  structure(prior, class = "gamma_prior")
}

#' @export
print.gamma_prior <- function(x, ...) {
  writeLines(sprintf(
    "<gamma_prior> shape %g, rate %g (mean %g)",
    x$shape,
    x$rate,
    x$shape / x$rate
  ))
  invisible(x)
}
