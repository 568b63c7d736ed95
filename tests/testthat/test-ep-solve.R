test_that("the hierarchical start is recovered from data that have it", {
  withr::local_seed(1)
  blank <- blank_network(70, 30, "directed")
  covariance <- matrix(c(4, 3, -2, 3, 4, -2, -2, -2, 2), 3)
  theta <- c(-4, -4, 3) + crossprod(chol(covariance), matrix(rnorm(3 * total_pairs(blank)), 3))
  net <- draw_network(blank, function(period) theta <<- theta + laplace_walk(length(theta), 8))
  fit <- fit_fused_network(net, "ep", theta0 = "hierarchical")
  expect_equal(fit$theta0, c(-4, -4, 3), tolerance = 0.05)
  expect_equal(fit$theta0_cov, covariance, tolerance = 0.15)
  expect_equal(fit$lambda, 8, tolerance = 0.1)
  expect_gt(fit$log_evidence, fit_fused_network(net, "ep")$log_evidence + 500)
})

test_that("the lattice matches the prior's own draws for a directed pair that never links", {
  withr::local_seed(1)
  own <- matrix(c(6, 5, -4, 5, 6, -4, -4, -4, 3.5), 3)
  for (model in list(path_prior(3, c(-4, -4.5, 4)), path_prior(6, c(-6, -6, 5), own))) {
    root <- if (is.null(start_covariance(model))) diag(0, 3) else chol(own)
    theta <- model$mean + crossprod(root, matrix(rnorm(3e5), 3))
    weight <- 1
    for (period in 1:10) {
      theta <- theta + laplace_walk(length(theta), model$lambda)
      weight <- weight / (1 + exp(theta[1, ]) + exp(theta[2, ]) + exp(colSums(theta)))
    }
    ahead <- link_probabilities(theta + laplace_walk(length(theta), model$lambda))
    ratio <- silent_forecasts(model, 10L, 1L) / (ahead %*% weight / sum(weight))
    expect_lt(max(abs(ratio - 1)), 0.03)
    silent <- list(offsets = 0:1, runs = 80L)
    node <- run_ep(core_ep_fit, silent, model, 10L, list(control = fused_control()), counts = 1)
    expect_equal(node$log_evidence, log(mean(weight)), tolerance = 0.02)
  }
})

test_that("on a real network lambda is the sampler's, and own starts expect the links seen", {
  net <- real_network("eu_email")
  # The mean of 12,000 FFBS sweeps, with a standard error of 0.01.
  expect_equal(fit_fused_network(net, "ep")$lambda, 5.96, tolerance = 0.05)
  fit <- fit_fused_network(window(net, end = by_position(65)), "ep", theta0 = "hierarchical")
  expect_equal(sum(predict(fit)), mean(tabulate(net$links$period)[61:70]), tolerance = 0.25)
})
