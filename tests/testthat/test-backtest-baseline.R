test_that("the baselines follow their definitions", {
  net <- test_network()
  ties <- as.array(net)[, , 1:23]
  rules <- c("last", "frequency", "popularity")
  models <- c(
    lapply(setNames(rules, rules), baseline_model, shrink = FALSE),
    list(average = baseline_model(rate = 0.3, shrink = FALSE), shrunk = baseline_model(rate = 0.3))
  )
  result <- backtest(net, models, holdout = 1)
  forecast <- lapply(result$forecasts, drop)
  share <- rowMeans(ties, dims = 2)
  expect_equal(forecast$last, ties[, , 23] + 0)
  expect_equal(forecast$frequency, share)
  expect_equal(forecast$average, apply(ties, 1:2, weighted.mean, 0.7^(22:0)))
  expect_equal(
    forecast$popularity,
    pexp(outer(rowSums(share), colSums(share)) / sum(share)) * (1 - diag(9))
  )
  expect_equal(result$scores$auc[5], result$scores$auc[4])
  tuned <- function(lambda) {
    backtest(
      simulate_fused_network(20, 40, lambda, seed = 1),
      list(rule = baseline_model(metric = "brier")),
      1
    )$tuned$rule[["rate"]]
  }
  expect_gt(tuned(0.5), 3 * tuned(30))
})
