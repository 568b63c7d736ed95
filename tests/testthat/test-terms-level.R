expected_at <- function(net, horizon = 1, terms = ~ memory + season) {
  sum(predict(fit_fused_network(net, lambda = 0.6, terms = terms, seed = 1), horizon))
}

test_that("office hours are kept through a change of the clocks, and open at their usual level", {
  zone <- "America/New_York"
  time <- seq(as.POSIXct("2024-03-04", zone), as.POSIXct("2024-03-11 08:00", zone), "hour")
  case <- levelled_network(ifelse(as.POSIXlt(time)$hour %in% 9:16, 0, -5), time)
  for (horizon in c(1, 4, 8)) {
    expect_equal(expected_at(case$net, horizon), case$usual, tolerance = 0.3)
  }
  expect_lt(expected_at(case$net, 9), 3)
})

test_that("one thin month of the year is forecast as thin", {
  time <- seq(as.Date("2016-01-01"), by = "month", length.out = 95)
  case <- levelled_network(-3 * (format(time, "%m") == "12"), time, 15)
  expect_lt(expected_at(case$net), case$usual / 5)
  expect_equal(expected_at(case$net, 2), case$usual, tolerance = 0.15)
})

test_that("a shock fades, a step is followed, and so is growth", {
  ratio <- function(level, horizon) {
    case <- levelled_network(level, nodes = 20)
    expected_at(case$net, horizon) / case$usual
  }
  expect_equal(ratio(c(rep(0, 29), -30), 5), 1, tolerance = 0.3)
  expect_equal(ratio(rep(c(-2, 0), c(25, 5)), 3), 1, tolerance = 0.15)
  expect_gt(ratio(-29:0 / 12, 4), 1.03)
})

test_that("a steady level is forecast more steadily than the terms alone do", {
  errors <- vapply(1:8, FUN.VALUE = c(0, 0), function(seed) {
    ties <- withr::with_seed(seed, coin_ties(0.1, 30, 40))
    fit <- fit_fused_network(ties, lambda = 1, terms = "auto", seed = 1)
    c(sum(predict(fit)), fit$stage$implied[41]) - 87
  })
  expect_lt(sqrt(mean(errors[1, ]^2)), min(5, 0.7 * sqrt(mean(errors[2, ]^2))))
})

test_that("the shift gives the count that is wanted, and is finite for none and for all", {
  logits <- c(-9, -1, 0, 4)
  weights <- c(100, 1, 2, 1)
  total <- function(count) sum(weights * plogis(logits + matching_shift(logits, weights, count)))
  expect_equal(vapply(c(0, 1.5, 60, 500), total, 0), c(0.05, 1.5, 60, 103.95), tolerance = 1e-6)
})

test_that("the terms follow the growth of world trade", {
  skip_on_cran()
  net <- real_network("fao_trade")
  result <- backtest(net, list(terms = fused_model(lambda = 0.6, terms = "auto")), 4, seed = 1)
  expect_lt(mean(result$scores$log_loss), 0.205)
  expect_equal(sum(result$forecasts$terms), sum(net$links$period > 31), tolerance = 0.04)
})
