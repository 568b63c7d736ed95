#' A study's scores as data frames
#'
#' @param x,object (`fused_study`) From [paper_protocol()].
#' @param ... For `as.data.frame()`, its usual arguments.
#' @return `tidy()` and `as.data.frame()` give each model's scores in each period, as for a
#'   [backtest()]. `summary()` gives each model's mean scores and total `seconds`.
#' @examples
#' net <- simulate_fused_network(8, 20, lambda = 2, seed = 1)
#' summary(paper_protocol(net, holdout = 2, sampler = NULL, tergm = NULL, seed = 1))
#' @export
tidy.fused_study <- function(x, ...) {
  report_dots(...)
  x$scores
}

#' @rdname tidy.fused_study
#' @export
as.data.frame.fused_study <- function(x, ...) {
  plain_frame(x$scores, ...)
}

#' @rdname tidy.fused_study
#' @export
summary.fused_study <- function(object, ...) {
  report_dots(...)
  object$means
}
