test_that("each link keeps its probability in the first period, and without terms in all", {
  each_kind(function(net) {
    present <- setdiff(seq_along(net$nodes), absent_at(net, 24L))
    links <- all_links(net)
    for (horizon in 1:2) {
      terms <- if (horizon == 1) ~memory
      fit <- quietly(fit_fused_network(net, "ep", lambda = 2, terms = terms, seed = 1))
      drawn <- quietly(with_seed(1, draw_future(fit, 2L, 4000L, 2L)))
      own <- take_networks(drawn$batch, seq(horizon, 8000L, by = 2L))
      counts <- tabulate(match(pair_keys(own), pair_keys(links)), length(links$from))
      prob <- predict(fit, horizon)[link_cells(links, net)]
      prob <- prob * (links$from %in% present & links$to %in% present)
      expect_frequencies(counts / 4000, prob, 4000)
    }
  })
})

test_that("probabilities are kept under any dependence, however skewed", {
  net <- blank_network(4, 1, "directed")
  prob <- c(0, 1e-4, 0.002, 0.01, 0.05, 0.2, 0.5, 0.8, 0.95, 0.99, 0.9995, 1)
  links <- pair_links(candidate_pairs(net), net)
  withr::local_seed(1)
  for (case in 1:6) {
    dependence <- vapply(dependence_values, sample, 0, 1)
    step <- list(logits = qlogis(prob), shocks = sort(rt(50, 3)), correlation = 0)
    steps <- list(step, replace(step, "correlation", 0.7))
    batch <- draw_paths(net, candidate_pairs(net), steps, dependence, 40000L, 2L)
    second <- take_networks(batch, seq(2L, 80000L, by = 2L))
    expect_frequencies(tabulate(match(pair_keys(second), pair_keys(links)), 12) / 4e4, prob, 4e4)
  }
})

test_that("links depend on each other as the normal orthant probabilities say", {
  net <- blank_network(3, 1, "directed")
  dependence <- replace(no_dependence, c("sender", "reciprocity"), c(1, 0.8))
  steps <- rep(list(list(logits = numeric(6), shocks = 0, correlation = 0)), 2)
  batch <- with_seed(1, draw_paths(net, candidate_pairs(net), steps, dependence, 40000L, 2L))
  has <- function(from, to) {
    rows <- rep(seq_along(batch$sizes), batch$sizes)[batch$from == from & batch$to == to]
    matrix(tabulate(rows, 80000L), 2L)
  }
  both <- c(
    mean(has(1, 2) * has(1, 3)), mean(has(1, 2) * has(2, 1)), mean(has(1, 2) * has(3, 2)),
    mean(has(1, 2)[1, ] * has(1, 2)[2, ])
  )
  expect_lt(max(abs(both - 0.25 - asin(c(0.5, 0.4, 0, 0)) / (2 * pi))), 0.008)
})

test_that("the draws vary as the past did: calm, busy and idle, reciprocal or lasting", {
  ahead <- function(net, h = 1) forecast(net, h, 500, terms = ~memory, lambda = 2, seed = 1)
  calm <- shocked_network()
  for (net in list(calm, shocked_network(0.4), shocked_network(0, 0.6, shared = 0.8))) {
    drawn <- ahead(net)$draws[, 1, ]
    seen <- describe_periods(net, 11:40)$statistics
    expect_lt(abs(log(sd(drawn["links", ]) / sd(seen["links", ]))), 0.45)
    shape <- c("reciprocity", "transitivity", "degree_sd")
    expect_lt(max(abs(rowMeans(drawn[shape, ], TRUE) / rowMeans(seen[shape, ]) - 1)), 0.15)
  }
  lasting <- shocked_network(memory = 0.9)
  for (net in list(calm, lasting)) {
    fit <- fit_fused_network(net, lambda = 2, terms = ~memory, seed = 1)
    drawn <- draw_array(simulate(fit, 100, seed = 1, horizon = 2))
    ties <- as.array(net)
    kept <- sum(ties[, , 30:39] * ties[, , 31:40]) / sum(ties[, , 30:39])
    expect_lt(abs(sum(drawn[, , 1, ] * drawn[, , 2, ]) / sum(drawn[, , 1, ]) - kept), 0.06)
  }
})

test_that("every method draws, and threads change nothing", {
  net <- test_network(nodes = 6, periods = 12)
  fits <- list(
    fit_fused_network(net, lambda = 1),
    quietly(fit_fused_network(net, "ep", theta0 = "hierarchical")),
    short_run(net, lambda = 2),
    short_run(net, "direct", lambda = 2, terms = ~memory)
  )
  for (fit in fits) {
    draw <- function(threads) quietly(simulate(fit, 400, 1, horizon = 2, threads = threads))
    draws <- draw(1)
    expect_identical(draws, draw(2))
    exact <- 1 + is.null(fit$stage)
    shares <- rowMeans(draw_array(draws)[, , exact, ], dims = 2)
    expect_frequencies(shares, predict(fit, exact), 400)
  }
})

test_that("draws are synthetic networks that follow on in time, and keep the last roster", {
  links <- as.data.frame(test_network())
  links$time <- seq(as.Date("2020-01-01"), by = "month", length.out = 24)[links$period]
  net <- as_dynamic_network(links[c("from", "to", "time")], period = "month")
  fit <- fit_fused_network(net, lambda = 1)
  draw <- quietly(simulate(fit, seed = 1, horizon = 2))[[1]]
  expect_equal(check_network(draw)$time, as.Date(c("2022-01-01", "2022-02-01")))
  expect_true(draw$synthetic)
  expect_equal(dim(update(fit, draw)$network)[3], 26)

  waves <- rlang::set_names(as_matrix_list(test_network(gaps = TRUE))[22:24], c("a", "b", "c"))
  fit <- fit_fused_network(waves, lambda = 1)
  expect_warning(draw <- simulate(fit, seed = 1, horizon = 2)[[1]], "rests on 2 past forecasts")
  expect_equal(check_network(draw)$time, c("+1", "+2"))
  expect_equal(draw$absent, list(node = 2L, first = 1L, last = 2L))
})

test_that("bad requests and biased fits are named", {
  fit <- fit_fused_network(test_network(), lambda = 1)
  expect_error(simulate(fit, horizon = 0), "`horizon` must be", class = "fusednet_error")
  expect_error(quietly(simulate(fit, 1e9, horizon = 1)), "Lower `nsim`", class = "fusednet_error")
  stiff <- fit_fused_network(shocked_network(), lambda = 1e4, theta0 = "zero")
  expect_warning(simulate(stiff, horizon = 1), "times as many links as came")
})

test_that("btergm's createGOF() takes the draws", {
  skip_if_not_installed("btergm")
  net <- simulate_trading_network(15, 20, links = 50, change = 5, seed = 1)
  fit <- fit_fused_network(head(net, 19), lambda = 2, terms = ~memory, seed = 1)
  draws <- simulate(fit, 20, seed = 1, horizon = 1)
  matrices <- unlist(lapply(draws, as_matrix_list, sparse = TRUE))
  target <- as_matrix_list(tail(net, 1), sparse = TRUE)
  statistics <- c(btergm::esp, btergm::ideg, btergm::geodesic)
  check <- suppressMessages(btergm::createGOF(matrices, target, statistics, verbose = FALSE))
  degrees <- sapply(draws, function(draw) tabulate(colSums(as.array(draw)[, , 1]) + 1, 15))
  expect_s3_class(check, "gof")
  expect_equal(unname(rowMeans(as.matrix(check[[2]]$raw)))[1:5], rowMeans(degrees)[1:5])
})
