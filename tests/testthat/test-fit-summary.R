test_that("a mode prints where its lambda came from, and its largest changes", {
  net <- simulate_trading_network(12, 30, links = 40, change = 15, seed = 1)
  expect_snapshot({
    fit_fused_network(net, lambda = 2)
    fit_fused_network(net, lambda = "bic")
    summary(fit_fused_network(net))
  })
  fit <- fit_fused_network(net, lambda = 1)
  expect_equal(summary(fit)$changes$fraction, sort(change_points(fit)$fraction, TRUE)[1:5])
})

test_that("terms, draws and failed pairs each have their section", {
  net <- test_network(gaps = TRUE)
  expect_snapshot(transform = without_digits, {
    summary(fit_fused_network(net, lambda = 1, terms = ~ nodecov(1:9), seed = 1))
    summary(short_run(net, monitor = 1:2, lambda = 2, iter = 2000))
    short_run(net)
  })
  control <- fused_control(max_steps = 1, tolerance = 1e-300)
  expect_snapshot(transform = without_digits, {
    summary(fit_fused_network(history_network("s001133"), lambda = 1, control = control))
  })
})
