grouped_network <- function(kind = "directed") {
  net <- weighed_network(kind)
  net$node_data$desk <- rep_len(c("gas", "oil", "%s"), length(net$nodes))
  net
}

test_that("the groups' totals are sums of the matrix, for every kind of network", {
  for (kind in network_kinds) {
    net <- grouped_network(kind)
    measures <- new_measures("desk", NULL, net)
    seen <- describe_periods(net, 24L, 1L, measures)$statistics
    rows <- group_table(data.frame(statistic = rownames(seen), value = c(seen)), measures)
    weights <- as.array(net, weights = TRUE)[, , 24]
    desks <- split(net$node_data$desk, seq_along(net$nodes) > net$first_mode)
    for (k in seq_len(nrow(rows))) {
      block <- weights[desks[[1]] == rows$from[k], desks[[length(desks)]] == rows$to[k]]
      total <- sum(if (rows$statistic[k] == "links") block > 0 else block)
      expect_equal(
        rows$value[k],
        total / (1 + (kind == "undirected" && rows$from[k] == rows$to[k]))
      )
    }
    expect_equal(sum(rows$value[rows$statistic == "links"]), seen[["links", 1]])
  }
})

test_that("groups and the user's statistics are forecast like the built-in ones", {
  net <- grouped_network()
  own <- list(
    count = function(x) sum(as.array(x)),
    surplus = function(x) sum(as.array(x)[1, , 1]) - 20,
    gas = function(x) sum(x$node_data$desk == "gas")
  )
  ahead <- quietly(forecast(
    net,
    horizon = 2,
    level = 90,
    lambda = 1,
    by = "desk",
    statistics = own,
    seed = 1
  ))
  of <- function(name) ahead$statistics[ahead$statistics$statistic == name, ]
  expect_equal(ahead$level, 0.9)
  expect_equal(of("count")$mean, of("links")$mean, tolerance = 0.05)
  expect_true(all(of("surplus")$lower >= -22, of("surplus")$upper <= -10, of("gas")$mean == 3))
  groups <- tidy(ahead, "groups")
  expect_named(
    groups,
    c("horizon", "time", "from", "to", "statistic", "mean", "lower", "upper", "median")
  )
  links <- groups[groups$statistic == "links", ]
  expect_equal(c(rowsum(links$mean, links$horizon)), of("links")$mean, tolerance = 0.1)

  expect_equal(autoplot(ahead)$labels$caption, "gas is always 3")
  fan <- autoplot(ahead, groups = "%s", history = 3)
  expect_equal(fan$data$upper, links$upper[links$from == "%s" & links$to == "%s"])
  expect_equal(
    ggplot2::layer_data(fan, 3)$y,
    unname(colSums(as.array(net)[1:3 * 3, 1:3 * 3, 22:24], dims = 2))
  )
  fan <- autoplot(ahead, nodes = "4", history = 3)
  expect_equal(fan$data$mean, ahead$nodes$mean[ahead$nodes$node == "4"])
  expect_equal(ggplot2::layer_data(fan, 3)$y[1:3], unname(colSums(as.array(net)[4, , 22:24])))
  expect_refusal(autoplot(ahead, groups = "coal"), "must be among")
})

test_that("a backtest scores them for every model and rule", {
  net <- grouped_network("undirected")
  models <- list(fused = fused_model(lambda = 1, terms = ~memory), rule = baseline_model())
  own <- list(edges = function(x) sum(as.array(x)) / 2)
  result <- quietly(backtest(
    net,
    models,
    2,
    seed = 1,
    horizon = 2,
    nsim = 50,
    by = "desk",
    statistics = own
  ))
  scores <- result$network_scores
  others <- scores$model != "fused"
  expect_equal(
    scores$crps[others & scores$statistic == "edges"],
    scores$crps[others & scores$statistic == "links"]
  )
  groups <- result$group_scores[result$group_scores$statistic == "links", ]
  expect_equal(nrow(groups), 4 * 2 * 6)
  expect_equal(sum(groups$observed), sum(scores$observed[scores$statistic == "links"]))
  expect_output(print(summary(result)), "Between groups")
})

test_that("bad groups and statistics are refused by name", {
  fit <- quick_fit(grouped_network())
  expect_refusal(forecast(fit, by = "floor"), "lacks")
  expect_refusal(forecast(fit, by = 1:2), "2 nodes, not 9")
  expect_refusal(forecast(fit, statistics = list(sum)), "distinct names")
  expect_refusal(forecast(fit, statistics = list(links = sum)), "taken")
  expect_refusal(forecast(fit, statistics = list(a = function(x) stop("no"))), "\"a\" failed: no")
  expect_refusal(forecast(fit, statistics = list(a = function(x) 1:2)), "one number")
  expect_refusal(backtest(fit$network, by = "desk"), "nsim")
})
