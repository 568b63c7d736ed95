# A covariate that is drawn afresh in each period, and adds 3 to the next log odds.
fleeting_case <- function() {
  withr::local_seed(1)
  x <- coin_ties(0.5, 15, 19)
  ties <- coin_ties(plogis(-3 + 3 * c(x[, , c(1, 1:15)])), 15, 16)
  list(net = as_dynamic_network(ties, time = 2001:2016), x = setNames(asplit(x, 3), 2001:2019))
}

test_that("future values act on the period after theirs, as a covariate's own or as a scenario", {
  case <- fleeting_case()
  x <- case$x
  whole <- quick_fit(case$net, terms = ~ edgecov(x))
  path <- x[16:19]
  x <- x[1:16]
  fit <- quick_fit(case$net, terms = ~ edgecov(x))
  off <- !diag(15)
  for (horizon in c(1, 3)) {
    truth <- plogis(-3 + 3 * path[[horizon]][off])
    forecasts <- list(
      predict(whole, horizon),
      predict(fit, horizon, scenario = list(x = path)),
      predict(fit, horizon, scenario = list(x = unname(path)))
    )
    for (prob in forecasts) {
      expect_lt(mean(abs(prob[off] - truth)), 0.05)
    }
  }
  # With no future values, the last ones say nothing of the third period.
  expect_lt(sd(predict(fit, 3)[off]), 0.08)
  links <- function(values) {
    rows <- quietly(forecast(fit, 3, 50, scenario = list(x = values), seed = 1))$statistics
    rows$mean[rows$statistic == "links"]
  }
  expect_equal(links(c(1, 0, 1)), 210 * plogis(c(0, -3, 0)), tolerance = 0.15)
  drawn <- draw_array(quietly(simulate(whole, 30, 1, horizon = 3)))
  expect_gt(cor(rowMeans(drawn[, , 3, ], dims = 2)[off], path[[3]][off]), 0.9)
})

test_that("a backtest never sees a covariate's future", {
  case <- fleeting_case()
  loss <- function(x) {
    model <- list(fused = fused_model(lambda = 1, terms = ~ edgecov(x), seed = 1))
    backtest(case$net, model, 1, seed = 1, horizon = 3)$scores$log_loss
  }
  expect_equal(loss(replace(case$x, 14:19, list(diag(15)))), loss(case$x))
})

test_that("scenarios share their random numbers, and one that changes nothing is the baseline", {
  case <- switching_case(nodes = 15L, periods = 16L)
  x <- case$x
  net <- set_links(
    case$net,
    c(case$net$links, list(weight = 1 + seq_along(case$net$links$from) %% 7))
  )
  fit <- quick_fit(net, terms = ~ memory + edgecov(x))
  ahead <- function(...) {
    quietly(forecast(fit, 2, 40, seed = 1, ...))[c("statistics", "nodes", "links")]
  }
  expect_equal(ahead(scenario = list(x = x[, , 16])), ahead())
  changed <- x[, , 16]
  changed[1, ] <- 1 - changed[1, ]
  drawn <- function(...) {
    simplify2array(lapply(
      quietly(simulate(fit, 10, 1, horizon = 1, ...)),
      as.array,
      weights = TRUE
    ))
  }
  before <- drawn()
  after <- drawn(scenario = list(x = changed))
  expect_equal(after[-1, , , ], before[-1, , , ])
  expect_false(identical(after, before))
})

test_that("a scenario reaches attributes, formulas, expressions and single nodes", {
  net <- test_network()
  net$node_data <- list(age = (1:9)^2, desk = rep(c("a", "b", "c"), 3))
  far <- outer(1:9, 1:9) %% 7 + 1
  fit <- quick_fit(net, terms = ~ nodeocov(~ log(age)) + nodeifactor("desk") + edgecov(log(far)))
  moved <- function(...) {
    unname(predict(fit, type = "logit", scenario = list(...)) - predict(fit, type = "logit"))[
      1:2,
      3:4
    ]
  }
  slopes <- unname(coef(fit))
  expect_equal(moved(age = c(`1` = 5)), rbind(slopes[3] * log(c(5, 5)), 0))
  expect_equal(moved(desk = "b"), cbind(rep(slopes[4] - slopes[5], 2), slopes[4]))
  expect_equal(moved(far = 2 * far), matrix(slopes[6] * log(2), 2, 2))
  expect_gt(sd(predict(fit, 14, scenario = list(desk = "b")) - predict(fit, 14)), 0)
  expect_refusal(moved(height = 1), "do not use")
  expect_refusal(moved(desk = "z"), "new level")
  expect_refusal(moved(age = c(nobody = 1)), "nobody")
  expect_refusal(predict(fit, 3, scenario = list(far = list(far, far))), "each of the 3 periods")
  expect_refusal(predict(quick_fit(net), scenario = list(age = 1)), "do not use")
  expect_refusal(simulate(fit, scenario = list(age = 1)), "`horizon`")
})
