#' Simulate from the model
#'
#' `simulate_fused_network()` draws every pair's parameters from the prior, a random walk with
#' Laplace steps, and then draws the links given those paths. Simulation 1 of Betancourt, Rodriguez
#' and Boyd (2017) is `simulate_fused_network(71, 201, lambda = 12)`.
#'
#' `simulate()` draws new links for the observed periods, given a fit's estimated paths: the
#' posterior mode or mean. What was missing in the data is missing in each draw, and a tie that
#' cannot exist is never drawn. Network terms are not used.
#'
#' With `horizon`, `simulate()` draws future periods instead. In the first, each link has the
#' probability that [predict()][predict.fused_fit] gives it, and the dependence between links is
#' estimated from the fit's past forecast errors. With network terms, each drawn period is then fed
#' back into them, so that ties form, last and end along a path. The later periods have nearly the
#' probabilities of `predict()`: `vignette("evidence")` says how nearly. Without terms they have
#' exactly those, and links are drawn afresh in each period.
#'
#' Nodes that were absent from the last wave stay absent. Unlike [forecast()][forecast.fused_fit],
#' `simulate()` pools no statistic with its own series, and it warns of one that its draws missed in
#' the past periods. Scenarios with one `seed` share their random numbers.
#'
#' The links that are drawn from a fit of a valued network have weights, from the predictive
#' distributions that [predict()][predict.fused_fit] describes. In an observed period each weight is
#' drawn on its own, given the observed periods before it. See `vignette("methods")`.
#'
#' @param n,periods (count) The numbers of nodes and of periods.
#' @param lambda (number) The rate of the Laplace steps.
#' @param theta0 (numeric or string) The initial values of every pair's parameters: three numbers,
#'   or one if the network is not directed. `"zero"` or a single 0 sets them all to zero.
#' @param directed (flag) Whether links have a direction.
#' @param object (`fused_fit`) From [fit_fused_network()].
#' @param nsim (count) How many networks to draw.
#' @param seed (count or `NULL`) A seed for this call alone. By default [set.seed()] governs it.
#' @param ... Not used.
#' @param horizon,h (count or `NULL`) How many future periods each network has, by either name.
#' @inheritParams predict.fused_fit
#' @inheritSection predict.fused_fit Scenarios
#' @inheritParams fit_fused_network
#' @return A [dynamic_network] that is marked as synthetic; from `simulate()`, a list of them,
#'   with the attribute `"seed"` that [stats::simulate()] describes.
#' @examples
#' net <- simulate_fused_network(10, 20, lambda = 5, theta0 = c(-2, -2, 3), seed = 1)
#' net
#' fit <- fit_fused_network(net, lambda = 2)
#' simulate(fit, seed = 1)
#' simulate(fit, horizon = 3, seed = 1)
#' @export
simulate_fused_network <- function(n, periods, lambda, theta0 = 0, directed = TRUE, seed = NULL) {
  network <- blank_network(
    n,
    periods,
    if (check_flag(directed, "directed")) "directed" else "undirected"
  )
  parameters <- parameter_count(network)
  if (identical(theta0, "zero") || is_number(theta0) && theta0 == 0) {
    theta0 <- numeric(parameters)
  }
  if (is.character(check_theta0(theta0, parameters))) {
    fail(
      "`theta0` must be numbers here, not %s: there are no data to estimate it from.",
      show_value(theta0)
    )
  }
  lambda <- check_lambdas(check_number(lambda, "lambda", above = 0), "lambda")
  theta <- matrix(as.double(theta0), parameters, total_pairs(network))
  walk <- function(period) theta <<- theta + laplace_walk(length(theta), lambda)
  with_seed(resolve_seed(seed), draw_network(network, walk))
}

#' @rdname simulate_fused_network
#' @importFrom stats simulate
#' @export
simulate.fused_fit <- function(
  object,
  nsim = 1,
  seed = NULL,
  ...,
  horizon = NULL,
  threads = NULL,
  scenario = NULL,
  h = NULL
) {
  check_no_dots(...)
  network <- check_fit(object)$network
  nsim <- check_count(nsim, "nsim")
  horizon <- either_name(horizon, h, !is.null(horizon), c("horizon", "h"))
  state <- seed_attribute(seed)
  if (!is.null(horizon)) {
    horizon <- check_count(horizon, "horizon", max = max_periods)
    threads <- resolve_threads(threads)
    drawn <- with_seed(resolve_seed(seed), draw_future(object, horizon, nsim, threads, scenario))
    report_missed_statistics(drawn, threads)
    return(structure(drawn_networks(drawn, nsim), seed = state))
  }
  if (!is.null(scenario)) {
    fail("`scenario` is about future periods.", remedy = "Say how many with `horizon`.")
  }
  report_unused(c(threads = !is.null(threads)), "without `horizon`")
  check_simulation_memory(network, nsim * 12 * as.double(length(network$links$from)))
  read <- path_reader(object, all_pairs(network))
  draw <- function(k) draw_network(network, read)
  drawn <- with_seed(resolve_seed(seed), {
    with_redrawn_weights(lapply(seq_len(nsim), draw), network, object$weight_model)
  })
  structure(drawn, seed = state)
}

# A synthetic network with no links yet.
blank_network <- function(n, periods, kind) {
  n <- check_count(n, "n", min = 2, max = max_nodes)
  periods <- check_count(periods, "periods", max = max_periods)
  network <- new_dynamic_network(as.character(seq_len(n)), seq_len(periods), no_ties(), kind)
  check_simulation_memory(network, 24 * total_pairs(network) * periods)
  network
}

check_simulation_memory <- function(network, bytes) {
  pairs <- total_pairs(network)
  check_memory(
    300 * pairs + bytes,
    paste("Simulating", count_of(pairs, "pair")),
    "Simulate fewer nodes, periods or networks."
  )
}

# A network like a given one, with new links.
# `theta_at`: gives all pairs' parameters in a period. It is called in order.
draw_network <- function(network, theta_at) {
  pairs <- all_pairs(network)
  links <- stack_columns(lapply(seq_along(network$time), function(period) {
    links <- draw_links(theta_at(period), pairs)
    gone <- absent_at(network, period)
    unknown <- take(network$missing, period_rows(network$missing$period, period))
    links <- take(
      links,
      !(links$from %in% gone | links$to %in% gone | pair_keys(links) %in% pair_keys(unknown))
    )
    links <- take(links, !is_marked_impossible(links, network, period))
    c(links, list(period = rep(period, length(links$from))))
  }))
  network$synthetic <- TRUE
  set_links(network, sort_ties(links))
}

draw_links <- function(theta, pairs) {
  point <- stats::runif(ncol(theta))
  if (nrow(theta) == 1L) {
    return(take(pairs, point < stats::plogis(theta)))
  }
  # The unit interval is cut into i -> j only, both, j -> i only and neither.
  states <- state_probabilities(theta)
  forward <- states[2L, ] + states[4L, ]
  backward <- point >= states[2L, ] & point < forward + states[3L, ]
  stack_columns(list(take(pairs, point < forward), reverse_ties(take(pairs, backward))))
}

#' Simulate a trading network with a break
#'
#' Betancourt, Rodriguez and Boyd (2017) describe their Simulation 2 but give no generator. This one
#' is ours, written to have the stated features: about 784 links a period among 71 nodes, high
#' reciprocity, and transitivity that goes from low to moderate at period 85. It was not tuned to
#' their forecast scores, and its networks are synthetic: they are not the paper's trading data.
#'
#' A pair's two link parameters start equal, at the sum of its nodes' random effects (each normal
#' with sd 0.25), a random effect of the pair (normal with sd 0.75), and `cohesion` if its nodes are
#' in the same one of four groups. Its reciprocity parameter starts at 3.5. All three then follow
#' random walks with Laplace steps of rate 30. At `change` the groups are drawn again and `cohesion`
#' takes its second value. In every period a common intercept is set so that the expected number of
#' links is `links`.
#'
#' @inheritParams simulate_fused_network
#' @param links (number) The expected number of links in a period.
#' @param change (count) The first period after the break.
#' @param cohesion (numeric) What is added to the link parameters of two nodes in the same group,
#'   before and after the break.
#' @return A directed [dynamic_network] that is marked as synthetic.
#' @examples
#' net <- simulate_trading_network(30, 40, links = 140, change = 20, seed = 1)
#' network_statistics(net)[c(1, 19, 20, 40), ]
#' @export
simulate_trading_network <- function(
  n = 71,
  periods = 201,
  links = 784,
  change = 85,
  cohesion = c(0, 2.5),
  seed = NULL
) {
  network <- blank_network(n, periods, "directed")
  links <- check_number(links, "links", above = 0, below = n * (n - 1))
  change <- check_count(change, "change", min = 2, max = periods)
  if (!are_numbers(cohesion, 2L) || any(abs(cohesion) > 20)) {
    fail("`cohesion` must be two numbers from -20 to 20, not %s.", show_value(cohesion))
  }
  pairs <- all_pairs(network)
  one_way <- c(1, 1, 0)
  with_seed(resolve_seed(seed), {
    activity <- stats::rnorm(n, sd = 0.25)
    affinity <- activity[pairs$from] +
      activity[pairs$to] +
      stats::rnorm(length(pairs$from), sd = 0.75)
    theta <- rbind(affinity, affinity, 3.5, deparse.level = 0L)
    bonus <- lapply(cohesion, function(strength) {
      group <- sample(rep_len(1:4, n))
      outer(one_way, strength * (group[pairs$from] == group[pairs$to]))
    })
    draw_network(network, function(period) {
      theta <<- theta + laplace_walk(length(theta), 30)
      now <- theta + bonus[[1L + (period >= change)]]
      excess <- function(level) sum(link_probabilities(now + level * one_way)) - links
      now + one_way * stats::uniroot(excess, c(-6, 0), extendInt = "upX", tol = 1e-3)$root
    })
  })
}
