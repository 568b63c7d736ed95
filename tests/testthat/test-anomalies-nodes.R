test_that("a hub's silence is named with its direction", {
  ties <- steady_array(14, 50)
  ties[-1, 1, 1:13] <- 1
  ties[, 1, 14] <- 0
  found <- tidy(find_anomalies(ties))
  found <- found[found$kind == "silence", ]
  expect_equal(as.list(found[c("period", "node", "degree", "observed")]), list(
    period = 14L, node = "n01", degree = "in_degree", observed = 0
  ))
  expect_equal(found$expected, 49, tolerance = 0.1)
})

test_that("a newcomer's burst is named, unless newcomers often come like that", {
  joining <- function(arrivals) {
    ties <- steady_array(16)
    for (node in seq_along(arrivals)) {
      before <- seq_len(arrivals[node] - 1)
      ties[node, , before] <- ties[, node, before] <- 0
      ties[node, 7:30, arrivals[node]] <- 1
    }
    found <- find_anomalies(ties)
    found$node[found$period == 16 & found$kind == "burst"]
  }
  expect_equal(joining(16), "n01")
  expect_equal(joining(c(16, 5, 7, 9, 11)), character())
})

test_that("the dispersion is that of negative binomial counts", {
  withr::local_seed(1)
  counts <- stats::rnbinom(5000, size = 5, mu = 50)
  expect_equal(dispersion(counts, rep(50, 5000), TRUE), 0.2, tolerance = 0.1)
})

test_that("a node that links to everyone is a burst, and the only finding", {
  for (nodes in c(20, 40)) {
    ties <- withr::with_seed(1, coin_ties(0.3, nodes, 16))
    found <- find_anomalies(with_burst(ties, 1, 15))
    expect_equal(paste(found$period, found$kind, found$node), "15 burst 1")
  }
})
