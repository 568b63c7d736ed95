test_that("the rival repeats a cycle, adds a trend's errors, and skips what is missing", {
  cycle <- rep(c(5, 9, 1), 10)
  expect_equal(unique(c(na.omit(smoothing_draws(cycle, 29L, 2L, 3L)[, 1]))), 9)
  expect_equal(unique(c(smoothing_draws(2 * 1:40, 40L, 3L, NA))), 80)
  expect_equal(unique(c(na.omit(c(smoothing_draws(c(4, 4, NA, 4, NA, 7), 6L, 1L, NA))))), 4)
})

test_that("its draws are those of HoltWinters() at the best rate, and never see their period", {
  y <- withr::with_seed(1, 50 + cumsum(rnorm(80)) + rnorm(80))
  fits <- lapply(1:10 / 10, function(rate) HoltWinters(y[1:79], rate, FALSE, FALSE))
  errors <- lapply(fits, function(fit) tail(c(residuals(fit)), 30))
  best <- which.min(vapply(errors, function(own) mean(abs(own)), 0))
  drawn <- c(smoothing_draws(replace(y, 80, 0), 80L, 1L, NA))
  expect_equal(drawn, coef(fits[[best]])[["a"]] + errors[[best]], tolerance = 1e-5)
})
