#' Fit the Bayesian fused lasso model
#'
#' Each pair of nodes has parameters for its two links and for their reciprocity, which walk through
#' time by Laplace steps of rate \eqn{\lambda}. A large \eqn{\lambda} allows few changes. An
#' undirected or two-mode pair has one parameter. `vignette("model", "fusednet")` has the details.
#'
#' @section Missing data:
#' A pair adds nothing to the likelihood, or to any score, in a period in which either of its ties
#' is unknown or either node is absent.
#'
#' @section Network terms:
#' In the paper's model pairs share nothing. `terms` adds a second stage: a logistic regression of
#' each recent period's links on the model's own forecast of that period and on terms computed from
#' earlier periods. [predict()][predict.fused_fit] then gives the second stage's forecast; paths and
#' change points are unaffected. See [network_terms].
#'
#' @section Threads and workers:
#' `threads` and the workers of a [future::plan()] change no result. Workers take chains, and shards
#' of pairs for the mode and for samplers at a fixed \eqn{\lambda}. Workers on your machine share
#' its cores. One elsewhere uses a single thread, or up to `threads` of the cores that a scheduler
#' has granted it.
#'
#' @section Memory:
#' The mode's time and memory follow the number of links. A sampler holds every pair in every
#' period. A request above `getOption("fusednet.max_gib", 4)` GiB is refused before it starts.
#'
#' @param x A [dynamic_network], or anything that [as_dynamic_network()] takes.
#' @param method (string) `"bregman"` finds the posterior mode. `"ffbs"` and `"direct"` sample the
#'   posterior; `"ffbs"` mixes much better.
#' @param lambda (number, string or `gamma_prior`) The penalty, or how to find it. The mode takes
#'   `"cv"`, its default, for rolling cross-validation; `"bic"`; or several numbers to
#'   cross-validate. The samplers take a [gamma_prior()], their default.
#' @param theta0 (string or numeric) Where every path starts. `"empirical"` matches the overall
#'   frequencies of the four states of a pair, with the two one-way states averaged so that the
#'   order of the nodes does not matter. `"ordered"` keeps them apart, as the paper does. `"logit"`
#'   matches the link frequencies with no reciprocity, and `"zero"` makes all states equally likely.
#'   Or give three numbers, or one if the network is not directed.
#' @param terms (`NULL`, string or formula) `NULL` is the paper's model. `"auto"` or a formula adds
#'   [network_terms].
#' @param iter,warmup (count) For each chain, the sweeps kept and the sweeps discarded before them.
#' @param chains (count) The number of chains.
#' @param monitor (matrix or `NULL`) Two columns of nodes, by [name or position][by_position]: the
#'   pairs whose every draw is kept.
#' @param threads (count or `NULL`) The default is `getOption("fusednet.threads")`, or else all the
#'   cores available.
#' @param seed (count or `NULL`) A seed for this fit alone. By default [set.seed()] governs it.
#' @param control (list) From [fused_control()].
#' @param ... Passed to [as_dynamic_network()], such as `period = "week"`.
#' @return A `fused_fit`: plain R data that can be saved with [saveRDS()]. `$lambda` is the penalty
#'   used, or its posterior mean; `$theta0` the start of the paths; `$network` the data; and
#'   `$tuning$curve` the scores over the grid, if the penalty was chosen. The other fields are
#'   internal: use the methods.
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
  settings <- fit_settings(
    network,
    method,
    lambda,
    theta0,
    terms,
    iter,
    warmup,
    chains,
    monitor,
    threads,
    seed,
    control
  )
  finish_fit(fit_network(network, settings), settings)
}

# The arguments of `fit_fused_network()` that are not about the data.
fit_defaults <- function() {
  arguments <- formals(fit_fused_network)
  lapply(arguments[setdiff(names(arguments), c("x", "..."))], eval, topenv())
}

# The last step of a user's call. A checkpoint goes only when nothing more can fail.
finish_fit <- function(fit, settings) {
  if (is_sampled(fit)) {
    report_mixing(fit)
    clear_checkpoint(settings)
  }
  fit
}

#' @param network (`dynamic_network`) The network.
#' @param settings (list) From `fit_settings()`.
#' @param previous (`fused_fit` or `NULL`) A fit of the network's first periods, to go on from.
#' @noRd
fit_network <- function(network, settings, previous = NULL) {
  if (!is.null(settings$terms)) {
    check_term_periods(network)
  }
  fit <- if (settings$method == "bregman") {
    fit_mode(network, settings, previous)
  } else {
    fit_posterior(network, settings, previous)
  }
  if (is.null(settings$terms)) fit else add_terms(fit, previous, settings$threads)
}

#' Check the arguments of a fit
#' @inheritParams fit_network
#' @inheritParams fit_fused_network
#' @noRd
fit_settings <- function(
  network,
  method,
  lambda,
  theta0,
  terms,
  iter,
  warmup,
  chains,
  monitor,
  threads,
  seed,
  control
) {
  sampled <- check_choice(method, "method", c("bregman", "ffbs", "direct")) != "bregman"
  if (!sampled && !is.null(monitor)) {
    fail("`monitor` keeps draws, and the mode has none.", remedy = "Set `method = \"ffbs\"`.")
  }
  settings <- list(
    method = method,
    theta0 = check_theta0(theta0, parameter_count(network)),
    terms = resolve_terms(terms, network),
    iter = check_count(iter, "iter", max = 1e9),
    warmup = check_count(warmup, "warmup", min = 0, max = 1e9),
    chains = check_count(chains, "chains", max = 1000),
    monitor = if (!is.null(monitor)) resolve_pairs(monitor, network, "monitor"),
    threads = resolve_threads(threads),
    control = as_control(control),
    # The mode alone draws nothing, so it leaves the user's random numbers alone.
    seed = if (sampled || !is.null(terms) || !is.null(seed)) resolve_seed(seed),
    seeded = !is.null(seed)
  )
  if (sampled) {
    with_sampler_lambda(settings, lambda)
  } else {
    with_mode_lambda(settings, lambda, network)
  }
}

#' @inheritParams fit_network
#' @inheritParams fit_fused_network
#' @noRd
with_mode_lambda <- function(settings, lambda, network) {
  if (inherits(lambda, "gamma_prior")) {
    fail("`lambda` is a prior, which the mode cannot use.", remedy = "Set `method = \"ffbs\"`.")
  }
  sampling <- c("iter", "warmup", "chains")
  report_unused(
    c(
      unlist(settings[sampling]) != unlist(fit_defaults()[sampling]),
      checkpoint = !is.null(settings$control$checkpoint)
    ),
    "by the mode, which draws nothing"
  )
  settings$control["checkpoint"] <- list(NULL)
  if (is.null(lambda) && length(network$time) == 1L) {
    caution(
      "One period cannot be cross-validated, so lambda is 1.",
      remedy = "Set `lambda` yourself."
    )
    lambda <- 1
  }
  lambda <- lambda %||% "cv"
  lambda <- if (is.character(lambda)) {
    check_choice(lambda, "lambda", c("cv", "bic"))
  } else {
    check_lambdas(lambda, "lambda")
  }
  if (length(lambda) > 1L) {
    settings$control$grid <- sort(unique(lambda))
    lambda <- "cv"
  }
  c(settings, list(lambda = lambda))
}

#' @inheritParams with_mode_lambda
#' @noRd
with_sampler_lambda <- function(settings, lambda) {
  lambda <- lambda %||% gamma_prior()
  if (inherits(lambda, "gamma_prior")) {
    return(c(settings, list(lambda = gamma_prior(lambda$shape, lambda$rate))))
  }
  if (!is.numeric(lambda) || length(lambda) != 1L) {
    fail(
      "For a sampler `lambda` must be one number or a gamma_prior(), not %s.",
      show_value(lambda)
    )
  }
  c(settings, list(lambda = check_lambdas(lambda, "lambda")))
}
