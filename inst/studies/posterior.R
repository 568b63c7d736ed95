# How close expectation propagation is to the posterior, and how well it forecasts.

#' Against a long run of FFBS, with each start
#' @param net (`dynamic_network`) The network.
#' @param iter (count) The sweeps of each of two chains.
ep_against_ffbs <- function(net, iter = 1500L) {
  rows <- lapply(c("empirical", "hierarchical"), function(theta0) {
    ep <- fit_fused_network(net, "ep", theta0 = theta0)
    ffbs <- suppressWarnings(
      fit_fused_network(net, "ffbs", theta0 = theta0, iter = iter, warmup = 200, seed = 1)
    )
    gap <- stats::predict(ep) - stats::predict(ffbs)
    gap <- gap[row(gap) != col(gap)]
    sd <- stats::coef(ffbs, type = "sd")
    data.frame(
      theta0,
      lambda_ep = ep$lambda,
      lambda_ffbs = ffbs$lambda,
      forecast_rms = sqrt(mean(gap^2)),
      forecast_max = max(abs(gap)),
      mean_rms_in_sd = sqrt(mean(((stats::coef(ep) - stats::coef(ffbs)) / sd)^2)),
      sd_ratio = mean(stats::coef(ep, type = "sd") / sd)
    )
  })
  do.call(rbind, rows)
}

#' The share of the next period's true probabilities inside their 95% intervals, on synthetic data
ep_coverage <- function() {
  designs <- list(
    `Simulation 1` = list(periods = 200L, lambda = 12, theta0 = c(0, 0, 0)),
    sparse = list(periods = 75L, lambda = 6, theta0 = c(-5, -5, 4.5)),
    rough = list(periods = 30L, lambda = 1.5, theta0 = c(-2, -2, 2))
  )
  rows <- lapply(designs, function(design) {
    data <- draw_with_truth(71L, design$periods, design$lambda, design$theta0)
    covered <- function(...) {
      fit <- fit_fused_network(data$net, "ep", ...)
      rows <- stats::predict(fit, pairs = data$pairs, interval = TRUE)
      mean(rows$lower < data$truth & data$truth < rows$upper)
    }
    data.frame(
      known_start = covered(theta0 = design$theta0),
      default = covered(),
      hierarchical = covered(theta0 = "hierarchical"),
      terms = covered(theta0 = design$theta0, terms = "auto")
    )
  })
  cbind(design = names(designs), do.call(rbind, unname(rows)))
}

#' A network from the model, with each pair's probability of i -> j in the next period
#' @inheritParams fusednet::simulate_fused_network
draw_with_truth <- function(n, periods, lambda, theta0) {
  pairs <- t(utils::combn(n, 2L))
  theta <- matrix(theta0, nrow(pairs), 3L, byrow = TRUE)
  ties <- array(0L, c(n, n, periods + 1L))
  for (period in seq_len(periods + 1L)) {
    theta <- theta + stats::rexp(length(theta), lambda) - stats::rexp(length(theta), lambda)
    weights <- proportions(exp(cbind(0, theta[, 1:2], rowSums(theta))), 1L)
    state <- colSums(apply(weights, 1L, cumsum) < rep(stats::runif(nrow(pairs)), each = 4L))
    ties[cbind(pairs, period)] <- state %% 2L
    ties[cbind(pairs[, 2:1], period)] <- state %/% 2L
  }
  net <- as_dynamic_network(ties[, , seq_len(periods)], directed = TRUE)
  list(net = net, pairs = pairs, truth = weights[, 2L] + weights[, 4L])
}

#' Mean scores of the last ten one-step forecasts, and the links that they expect
#' @param networks (named list) The networks.
ep_forecasts <- function(networks) {
  models <- list(
    mode = fused_model(),
    ep = fused_model(method = "ep"),
    `ep, hierarchical` = fused_model(method = "ep", theta0 = "hierarchical"),
    `ep, hierarchical, terms` = fused_model(method = "ep", theta0 = "hierarchical", terms = "auto")
  )
  rows <- Map(name = names(networks), net = networks, function(name, net) {
    result <- suppressMessages(backtest(net, models, seed = 1))
    scores <- split(result$scores[c("auc", "average_precision", "log_loss")], result$scores$model)
    scored <- !is.na(as.array(net)[, , result$periods])
    data.frame(
      network = name,
      model = names(models),
      t(vapply(scores[names(models)], colMeans, numeric(3L), na.rm = TRUE)),
      expected = vapply(result$forecasts, function(prob) sum(prob[scored], na.rm = TRUE), 0) / 10,
      seen = sum(as.array(net)[, , result$periods], na.rm = TRUE) / 10,
      row.names = NULL
    )
  })
  do.call(rbind, unname(rows))
}
