#' A network's links as a data frame
#'
#' @param x ([dynamic_network]) The network.
#' @param ... Passed to `as.data.frame()`.
#' @return The data frame of links that `as.data.frame()` gives.
#' @examples
#' head(tidy(simulate_fused_network(5, 3, lambda = 2, seed = 1)))
#' @export
tidy.dynamic_network <- function(x, ...) {
  as.data.frame(x, ...)
}
