test_that("each kind of unusual weight is found, leaves no echo, and is explained", {
  withr::local_seed(1)
  ties <- steady_array(22)
  ties <- ties * stats::rlnorm(30^2, 2) * stats::rlnorm(length(ties), sdlog = 0.2)
  ties[, , 12] <- 3 * ties[, , 12]
  linked <- ties[, , 17] > 0
  ties[, , 17][linked] <- sample(ties[, , 17][linked])
  steady <- which(rowSums(ties > 0, dims = 2) == 22, arr.ind = TRUE)[1, ]
  ties[steady[1], steady[2], 22] <- 1e7
  found <- find_anomalies(ties, valued = TRUE)
  expect_equal(kinds_at(found, 12), "heavy weights")
  expect_equal(found$observed[1] / found$expected[1], 3, tolerance = 0.1)
  expect_equal(kinds_at(found, 13), character())
  expect_true("unexpected weights" %in% kinds_at(found, 17))
  expect_equal(kinds_at(found, 22), "one unusual weight")
  single <- found[found$period == 22 & found$kind == "one unusual weight", ]
  names <- rownames(ties)[steady]
  expect_equal(c(single$node, tidy(single)$partner), names)
  pairs <- change_drivers(single)$pairs
  expect_equal(c(pairs$from, pairs$to), names)
  expect_equal(pairs$expected, stats::median(ties[steady[1], steady[2], 19:21]), tolerance = 0.15)
  expect_true(all(change_drivers(found, 12)$pairs$change > 0))
  expect_s3_class(ggplot2::ggplot_build(autoplot(found)), "ggplot_built")
})

test_that("a weekly cycle in the weights is no anomaly, and a step is one finding", {
  found <- find_anomalies(levelled_weights(log(rep(c(1, 1, 1, 1, 4, 1, 1), 6)) + 2 * (1:42 > 34)))
  expect_equal(paste(found$period, found$kind), "35 heavy weights")
})
