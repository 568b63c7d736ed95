ep_fit <- function(net, ...) {
  fusednet::fit_fused_network(net, "ep", ...)
}

test_that("paths and forecasts match the reference posteriors, on both code paths", {
  cases <- read_fixture("posterior_cases")
  paths <- read_fixture("posterior_paths")
  for (case in split(cases, cases$case)) {
    for (simd in c(TRUE, FALSE)) {
      net <- history_network(case$history)
      fit <- ep_fit(net, case$lambda, case_theta0(case), control = list(simd = simd))
      truth <- as.matrix(paths[paths$case == case$case, -(1:2)])
      expect_lt(max(abs(predict(fit)[cbind(1:2, 2:1)] - c(case$next_ij, case$next_ji))), 0.003)
      expect_lt(max(abs(coef(fit, dyad = 1:2) - truth[, 1:3]) / truth[, 4:6]), 0.02)
      expect_lt(max(abs(coef(fit, dyad = 1:2, type = "sd") / truth[, 4:6] - 1)), 0.05)
    }
  }
})

test_that("the plain twin gives the same fit", {
  for (kind in c("directed", "undirected")) {
    net <- test_network(kind, gaps = TRUE, nodes = 6, periods = 15)
    fits <- lapply(c(TRUE, FALSE), function(simd) ep_fit(net, 2, control = list(simd = simd)))
    expect_equal(coef(fits[[1]]), coef(fits[[2]]), tolerance = 1e-4)
    expect_equal(fits[[1]]$log_evidence, fits[[2]]$log_evidence, tolerance = 1e-5)
  }
})

test_that("the evidence and the forecasts of a pair match a grid, with gaps and without links", {
  for (ties in list(c(1, NA, 1, 1, 0, NA, NA, 1), rep(0, 30), c(NA, NA, 0, 0, 0, 1))) {
    truth <- grid_posterior(ties, 2.5, -2, horizons = c(1, 6))
    fit <- ep_fit(pair_series(ties), 2.5, -2)
    allowed <- if (1 %in% ties) 0.05 else 0.002
    expect_lt(abs(fit$log_evidence - truth$log_evidence), allowed)
    expect_equal(c(predict(fit)[1, 2], predict(fit, 6)[1, 2]), truth$forecasts, tolerance = 0.03)
  }
})

test_that("each pair gets the answer that it would get alone", {
  each_kind(function(net) {
    fit <- ep_fit(net, 3)
    pairs <- all_pairs(net)
    for (k in c(1, 2, 7, 8, length(pairs$from))) {
      pair <- take(pairs, k)
      alone <- ep_fit(select_nodes(net, c(pair$from, pair$to)), 3, fit$theta0)
      own <- list(from = 1L, to = 2L)
      expect_equal(c(pair_paths(fit, pair)), c(pair_paths(alone, own)))
      expect_equal(c(pair_paths(fit, pair, "sd")), c(pair_paths(alone, own, "sd")))
      expect_equal(fit_forecaster(fit, 2L, 1L)$prob(pair), fit_forecaster(alone, 2L, 1L)$prob(own))
    }
  })
})

test_that("neither threads, seeds nor the order of the nodes change a fit", {
  net <- test_network(gaps = TRUE, nodes = 12, periods = 15)
  withr::local_seed(1)
  before <- .Random.seed
  fit <- ep_fit(net, theta0 = "hierarchical", threads = 1)
  expect_identical(.Random.seed, before)
  expect_identical(ep_fit(net, theta0 = "hierarchical", threads = 2), fit)
  expect_equal(predict(ep_fit(net[12:1, 12:1, ], 3))[12:1, 12:1], predict(ep_fit(net, 3)))
})

test_that("all that works on a sampled fit works, and agrees with it", {
  net <- test_network(gaps = TRUE, nodes = 7, periods = 16)
  monitor <- cbind(c(5, 1), c(3, 4))
  fit <- ep_fit(net, theta0 = "hierarchical", monitor = monitor)
  sampled <- short_run(net, iter = 2500, warmup = 100, theta0 = "hierarchical", monitor = monitor)
  expect_identical(sampled[c("theta0", "theta0_cov")], fit[c("theta0", "theta0_cov")])
  expect_equal(fit$lambda, sampled$lambda, tolerance = 0.1)
  expect_lt(max(abs(predict(fit, 2) - predict(sampled, 2))), 0.03)
  expect_lt(mean(abs(coef(fit) - coef(sampled)) / coef(sampled, type = "sd")), 0.1)
  expect_lt(max(abs(coef(fit, type = "sd") / coef(sampled, type = "sd") - 1)), 0.2)
  expect_equal(change_points(fit), change_points(sampled), tolerance = 0.05)
  expect_equal(logLik(fit), logLik(sampled), tolerance = 0.03)
  expect_equal(predict(fit, interval = TRUE), predict(sampled, interval = TRUE), tolerance = 0.12)
  expect_equal(confint(fit, dyad = c(5, 3)), confint(sampled, dyad = c(5, 3)), tolerance = 0.15)
  draws <- variable_draws(fit)
  expect_identical(dimnames(draws), dimnames(variable_draws(sampled)))
  moves <- function(draws) sd(draws[, , "theta[5,3,9,2]"] - draws[, , "theta[5,3,5,2]"])
  expect_equal(moves(draws), moves(variable_draws(sampled)), tolerance = 0.15)
  expect_equal(dim(variable_draws(update(fit, iter = 10)))[1:2], c(1010, 2))
  expect_s3_class(simulate(fit, seed = 1)[[1]], "dynamic_network")
  for (type in c("lambda", "trace", "density", "changes", "forecast")) {
    expect_s3_class(autoplot(fit, type), "ggplot")
  }
  expect_s3_class(autoplot(fit, dyad = 1:2), "ggplot")
})

test_that("the stored log-likelihood is that of the mean paths", {
  each_kind(function(net) {
    fit <- ep_fit(net, 2)
    expect_equal(c(logLik(fit)), mean_log_likelihood(fit))
    expect_equal(c(logLik(replace(fit, "log_likelihood", list(NULL)))), mean_log_likelihood(fit))
  })
})

test_that("an update is the fit of the longer network", {
  net <- test_network(gaps = TRUE, periods = 16)
  grown <- update(ep_fit(window(net, end = 13), monitor = cbind(1, 2)), window(net, start = 14))
  expect_equal(predict(grown), predict(ep_fit(net)))
})

test_that("networks with next to no data have a posterior", {
  for (histories in list("s0", "s3", c("s000", "s000", "s000"), c("s333", "s333", "s333"))) {
    for (theta0 in c("empirical", "hierarchical")) {
      expect_no_warning(fit <- ep_fit(history_network(histories), theta0 = theta0))
      expect_true(all(is.finite(c(coef(fit), predict(fit, 1e6), tidy(fit)$estimate))))
    }
  }
})

test_that("what has not converged is reported, and what cannot work is refused", {
  net <- test_network()
  expect_warning(fit <- ep_fit(net, 1, control = list(max_passes = 2)), "did not converge")
  expect_gt(nrow(suppressWarnings(summary(fit))$unconverged), 10)
  expect_warning(ep_fit(net, gamma_prior(1e4, 1e6)), "the least that this method allows")
  expect_warning(ep_fit(net, 2, warmup = 10), "warmup")
  expect_refusal(ep_fit(net, 0.1), "at least 0.25")
  expect_refusal(ep_fit(net, "cv"), "one number or a gamma_prior")
  expect_refusal(fit_fused_network(net, theta0 = "hierarchical"), "the mode does not have")
})

test_that("a fit and its summary print", {
  fit <- ep_fit(test_network(), theta0 = "hierarchical")
  expect_snapshot(fit, transform = without_digits)
  expect_snapshot(summary(fit), transform = without_digits)
})
