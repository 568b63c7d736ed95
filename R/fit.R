#' Fit the Bayesian fused lasso model
#'
#' In period \eqn{t}, the two links of a pair of nodes have the probability
#' \deqn{P(y_{ij}, y_{ji}) \propto \exp(a_t y_{ij} + b_t y_{ji} + c_t y_{ij} y_{ji}),
#' }{P(y_ij, y_ji) proportional to exp(a_t y_ij + b_t y_ji + c_t y_ij y_ji),}
#' where \eqn{c_t} is their reciprocity. Each of the pair's parameters follows a random walk with
#' Laplace steps of rate \eqn{\lambda}, so a large \eqn{\lambda} allows few changes. An undirected
#' or two-mode pair has one parameter. `vignette("methods", "fusednet")` has the model in full, and
#' [fitting_methods] has each method's formula and sources.
#'
#' @section Missing data:
#' A pair adds nothing to the likelihood, or to any score, in a period in which either of its ties
#' is unknown or either node is absent.
#'
#' @section Expectation propagation:
#' `method = "ep"` approximates the posterior by expectation propagation, with no random numbers.
#' Whatever takes a sampled fit takes it too, and it also gives the log marginal likelihood. On
#' small cases with exact answers its forecasts are within 0.003, its means within 0.02 standard
#' deviations and its standard deviations within 5%. It is least exact for pairs that seldom link
#' and at a small \eqn{\lambda}, where they can be a tenth too small. On real networks it puts
#' \eqn{\lambda} a few percent too high. It needs \eqn{\lambda \ge 0.25}, and cuts a prior off
#' there.
#'
#' @section Network terms:
#' In the paper's model pairs share nothing. `terms` adds a second stage: a logistic regression of
#' each recent period's links on the model's own forecast of that period and on terms computed from
#' earlier periods. [predict()][predict.fused_fit] then gives the second stage's forecast; paths and
#' change points are unaffected. See [network_terms].
#'
#' @section Weights:
#' A network that was made with `valued = TRUE` also gets a model of each link's weight, given that
#' the link is there. Its log follows a random walk with Laplace steps, whose penalty is chosen by
#' the error of one-step forecasts, whatever `lambda` and `method` are. With `terms`, a median
#' regression pools the links to improve that forecast, and `"auto"` makes past weights terms for
#' the links too. See [predict()][predict.fused_fit] and `vignette("methods")`.
#'
#' @section Threads and workers:
#' `threads` and the workers of a [future::plan()] change no result. Workers take chains, and shards
#' of pairs for the mode and for samplers at a fixed \eqn{\lambda}. Workers on your machine share
#' its cores. One elsewhere uses a single thread, or up to `threads` of the cores that a scheduler
#' has granted it.
#'
#' @section Memory:
#' The mode's time and memory are linear in the number of links, as is the memory of `"ep"`. A
#' sampler holds every pair in every period, or at a fixed \eqn{\lambda} every distinct history. A
#' request above `getOption("fusednet.max_gib", 4)` GiB is refused before it starts.
#'
#' @param x A [dynamic_network], or anything that [as_dynamic_network()] takes.
#' @param method (string) `"bregman"` finds the posterior mode. `"ep"` approximates the posterior.
#'   `"ffbs"` and `"direct"` sample it, far more slowly; `"ffbs"` mixes much better.
#' @param lambda (number, string or `gamma_prior`) The penalty, or how to find it. The mode takes
#'   `"cv"`, its default, for rolling cross-validation; `"bic"`; or several numbers to
#'   cross-validate. The other methods take a [gamma_prior()], their default.
#' @param theta0 (string or numeric) Where every path starts. `"empirical"` matches the overall
#'   frequencies of the four states of a pair, with the two one-way states averaged so that the
#'   order of the nodes does not matter. `"ordered"` keeps them apart, as the paper does. `"logit"`
#'   matches the link frequencies with no reciprocity, and `"zero"` makes all states equally likely.
#'   Or give three numbers, or one if the network is not directed. `"hierarchical"` gives each pair
#'   its own start, from a normal distribution that is estimated by empirical Bayes. It forecasts
#'   real networks better, and is not for the mode.
#' @param terms (`NULL`, string or formula) `NULL` is the paper's model. `"auto"` or a formula adds
#'   [network_terms].
#' @param iter,warmup (count) For each chain, the sweeps kept and the sweeps discarded before them.
#'   `"ep"` needs no warm-up, and makes its `iter` draws only when [asked for][fused_draws].
#' @param chains (count) The number of chains.
#' @param monitor (matrix or `NULL`) Two columns of nodes, by [name or position][by_position]: the
#'   pairs whose every draw is kept.
#' @param threads (count or `NULL`) The default is `getOption("fusednet.threads")`, or else all the
#'   cores available.
#' @param seed (count or `NULL`) A seed for this fit alone. By default [set.seed()] governs it.
#' @param control (list) From [fused_control()].
#' @param ... Passed to [as_dynamic_network()], such as `period = "week"`.
#' @return A `fused_fit`: plain R data that can be saved with [saveRDS()]. `$lambda` is the penalty
#'   used, or its posterior mean; `$theta0` the start of the paths, or the mean of the pairs' own
#'   starts, whose covariance is `$theta0_cov`; `$network` the data; `$tuning$curve` the scores over
#'   the grid, if the penalty was chosen; and `$log_evidence`, for `"ep"`, the log probability of
#'   the data given the start's distribution. The other fields are internal: use the methods.
#' @seealso [predict.fused_fit()], [change_points()], [plot.fused_fit()], [summary.fused_fit()],
#'   [coef.fused_fit()], [update.fused_fit()] and [backtest()].
#' @references Betancourt, B., Rodriguez, A. and Boyd, N. (2017). Bayesian fused lasso regression
#'   for dynamic binary networks. \doi{10.48550/arXiv.1710.01369}
#' @examples
#' net <- simulate_fused_network(12, 60, lambda = 4, seed = 1)
#' fit <- fit_fused_network(net)
#' fit
#' predict(fit, top = 3)
#'
#' fit_fused_network(net, "ep", theta0 = "hierarchical")
#' fit_fused_network(net, "ffbs", lambda = 4, iter = 200, warmup = 100, seed = 1)
#' @export
fit_fused_network <- function(
  x,
  method = "bregman",
  lambda = NULL,
  theta0 = "empirical",
  terms = NULL,
  iter = 1000,
  warmup = 500,
  chains = 2,
  monitor = NULL,
  threads = NULL,
  seed = NULL,
  control = fused_control(),
  ...
) {
  network <- as_dynamic_network(x, ...)
  settings <- user_settings(network, mget(names(fit_defaults()), environment()))
  finish_fit(fit_network(network, settings), settings)
}

# The arguments of `fit_fused_network()` that are not about the data.
fit_defaults <- function() {
  arguments <- formals(fit_fused_network)
  lapply(arguments[setdiff(names(arguments), c("x", "..."))], eval, topenv())
}

user_settings <- function(network, arguments) {
  defaults <- fit_defaults()
  is_given <- function(name) !isTRUE(all.equal(arguments[[name]], defaults[[name]]))
  fit_settings(network, arguments, vapply(c("iter", "warmup", "chains"), is_given, NA))
}
