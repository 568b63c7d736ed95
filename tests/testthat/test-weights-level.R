total_of <- function(net, h = 1) {
  ahead <- quietly(forecast(net, h, 100, 0.9, lambda = 1, terms = ~memory, seed = 1))
  ahead$statistics[ahead$statistics$statistic == "total_weight", ]
}

test_that("the levels are those that were put in, whichever links are there", {
  level <- withr::with_seed(2, rnorm(30))
  net <- levelled_weights(level)
  found <- weight_levels(net)
  expect_lt(sd(found[-(1:2)] - level[-(1:2)]), 0.12)
  expect_identical(weight_levels(head(net, 20)), found[1:20])
})

test_that("weights follow the week", {
  totals <- total_of(levelled_weights(log(rep(c(1, 1, 1, 1, 1, 0.2, 0.2), 6))), 6)$median
  expect_equal(totals[1] / totals[6], 5, tolerance = 0.3)
})

test_that("weights follow a step, up or down, and their intervals are soon narrow again", {
  for (step in log(c(0.01, 100))) {
    net <- levelled_weights(rep(c(0, step), c(35, 5)))
    usual <- mean(period_weights(net)[36:40])
    total <- total_of(net)
    expect_true(total$lower < usual && usual < total$upper)
    expect_equal(total$median, usual, tolerance = 0.3)
    bounds <- predict(quick_fit(net), type = "weight", top = 20, interval = TRUE)
    expect_lt(max(bounds$upper / bounds$lower), 10)
  }
})

test_that("one wild weight leaves the drawn total near the expected one", {
  net <- levelled_weights(numeric(40))
  net$weights[match(25, net$links$period)] <- 2e5
  fit <- quick_fit(net, terms = ~memory)
  drawn <- vapply(simulate(fit, 300, 1, horizon = 1), function(own) sum(own$weights), 0)
  expected <- sum(predict(fit, type = "weight", top = 1000)$expected)
  expect_equal(mean(drawn), expected, tolerance = 0.1)
})
