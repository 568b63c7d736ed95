# A synthetic network in which most pairs never link.
sparse_network <- function(kind, gaps) {
  ties <- as.array(test_network(kind, gaps, nodes = 30, periods = 16))
  idle <- withr::with_seed(1, array(stats::runif(900) < 0.6, dim(ties)[1:2]))
  idle <- if (kind == "two-mode") idle else idle | t(idle)
  ties[c(idle) & !is.na(c(ties))] <- 0L
  as_dynamic_network(ties, directed = kind == "directed", two_mode = kind == "two-mode")
}

test_that("a sparse backtest has the scores and the plots of a dense one", {
  models <- list(
    paper = fused_model(lambda = 1, theta0 = "ordered"),
    average = baseline_model(),
    last = baseline_model("last"),
    popularity = baseline_model("popularity"),
    own = function(past) outer(seq_len(nrow(past)), seq_len(ncol(past)), "+") / 100
  )
  for (kind in network_kinds) {
    runs <- lapply(c(FALSE, TRUE), function(sparse) {
      backtest(sparse_network(kind, TRUE), models, holdout = 2, sparse = sparse)
    })
    expect_equal(runs[[2]]$scores[1:6], runs[[1]]$scores[1:6])
    expect_equal(runs[[2]]$new_scores, runs[[1]]$new_scores)
    expect_false(any(runs[[2]]$sampled))
    shown <- lapply(runs, function(run) autoplot(run, "calibration", models = "last")$data)
    expect_equal(shown[[2]], shown[[1]], tolerance = 0.01)
  }
})

test_that("new links are those never seen before", {
  net <- sparse_network("directed", TRUE)
  result <- backtest(net, list(terms = fused_model(lambda = 1, terms = "auto")), holdout = 1)
  ties <- scored_ties(net, 16)
  ties[rowSums(as.array(net)[, , -16], dims = 2, na.rm = TRUE) > 0] <- NA
  expect_equal(result$new_scores$auc, rank_auc(result$forecasts$terms[, , 1], ties))
  fit <- fit_fused_network(head(net, 15), lambda = 1)
  unseen <- rowSums(as.array(net)[, , -16], dims = 2, na.rm = TRUE) + diag(30) == 0
  expect_equal(predict(fit, top = 40, new = TRUE)$prob, sort(predict(fit)[unseen], TRUE)[1:40])
  expect_equal(nrow(predict(fit, new = TRUE)), sum(unseen))
})

test_that("a sample stands for the pairs that never link, and is said to", {
  withr::local_seed(1)
  size <- rlnorm(700)
  ends <- matrix(sample(700, 12000, TRUE, size), ncol = 2)
  net <- suppressMessages(as_dynamic_network(
    data.frame(from = ends[, 1], to = ends[, 2], time = sample(6, 6000, TRUE)),
    nodes = 1:700
  ))
  models <- list(terms = fused_model(lambda = 1, terms = ~activity))
  dense <- backtest(net, models, holdout = 1, seed = 1)
  withr::local_options(fusednet.max_gib = 0.1)
  sparse <- backtest(net, models, holdout = 1, seed = 1)
  expect_output(print(sparse), "Scored on a sample")
  expect_equal(sparse$scores[c("auc", "log_loss")], dense$scores[c(3, 5)], tolerance = 0.003)
  expect_equal(sum(sparse$forecasts$terms[[1]][c("links", "blanks")]), 700 * 699)
  expect_refusal(backtest(net, models, holdout = 1, sparse = FALSE), "sparse = TRUE")
})

test_that("the summary counts the links that form for the first time", {
  for (kind in c("directed", "undirected", "two-mode")) {
    net <- sparse_network(kind, TRUE)
    ever <- function(periods) rowSums(as.array(net)[, , periods], dims = 2, na.rm = TRUE) > 0
    formed <- sum(ever(14:16) & !ever(1:13)) / (1 + (kind == "undirected"))
    result <- summary(backtest(net, list(last = baseline_model("last")), holdout = 3))
    expect_gt(formed, 0)
    expect_equal(result$new_links, formed)
    expect_output(print(result), sprintf("of which %d formed", formed))
  }
})
