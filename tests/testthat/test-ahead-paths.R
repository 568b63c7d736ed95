paths_of <- function(ties, horizon = 10) {
  draw_array(quietly(simulate(fit_of(ties), 30, seed = 1, horizon = horizon)))
}

test_that("drawn links die out at their true rate, and their number does not drift", {
  ties <- stepped_ties(lasting_rule)
  paths <- paths_of(ties, 20)
  kept <- apply(paths, 3:4, function(own) mean(own[ties[, , 40] == 1]))
  expect_lt(max(abs(rowMeans(kept) - (0.2 + 0.8 * 0.875^(1:20)))), 0.08)
  expect_equal(sum(paths[, , 20, ]) / 30, 0.2 * 870, tolerance = 0.15)
})

test_that("ties that end go on ending, and stay ended", {
  ties <- stepped_ties(function(last) 0.97 * last, 40, 25, first = 0.5)
  paths <- paths_of(ties)
  own <- matrix(aperm(paths, c(1, 2, 4, 3))[ties[, , 25] == 1], ncol = 10)
  expect_lt(abs(mean(own[, 10]) - 0.97^10), 0.08)
  expect_lt(mean(own[rowSums(own) < 10, 10]), 0.1)
})

test_that("drawn links are answered", {
  paths <- paths_of(stepped_ties(function(last) ifelse(t(last) == 1, 0.7, 0.02)), 4)
  answered <- sum(paths[, , -4, ] * aperm(paths[, , -1, ], c(2, 1, 3, 4))) / sum(paths[, , -4, ])
  expect_lt(abs(answered - 0.7), 0.06)
})

test_that("a sample of pairs keeps a path's number of links, and its lasting ties", {
  withr::local_options(fusednet.candidates = 1500)
  ties <- stepped_ties(function(last) ifelse(last == 1, 0.8, 0.001), 120, 20, first = 0.005)
  paths <- paths_of(ties, 5)
  expect_equal(sum(paths[, , 5, ]) / 30, 0.005 * 120 * 119, tolerance = 0.25)
  expect_lt(abs(sum(paths[, , 4, ] * paths[, , 5, ]) / sum(paths[, , 4, ]) - 0.8), 0.08)
})

test_that("paths that cannot be held are refused before any work", {
  net <- test_network()
  expect_refusal(forecast(net, h = 1e5, lambda = "unchecked"), "GiB of memory")
  expect_refusal(simulate(quick_fit(net), 1e4, horizon = 1e4), "GiB of memory")
})

test_that("the draws of the school cluster as it does", {
  skip_on_cran()
  net <- real_network("school")
  fit <- fit_fused_network(head(net, 46), lambda = 0.6, terms = "auto", seed = 1)
  transitivity <- function(x) network_statistics(x)$transitivity
  drawn <- vapply(quietly(simulate(fit, 20, seed = 1, horizon = 1)), transitivity, 0)
  expect_equal(mean(drawn), mean(transitivity(net)[42:51]), tolerance = 0.25)
})
