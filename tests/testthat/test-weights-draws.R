# The logs of drawn weights of a complete network, as an array of link by step by draw.
drawn_logs <- function(net, horizon, nsim) {
  batch <- as_batch(rep(list(all_links(net)), horizon * nsim))
  weights <- draw_weights(batch, net, fit_weight_model(net, FALSE, 1L), seq_len(horizon), 1L)
  array(log(weights), c(batch$sizes[1], horizon, nsim))
}

test_that("the shares of the errors' variance are recovered", {
  withr::local_seed(1)
  effect <- function(...) {
    group <- as.integer(factor(paste(...)))
    c(scale(rnorm(max(group))))[group]
  }
  net <- complete_network(20, 30, function(links) 0 * links$to)
  links <- net$links
  parts <- with(links, cbind(
    effect(period), effect(period, from), effect(period, to),
    effect(period, pmin(from, to), pmax(from, to)), effect(period, from, to)
  ))
  shares <- c(0.1, 0.3, 0, 0.2)
  links[c("error", "class")] <- list(c(parts %*% sqrt(c(shares, 0.4))), 1L)
  expect_lt(max(abs(error_shares(links, net) - shares)), 0.03)
  net$kind <- "undirected"
  links <- take(links[1:3], links$from < links$to)
  nodes <- matrix(effect(links$period, c(links$from, links$to)), ncol = 2)
  links[c("error", "class")] <- list(rowSums(nodes) / 2 + rnorm(nrow(nodes), sd = sqrt(0.5)), 1L)
  expect_lt(max(abs(error_shares(links, net) - c(0, 0.25, 0.25, 0))), 0.03)
})

test_that("drawn weights keep their intervals, and move together as the past ones did", {
  withr::local_seed(1)
  net <- complete_network(10, 40, function(links) {
    links$from / 4 + rnorm(40, sd = 0.4)[links$period] + rnorm(length(links$to), sd = 0.4)
  })
  logs <- drawn_logs(net, 2L, 600)
  bounds <- predict(quick_fit(net), type = "weight", interval = TRUE, level = 0.8)
  inside <- logs[, 1, ] >= log(bounds$lower) & logs[, 1, ] <= log(bounds$upper)
  expect_equal(mean(inside), 0.8, tolerance = 0.04)
  expect_equal(sd(colMeans(logs[, 1, ])), 0.4, tolerance = 0.3)
  expect_lt(cor(colMeans(logs[, 1, ]), colMeans(logs[, 2, ])), 0.3)
})

test_that("the weights of a random walk are drawn as one", {
  withr::local_seed(1)
  walk <- function(links) ave(rnorm(length(links$to), sd = 0.2), links$from, links$to, FUN = cumsum)
  logs <- drawn_logs(complete_network(10, 30, walk), 3L, 100)
  expect_equal(sd(logs[, 3, ] - logs[, 2, ]), 0.2, tolerance = 0.12)
})
