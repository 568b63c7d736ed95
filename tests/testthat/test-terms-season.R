
test_that("a weekly lull is found, and forecast at every horizon", {
  week <- c(1, 1, 1, 1, 1, 0.15, 0.15)
  net <- thinned_network(rep_len(week, 66))
  fit <- fit_fused_network(net, lambda = 3, terms = ~ memory + season, seed = 1)
  expect_output(print(fit), "Season: 7 periods")
  usual <- tapply(tabulate(net$links$period), rep_len(week, 66), mean)
  for (last in 60:66) {
    own <- fit_fused_network(head(net, last), lambda = 3, terms = ~ memory + season, seed = 1)
    expected <- vapply(1:14, function(horizon) sum(predict(own, horizon)), 0)
    phase <- week[(last + 0:13) %% 7 + 1]
    errors <- abs(log(expected / usual[as.character(phase)]))
    expect_lt(max(errors[phase == 1]), 0.2)
    expect_lt(max(errors), 0.5)
  }
  expect_equal(predict(fit, 3, top = 1)$prob, max(predict(fit, 3)))
  net$time <- seq_along(net$time)
  net$step <- new_step("number", 1)
  for (terms in c(~ memory + season, ~ memory + season(7))) {
    expect_equal(predict(fit_fused_network(net, lambda = 3, terms = terms, seed = 1)), predict(fit))
  }
})

test_that("a season that is not there changes little", {
  net <- thinned_network(withr::with_seed(2, sample(c(1, 0.3), 66, TRUE)))
  fit <- function(terms) fit_fused_network(net, lambda = 3, terms = terms, seed = 1)
  expect_equal(predict(fit(~ memory + season)), predict(fit(~memory)), tolerance = 0.15)
  expect_refusal(fit(~ season(1)), "`season(1)` must be a whole number")
})

test_that("a pair's own season is forecast, though the number of links has none", {
  withr::local_seed(1)
  partners <- replicate(2, 0.05 + 0.7 * rbinom(400, 1, 0.2) * c(1 - diag(20)))
  ties <- no_loops(array(rbinom(400 * 55, 1, partners[, 1 + (1:55 %% 7 == 0)]), c(20, 20, 55)))
  net <- as_dynamic_network(ties, time = as.Date("2024-01-01") + 0:54)
  fit <- fit_fused_network(net, lambda = 3, terms = ~ memory + season, seed = 1)
  expect_gt(cor(c(predict(fit)), partners[, 2]), 0.8)
  expect_gt(cor(c(predict(fit, horizon = 8)), partners[, 2]), 0.8)
  expect_gt(cor(c(predict(fit, horizon = 2)), partners[, 1]), 0.9)
  expect_equal(predict(fit, top = 30)$prob, sort(predict(fit), decreasing = TRUE)[1:30])
  terms <- core_terms(fit)
  sundays <- ties[, , 1:7 * 7]
  expect_equal(terms$values[, "season.last.7"], sundays[, , 7][terms$cells])
  expect_equal(terms$values[, "season.mean.7"], rowMeans(sundays, dims = 2)[terms$cells])
})

test_that("a season that is named and cannot be tried says so", {
  fit <- fit_fused_network(test_network(), lambda = 1, terms = ~season, seed = 1)
  expect_output(print(fit), "Season: not used, as none was found")
})

test_that("missing waves do not hide a long season", {
  ties <- as.array(thinned_network(rep_len(rep(c(1, 0.4), c(16, 8)), 120)))
  ties[, , c(7, 20, 38, 51, 69, 84, 101)] <- NA
  net <- as_dynamic_network(unname(ties), time = 3600 * 1:120)
  net$step <- new_step("number", 3600)
  fit <- fit_fused_network(net, lambda = 3, terms = ~ memory + season, seed = 1)
  expect_output(print(fit), "Season: 24 periods")
})

test_that("the season cuts the log loss of the e-mails by day by a tenth", {
  skip_on_cran()
  net <- real_network("manufacturing_by_day")
  model <- function(terms) fused_model(lambda = 1, terms = terms, control = list(term_rows = 500))
  models <- list(with = model(~ memory + season), without = model(~memory))
  loss <- summary(backtest(tail(net, 70), models, holdout = 7, seed = 1))$means$log_loss
  expect_lt(loss[1], 0.9 * loss[2])
})
