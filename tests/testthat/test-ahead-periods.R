test_that("a horizon that is too far for a regression follows the paths", {
  ties <- stepped_ties(lasting_rule, periods = 12)
  fit <- fit_of(ties)
  last <- ties[, , 12] == 1
  withr::local_seed(1)
  state <- .Random.seed
  for (horizon in c(10, 1e6)) {
    prob <- predict(fit, horizon)
    expect_lt(abs(mean(prob[last]) - (0.2 + 0.8 * 0.875^horizon)), 0.13)
  }
  expect_identical(.Random.seed, state)
  expect_equal(predict(fit, 10, top = 9)$prob, sort(predict(fit, 10), TRUE)[1:9])
})

test_that("every kind of network has every horizon, from three periods on", {
  for (kind in network_kinds) {
    net <- utils::head(weighed_network(kind, gaps = TRUE), 3)
    fit <- quick_fit(net, terms = "auto")
    for (type in c("prob", "any", "all")) {
      prob <- predict(fit, 3, type)
      expect_true(all(prob >= 0 & prob <= 1) && sd(prob) > 0)
    }
  }
})
