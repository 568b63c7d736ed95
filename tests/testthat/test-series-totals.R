test_that("a hub's absence and unknown ties are no change in the level", {
  withr::local_seed(1)
  chances <- matrix(0.1, 25, 25)
  chances[1, ] <- chances[, 1] <- 0.9
  ties <- coin_ties(chances, 25, 30)
  dimnames(ties) <- list(1:25, 1:25, NULL)
  ties[2:13, , 30] <- NA
  waves <- lapply(1:30, function(t) if (t %in% 21:28) ties[-1, -1, t] else ties[, , t])
  net <- suppressMessages(as_dynamic_network(waves))
  usual <- sum(chances * (1 - diag(25)))
  exposures <- period_exposures(net, observed_pairs(net))
  expect_equal(exposures[c(1, 25)], c(1, 0.1 * 24 * 23 / usual), tolerance = 0.05)
  fit <- fit_fused_network(net, lambda = 2, terms = ~memory, seed = 1)
  expect_equal(sum(predict(fit, 3)), usual, tolerance = 0.12)
})
