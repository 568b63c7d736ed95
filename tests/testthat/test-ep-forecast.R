test_that("95% intervals cover the true probabilities", {
  withr::local_seed(1)
  blank <- blank_network(30, 30, "directed")
  coverage <- replicate(3, {
    theta <- matrix(c(-2, -2, 2), 3, total_pairs(blank))
    net <- draw_network(blank, function(period) theta <<- theta + laplace_walk(length(theta), 4))
    truth <- link_probabilities(theta + laplace_walk(length(theta), 4))[1, ]
    vapply(list(NULL, "auto"), FUN.VALUE = 0, function(terms) {
      fit <- fit_fused_network(net, "ep", theta0 = c(-2, -2, 2), terms = terms)
      rows <- predict(fit, pairs = pair_frame(all_pairs(net), net), interval = TRUE)
      mean(rows$lower < truth & truth < rows$upper)
    })
  })
  expect_lt(max(abs(rowMeans(coverage) - 0.95)), 0.03)
})

test_that("the forecasts that train the terms are near a fit's, and see no later period", {
  each_kind(function(net) {
    links <- all_links(net)
    rolled <- function(net) {
      fit <- fit_fused_network(net, "ep", 3, c(-3, -3, 3)[seq_len(parameter_count(net))])
      look_up_links(past_forecasts(fit, 13L, NULL, 1L)$tables[[1]], links, net)
    }
    past <- slice_periods(net, 1L, 13L)
    expect_equal(rolled(net), rolled(past), tolerance = 1e-9)
    fit <- fit_fused_network(past, "ep", 3, c(-3, -3, 3)[seq_len(parameter_count(net))])
    expect_lt(mean(abs(rolled(net) - fit_forecaster(fit, 1L, 1L)$prob(links))), 0.015)
  })
})

test_that("intervals widen with the horizon as the Laplace steps do, with and without terms", {
  net <- test_network("undirected", periods = 12)
  widths <- function(fit, horizon) {
    rows <- quietly(predict(fit, horizon, "logit", pairs = cbind(1, 2:4), interval = TRUE))
    rows$upper - rows$lower
  }
  plain <- fit_fused_network(net, "ep", 3)
  variances <- vapply(2:4, function(j) coef(plain, dyad = c(1, j), type = "sd")[12]^2, 0)
  for (fit in list(plain, update(plain, terms = ~memory))) {
    for (horizon in c(1, 20)) {
      expected <- 2 * qnorm(0.975) * sqrt(variances + 2 * horizon / 9)
      expect_equal(widths(fit, horizon), expected, tolerance = 0.03)
    }
  }
})
