test_that("a backtest prints its scores, differences and problems", {
  models <- list(
    average = baseline_model(rate = 0.3),
    last = baseline_model("last"),
    broken = function(past) stop("no luck")
  )
  expect_snapshot({
    result <- timeless(backtest(test_network(), models, holdout = 3))
    result
    summary(result, reference = "last", level = 0.9)
    unname(models[1:2])
    fused_model()
    btergm_model()
  })
})
