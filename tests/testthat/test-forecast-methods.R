test_that("a forecast's summary has every period, and the busiest nodes of the next", {
  each_kind(function(net) {
    ahead <- suppressWarnings(forecast(fit_fused_network(net, lambda = 1), 4, nsim = 9, seed = 1))
    summary <- summary(ahead)
    expect_identical(summary$statistics, ahead$statistics)
    first <- ahead$nodes[ahead$nodes$horizon == 1, ]
    largest <- function(means) head(sort(means, decreasing = TRUE), 5)
    expect_equal(
      split(summary$nodes$mean, summary$nodes$statistic),
      lapply(split(first$mean, first$statistic), largest)
    )
    expect_output(print(summary), "4 periods.*95% prediction.* 27 +links.*busiest nodes")
  })
})
