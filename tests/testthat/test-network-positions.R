test_that("a node's number is a position, with a warning if it is also another node's name", {
  net <- test_network()
  net$nodes <- as.character(0:8)
  for (pairs in list(c(2, 3), cbind(2L, 3L), data.frame(from = 2, to = "2"))) {
    expect_warning(pair <- resolve_pairs(pairs, net, "pairs"), "2 means the node \"1\"")
    expect_equal(pair, list(from = 2, to = 3))
  }
  for (pairs in list(c("1", "2"), by_position(2:3), by_position(data.frame(from = 2, to = 3)))) {
    expect_equal(expect_silent(resolve_pairs(pairs, net, "pairs")), list(from = 2, to = 3))
  }
  expect_silent(resolve_pairs(c(2, 9), net, "pairs"))
  expect_silent(resolve_pairs(c(2, 3), test_network(), "pairs"))
  expect_refusal(by_position("2"), "takes numbers")
})

test_that("so is a period's, and a mixture is refused", {
  net <- window(test_network(), start = 6)
  expect_warning(expect_equal(resolve_periods(8, net, "periods"), 8), "8 means the period \"13\"")
  for (periods in list("13", by_position(8))) {
    expect_equal(expect_silent(resolve_periods(periods, net, "periods")), 8)
  }
  expect_equal(expect_silent(resolve_periods(2:8, net, "periods")), 2:8)
  expect_equal(expect_silent(resolve_periods(20:21, net, "periods")), 15:16)
  expect_refusal(resolve_periods(c(8, 21), net, "periods"), "8 alone would be a position")
  expect_refusal(resolve_periods(by_position(21), net, "periods"), "positions from 1 to 19")
  expect_identical(window(net, by_position(8)), window(net, 13))
})

test_that("every function warns once, and never of its own numbers", {
  net <- window(test_network(), start = 2)
  net$nodes <- as.character(0:8)
  fit <- fit_fused_network(net, lambda = 1)
  calls <- alist(
    predict(fit, pairs = 2:3), coef(fit, dyad = 2:3), tidy(fit, pairs = 2:3),
    augment(fit, pairs = 2:3), autoplot(fit, dyad = 2:3), short_run(net, monitor = 2:3),
    fitted(fit, 5), residuals(fit, 5), change_drivers(fit, 5), goodness_of_fit(fit, 2, 5),
    as.matrix(net, 5)
  )
  for (call in calls) {
    said <- capture_warnings(eval(call))
    expect_identical(grepl("read by position", said), TRUE, label = deparse1(call))
  }
  expect_silent(list(goodness_of_fit(fit, 2), residuals(fit), summary(fit), tidy(fit)))
})
