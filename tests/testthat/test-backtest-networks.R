models <- list(
  terms = fused_model(lambda = 1, terms = ~memory, seed = 1),
  rule = baseline_model("frequency")
)

test_that("every model's draws are scored, and the last ten periods serve as the rule", {
  each_kind(function(net) {
    result <- backtest(net, models, holdout = 1, nsim = 1000, seed = 1)
    rows <- result$network_scores
    expect_named(
      rows,
      c("model", "period", "statistic", "observed", "mean", "lower", "upper", "crps", "median")
    )
    rows <- rows[rows$statistic == "links", ]
    expect_equal(rows$model, c("terms", "rule", "last ten periods", "smoothing of each statistic"))
    links <- network_statistics(net)$links
    expect_equal(rows$observed, rep(links[24], 4))
    cells <- link_cells(all_links(net), net)
    cells <- cells[!is.na(observed_ties(net, all_links(net), 24L)), ]
    expected <- vapply(result$forecasts, function(x) sum(x[cbind(cells, 1)]), 0)
    expect_lt(abs(rows$mean[2] - expected[2]), 0.6)
    expect_equal(rows$mean[1], expected[[1]], tolerance = 0.3)
    ten <- links[14:23]
    expect_equal(rows$crps[3], mean(abs(ten - links[24])) - mean(abs(outer(ten, ten, "-"))) / 2)
    expect_equal(c(rows$lower[3], rows$upper[3]), unname(quantile(ten, c(0.05, 0.95))))
    expect_equal(result$scores[1:6], backtest(net, models, holdout = 1, seed = 1)$scores[1:6])
  })
})

test_that("a forecast at a horizon sees nothing later than that", {
  net <- test_network()
  ties <- as.array(net)
  ties[, , 22:23] <- ties[, , 1:2]
  changed <- as_dynamic_network(ties, directed = TRUE, time_dim = 3)
  own <- function(past, horizon) matrix(horizon / length(past$time), 9, 9)
  all <- c(models, ep = list(fused_model(method = "ep", lambda = 2)), own = own)
  run <- function(net) backtest(net, all, holdout = 1, horizon = 3, nsim = 20, seed = 1)
  result <- run(net)
  expect_equal(run(changed)$network_scores, result$network_scores)
  fit <- fit_fused_network(head(net, 21), "ep", lambda = 2)
  expect_equal(result$forecasts$ep[, , 1], predict(fit, horizon = 3))
  expect_equal(result$forecasts$own[1, 2, 1], 3 / 21)
  expect_output(print(result), "3-step forecasts.*Whole networks")
  expect_error(backtest(net, holdout = 22, horizon = 3), "1 to 21", class = "fusednet_error")
})

test_that("the summary and the plots set the models side by side", {
  failing <- function(past) stop("no")
  result <- suppressWarnings(
    backtest(test_network(), c(models, failing = failing), 3, nsim = 50, seed = 1)
  )
  scores <- result$network_scores
  crps <- tapply(scores$crps, list(scores$statistic, scores$model), sum)
  crps <- crps[crps[, "last ten periods"] > 0, ]
  totals <- summary(result)$network_totals
  expect_equal(totals$ratio[1], exp(mean(log(crps[, "terms"] / crps[, "last ten periods"]))))
  rival <- crps[, "smoothing of each statistic"]
  means <- summary(result)$network_means
  expect_equal(means$smoothing_ratio[1], crps["links", "terms"] / rival[["links"]])
  own <- scores[scores$model == "rule", ]
  expect_equal(totals$coverage[2], mean(own$observed >= own$lower & own$observed <= own$upper))
  degrees <- result$distributions[result$distributions$statistic == "in_degree", ]
  expect_equal(unique(round(c(tapply(degrees$mean, degrees$model, sum)), 9)), 9)
  panels <- ggplot2::ggplot_build(autoplot(result))$layout$layout
  expect_equal(c(nlevels(panels$model), length(unique(panels$statistic))), c(3, 4))
  expect_equal(sort(ggplot2::layer_data(autoplot(result, "statistics"))$ymax), sort(scores$upper))
  expect_error(autoplot(backtest(test_network(), models[2], 1), "gof"), "Set `nsim`")
})

test_that("a sparse backtest draws whole networks too", {
  withr::local_options(fusednet.candidates = 300)
  net <- simulate_fused_network(40, 14, 3, c(-4, -4, 2), seed = 1)
  rows <- backtest(net, models, 1, nsim = 1000, seed = 1, sparse = TRUE)$network_scores
  expected <- vapply(backtest(net, models, 1)$forecasts, sum, 0)
  expect_equal(rows$mean[rows$statistic == "links"][1:2], unname(expected), tolerance = 0.1)
})

test_that("starting each period's terms from the last changes no forecast", {
  net <- simulate_trading_network(15, 20, links = 50, change = 5, seed = 1)
  result <- backtest(net, list(terms = fused_model(lambda = 1, terms = "auto", seed = 1)), 4)
  fit <- fit_fused_network(head(net, 19), lambda = 1, terms = "auto", seed = 1)
  expect_lt(max(abs(result$forecasts$terms[, , 4] - predict(fit))), 1e-3)
})

test_that("a backtest in which no whole network can be scored still prints", {
  ties <- array(c(0, 1, 0, 0, 0, 1, 1, 0, 0), c(3, 3, 3))
  ties[, , 1:2] <- NA
  test <- suppressWarnings(backtest(ties, list(average = baseline_model()), 1, nsim = 5))
  expect_null(summary(test)$network_totals)
  expect_output(print(test), "Mean scores")
  expect_output(print(summary(test)), "Mean scores")
})

test_that("a valued backtest scores the total weight", {
  net <- levelled_weights(numeric(25))
  rows <- backtest(net, models, holdout = 2, nsim = 40, seed = 1)$network_scores
  rows <- rows[rows$statistic == "total_weight", ]
  expect_equal(unique(rows$model), c("terms", unname(network_rules)))
  expect_equal(rows$observed, rep(period_weights(net)[24:25], 3))
  expect_equal(rows$median[1:2], rep(mean(period_weights(net)), 2), tolerance = 0.15)
})
