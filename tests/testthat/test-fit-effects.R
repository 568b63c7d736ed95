test_that("average effects are the mean changes in the forecasts", {
  case <- switching_case()
  x <- case$x
  age <- sqrt(1:30)
  fit <- quick_fit(case$net, terms = ~ memory + edgecov(x) + nodeocov(age))
  for (horizon in c(1, 3)) {
    mean_under <- function(...) sum(predict(fit, horizon, scenario = list(...))) / 870
    effects <- average_effects(fit, h = horizon)
    expect_equal(effects$term, c("edgecov.x", "nodeocov.age"))
    expect_equal(effects$estimate[1], mean_under(x = 1) - mean_under(x = 0))
    expect_equal(
      effects$estimate[2],
      (mean_under(age = age + 1e-4) - mean_under()) / 1e-4,
      tolerance = 1e-3
    )
    scenario <- average_effects(fit, list(x = 1), horizon)
    expect_equal(scenario$estimate, mean_under(x = 1) - mean_under())
  }
  truth <- mean((plogis(case$others + 1) - plogis(case$others))[!diag(30)])
  effects <- average_effects(fit, level = 99)
  expect_true(all(
    effects$conf.low < c(truth, 0),
    c(truth, 0) < effects$conf.high,
    effects$conf.low[1] > 0
  ))
  expect_equal(autoplot(effects)$data$conf.low, tidy(effects)$conf.low)
  expect_refusal(average_effects(quick_fit(case$net)), "needs covariates")
})
