#' Parameter paths and their intervals
#'
#' @param object (`fused_fit`) From [fit_fused_network()].
#' @param dyad,pairs (vector or `NULL`) Two nodes `c(i, j)`, by [name or position][by_position]. In
#'   a two-mode network, one of each mode. The two names mean the same.
#' @param type (string) For a posterior, `"sd"` gives standard deviations.
#' @param parm (vector) Which intervals to give, by name or position: `"lambda"` or network terms,
#'   or with `dyad`, the columns of `coef()`.
#' @param level (number) The intervals' probability.
#' @param scale (string) `"theta"` for the parameters, or `"prob"` for the link probabilities.
#' @param helpers (flag) Whether to give the coefficients of the covariates' helper terms too: see
#'   [network_terms].
#' @param ... Not used.
#' @return
#' `coef()` gives a matrix with a row for each period: the mode, or the posterior mean. Its columns
#' are for the link from `i` to `j`, the link from `j` to `i` and their reciprocity; there is one
#' column if the network is not directed. Without `dyad` it gives the coefficients of a fit's
#' network terms, or if there are none, an array of every pair's matrix.
#'
#' `confint()` gives a data frame of `period`, `time`, `term`, `estimate`, `lower` and `upper` for
#' any pair of a posterior. A pair whose draws were not kept is drawn afresh from its own history,
#' over the posterior of \eqn{\lambda}. Without `dyad` it gives a matrix of intervals for the
#' network terms, or if there are none, for \eqn{\lambda}. It warns where an interval is known to
#' miss too often: see `vignette("evidence")`.
#'
#' `vcov()` gives the covariance of the network terms' coefficients: see `vignette("methods")`.
#' texreg's tables show those coefficients with their intervals, whose `level` you may pass.
#' @examples
#' net <- simulate_fused_network(6, 8, lambda = 2, seed = 1)
#' coef(fit_fused_network(net, lambda = 0.5), dyad = c(1, 2))
#'
#' sampled <- fit_fused_network(net, "ffbs", lambda = 2, seed = 1)
#' coef(sampled, dyad = c(1, 2), type = "sd")
#' head(confint(sampled, dyad = c(1, 2), scale = "prob"))
#' @export
coef.fused_fit <- function(
  object,
  dyad = NULL,
  type = "estimate",
  ...,
  pairs = NULL,
  helpers = FALSE
) {
  check_no_dots(...)
  dyad <- either_name(dyad, pairs, !is.null(dyad), c("dyad", "pairs"))
  network <- check_fit(object)$network
  if (check_choice(type, "type", c("estimate", "sd")) == "sd") {
    require_posterior(object, "`type = \"sd\"`")
  }
  if (!is.null(dyad)) {
    paths <- pair_paths(object, resolve_dyad(dyad, network), type)
    return(array(paths, dim(paths)[1:2], dimnames(paths)[1:2]))
  }
  if (!is.null(object$stage) && type == "estimate") {
    return(object$stage$coefficients[check_flag(helpers, "helpers") | !is_helper(object)])
  }
  check_all_links(
    network,
    "The paths",
    "Ask for one pair with `dyad =`.",
    100 * length(network$time)
  )
  pair_paths(object, all_pairs(network), type)
}

# An array of periods by parameters by pairs.
pair_paths <- function(fit, pairs, type = "estimate") {
  periods <- seq_along(fit$observed)
  repeated <- lapply(pairs, rep, each = length(periods))
  period <- rep(periods, length(pairs$from))
  reader <- if (type == "sd") sd_reader else path_reader
  values <- reader(fit, repeated)(period)
  names <- list(
    parameter_names(fit),
    time_labels(fit$network$time),
    paste(fit$network$nodes[pairs$from], fit$network$nodes[pairs$to], sep = ",")
  )
  aperm(array(values, lengths(names), names), c(2L, 1L, 3L))
}

parameter_names <- function(fit) {
  if (length(fit$theta0) == 3L) c("forward", "backward", "mutual") else "link"
}

#' @rdname coef.fused_fit
#' @export
confint.fused_fit <- function(
  object,
  parm,
  level = 0.95,
  dyad = NULL,
  scale = "theta",
  ...,
  pairs = NULL
) {
  check_no_dots(...)
  dyad <- either_name(dyad, pairs, !is.null(dyad), c("dyad", "pairs"))
  check_fit(object)
  parm <- if (!missing(parm)) parm
  level <- check_level(level)
  scale <- check_choice(scale, "scale", c("theta", "prob"))
  if (!is.null(dyad)) {
    require_posterior(object, "An interval")
    report_doubtful_intervals(object)
    rows <- path_intervals(object, resolve_dyad(dyad, object$network), level, scale)
    rows <- rows[rows$term %in% chosen_parameters(parm, unique(rows$term)), ]
    return(`rownames<-`(rows, NULL))
  }
  report_unused(c(scale = scale != "theta"), "without `dyad`")
  bounds <- if (!is.null(object$stage)) term_intervals(object, level)
  if (is.null(bounds) || "lambda" %in% parm) {
    require_posterior(object, "An interval for lambda")
    report_doubtful_lambda(object)
    bounds <- rbind(bounds, lambda = central_interval(lambda_draws(object), level))
    colnames(bounds) <- c("lower", "upper")
  }
  bounds[chosen_parameters(parm, rownames(bounds)), , drop = FALSE]
}

chosen_parameters <- function(parm, names) {
  chosen <- if (is.numeric(parm)) names[match(parm, seq_along(names))] else parm %||% names
  if (!is.character(chosen) || !all(chosen %in% names)) {
    fail(
      "`parm` must be among %s, not %s.",
      show_value(names),
      show_value(parm),
      remedy = "For a pair's intervals, use `dyad = c(i, j)`."
    )
  }
  chosen
}

#' @rdname coef.fused_fit
#' @importFrom stats vcov
#' @export
vcov.fused_fit <- function(object, ...) {
  check_no_dots(...)
  required_stage(check_fit(object), "vcov()")
  term_covariance(object)[!is_helper(object), !is_helper(object), drop = FALSE]
}

required_stage <- function(fit, what) {
  fit$stage %||%
    fail(
      "%s needs network terms, and this fit has none.",
      what,
      remedy = "Fit with `terms = \"auto\"`. For one pair's parameters, use coef(fit, dyad = )."
    )
}

path_intervals <- function(fit, pair, level, scale) {
  draws <- path_draws(fit, pair)
  terms <- parameter_names(fit)
  estimate <- pair_paths(fit, pair)
  if (scale == "prob") {
    terms <- utils::head(terms, 2L)
    prob <- link_probabilities(matrix(draws, nrow(draws)))[seq_along(terms), ]
    draws <- array(prob, c(length(terms), dim(draws)[-1L]))
    links <- take(both_ways(pair), seq_along(terms))
    for (period in seq_along(fit$observed)) {
      draws[is_marked_impossible(links, fit$network, period), , period] <- 0
    }
    estimate <- apply(draws, c(3L, 1L), mean)
  }
  bounds <- matrix(apply(draws, c(3L, 1L), central_interval, level), 2L)
  period <- rep(seq_along(fit$observed), length(terms))
  data.frame(
    period = period,
    time = fit$network$time[period],
    term = rep(terms, each = length(fit$observed)),
    estimate = c(estimate),
    lower = bounds[1L, ],
    upper = bounds[2L, ]
  )
}
