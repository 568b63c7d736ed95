test_that("weekends are ordinary from the start, and an idle weekday or a busy Sunday is not", {
  ties <- steady_array(35)
  idle <- c(which(1:34 %% 7 %in% c(6, 0)), 31)
  ties[, , idle] <- thinned(ties[, , idle], 0.02)
  for (time in list(NULL, as.Date("2024-01-01") + 0:34)) {
    found <- find_anomalies(as_dynamic_network(ties, time = time))
    expect_equal(found$period, c(31, 35))
    expect_equal(found$kind, c("too few links", "too many links"))
  }
})

test_that("a cycle that no calendar names is learned", {
  ties <- steady_array(32)
  idle <- 1:32 %% 4 == 0
  ties[, , idle] <- thinned(ties[, , idle], 0.2)
  periods <- tidy(find_anomalies(ties), "periods")[21:32, ]
  expect_equal(periods$findings, rep(0, 12))
  expect_equal(periods$expected, periods$observed, tolerance = 0.15)
})

test_that("the p-values of normal scores with unequal noise hold their level", {
  withr::local_seed(1)
  for (periods in c(10, 30)) {
    scene <- list(period = periods + 1, network = blank_network(2, periods, "directed"))
    rows <- stack_columns(replicate(400, simplify = FALSE, {
      noise <- stats::rexp(periods + 1)
      notes <- list(score = stats::rnorm(periods + 1, 5, sqrt(noise + 2)), noise = noise)
      note <- take(notes, periods + 1)
      series_test(scene, take(notes, 1:periods), 0.1, note, c("low", "high"), identity)$rows
    }))
    expect_lt(mean(rows$p_value < 0.01), 0.025)
    expect_true(mean(rows$p_value < 0.1) > 0.03 && mean(rows$p_value < 0.1) < 0.14)
    expect_equal(rows$p_value < 0.1, rows$observed < rows$lower | rows$observed > rows$upper)
  }
})

test_that("the anomalies expect what forecast() does in a cycle of four", {
  ties <- steady_array(32)
  idle <- 1:32 %% 4 == 0
  ties[, , idle] <- thinned(ties[, , idle], 0.2)
  fit <- fit_fused_network(ties[, , 1:31], lambda = 0.6, terms = "auto", seed = 1)
  expected <- tidy(find_anomalies(ties), "periods")$expected[32]
  expect_equal(expected, sum(predict(fit)), tolerance = 0.2)
})
