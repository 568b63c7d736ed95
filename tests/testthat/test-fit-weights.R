test_that("the matrix, the pairs and the top agree in every kind of network", {
  for (kind in network_kinds) {
    net <- weighed_network(kind, gaps = TRUE, nodes = 12)
    fit <- quick_fit(net, terms = ~weights)
    weights <- predict(fit, type = "weight")
    rows <- quietly(predict(fit, type = "weight", interval = TRUE, level = 0.5))
    expect_named(rows, c("from", "to", "prob", "weight", "expected", "lower", "upper"))
    expect_equal(rows$weight, weights[cbind(rows$from, rows$to)])
    expect_equal(rows$prob, predict(fit)[cbind(rows$from, rows$to)])
    top <- suppressMessages(predict(fit, type = "weight", top = 4))
    rows <- rows[rows$from != "2" & rows$to != "2", ]
    expect_equal(top, rows[order(-rows$expected)[1:4], 1:5], ignore_attr = TRUE)
    pairs <- if (kind == "undirected") top[2:1] else top[1:2]
    expect_equal(predict(fit, type = "weight", pairs = as.matrix(pairs))$weight, top$weight)
    new <- suppressMessages(predict(fit, type = "weight", top = 2, new = TRUE))
    expect_equal(sum(apply(as.array(net), 1:2, sum, na.rm = TRUE)[cbind(new$from, new$to)]), 0)
  }
})

test_that("a large network gives its heaviest links without forecasting every pair", {
  links <- data.frame(from = c(1, 2, 3), to = c(9, 8, 7), weight = c(2, 500, 30))
  net <- as_dynamic_network(merge(links, data.frame(time = 1:8)), nodes = 1:3000, valued = TRUE)
  top <- predict(quick_fit(net), type = "weight", top = 2)
  expect_equal(top$from, c("2", "3"))
  # The paths are shrunk a little toward their common start.
  expect_equal(top$weight, c(500, 30), tolerance = 0.03)
})

test_that("equal, extreme and unknown weights are forecast or refused", {
  net <- weighed_network()
  with_weights <- function(x) replace(net, "weights", list(rep_len(x, length(net$weights))))
  for (value in c(1, 2.5, 1e-300, 1e300)) {
    fit <- quick_fit(with_weights(value), terms = ~ memory + weights)
    rows <- quietly(predict(fit, type = "weight", interval = TRUE, level = 0.8))
    expect_equal(range(rows[c("weight", "lower", "upper")]) / value, c(1, 1))
    expect_true(all(rows$lower <= value & rows$upper >= value))
    expect_output(print(quietly(summary(fit))), "error of the log weight")
  }
  wild <- predict(quick_fit(with_weights(c(1e-300, 1, 1e300))), type = "weight", top = 50)
  expect_true(all(is.finite(wild$expected), wild$weight > 0))
  unknown <- quick_fit(with_weights(NA_real_), terms = ~weights)
  expect_refusal(predict(unknown, type = "weight"), "No weight is known")
  expect_false(is_valued(simulate(unknown, seed = 1)[[1]]))
  expect_refusal(predict(quick_fit(test_network()), type = "weight"), "`valued = TRUE`")
})

test_that("samplers and expectation propagation forecast the weights as the mode does", {
  net <- weighed_network(nodes = 5)
  weights <- predict(quick_fit(net), type = "weight")
  expect_identical(predict(short_run(net), type = "weight"), weights)
  expect_identical(predict(fit_fused_network(net, "ep", 2), type = "weight"), weights)
})

test_that("no forecast, interval or draw of a weight is below the network's threshold", {
  ties <- two_classes(1, periods = 20)
  amounts <- ties * withr::with_seed(1, rlnorm(length(ties), 2.3, 1))
  for (weights in list(amounts, round(amounts))) {
    net <- valued_network(weights, threshold = 9.5)
    for (terms in list(NULL, "auto")) {
      fit <- fit_fused_network(net[-1, -1, 1:18], lambda = 1, terms = terms, seed = 1)
      fit <- suppressMessages(update(fit, net[-1, -1, 19:20]))
      rows <- quietly(predict(fit, type = "weight", interval = TRUE))
      draws <- c(quietly(simulate(fit, 10, 1, horizon = 2)), simulate(fit, 2, 1))
      drawn <- unlist(lapply(draws, function(draw) as.data.frame(draw)$weight))
      expect_gte(min(drawn, rows$weight, rows$lower, rows$expected / rows$prob + 1e-9), 9.5)
      expect_identical(all(drawn == round(drawn)), all(weights == round(weights)))
    }
  }
})

test_that("new periods are read with the network's threshold, or else lower it", {
  amounts <- two_classes(1) * withr::with_seed(1, rlnorm(144 * 14, 2.3, 1))
  net <- valued_network(amounts, threshold = 10)
  fit <- fit_fused_network(head(net, 12), lambda = 1)
  expect_identical(update(fit, amounts[, , 13:14])$network, net)
  lowered <- update(fit, amounts[, , 13:14], threshold = 2)
  expect_lt(min(quietly(predict(lowered, type = "weight", interval = TRUE))$lower), 10)
  expect_identical(
    as_dynamic_network(net, valued = FALSE),
    suppressMessages(as_dynamic_network(amounts, threshold = 10))
  )
})
