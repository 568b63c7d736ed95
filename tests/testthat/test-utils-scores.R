test_that("the core's scores equal their definitions, with ties and weights", {
  set.seed(1)
  sets <- replicate(40, simplify = FALSE, {
    size <- sample(2:30, 1)
    prob <- round(runif(size), sample(1:3, 1))
    list(prob = prob, links = c(1, rpois(size - 1, 0.7)), blanks = c(rpois(size - 1, 2), 1))
  })
  plain <- vapply(sets, FUN.VALUE = numeric(4), function(set) {
    yes <- rep(set$prob, set$links)
    no <- rep(set$prob, set$blanks)
    c(
      mean(sign(outer(yes, no, "-")) + 1) / 2,
      mean(vapply(yes, function(p) sum(yes >= p) / sum(c(yes, no) >= p), 0)),
      -mean(log(c(pmax(yes, 1e-15), 1 - pmin(no, 1 - 1e-15)))),
      mean(c(1 - yes, no)^2)
    )
  })
  expect_equal(unname(forecast_scores(sets, threads = 2)), plain)
  expect_equal(unname(forecast_scores(lapply(sets, distinct_outcomes))), plain)
})

test_that("forecasts tie within the tolerance, and what cannot be scored is NA", {
  near <- list(prob = c(0.5, 0.5 + 1e-9), links = 0:1, blanks = 1:0)
  expect_equal(forecast_scores(list(near))[["auc", 1]], 1)
  expect_equal(forecast_scores(list(near), tolerance = 1e-7)[["auc", 1]], 0.5)
  blank <- list(prob = 0.5, links = 0, blanks = 2)
  expect_identical(c(forecast_scores(list(blank))), c(NA, NA, log(2), 0.25))
  expect_identical(c(forecast_scores(list(lapply(blank, head, 0)))), rep(NA_real_, 4))
})

test_that("the mean reciprocal rank equals its definition, ties and all", {
  withr::local_seed(1)
  links <- list(from = sample(5, 200, TRUE), tie = sample(c(0L, 0L, 1L, NA), 200, TRUE))
  prob <- sample(8, 200, TRUE) / 10
  ranks <- vapply(which(links$tie == 1), FUN.VALUE = 0, function(k) {
    rank(-c(prob[k], prob[which(links$from == links$from[k] & links$tie == 0)]))[1]
  })
  expect_equal(mean_reciprocal_rank(prob, links), mean(1 / ranks))
  net <- test_network("undirected")
  oracle <- list(oracle = function(past) as.array(net)[, , dim(past)[3] + 1])
  expect_equal(summary(backtest(net, oracle, 2))$means$mrr, 1)
})
