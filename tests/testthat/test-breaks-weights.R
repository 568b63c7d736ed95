noisy_weights <- function(effect, nodes = 10, periods = 30, seed = 1) {
  withr::local_seed(seed)
  complete_network(nodes, periods, function(links) {
    sin(links$from * links$to) + effect(links) + rnorm(length(links$to), sd = 0.3)
  })
}

test_that("the scores of steps are those of generalised least squares", {
  withr::local_seed(1)
  period <- c(1L, 2L, 4L, 5L, 9L, 10L, 11L)
  panel <- chain_panel(list(link = rep(1L, 7), period = period, value = rnorm(7), alone = TRUE))
  for (walk in c(0, 0.3, 10)) {
    inverse <- solve(diag(7) + walk * outer(period, period, pmin))
    inverse <- inverse - tcrossprod(rowSums(inverse)) / sum(inverse)
    steps <- outer(1:7, 2:7, ">=")
    fit <- smooth_walks(panel, list(walk = walk, variance = 1))
    expect_equal(fit$score[-1], c(crossprod(steps, inverse %*% panel$value)))
    expect_equal(fit$information[-1], diag(crossprod(steps, inverse %*% steps)))
    single <- excursion_scores(panel, fit, 1L)
    expect_equal(single$information[-1], diag(inverse)[-1])
  }
})

test_that("a step in all the weights of a complete network is dated and sized, in any unit", {
  net <- noisy_weights(function(links) -log(2) * (links$period >= 14))
  found <- tidy(find_breaks(net, seed = 1))
  expect_identical(as.list(found[c("period", "kind")]), list(period = 14L, kind = "weights fall"))
  expect_equal(found$size, -0.5, tolerance = 0.1)
  expect_equal(found$before, exp(mean(log(net$weights[net$links$period < 14]))), tolerance = 0.05)
  scaled <- tidy(find_breaks(replace(net, "weights", list(net$weights * 1e9)), seed = 1))
  expect_equal(scaled[c("period", "size", "p_value")], found[c("period", "size", "p_value")])
  expect_identical(nrow(find_breaks(without_weights(net), seed = 1)), 0L)
})

test_that("a shift among some nodes is found, explained and drawn", {
  moves <- function(links) (links$from <= 4 & links$to <= 4) - (links$from > 6 & links$to > 6)
  net <- noisy_weights(function(links) moves(links) * (links$period >= 18))
  expect_no_warning(breaks <- find_breaks(net, seed = 1))
  expect_identical(breaks$period, 18L)
  expect_output(print(breaks), "weights shift +[0-9]+% per link")
  pairs <- change_drivers(breaks, top = 24)$pairs
  expect_equal(sign(pairs$change), moves(lapply(pairs[c("from", "to")], as.integer)))
  weights <- as.array(net, weights = TRUE)[pairs$from[1], pairs$to[1], ]
  expect_equal(pairs$before[1], exp(mean(log(weights[1:17]))))
  expect_equal(pairs$change[1], mean(log(weights[18:30])) - mean(log(weights[1:17])))
  cells <- autoplot(breaks, period = 18)$data
  own <- cells$from == pairs$from[1] & cells$to == pairs$to[1]
  expect_equal(cells$share[own][3], pairs$change[1])
  expect_match(levels(autoplot(breaks)$data$panel)[4], "weights")
})

test_that("a shift warns where groups of nodes move together anyway", {
  drift <- withr::with_seed(1, matrix(rnorm(90, sd = 0.25), 3))
  net <- noisy_weights(nodes = 18, function(links) {
    of_group <- function(node) drift[cbind(node %% 3 + 1, links$period)]
    of_group(links$from) + of_group(links$to) + 2 * cos(links$from * links$to) * (links$period > 14)
  })
  expect_warning(breaks <- find_breaks(net, seed = 1), "groups of nodes move together")
  expect_true(15 %in% breaks$period)
})

test_that("growth, an odd period and one node's step are seldom breaks in the weights", {
  effects <- list(
    function(links) links$period / 15,
    function(links) cos(links$from + links$to) * (links$period == 12),
    function(links) (links$from == 1 | links$to == 1) * (links$period >= 15)
  )
  for (effect in effects) {
    alarms <- function(seed) nrow(find_breaks(noisy_weights(effect, seed = seed), seed = 1))
    expect_lte(sum(vapply(1:8, alarms, 0L)), 1L)
  }
})

test_that("weights that are equal or unknown leave the search as it is for the links", {
  net <- simulate_trading_network(20, 30, links = 80, change = 15, seed = 1)
  weighed <- function(weight) {
    set_links(net, c(net$links, list(weight = rep_len(weight, length(net$links$from)))))
  }
  binary <- tidy(find_breaks(net, seed = 1))
  for (weight in list(3, NA_real_, c(2, NA))) {
    expect_identical(tidy(find_breaks(weighed(weight), seed = 1)), binary)
  }
  few <- weighed(c(1, 2, rep(NA, length(net$links$from) - 2)))
  expect_identical(find_breaks(few, seed = 1)$period, binary$period)
})

test_that("every kind of valued network is searched and drawn, with gaps and overlap", {
  withr::local_pdf(NULL)
  for (kind in c("directed", "undirected", "two-mode")) {
    net <- weighed_network(kind, gaps = TRUE, nodes = 14, periods = 32)
    net$weights <- net$weights * ifelse(net$links$period >= 17, 8, 1)
    breaks <- find_breaks(net, seed = 1)
    expect_identical(breaks$period[breaks$kind == "weights rise"], 17L)
    expect_silent(plot(breaks, period = 17))
    expect_lte(min(abs(find_breaks(net, seed = 1, overlap = 2)$period - 17)), 1)
  }
})

test_that("the Senate's weights show the 104th Congress", {
  file <- shared_data("senate_bills.csv")
  net <- suppressMessages(
    read_dynamic_network(file, time = "congress", weight = "bills", directed = FALSE, valued = TRUE)
  )
  breaks <- find_breaks(net, seed = 1)
  expect_equal(breaks$time[breaks$kind == "weights shift"], 104)
})

test_that("a step in all the weights is found near either end of a series", {
  withr::local_seed(1)
  cases <- data.frame(periods = c(100, 100, 30), first = c(95, 7, 26), factor = c(100, 3, 0.01))
  for (case in split(cases, seq_len(nrow(cases)))) {
    cells <- 225 * case$periods
    ties <- rbinom(cells, 1, 0.3) * c(!diag(15)) * rlnorm(225, 3) * rlnorm(cells, 0, 0.3)
    ties <- array(ties, c(15, 15, case$periods))
    ties <- ties * case$factor^(slice.index(ties, 3) >= case$first)
    breaks <- find_breaks(valued_network(ties), seed = 1)
    expect_equal(breaks$period, case$first)
    expect_equal(1 + breaks$size, case$factor, tolerance = 0.1)
  }
})
