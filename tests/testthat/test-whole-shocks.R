test_that("the drawn number of links has the spread that it is given, or else that of chance", {
  net <- blank_network(30, 1, "directed")
  record <- list(network = net, pairs = candidate_pairs(net))
  logits <- rep(qlogis(0.2), 870)
  spread <- function(scale) {
    copula <- list(dependence = no_dependence, shocks = 0)
    shocks <- spread_shocks(record, logits, scale, copula, 1L, 1L)
    steps <- list(list(logits = logits, shocks = shocks, correlation = 0))
    IQR(sqrt(with_seed(1, draw_paths(net, record$pairs, steps, no_dependence, 2000L, 1L))$sizes))
  }
  expect_equal(spread(1.5), 1.5 * 2 * qt(0.75, 3), tolerance = 0.2)
  expect_equal(spread(0.1), sqrt(0.8) / 2 * 2 * qnorm(0.75), tolerance = 0.1)
})

test_that("intervals widen with the horizon if the level wanders, and not if it returns", {
  growth <- function(level) {
    ties <- vapply(level, function(x) rbinom(900, 1, plogis(x) * !diag(30)), numeric(900))
    net <- as_dynamic_network(array(ties, c(30, 30, 60)), directed = TRUE, time_dim = 3)
    links <- quietly(forecast(net, 6, 400, lambda = 2, terms = ~memory))$draws["links", , ]
    c(sd(links[6, ]) / sd(links[1, ]), cor(links[5, ], links[6, ]))
  }
  withr::local_seed(1)
  wandering <- growth(cumsum(rnorm(60, sd = 0.2)) - 1)
  returning <- growth(rnorm(60, -1, 0.3))
  expect_true(all(wandering > c(1.4, 0.6)))
  expect_true(all(returning < c(1.3, 0.5)))
})
