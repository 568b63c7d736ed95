test_that("a backtest scores predict()'s weights, dense or sparse and at any horizon", {
  net <- weighed_network(gaps = TRUE, whole = TRUE, nodes = 14)
  seen <- na.omit(as.data.frame(tail(net, 1)))
  for (horizon in 1:2) {
    models <- list(own = fused_model(lambda = 1, terms = ~weights), rule = baseline_model("last"))
    result <- backtest(net, models, 2, 1, 1, horizon = horizon, sparse = horizon == 2, level = 0.8)
    fit <- quick_fit(head(net, 24 - horizon), terms = ~weights)
    ahead <- predict(fit, horizon, "weight", pairs = seen[1:2], interval = TRUE, level = 0.8)
    scores <- result$weight_scores
    expect_equal(scores$model, rep(c("own", "last weight", "average weight"), each = 2))
    expect_equal(scores$log_error[2], mean(abs(log(seen$weight / ahead$weight))))
    expect_equal(scores$coverage[2], mean(seen$weight >= ahead$lower & seen$weight <= ahead$upper))
  }
  expect_equal(summary(result)$weight_means$log_error[1], mean(scores$log_error[1:2]))
  expect_output(print(result), "coverage of 80% intervals")
  expect_output(print(summary(result)), "average weight")
  expect_refusal(backtest(net, list(`last weight` = fused_model())), "is taken")
})

test_that("the simple rules equal their definitions, and are tuned before the holdout", {
  net <- weighed_network(gaps = TRUE)
  rows <- na.omit(as.data.frame(weighted_links(net)))
  past <- rows[rows$period <= 22, ]
  now <- rows[rows$period == 24, ]
  centre <- median(log(past$weight[!duplicated(past[1:2])]))
  error <- function(rate, prior) {
    forecasts <- mapply(now$from, now$to, FUN = function(i, j) {
      own <- past[past$from == i & past$to == j, ]
      kept <- (1 - rate)^(22 - own$period)
      last <- c(centre, log(own$weight))[nrow(own) + 1]
      if (rate == 1) last else weighted.mean(c(centre, log(own$weight)), c(prior, kept))
    })
    mean(abs(log(now$weight) - forecasts))
  }
  found <- matrix(average_weight_errors(net, 24L, 2L), ncol = 4)
  fifth <- 1 + match(0.2, backtest_constants$rates)
  expected <- c(error(1, 0), error(0.2, 0.05), error(0.2, 1))
  expect_equal(c(found[1, 1], found[fifth, c(2, 4)]), expected)
  before <- judge_weight_rules(net, 22:24, 1L)
  net$weights[net$links$period > 22] <- 1000
  expect_identical(judge_weight_rules(net, 22:24, 1L)[c(1, 4), ], before[c(1, 4), ])
})

test_that("periods with no known weight, before or in them, are not scored", {
  net <- weighed_network(periods = 6)
  net$weights[net$links$period %in% c(1:3, 6)] <- NA
  result <- backtest(net, list(own = fused_model(lambda = 1)), 4)
  expect_equal(result$weight_scores$period, c(5, 5, 5))
  expect_null(backtest(head(net, 4), list(own = fused_model(lambda = 1)), 2)$weight_scores)
})
