skip_if_not_installed("btergm")
skip_on_cran()

run_terms <- function(formula, net = test_network(periods = 6), ...) {
  model <- list(tergm = fusednet::btergm_model(formula, nsim = 10))
  suppressMessages(suppressWarnings(fusednet::backtest(net, model, holdout = 1, seed = 1, ...)))
}

expect_same_forecasts <- function(formula, plain, ...) {
  result <- run_terms(formula, ...)
  testthat::expect_false(anyNA(result$scores), label = deparse1(formula))
  testthat::expect_equal(result$forecasts, run_terms(plain, ...)$forecasts, tolerance = 1e-6)
}

test_that("the network as its own covariate is only its memory, in every term that takes it", {
  x <- as_matrix_list(test_network(periods = 6))
  formulas <- c(
    ~ edges + timecov(x, transform = function(t) 1),
    ~ edges + btergm::timecov(transform = function(t) t^0, x = simplify2array(x)),
    ~ edges + edgecov(attrname = NULL, x = x),
    ~ edges + (edgecov(x) + mutual) - mutual,
    ~ edges + offset(edgecov(x))
  )
  for (formula in formulas) {
    expect_same_forecasts(formula, ~ edges + memory(type = "autoregression"))
  }
})

test_that("timecov() multiplies the period before by the time of the period explained", {
  for (kind in c("directed", "undirected", "two-mode")) {
    net <- test_network(kind, gaps = kind == "directed", periods = 14)
    x <- with_seed(1, lapply(1:14, function(t) array(runif(1), dim(net)[1:2])))
    product <- Map(`*`, x, sqrt(2:15) * (2:15 >= 3))
    start <- 3
    expect_same_forecasts(
      ~ edges + timecov(x, start, transform = sqrt),
      ~ edges + edgecov(product),
      net
    )
  }
})

test_that("a forecast two steps ahead sees neither of those periods through timecov()", {
  x <- as_matrix_list(test_network(periods = 6))
  other <- replace(x, 5:6, x[1:2])
  expect_same_forecasts(~ edges + timecov(x), ~ edges + timecov(other), horizon = 2)
})

test_that("terms that cannot be lagged or fitted are refused with their cause", {
  x <- as_matrix_list(test_network(periods = 6))
  inner <- ~ edgecov(x)
  refused <- list(
    `a network for each period` = c(~ hamming(x), ~ hamming(simplify2array(x))),
    `inside it` = c(~ Sum(inner, "a"), ~ Sum(list(~ timecov(x)), "a"), ~ edgecov(x):mutual),
    `is curved.*fixed = TRUE` = c(~gwesp, ~ gwidegree(0.5), ~ gwesp(0.5, fixed = FALSE)),
    `cannot be evaluated` = c(~ gwesp(no_such, fixed = TRUE), ~ timecov(no_such = 1)),
    `finite number for each period` = c(~ timecov(transform = function(t) log(t - 1))),
    `\`lag\` must be` = c(~ memory(lag = 0))
  )
  for (cause in names(refused)) {
    for (formula in refused[[cause]]) {
      formula[[2]] <- call("+", quote(edges), formula[[2]])
      expect_match(run_terms(formula)$problems$message, cause, label = deparse1(formula))
    }
  }
})

test_that("a term's local variables are found, and the search path is left as it was", {
  net <- test_network(periods = 6)
  net$node_data <- list(age = 1:9, memory_span = 1:9, desk = rep(c("a", "b", "c"), 3))
  decay <- 0.25
  back <- 2
  type <- "loss"
  desks <- c("a", "c")
  power <- 2
  before <- search()
  expect_same_forecasts(~ edges + gwesp(decay, fixed = TRUE), ~ edges + gwesp(0.25, TRUE), net)
  expect_same_forecasts(
    ~ edges + memory(type, back) + delrecip(lag = back) + nodefactor("desk", levels = desks),
    ~ edges + memory("loss", lag = 2) + delrecip(2) + nodefactor("desk", levels = -2),
    net
  )
  expect_same_forecasts(~ edges + nodecov(~ age^power), ~ edges + nodecov(~ age * age), net)
  expect_same_forecasts(~ edges + nodecov("memory_span"), ~ edges + nodecov("age"), net)
  expect_identical(search(), before)
})

test_that("a term's global variables, functions and packages are found on workers", {
  skip_if_not_installed("future")
  scores <- in_new_process(function() {
    evalq(envir = globalenv(), {
      library(scales)
      decay <- 0.25
      power <- 2
      curve <- function(t) t^power
      formula <- ~ edges + gwesp(decay, fixed = TRUE) + timecov(transform = curve) +
        nodecov(~ rescale(curve(degsqrt)))
    })
    net <- simulate_trading_network(10, 6, links = 30, change = 3, seed = 1)
    model <- list(tergm = btergm_model(get("formula", globalenv()), nsim = 10))
    run <- function() backtest(net, model, holdout = 2, seed = 1)$scores$brier
    alone <- run()
    future::plan(future::multisession, workers = 2)
    list(alone = alone, spread = run())
  })
  expect_false(anyNA(scores$alone))
  expect_identical(scores$spread, scores$alone)
})
