#' Fitted probabilities, residuals and likelihood
#'
#' These describe the paths of the paper's model, at the mode or at the posterior mean. Network
#' terms do not enter them, so `logLik()`, `AIC()` and `BIC()` warn if a fit has terms: compare
#' terms with [backtest()].
#'
#' `BIC()` follows R's convention, in which smaller is better: it is \eqn{-2 \ell + K \log(T - 1)},
#' the negative of the paper's, where \eqn{K} counts the constant blocks of all paths.
#'
#' @param object (`fused_fit`) From [fit_fused_network()].
#' @param periods (vector or `NULL`) Some periods, by [position or time][by_position]. The default
#'   is all.
#' @param ... Not used, except that `BIC()` takes more fits.
#' @return `fitted()` gives an array of link probabilities, senders by receivers by periods.
#'   `residuals()` gives the observed ties less those, with `NA` where the tie is unknown. A tie
#'   whose reverse is unknown has a residual, though it was not fitted. `nobs()` counts the observed
#'   pair-periods, and with terms only those that trained them. `logLik()` has \eqn{K} as its
#'   degrees of freedom, for a mode.
#' @examples
#' net <- simulate_fused_network(4, 30, lambda = 4, seed = 1)
#' fit <- fit_fused_network(net, lambda = 2)
#' fitted(fit, periods = 30)
#' range(residuals(fit))
#' c(logLik(fit), BIC(fit), nobs(fit))
#' @export
fitted.fused_fit <- function(object, periods = NULL, ...) {
  check_no_dots(...)
  network <- check_fit(object)$network
  periods <- resolve_periods(periods, network, "periods")
  check_all_links(
    network,
    "An array",
    "Ask for fewer `periods`, or use augment(fit, pairs = ).",
    100 + 32 * length(periods)
  )
  links <- all_links(network)
  read <- path_reader(object, links)
  names <- dimnames(network)
  names[[3L]] <- names[[3L]][periods]
  prob <- lapply(periods, function(period) {
    link_matrix(fitted_probabilities(read, links, network, period), links, network)
  })
  array(unlist(prob), lengths(names), names)
}

#' @rdname fitted.fused_fit
#' @export
residuals.fused_fit <- function(object, periods = NULL, ...) {
  network <- check_fit(object)$network
  periods <- resolve_periods(periods, network, "periods")
  prob <- fitted.fused_fit(object, by_position(periods), ...)
  unlist(lapply(periods, period_matrix, x = network)) - prob
}

#' @rdname fitted.fused_fit
#' @importFrom stats nobs
#' @export
nobs.fused_fit <- function(object, ...) {
  report_dots(...)
  stage <- check_fit(object)$stage
  if (is_plain_model(object$settings$terms)) {
    return(round(stage$cases / (1 + (object$network$kind == "directed"))))
  }
  sum(object$observed[stage$periods %||% TRUE])
}

#' @rdname fitted.fused_fit
#' @importFrom stats logLik
#' @export
logLik.fused_fit <- function(object, ...) {
  check_no_dots(...)
  report_terms_left_out(list(check_fit(object)))
  as_log_lik(object)
}

as_log_lik <- function(fit) {
  likelihood <- path_likelihood(fit)
  structure(likelihood$value, df = likelihood$df, nobs = sum(fit$observed), class = "logLik")
}

report_terms_left_out <- function(fits) {
  if (any(lengths(lapply(fits, `[[`, "stage")) > 0L)) {
    caution(
      "The likelihood, AIC and BIC are of the paths alone, so they cannot compare network terms.",
      remedy = "Compare terms by their forecasts, with backtest()."
    )
  }
}

#' @rdname fitted.fused_fit
#' @importFrom stats BIC
#' @export
BIC.fused_fit <- function(object, ...) {
  fits <- lapply(list(object, ...), check_fit)
  report_terms_left_out(fits)
  of_fit <- function(fit) {
    likelihood <- path_likelihood(fit)
    c(df = likelihood$df, BIC = -paper_bic(likelihood$value, likelihood$df, length(fit$observed)))
  }
  values <- vapply(fits, of_fit, numeric(2L))
  if (length(fits) == 1L) {
    return(values[[2L]])
  }
  names <- vapply(as.list(match.call())[-1L], function(code) deparse(code)[1L], "")
  data.frame(t(values), row.names = make.unique(names))
}

# The probabilities of some links in an observed period.
# `read`: their `path_reader()`.
fitted_probabilities <- function(read, links, network, period) {
  link_probabilities(read(period))[1L, ] * !is_marked_impossible(links, network, period)
}
