#' Draws for the posterior and coda packages
#'
#' `posterior::as_draws_array(fit)` and `coda::as.mcmc.list(fit)` take a posterior. Those of
#' `"ep"` are independent draws from the approximation, `iter` in each of `chains`. They are the
#' same at every call, and the fit's `seed` changes them.
#'
#' The variables are `lambda`, if it has a prior, and `theta[i,j,t,r]` for each pair in `monitor`:
#' nodes `i` and `j` by position, period `t` and parameter `r`, of which the first is for the link
#' from `i` to `j`.
#'
#' @return A `draws_array` or an `mcmc.list`. posterior's other formats and summaries take a fit
#'   too.
#' @examplesIf requireNamespace("posterior", quietly = TRUE)
#' net <- simulate_fused_network(5, 10, lambda = 3, seed = 1)
#' fit <- fit_fused_network(net, "ffbs", monitor = cbind(1, 2), seed = 1)
#' posterior::summarise_draws(posterior::as_draws_array(fit))[1:3, ]
#' @name fused_draws
NULL

#' @rdname fused_draws
#' @rawNamespace S3method(posterior::as_draws_array, fused_fit, fit_as_draws)
#' @rawNamespace S3method(posterior::as_draws, fused_fit, fit_as_draws)
#' @usage NULL
fit_as_draws <- function(x, ...) {
  report_dots(...)
  posterior::as_draws_array(required_draws(x))
}

#' @rdname fused_draws
#' @rawNamespace S3method(coda::as.mcmc.list, fused_fit, fit_as_mcmc_list)
#' @usage NULL
fit_as_mcmc_list <- function(x, ...) {
  report_dots(...)
  draws <- required_draws(x)
  coda::mcmc.list(lapply(seq_len(ncol(draws)), function(chain) {
    coda::mcmc(matrix(draws[, chain, ], nrow(draws), dimnames = list(NULL, dimnames(draws)[[3L]])))
  }))
}

required_draws <- function(fit) {
  require_posterior(check_fit(fit), "Getting draws")
  draws <- variable_draws(fit)
  if (length(draws) == 0L) {
    fail_no_draws()
  }
  draws
}

fail_no_draws <- function() {
  fail(
    "This fit kept no draws: lambda is fixed and no pair is monitored.",
    remedy = "Fit again with `monitor`, or use confint() for any pair's intervals."
  )
}
