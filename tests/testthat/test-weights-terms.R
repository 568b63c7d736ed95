# The moving average of some values, and their discounted number, after the period `now`.
plain_moving <- function(values, periods, now, rate) {
  kept <- (1 - rate)^(now - periods)
  c(mean = if (length(values)) weighted.mean(values, kept) else 0, count = sum(kept))
}

test_that("the terms of the weights equal their definitions", {
  net <- weighed_network(gaps = TRUE)
  links <- c(all_links(net), list(period = rep(20L, 72)))
  terms <- weight_terms(net, list(lambda = 0.5, pooled = TRUE), links)
  past <- na.omit(as.data.frame(weighted_links(head(net, 19))))
  past$change <- ave(log(past$weight), past$from, past$to, FUN = function(z) c(NA, diff(z)))
  average <- function(rows, rate) plain_moving(log(past$weight[rows]), past$period[rows], 19, rate)
  change <- function(rows) {
    rows <- rows & !is.na(past$change)
    plain_moving(past$change[rows], past$period[rows], 19, 0.7)
  }
  excess <- function(x, centre, prior) (x[[1]] - centre[[1]]) * x[[2]] / (x[[2]] + prior)
  centre <- average(TRUE, 0.3)
  plain <- t(mapply(links$from, links$to, FUN = function(i, j) {
    own <- past$from == i & past$to == j
    c(
      untried = !any(own),
      own.slow = excess(average(own, 0.05), centre, 0.15),
      frequency.fast = log1p(70 * average(own, 0.7)[[2]]),
      reverse.middle = excess(average(past$from == j & past$to == i, 0.3), centre, 0.15),
      sender.fast = excess(average(past$from == i, 0.7), average(TRUE, 0.7), 2),
      sender.change = excess(change(past$from == i), change(TRUE), 2),
      `familiar:receiver.middle` =
        excess(average(past$to == j, 0.3), centre, 2) * 0.3 * average(own, 0.3)[[2]]
    )
  }))
  expect_equal(terms[, colnames(plain)], plain)
})

test_that("past weights are terms of the links, and the top links stay exact", {
  for (kind in network_kinds) {
    net <- weighed_network(kind, gaps = TRUE)
    fit <- quick_fit(net, terms = ~ memory + weights)
    links <- all_links(net)
    values <- core_terms(fit)$values
    past <- na.omit(as.data.frame(weighted_links(net)))
    size <- log(past$weight) - ave(log(past$weight), past$period)
    plain <- function(i, j, rate) {
      own <- past$from == i & past$to == j
      plain_moving(size[own], past$period[own], 24, rate)[["mean"]]
    }
    middle <- mapply(plain, links$from, links$to, 0.1)
    expect_equal(values[, "weights.mean"], middle, tolerance = 1e-6)
    fast <- values[, "memory.fast"] * mapply(plain, links$from, links$to, 0.4)
    expect_equal(values[, "weights.fast"], fast, tolerance = 1e-6)
    if (kind == "directed") {
      reverse <- mapply(plain, links$to, links$from, 0.1)
      expect_equal(values[, "weights.reverse.mean"], reverse, tolerance = 1e-6)
    }
    everything <- sort(predict(fit)[link_cells(without_departed(links, net), net)], TRUE)
    expect_equal(suppressMessages(predict(fit, top = 5))$prob, everything[1:5])
  }
  expect_refusal(quick_fit(test_network(), terms = ~weights), "`valued = TRUE`")
})

test_that("a sample of the past links stands for them all", {
  net <- complete_network(50, 22, function(links) links$period + 0 * links$from)
  links <- learning_links(net)
  expect_equal(length(links$from), weight_settings$most_rows, tolerance = 0.02)
  whole <- weighted.mean(3:22, 2^(3:22 / 10))
  expect_equal(weighted.mean(links$log_weight, links$importance), whole, tolerance = 0.002)
})
