test_that("scores agree with pROC and ROCR, ties included", {
  skip_if_not_installed("pROC")
  skip_if_not_installed("ROCR")
  each_kind(function(net) {
    result <- backtest(
      net,
      list(fused = fused_model(lambda = 2), last = baseline_model("last")),
      holdout = 2
    )
    for (k in 1:4) {
      row <- result$scores[k, ]
      ties <- scored_ties(net, row$period)
      prob <- result$forecasts[[row$model]][, , row$period - 22][!is.na(ties)]
      ties <- ties[!is.na(ties)]
      curve <- ROCR::performance(ROCR::prediction(prob, ties), "prec", "rec")
      expect_equal(row$auc, c(pROC::auc(ties, prob, direction = "<", levels = 0:1)))
      expect_equal(row$average_precision, sum(diff(curve@x.values[[1]]) * curve@y.values[[1]][-1]))
      expect_equal(
        c(row$log_loss, row$brier),
        c(-mean(dbinom(ties, 1, prob, log = TRUE)), mean((ties - prob)^2))
      )
    }
  })
})

test_that("lambda is chosen once, before the holdout", {
  net <- test_network(periods = 40)
  result <- backtest(net, list(fused = fused_model()), holdout = 4)
  lambda <- fit_fused_network(window(net, 1, 36))$lambda
  expect_equal(result$tuned$fused, c(lambda = lambda))
  expect_equal(
    result$forecasts$fused[, , 4],
    predict(fit_fused_network(window(net, 1, 39), lambda = lambda)),
    tolerance = 1e-6
  )
  expect_named(
    result$scores,
    c("model", "period", "auc", "average_precision", "log_loss", "brier", "seconds", "mrr")
  )
})

test_that("a model that fails is reported, and the others go on", {
  models <- list(
    good = baseline_model(),
    broken = function(past) if (dim(past)[3] == 22) stop("no luck") else matrix(0.5, 9, 9),
    shape = function(past) diag(2),
    range = function(past) matrix(2, 9, 9),
    setting = fused_model(lambda = -1)
  )
  warnings <- capture_warnings(result <- backtest(test_network(), models, holdout = 3))
  expect_length(warnings, 4)
  expect_true(all(mapply(grepl, c("no luck", "9 x 9", "not a probability", "`lambda`"), warnings)))
  expect_equal(is.na(result$scores$auc), c(FALSE, FALSE, FALSE, FALSE, TRUE, FALSE, rep(TRUE, 9)))
  expect_output(print(summary(result)), "Failed in some periods")
  expect_refusal(backtest(test_network(), list(fused_model())), "distinct names")
  expect_refusal(backtest(test_network(), holdout = 24), "`holdout`")
  expect_refusal(fused_model(lamda = 1), "lamda")
})

test_that("differences are paired t intervals, and the plots show the scores", {
  withr::local_pdf(NULL)
  result <- quietly(backtest(test_network(periods = 40), holdout = 6))
  test <- with(result$scores, t.test(auc[7:12], auc[1:6], paired = TRUE, conf.level = 0.9))
  expect_equal(
    unname(unlist(summary(result, level = 0.9)$differences[1, 3:5])),
    unname(c(test$estimate, test$conf.int))
  )
  expect_equal(plot(result, scores = "brier")$data$value, result$scores$brier)
  curve <- subset(plot(result, "roc")$data, model == "fused" & period == 40)
  expect_equal(sum(diff(curve$x) * (curve$y[-1] - diff(curve$y) / 2)), result$scores$auc[6])
  curve <- subset(plot(result, "precision_recall")$data, model == "fused" & period == 40)
  expect_equal(sum(diff(curve$x) * curve$y[-1]), result$scores$average_precision[6])
  flat <- backtest(test_network(), list(flat = function(past) matrix(0.25, 9, 9)), holdout = 1)
  expect_equal(
    unlist(plot(flat, "calibration")$data[2:3]),
    c(forecast = 0.25, observed = mean(scored_ties(flat$network, 24), na.rm = TRUE))
  )
})

test_that("one sort of warning does not hide another", {
  noisy <- function(past) {
    warning("slow in period ", dim(past)[3])
    warning("degenerate")
    matrix(0.5, 9, 9)
  }
  said <- capture_warnings(backtest(test_network(), list(noisy = noisy), holdout = 3))
  expect_equal(grepl("degenerate", said), c(FALSE, TRUE))
})

test_that("the default holdout shrinks on a short network, and one scored period plots quietly", {
  models <- list(average = baseline_model())
  expect_message(short <- backtest(ring_at(rep(1:8, each = 3)), models), "`holdout` is 3")
  expect_equal(short$scores$period, 6:8)
  lone <- suppressWarnings(backtest(quiet_network(ring_at(rep(c(1:6, 9), each = 3))), models, 3))
  withr::local_pdf(NULL)
  expect_silent(plot(lone))
})
