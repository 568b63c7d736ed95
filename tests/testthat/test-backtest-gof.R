test_that("the bands hold 95% of the simulations", {
  # With so large a lambda, every link is a coin toss.
  fit <- fit_fused_network(test_network("undirected", nodes = 20), lambda = 1e6, theta0 = "zero")
  rows <- goodness_of_fit(fit, nsim = 600, periods = 1, seed = 1)$statistics
  density <- unlist(rows[rows$statistic == "density", c("lower", "upper")], use.names = FALSE)
  expect_lt(max(abs(190 * density - qbinom(c(0.025, 0.975), 190, 0.5))), 3)
})

test_that("a check prints its means", {
  fit <- fit_fused_network(test_network(), lambda = 1)
  expect_snapshot(goodness_of_fit(fit, nsim = 10, periods = c(5, 15), seed = 1))
})

test_that("a fit with terms is judged by the forecasts that a backtest makes", {
  net <- test_network(gaps = TRUE)
  fit <- fit_fused_network(net, lambda = 1, terms = ~memory, seed = 1)
  check <- goodness_of_fit(fit, nsim = 3000, periods = by_position(c(24, 23)), seed = 1)
  model <- list(terms = fused_model(lambda = 1, terms = ~memory, seed = 1))
  prob <- backtest(net, model, holdout = 2)$forecasts$terms
  expected <- vapply(1:2, function(k) mean(prob[, , k][!is.na(scored_ties(net, 22 + k))]), 0)
  density <- check$statistics[check$statistics$statistic == "density", ]
  expect_equal(density$observed, network_statistics(net)$density[23:24])
  expect_lt(max(abs(density$mean - expected)), 0.015)
  nodes <- rowsum(check$degrees[c("observed", "mean")], check$degrees$statistic)
  expect_equal(unlist(nodes, use.names = FALSE), rep(8.5, 4))
  expect_output(print(check), "forecast from the periods before")
  expect_equal(ggplot2::layer_data(autoplot(check, "degrees"), 2)$y, check$degrees$observed)
})

test_that("periods too early for a forecast are judged without the terms, with a warning", {
  fit <- fit_fused_network(test_network(), lambda = 1, terms = ~memory, seed = 1)
  expect_warning(goodness_of_fit(fit, nsim = 2, periods = 3), "ignores the fit's terms")
})

test_that("a check gives its tables, and their means over the periods", {
  fit <- fit_fused_network(test_network(), lambda = 1)
  check <- goodness_of_fit(fit, nsim = 10, periods = c(5, 15), seed = 1)
  expect_equal(tidy(check), check$statistics, ignore_attr = "row.names")
  expect_equal(tidy(check, "degrees"), check$degrees, ignore_attr = "row.names")
  expect_identical(as.data.frame(check), tidy(check))
  expect_equal(summary(check)$simulated, aggregate(mean ~ statistic, tidy(check), mean)$mean)
  expect_refusal(tidy(check, "nodes"), "`type` must be one of")
})
