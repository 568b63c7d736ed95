test_that("the intervals allow for shocks that a fit sees only with hindsight", {
  # Each period has a level of its own. A loose fit follows it, but cannot foresee it.
  net <- shocked_network(level = 0.4)
  spread <- sd(summary(net)$periods$links)
  for (terms in list(NULL, ~memory)) {
    fit <- fit_fused_network(net, lambda = 0.1, terms = terms, seed = 1)
    drawn <- suppressWarnings(forecast(fit, seed = 1))$draws["links", 1, ]
    expect_gt(sd(drawn), 0.7 * spread)
  }
})
