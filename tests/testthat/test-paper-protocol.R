test_that("the study gathers what its separate steps give", {
  withr::local_pdf(NULL)
  net <- simulate_trading_network(12, 40, links = 40, change = 20, seed = 1)
  sampler <- fused_model(method = "ffbs", iter = 20, warmup = 20)
  study <- quietly(paper_protocol(net, c(0.5, 2, 5), holdout = 3, sampler, tergm = NULL, seed = 1))
  alone <- quietly(backtest(net, list(cv = fused_model(lambda = c(0.5, 2, 5))), holdout = 3))
  expect_equal(study$lambda[["cv"]], alone$tuned$cv[["lambda"]])
  expect_equal(study$scores$log_loss[1:3], alone$scores$log_loss)
  expect_equal(study$means$model, c("Bregman-CV", "Bregman-BIC", "FFBS"))
  expect_equal(study$changes, change_points(fit_fused_network(net, lambda = study$lambda[["cv"]])))
  expect_output(print(study), "synthetic")
  for (type in c("auc", "cv", "bic", "roc", "clustering", "changes")) {
    expect_match(plot(study, type)$labels$title, "synthetic")
  }
})

test_that("a study prints, with the curves of a fit to the periods before the holdout", {
  net <- simulate_trading_network(12, 30, links = 40, change = 15, seed = 1)
  grid <- c(0.2, 1, 3, 9)
  study <- quietly(paper_protocol(net, grid, holdout = 2, sampler = NULL, tergm = NULL))
  expect_equal(study$tuning$cv, quietly(fit_fused_network(head(net, 28), lambda = grid))$tuning)
  expect_snapshot(timeless(study, "means"))
})
