test_that("ties that cannot exist have probability 0, and are never listed", {
  ties <- two_classes()
  ties[1, 2, ] <- 10
  ties[3, 4, ] <- ties[4, 3, ] <- c(rep(1, 13), 10)
  closed <- ties[, , 14] == 10
  each_fit(with_zeros(ties), function(fit) {
    prob <- unname(predict(fit, horizon = 2))
    expect_identical(prob == 0, closed | diag(12) == 1)
    expect_equal(predict(fit, horizon = 2, top = 5)$prob, sort(prob, TRUE)[1:5])
    expect_equal(nrow(predict(fit, top = 500)), 132 - sum(closed))
    expect_false(any(closed[cells_of(predict(fit, new = TRUE))]))
    expect_false(any(closed[cells_of(predict(fit, new = TRUE, top = 20))]))
    expect_equal(predict(fit, type = "logit", pairs = c(1, 7))$logit, -Inf)
    expect_equal(unname(fitted(fit)[, , 14])[closed], numeric(sum(closed)))
    expect_equal(augment(fit, pairs = c(1, 2))$.fitted, numeric(14))
    expect_false(any(as.array(simulate(fit, seed = 1)[[1]])[ties == 10] %in% 1))
    if (fit$method != "bregman") {
      expect_false(any(closed[cells_of(quietly(predict(fit, interval = TRUE)))]))
      named <- quietly(predict(fit, pairs = c(1, 7), interval = TRUE))
      expect_identical(c(named$prob, named$lower, named$upper), c(0, 0, 0))
    }
    if (!is.null(fit$stage)) {
      expect_equal(sum(predict(fit, type = "terms", pairs = c(1, 7))), -Inf)
    }
  })
})

test_that("whole networks and plots leave out the ties that cannot exist", {
  ties <- two_classes()
  ties[3, 4, ] <- c(rep(1, 13), 10)
  shapes <- list(
    list(ties, directed = TRUE),
    list(pmax(ties, aperm(ties, c(2, 1, 3))), directed = FALSE),
    list(ties[1:9, , ], two_mode = TRUE)
  )
  for (shape in shapes) {
    closed <- shape[[1]][, , 14] == 10
    ahead <- quietly(forecast(do.call(with_zeros, shape), 2, 100, lambda = 1, seed = 1))
    expect_false(any(closed[cells_of(ahead$links)]))
    expected <- sum(predict(ahead$fit)) / (1 + isFALSE(shape$directed))
    expect_equal(ahead$statistics$mean[1], expected, tolerance = 0.15)
    draws <- quietly(simulate(ahead$fit, 20, 1, horizon = 2))
    expect_false(any(closed[cells_of(do.call(rbind, lapply(draws, as.data.frame)))]))
    expect_no_error(lapply(draws, summary))
    cells <- ggplot2::autoplot(ahead$fit, "forecast")$data
    expect_identical(cells$prob == 0, closed[cells_of(lapply(cells, as.character))])
    expect_equal(ggplot2::autoplot(ahead$fit, dyad = c(1, 7))$data$estimate[1:14], numeric(14))
  }
})

test_that("a tie that cannot exist has no weight", {
  ties <- two_classes()
  closed <- ties[, , 1] == 10
  ties[ties == 1] <- withr::with_seed(1, rlnorm(sum(ties == 1)))
  fit <- fit_fused_network(with_zeros(ties, valued = TRUE), lambda = 1)
  expect_identical(unname(predict(fit, type = "weight") == 0), closed | diag(12) == 1)
  expect_equal(nrow(predict(fit, type = "weight", top = 500)), 60)
  named <- quietly(predict(fit, type = "weight", pairs = c(1, 7), interval = TRUE))
  expect_equal(unlist(named[-(1:2)], use.names = FALSE), numeric(5))
})

test_that("a backtest gives 0 to what cannot exist in its period, and only to that", {
  ties <- two_classes()
  ties[1, 7, 14] <- ties[7, 1, 14] <- 1
  ties[1, 2, ] <- 10
  ties[2, 1, ] <- 0
  models <- list(fused = fused_model(lambda = 1), average = baseline_model())
  dense <- quietly(backtest(with_zeros(ties), models, holdout = 2, nsim = 5, seed = 1))
  expect_true(all(dense$scores$log_loss < 1))
  sparse <- backtest(with_zeros(ties), models, holdout = 2, sparse = TRUE, seed = 1)
  expect_equal(sparse$scores$log_loss, dense$scores$log_loss)
  for (prob in dense$forecasts) {
    expect_identical(unname(prob == 0), ties[, , 13:14] == 10 | c(diag(12) == 1))
  }
})

test_that("a pair that was never observed has the mean forecast of the others", {
  ties <- two_classes(NA)
  unknown <- is.na(ties[, , 1])
  for (theta0 in c("empirical", "zero")) {
    each_fit(as_dynamic_network(ties), theta0 = theta0, function(fit) {
      prob <- unname(predict(fit))
      expect_equal(prob[unknown], rep(mean(prob[!unknown & !diag(12)]), 72))
      for (top in c(5, 40, 100)) {
        expect_equal(predict(fit, top = top)$prob, sort(prob, TRUE)[1:top])
      }
      if (!is.null(fit$stage)) {
        parts <- predict(fit, type = "terms", pairs = c(1, 7))
        expect_equal(sum(parts) + attr(parts, "constant"), qlogis(prob[1, 7]))
      }
    })
  }
})

test_that("so have the pairs of a node that was never present", {
  ties <- two_classes(0)
  ties[12, , ] <- ties[, 12, ] <- NA
  each_fit(as_dynamic_network(ties), function(fit) {
    prob <- unname(predict(fit))
    expect_equal(prob[12, -12], rep(sum(prob[-12, -12]) / 110, 11))
  })
})

test_that("a season's level is set on the links that were observed", {
  ties <- two_classes(periods = 40)
  quiet <- slice.index(ties, 3) %% 4 == 0 & ties == 1
  ties[quiet] <- withr::with_seed(1, rbinom(sum(quiet), 1, 0.2))
  fit <- fit_fused_network(with_zeros(ties), lambda = 1, terms = ~ auto + season(4), seed = 1)
  usual <- sum(ties[, , c(26, 30, 34, 38)] == 1) / 4
  expect_equal(sum(predict(fit, horizon = 2)), usual, tolerance = 0.2)
})
