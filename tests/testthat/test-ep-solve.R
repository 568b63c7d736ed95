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
    silent <- quiet_histories(10L)
    found <- run_ep(core_ep_fit, silent, model, 10L, list(control = fused_control()), counts = 1)
    expect_equal(found$log_evidence, log(mean(weight)), tolerance = 0.02)
  }
})

# The equations of vignette("methods") for one undirected pair, with dense matrices.
textbook_ep <- function(y, lambda, start) {
  periods <- length(y)
  # The unknowns are the steps. These rows give theta less its start, and then the steps.
  rows <- rbind(lower.tri(diag(periods), diag = TRUE), diag(periods))
  x <- seq(-15, 15, by = 0.005)
  factors <- cbind(
    stats::plogis(outer(x + start, 2 * y - 1)),
    matrix(lambda / 2 * exp(-lambda * abs(x)), length(x), periods)
  )
  precision <- rep(c(0, lambda^2 / 2), each = periods)
  linear <- log_scale <- numeric(2 * periods)
  for (k in rep(seq_along(linear), 12)) {
    covariance <- solve(crossprod(rows, precision * rows))
    mean <- c(rows %*% covariance %*% crossprod(rows, linear))
    variance <- c(rows[k, ] %*% covariance %*% rows[k, ])
    cavity <- c(mean[k] / variance - linear[k], 1 / variance - precision[k])
    tilted <- exp(cavity[1] * x - cavity[2] * x^2 / 2) * factors[, k]
    first <- stats::weighted.mean(x, tilted)
    second <- stats::weighted.mean((x - first)^2, tilted)
    linear[k] <- first / second - cavity[1]
    precision[k] <- 1 / second - cavity[2]
    log_scale[k] <- log(sum(tilted) * 0.005 / sqrt(2 * pi * second)) - first^2 / second / 2
  }
  integral <- (log(det(2 * pi * covariance)) + sum(linear * mean)) / 2
  list(mean = start + mean[seq_len(periods)], log_evidence = integral + sum(log_scale))
}

test_that("the path and the evidence are those of the vignette's equations", {
  y <- c(0, 0, 1, 0, 1, 1, 1, 0, 1, 1)
  ties <- outer(1 - diag(2), y)
  net <- as_dynamic_network(ties, directed = FALSE, time_dim = 3)
  for (lambda in c(1, 4)) {
    fit <- fit_fused_network(net, "ep", lambda, theta0 = -1)
    plain <- textbook_ep(y, lambda, -1)
    expect_lt(max(abs(coef(fit, dyad = 1:2) - plain$mean)), 0.005)
    expect_lt(abs(fit$log_evidence - plain$log_evidence), 0.002)
  }
})

test_that("on a real network lambda is the sampler's, and own starts expect the links seen", {
  net <- real_network("eu_email")
  # The mean of 12,000 FFBS sweeps, with a standard error of 0.01.
  expect_equal(fit_fused_network(net, "ep")$lambda, 5.96, tolerance = 0.05)
  fit <- fit_fused_network(window(net, end = by_position(65)), "ep", theta0 = "hierarchical")
  expect_equal(sum(predict(fit)), mean(tabulate(net$links$period)[61:70]), tolerance = 0.25)
})

test_that("a pair that links often, far above its start, matches a grid", {
  for (case in list(list(rep(1, 12), 10, -16), list(c(1, 0, rep(1, 6)), 5, -15))) {
    fit <- expect_no_warning(fit_fused_network(pair_series(case[[1]]), "ep", case[[2]], case[[3]]))
    truth <- grid_posterior(case[[1]], case[[2]], case[[3]], 1, step_size = 0.02)
    expect_lt(abs(fit$log_evidence - truth$log_evidence), 0.5)
    expect_equal(predict(fit)[1, 2], truth$forecasts, tolerance = 0.1)
  }
})

test_that("thin networks fit at the peak of the evidence, down to one link in a million pairs", {
  skip_on_cran()
  for (size in list(c(300, 1000), c(3000, 2000), c(10000, 1000), c(30000, 2000))) {
    for (directed in c(TRUE, FALSE)) {
      net <- thin_network(size[1], size[2], directed = directed)
      fit <- expect_no_warning(fit_fused_network(net, "ep"))
      near <- vapply(fit$lambda * exp(-1:1 / 20), FUN.VALUE = 0, function(lambda) {
        fit_fused_network(net, "ep", lambda)$log_evidence
      })
      expect_equal(which.max(near), 2)
      expect_lt(fit$log_evidence, 0)
      expect_equal(nrow(suppressMessages(predict(fit, top = 1))), 1)
      own <- expect_no_warning(fit_fused_network(net, "ep", theta0 = "hierarchical"))
      expected <- expected_links(forecast_ahead(own, 1L), net)
      expect_equal(expected, length(net$links$from) / 12, tolerance = 0.15)
    }
  }
  expect_lt(summary(net)$density, 1e-6)
})

test_that("the lattice's derivatives by the start lead the search to the evidence's peak", {
  net <- thin_network(300, 1000, directed = FALSE)
  fit <- fit_fused_network(net, "ep", 6, "hierarchical")
  evidence <- function(shift, wider) {
    model <- path_prior(6, fit$theta0 + shift, fit$theta0_cov * wider)
    counts <- fit$table$counts
    run_ep(core_ep_fit, fit$table$histories, model, 12L, fit$settings, counts = counts)$log_evidence
  }
  others <- mapply(evidence, c(-0.2, 0.2, 0, 0), c(1, 1, 0.95, 1.05))
  expect_lt(max(others), evidence(0, 1))
})
