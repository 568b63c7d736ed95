# The scores to reach are those of independent prototypes of the same two models.
targets <- list(
  manufacturing = c(0.941, 0.964),
  eu_email = c(0.914, 0.943),
  refugees = c(0.969, 0.984)
)

for (name in names(targets)) {
  test_that(paste("forecasts of", name, "reach their targets and beat the moving average"), {
    skip_on_cran()
    models <- list(
      paper = fused_model(),
      terms = fused_model(terms = "auto"),
      precise = baseline_model(metric = "average_precision"),
      calibrated = baseline_model(metric = "log_loss")
    )
    means <- summary(backtest(real_network(name), models, seed = 1))$means
    expect_gt(means$auc[1], targets[[name]][1] - 0.005)
    expect_gt(means$auc[2], targets[[name]][2])
    expect_gt(means$average_precision[2], max(means$average_precision[3:4]))
    expect_lt(means$log_loss[2], min(means$log_loss[3:4]))
  })
}
