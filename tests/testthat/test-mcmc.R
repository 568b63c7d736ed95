monte_carlo_error <- function(draws) {
  sd(draws) / sqrt(mixing(draws)[["ess"]])
}

test_that("both samplers match the reference posteriors, on both code paths", {
  skip_on_cran()
  cases <- read_fixture("posterior_cases")
  paths <- read_fixture("posterior_paths")
  runs <- expand.grid(
    case = cases$case,
    method = c("ffbs", "direct"),
    simd = c(TRUE, FALSE),
    stringsAsFactors = FALSE
  )
  for (run in split(runs, seq_len(nrow(runs)))) {
    case <- cases[run$case, ]
    fit <- short_run(
      history_network(case$history),
      run$method,
      iter = if (run$simd) 15000 else 5000,
      warmup = 1000,
      lambda = case$lambda,
      theta0 = case_theta0(case),
      monitor = cbind(1, 2),
      control = list(simd = run$simd)
    )
    draws <- monitored_draws(fit, list(from = 1, to = 2))
    error <- 4 * apply(draws, 3:4, monte_carlo_error) + 0.01
    truth <- as.matrix(paths[paths$case == run$case, -(1:2)])
    expect_true(all(abs(coef(fit, dyad = 1:2) - truth[, 1:3]) < error))
    expect_true(all(abs(coef(fit, dyad = 1:2, type = "sd") - truth[, 4:6]) < error))
    last <- expected_statistics(matrix(draws[, , dim(draws)[3], ], ncol = 3))
    error <- 4 * monte_carlo_error(matrix(last[, 1], ncol = 2)) + 0.002
    expect_lt(max(abs(predict(fit)[cbind(1:2, 2:1)] - c(case$next_ij, case$next_ji))), error)
  }
})

test_that("both samplers match the reference posterior of lambda", {
  skip_on_cran()
  case <- read_fixture("lambda_case")
  net <- history_network(unlist(case[5:7]))
  for (method in c("ffbs", "direct")) {
    fit <- short_run(
      net,
      method,
      15000,
      1000,
      lambda = gamma_prior(case$shape, case$rate),
      theta0 = "zero"
    )
    draws <- lambda_draws(fit)
    expect_lt(
      max(abs(c(fit$lambda - case$mean, sd(draws) - case$sd))),
      4 * monte_carlo_error(draws) + 0.01
    )
  }
})

test_that("an undirected pair with a gap matches quadrature, at any horizon", {
  ties <- array(0, c(2, 2, 4))
  ties[1, 2, ] <- ties[2, 1, ] <- c(1, NA, 1, 1)
  grid <- seq(-14, 14, by = 0.04)
  step <- exp(-1.5 * abs(outer(grid, grid, "-")))
  mass <- exp(-1.5 * abs(grid + 1)) * plogis(grid)
  mass <- step %*% (step %*% step %*% mass * plogis(grid)) * plogis(grid)
  ahead <- Reduce(function(mass, k) step %*% mass, 1:6, mass, accumulate = TRUE)[-1]
  cumulative <- cumsum(ahead[[6]]) / sum(ahead[[6]])
  for (method in c("ffbs", "direct")) {
    fit <- short_run(
      as_dynamic_network(ties, directed = FALSE),
      method,
      30000,
      lambda = 1.5,
      theta0 = -1
    )
    expect_equal(coef(fit, dyad = 1:2)[4], weighted.mean(grid, mass), tolerance = 0.05)
    for (horizon in c(1, 6)) {
      expect_equal(
        predict(fit, horizon)[1, 2],
        weighted.mean(plogis(grid), ahead[[horizon]]),
        tolerance = 0.015
      )
    }
    interval <- predict(fit, 6, interval = TRUE, level = 0.5)
    expect_equal(
      c(interval$lower, interval$upper),
      plogis(approx(cumulative, grid, c(0.25, 0.75), ties = min)$y),
      tolerance = 0.03
    )
  }
})

test_that("lambda is recovered and mixes, on 20 nodes of Simulation 1", {
  skip_on_cran()
  net <- simulate_fused_network(20, 201, lambda = 12, seed = 1)
  fit <- short_run(net, iter = 600, warmup = 100, chains = 1, theta0 = "zero")
  expect_true(confint(fit)[1] < 12 && confint(fit)[2] > 12)
  expect_gt(mixing(lambda_draws(fit))[["ess"]] / 6, 10)
})

test_that("threads change no draw, and more draws continue the same chain", {
  each_kind(function(net) {
    for (method in c("ffbs", "direct")) {
      run <- function(...) short_run(net, method, monitor = cbind(4:3, 1:2), ...)
      whole <- run(iter = 30, threads = 1)
      expect_identical(run(iter = 30, threads = 2), whole)
      expect_identical(quietly(update(run(iter = 13), iter = 17))$chains, whole$chains)
    }
  })
})

test_that("the draws kept of all pairs are bounded, and thinned alike when continued", {
  net <- test_network(nodes = 200, periods = 2)
  run <- function(iter) {
    short_run(net, iter = iter, warmup = 0, chains = 1, control = list(forecast_draws = 10))
  }
  long <- run(70)
  expect_lte(length(long$chains[[1]]$last_theta), 10 * 3 * choose(200, 2))
  expect_identical(quietly(update(run(15), iter = 55))$chains, long$chains)
  expect_refusal(short_run(net, iter = 1e9, monitor = cbind(1, 2)), "GiB")
})

test_that("extreme penalties and starts stay finite", {
  for (method in c("ffbs", "direct")) {
    for (lambda in c(1e-4, 1e8)) {
      fit <- short_run(
        test_network(gaps = TRUE),
        method,
        300,
        lambda = lambda,
        theta0 = c(100, -100, 100)
      )
      expect_true(all(is.finite(c(coef(fit), predict(fit, 3)))))
    }
  }
})

test_that("summaries agree with the monitored draws, and any pair has an interval", {
  net <- test_network(gaps = TRUE)
  fit <- short_run(net, iter = 4000, warmup = 300, monitor = cbind(c(5, 1), c(3, 4)))
  draws <- variable_draws(fit)
  expect_equal(coef(fit, dyad = c(5, 3))[7, 1], mean(draws[, , "theta[5,3,7,1]"]))
  expect_equal(
    coef(fit, dyad = c(4, 1), type = "sd")[9, 1],
    sd(draws[, , "theta[1,4,9,2]"]),
    tolerance = 1e-3
  )
  monitored <- confint(fit, dyad = c(5, 3), level = 0.8)
  expect_equal(monitored$upper[7], quantile(draws[, , "theta[5,3,7,1]"], 0.9, names = FALSE))
  afresh <- confint(short_run(net, iter = 1000, warmup = 300), dyad = c(5, 3), level = 0.8)
  errors <- c(afresh$lower - monitored$lower, afresh$upper - monitored$upper)
  expect_lt(mean(abs(errors)), 0.06 * mean(monitored$upper - monitored$lower))
  likelihood <- with(
    augment(short_run(test_network("undirected", TRUE))),
    sum(dbinom(link, 1, .fitted, log = TRUE), na.rm = TRUE)
  )
  expect_equal(c(logLik(short_run(test_network("undirected", TRUE)))), likelihood)
})

test_that("poor mixing is reported with a remedy", {
  expect_warning(
    fit_fused_network(test_network(), "direct", iter = 30, warmup = 0, seed = 1),
    "update(fit, iter",
    fixed = TRUE
  )
  expect_no_warning(fit_fused_network(history_network("s0312"), "ffbs", lambda = 2, seed = 1))
})

test_that("the draws of a pair that was not monitored match quadrature", {
  cases <- read_fixture("posterior_cases")
  paths <- read_fixture("posterior_paths")
  for (case in split(cases, cases$case)) {
    net <- history_network(case$history)
    fit <- short_run(net, lambda = case$lambda, theta0 = case_theta0(case))
    draws <- path_draws(fit, list(from = 1L, to = 2L))
    truth <- paths[paths$case == case$case, ]
    ess <- apply(draws, c(3, 1), function(x) mixing(matrix(x, ncol = 8))[["ess"]])
    sd <- as.matrix(truth[startsWith(names(truth), "sd")])
    errors <- apply(draws, c(3, 1), mean) - as.matrix(truth[startsWith(names(truth), "mean")])
    expect_true(all(abs(errors) < 0.01 + 4 * sd / sqrt(ess)))
    expect_true(all(abs(apply(draws, c(3, 1), sd) - sd) < 0.01 + 4 * sd / sqrt(ess)))
  }
})

test_that("at a fixed lambda equal histories are sampled once, and monitored pairs apart", {
  ties <- array(0, c(40, 40, 6))
  ties[cbind(1:3, 4:6, 2)] <- 1
  net <- as_dynamic_network(ties)
  fit <- short_run(net, iter = 1500, lambda = 2, theta0 = c(-2, -2, 1), monitor = cbind(1:2, 4:5))
  expect_equal(unit_count(fit), 4)
  draws <- variable_draws(fit)
  expect_lt(abs(cor(c(draws[, , "theta[1,4,2,1]"]), c(draws[, , "theta[2,5,2,1]"]))), 0.1)
  expect_equal(c(logLik(fit)), mean_log_likelihood(fit))
  approximate <- fit_fused_network(net, "ep", 2, c(-2, -2, 1))
  expect_equal(predict(fit), predict(approximate), tolerance = 0.1)
  expect_equal(change_points(fit), change_points(approximate), tolerance = 0.15)
})

test_that("own starts go on with the chain, and both samplers agree with a grid", {
  net <- test_network("undirected", periods = 8)
  for (method in c("ffbs", "direct")) {
    run <- function(iter) short_run(net, method, iter, theta0 = "hierarchical", lambda = 3)
    expect_identical(quietly(update(run(13), iter = 17))$chains, run(30)$chains)
    fit <- run(4000)
    ties <- as.array(net)[1, 2, ]
    truth <- grid_posterior(ties, 3, fit$theta0, 1, sqrt(c(fit$theta0_cov)))
    expect_equal(predict(fit)[1, 2] / truth$forecasts, 1, tolerance = 0.1)
  }
})
