# Reads summaries and draws out of a sampled fit.

#' @param fit (`fused_posterior`) The fit.
#' @noRd
kept_sweeps <- function(fit) {
  fit$schedule$done - fit$schedule$kept_from
}

#' The mean of a running sum over all chains and sweeps
#' @inheritParams kept_sweeps
#' @param field (string) The sum's name.
#' @param index (numeric) The elements wanted.
#' @noRd
running_mean <- function(fit, field, index = TRUE) {
  total <- Reduce(`+`, lapply(fit$chains, function(chain) chain[[field]][index]))
  total / (kept_sweeps(fit) * length(fit$chains))
}

#' Like `path_reader()`, for the posterior mean of theta or of its square
#' @inheritParams running_mean
#' @param pairs (list) The pairs.
#' @noRd
posterior_reader <- function(fit, pairs, field = "sums") {
  parameters <- length(fit$theta0)
  paths <- outer(
    seq_len(parameters),
    parameters * (match_pairs(pairs, all_pairs(fit$network)) - 1),
    "+"
  )
  function(period) {
    index <- (c(paths) - 1) * length(fit$observed) + rep(period, each = parameters)
    swap_directions(matrix(running_mean(fit, field, index), parameters), pairs$from > pairs$to)
  }
}

#' Draws of lambda: sweeps by chains
#' @inheritParams kept_sweeps
#' @noRd
lambda_draws <- function(fit) {
  matrix(unlist(lapply(fit$chains, `[[`, "lambda")), ncol = length(fit$chains))
}

#' Draws of a monitored pair: sweeps by chains by periods by parameters. `NULL` for any other pair.
#' @inheritParams kept_sweeps
#' @param pair (list) One pair. The first parameter is for `from` -> `to`.
#' @noRd
monitored_draws <- function(fit, pair) {
  place <- match(pair_keys(lower_first(pair)), sort(pair_keys(lower_first(fit$monitor))))
  if (is.na(place)) {
    return(NULL)
  }
  shape <- c(length(fit$observed), length(fit$theta0))
  own <- (place - 1) * prod(shape) + seq_len(prod(shape))
  draws <- lapply(fit$chains, function(chain) {
    matrix(chain$monitored, ncol = kept_sweeps(fit))[own, ]
  })
  draws <- aperm(array(unlist(draws), c(shape, kept_sweeps(fit), length(draws))), c(3L, 4L, 1L, 2L))
  if (pair$from > pair$to && shape[2L] == 3L) draws[, , , c(2L, 1L, 3L), drop = FALSE] else draws
}

#' Draws of any pair's path: parameters by draws by periods
#'
#' Given lambda a pair depends on its own history alone. So one that was not monitored is sampled
#' afresh, at evenly spaced quantiles of lambda's posterior.
#' @inheritParams monitored_draws
#' @noRd
path_draws <- function(fit, pair) {
  runs <- list(monitored_draws(fit, pair))
  if (is.null(runs[[1L]])) {
    network <- select_nodes(fit$network, sort(c(pair$from, pair$to)))
    own <- if (pair$from < pair$to) list(from = 1L, to = 2L) else list(from = 2L, to = 1L)
    lambdas <- stats::quantile(lambda_draws(fit), stats::ppoints(8L, a = 0.5), names = FALSE)
    runs <- Map(lambda = lambdas, seed = split_seed(fit$settings$seed, 8L), function(lambda, seed) {
      settings <- list(
        method = "ffbs",
        lambda = lambda,
        theta0 = fit$theta0,
        iter = 1000L,
        warmup = 300L,
        chains = 1L,
        monitor = own,
        threads = 1L,
        seed = seed,
        control = fused_control()
      )
      monitored_draws(fit_posterior(network, settings), own)
    })
  }
  draws <- do.call(rbind, lapply(runs, matrix, ncol = length(fit$observed) * length(fit$theta0)))
  aperm(array(draws, c(nrow(draws), length(fit$observed), length(fit$theta0))), c(3L, 1L, 2L))
}

#' Summarise draws of some pairs' link probabilities in a future period
#' @inheritParams kept_sweeps
#' @param place (integer) The pairs' places among all pairs.
#' @param horizon (count) How many periods ahead.
#' @param summarise (function) Takes a matrix with two rows per pair and a column per draw, and
#'   gives a matrix with the same rows.
#' @noRd
summarise_ahead <- function(fit, place, horizon, summarise) {
  parameters <- length(fit$theta0)
  thinned <- seq(1L, kept_sweeps(fit), by = fit$schedule$thinning)
  lambda <- c(lambda_draws(fit)[thinned, ])
  starts <- (seq_along(thinned) - 1) * parameters * total_pairs(fit$network)
  # All pairs take the same random steps, so a pair's forecast does not depend on which others are
  # asked for. Each step is also taken backwards, which cancels most of its noise.
  steps <- with_seed(
    fit$settings$seed,
    laplace_walk(parameters * length(lambda), rep(lambda, each = parameters), horizon)
  )
  steps <- matrix(steps, parameters)
  batches <- split(place, ceiling(seq_along(place) / max(1, 2e5 %/% length(lambda))))
  do.call(
    rbind,
    lapply(unname(batches), function(place) {
      index <- c(outer(c(outer(seq_len(parameters), parameters * (place - 1), "+")), starts, "+"))
      theta <- matrix(
        unlist(lapply(fit$chains, function(chain) chain$last_theta[index])),
        parameters
      )
      step <- steps[, rep(seq_along(lambda), each = length(place)), drop = FALSE]
      summarise(matrix(link_probabilities(cbind(theta + step, theta - step)), 2L * length(place)))
    })
  )
}

#' The posterior mean forecast. The next period's comes from every sweep.
#' @inheritParams summarise_ahead
#' @noRd
posterior_forecast <- function(fit, horizon) {
  pairs <- all_pairs(fit$network)
  pairs$history <- seq_along(pairs$from)
  prob <- if (horizon == 1L) {
    running_mean(fit, "forecast")
  } else {
    summarise_ahead(fit, pairs$history, horizon, function(draws) matrix(rowMeans(draws)))
  }
  unseen <- link_probabilities(matrix(fit$theta0))
  forecast_table(
    pairs,
    matrix(prob, 2L),
    list(shared = 0L, count = 0),
    unseen,
    length(fit$observed)
  )
}

#' Credible intervals of link probabilities: a matrix with columns `lower` and `upper`
#' @inheritParams summarise_ahead
#' @param links (list) Ordered pairs.
#' @param level (number) The intervals' probability.
#' @noRd
forecast_intervals <- function(fit, links, horizon, level) {
  place <- match_pairs(links, all_pairs(fit$network))
  wanted <- unique(place)
  bounds <- summarise_ahead(fit, wanted, horizon, function(draws) {
    t(apply(draws, 1L, central_interval, level))
  })
  bounds <- matrix(as.double(bounds), ncol = 2L, dimnames = list(NULL, c("lower", "upper")))
  bounds[2L * match(place, wanted) - (links$from < links$to), , drop = FALSE]
}

#' @param draws (numeric) Draws.
#' @inheritParams forecast_intervals
#' @noRd
central_interval <- function(draws, level) {
  stats::quantile(draws, (1 + c(-level, level)) / 2, names = FALSE)
}
