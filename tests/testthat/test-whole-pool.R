test_that("a statistic that the draws miss follows its own series", {
  # Twelve new triangles in each period give all nodes nearly the same degree.
  ties <- withr::with_seed(1, replicate(30, {
    group <- sample(rep(1:12, 3))
    outer(group, group, "==") | matrix(runif(36^2) < 0.01, 36)
  }))
  net <- as_dynamic_network(no_loops(ties), directed = TRUE, time_dim = 3)
  seen <- mean(describe_periods(net, 1:30)$statistics["degree_sd", ])
  ahead <- quietly(forecast(net, 2, lambda = 3, terms = ~memory, seed = 1))
  expect_warning(simulate(ahead$fit, 2, 1, horizon = 1), "missed their .*degree_sd")
  expect_equal(rowMeans(ahead$draws["degree_sd", , ]), c(seen, seen), tolerance = 0.15)
})

test_that("a pool is a mixture that keeps the draws' order, and each statistic's range", {
  net <- blank_network(4, 1, "directed")
  drawn <- rbind(links = c(10:1, 10:1) / 10, reciprocity = c(NA, 1:19 / 100))
  pool <- list(centre = c(9, 2), scale = c(0, 0), share = c(0.25, 1))
  pool <- c(pool, row_scales(drawn, net))
  pooled <- pool_described(list(statistics = drawn), pool, net)$statistics
  expect_equal(sum(pooled[1, ] == 12), 5)
  expect_false(is.unsorted(pooled[1, order(drawn[1, ], pooled[1, ])]))
  expect_equal(pooled[2, ], c(NA, rep(1, 19)))
})

test_that("empty weekends do not widen a weekday, and an empty last period is not the future", {
  week <- levelled_network(rep(c(0, 0, 0, 0, 0, -30, -30), 8), as.Date("2024-01-01") + 0:55, 20)
  links <- function(net, h) {
    rows <- quietly(forecast(net, h, level = 0.9, lambda = 1, terms = ~ memory + season, seed = 1))
    subset(rows$statistics, statistic == "links")
  }
  rows <- links(week$net, 6)
  expect_lt(rows$upper[1] - rows$lower[1], 5 * sqrt(week$usual))
  expect_lt(rows$median[6], 2)
  case <- levelled_network(c(rep(0, 19), -30))
  expect_gte(links(case$net, 5)$upper[5], case$usual)
})

test_that("a statistic keeps a cycle of its own, which the number of links lacks", {
  withr::local_seed(1)
  ties <- replicate(31, matrix(sample(rep(1:0, c(80, 320))), 20))
  for (period in seq(4, 31, 4)) {
    ties[2:20, , period][sample(which(ties[2:20, , period] == 1), 16)] <- 0
    ties[1, , period] <- 1
  }
  net <- as_dynamic_network(no_loops(ties), directed = TRUE, time_dim = 3)
  own <- list(sent = function(x) sum(as.array(x)[1, , 1]))
  ahead <- quietly(forecast(net, 2, lambda = 1, terms = ~memory, statistics = own, seed = 1))
  medians <- subset(ahead$statistics, statistic == "sent")$median
  expect_true(medians[1] > 15 && medians[2] < 8)
})
