# Forecasts beyond one step, and paths: where the future is known, and on the real networks.

# In each design a link is a Markov chain. A function of the pairs' normal effects and the period
# gives its chance of being there if it was not, and if it was.
chain_designs <- list(
  `ties last ten periods` = function(effect, period) cbind(0.02 + 0 * effect, 0.9),
  `ties only end` = function(effect, period) cbind(0.6 * (period == 1) + 0 * effect, 0.97),
  `pairs differ` = function(effect, period) stats::plogis(cbind(effect, effect) - 2),
  `pairs differ, and ties last` = function(effect, period) {
    stats::plogis(cbind(effect - 3, effect - 1))
  },
  `the network grows` = function(effect, period) {
    stats::plogis(cbind(effect, effect) + period / 20 - 4)
  },
  `sparse, and ties last` = function(effect, period) cbind(0.001 + 0 * effect, 0.8),
  `dense, and ties last` = function(effect, period) cbind(0.4 + 0 * effect, 0.98)
)

#' A synthetic network, with the true chances of a link in each of the next periods and in their
#' spans
#' @param design (function) One of `chain_designs`.
#' @param nodes,periods,horizon (count) The size, and how far the truth goes.
chain_network <- function(design, nodes, periods, horizon) {
  effect <- stats::rnorm(nodes^2)
  possible <- c(1 - diag(nodes))
  next_chance <- function(now, period) {
    rowSums(design(effect, period) * cbind(1 - now, now)) * possible
  }
  draw <- function(now, period) stats::rbinom(nodes^2, 1L, next_chance(now, period))
  ties <- Reduce(draw, seq_len(periods), numeric(nodes^2), accumulate = TRUE)[-1L]
  last <- ties[[periods]]
  later <- periods + seq_len(horizon)
  prob <- Reduce(next_chance, later, last, accumulate = TRUE)[-1L]
  stays <- function(state) {
    Reduce(
      `*`,
      lapply(later[-1L], function(period) abs(1 - state - next_chance(state + 0 * last, period)))
    )
  }
  ties <- array(unlist(ties), c(nodes, nodes, periods))
  list(
    net = fusednet::as_dynamic_network(ties, directed = TRUE, time_dim = 3),
    last = last,
    prob = prob,
    any = 1 - (1 - prob[[1L]]) * stays(0),
    all = prob[[1L]] * stays(1)
  )
}

#' The expected log loss of forecasts, as a ratio to that of the true probabilities
#' @param prob,truth (numeric) Probabilities.
loss_ratio <- function(prob, truth) {
  loss <- function(p) {
    p <- pmin(pmax(p, 1e-4), 1 - 1e-4)
    -mean(truth * log(p) + (1 - truth) * log1p(-p))
  }
  loss(c(prob)) / loss(truth)
}

#' The share of some paths that have each link in their last period
#' @param fit (`fused_fit`) The fit.
#' @param nsim,horizon (count) How many paths, of how many periods.
path_shares <- function(fit, nsim, horizon) {
  paths <- suppressWarnings(stats::simulate(fit, nsim, horizon = horizon))
  Reduce(`+`, lapply(paths, function(path) as.array(utils::tail(path, 1L))[, , 1L])) / nsim
}

known_horizons <- function(draws = 3L) {
  cases <- data.frame(
    design = names(chain_designs)[c(1:7, 1L, 1L, 1L)],
    nodes = c(rep(50L, 5L), 150L, 30L, 10L, 50L, 20L),
    periods = c(rep(60L, 5L), 30L, 30L, 60L, 8L, 300L)
  )
  scores <- Map(cases$design, cases$nodes, cases$periods, f = function(design, nodes, periods) {
    rowMeans(replicate(draws, {
      world <- chain_network(chain_designs[[design]], nodes, periods, 10L)
      fit <- suppressWarnings(fusednet::fit_fused_network(world$net, lambda = 1, terms = "auto"))
      ratio <- function(horizon) loss_ratio(stats::predict(fit, horizon), world$prob[[horizon]])
      span <- function(type) loss_ratio(stats::predict(fit, 10L, type), world[[type]])
      kept <- function(shares) mean(shares[world$last == 1])
      c(
        one = ratio(1L),
        two = ratio(2L),
        ten = ratio(10L),
        any = span("any"),
        all = span("all"),
        kept = kept(path_shares(fit, 40L, 10L)),
        kept_truth = kept(world$prob[[10L]])
      )
    }))
  })
  data.frame(cases, draws, do.call(rbind, unname(scores)))
}

#' From four origins: the share of the last links that are there ten periods on, in the paths, in
#' predict() and in fact; how far the paths' shares are from predict(), beyond their own noise and
#' per link expected; and the ties expected to form and to end within four periods, per one that did
#' @param net (`dynamic_network`) The network.
real_horizons <- function(net) {
  ties <- as.array(net)
  origins <- length(net$time) - 10L - 0:3 * max(length(net$time) %/% 16L, 1L)
  sums <- rowMeans(
    vapply(origins, FUN.VALUE = numeric(8L), function(origin) {
      fit <- fusednet::fit_fused_network(utils::head(net, origin), lambda = 0.6, terms = "auto")
      last <- ties[, , origin] == 1
      shares <- path_shares(fit, 40L, 10L)
      prob <- stats::predict(fit, 10L)
      squares <- sum((shares - prob)^2 - shares * (1 - shares) / 39)
      came <- rowSums(ties[, , origin + 1:4], dims = 2L)
      c(
        paths = mean(shares[last]),
        predict = mean(prob[last]),
        came = mean(ties[, , origin + 10L][last]),
        gap = sqrt(max(squares, 0) / sum(prob)),
        forming = sum(stats::predict(fit, 4L, "any")[!last]),
        formed = sum(came[!last] > 0),
        ending = sum(1 - stats::predict(fit, 4L, "all")[last]),
        ended = sum(came[last] < 4)
      )
    }),
    na.rm = TRUE
  )
  data.frame(t(sums))
}

#' The mean transitivity of one-step draws of the last five periods, and the observed
#' @inheritParams real_horizons
drawn_transitivity <- function(net) {
  transitivity <- function(x) fusednet::network_statistics(x)$transitivity
  periods <- utils::tail(seq_along(net$time), 5L)
  drawn <- vapply(periods, FUN.VALUE = 0, function(period) {
    fit <- fusednet::fit_fused_network(utils::head(net, period - 1L), lambda = 0.6, terms = "auto")
    mean(vapply(suppressWarnings(stats::simulate(fit, 20L, horizon = 1L)), transitivity, 0))
  })
  data.frame(drawn = mean(drawn), observed = mean(transitivity(net)[periods]))
}
