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

test_that("the plain model is glm() of every period, with its forecasts", {
  withr::local_seed(1)
  net <- test_network(gaps = TRUE, nodes = 12, periods = 50)
  x <- array(rnorm(144 * 50, 100), c(12, 12, 50))
  age <- rnorm(12)
  links <- all_links(net)
  rows_of <- function(period) {
    data.frame(
      tie = if (period <= 50) observed_ties(net, links, period) else NA,
      last = observed_ties(net, links, period - 1),
      reverse = observed_ties(net, reverse_ties(links), period - 1),
      x = x[cbind(links$from, links$to, period - 1)],
      age = age[links$from],
      period = period
    )
  }
  rows <- stack_frames(lapply(2:50, rows_of))
  plain <- glm(tie ~ ., binomial, rows)
  fit <- quick_fit(
    net,
    terms = ~ edges + memory(1) + delrecip(1) + edgecov(x) + nodeocov(age) + timecov - fused
  )
  expect_equal(unname(coef(fit)), unname(coef(plain)), tolerance = 1e-3)
  expect_equal(2 * nobs(fit), nobs(plain))
  expected <- unname(predict(plain, rows_of(51), "response"))
  known <- !is.na(expected)
  expect_equal(predict(fit)[link_cells(links, net)][known], expected[known], tolerance = 1e-3)
  expect_output(print(summary(fit)), "Plain logistic regression: 6.*intercept")
  expect_equal(dim(quietly(forecast(fit, 3, 10, seed = 1))$draws)[2], 3)

  rows <- rbind(
    rows[c("tie", "age")],
    data.frame(tie = observed_ties(net, links, 1), age = age[links$from])
  )
  static <- quick_fit(net, terms = ~ nodeocov(age) - fused)
  expect_equal(unname(coef(static)), unname(coef(glm(tie ~ age, binomial, rows))), tolerance = 1e-3)
})

test_that("the plain model has btergm's coefficients on its alliances", {
  skip_on_cran()
  skip_if_not_installed("btergm")
  data <- new.env()
  utils::data("alliances", package = "btergm", envir = data)
  waves <- data$allyNet[1:8]
  contiguity <- data$contigMat
  rlang::local_bindings(waves = waves, contiguity = contiguity, .env = globalenv())
  formula <- waves ~ edges + memory(type = "autoregression") + edgecov(contiguity)
  theirs <- suppressWarnings(btergm::btergm(formula, R = 1, verbose = FALSE))
  fit <- quick_fit(waves, terms = ~ memory(1) + edgecov(contiguity) - fused)
  expect_lt(max(abs(coef(fit) / btergm::coef(theirs) - 1)), 0.01)
})
