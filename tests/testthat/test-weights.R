test_that("the paths and their ends equal those of a general optimiser", {
  withr::local_seed(1)
  for (case in 1:24) {
    # Counts tie often, which puts corners of the dynamic programme on top of each other.
    draw <- if (case %% 2 == 0) function(n) log(1 + rpois(n, 1)) else function(n) cumsum(rt(n, 2))
    net <- complete_network(2, sample(c(1, 2, 7, 40), 1), function(links) draw(length(links$to)))
    model <- list(lambda = sample(c(0.01, log(2), 2, 50), 1), pooled = FALSE)
    link <- list(from = 2L, to = 1L)
    logs <- log(net$weights[net$links$from == 2])
    plain <- dual_path(logs, mean(log(net$weights[1:2])), model$lambda)
    expect_equal(log(weight_paths(net, model, link)$path), plain, tolerance = 1e-5)
    end <- weight_terms(net, model, links_ahead(link, net))[[1, "path"]]
    expect_equal(end, plain[length(plain)], tolerance = 1e-5)
  }
})

test_that("lambda has the least one-step error of the penalties tried", {
  withr::local_seed(1)
  net <- complete_network(2, 14, function(links) links$period %/% 5 + rnorm(28, sd = 0.6))
  logs <- matrix(log(net$weights), 2)
  error <- function(lambda) {
    missed <- function(row, t) {
      logs[row, t] - dual_path(logs[row, 1:(t - 1)], mean(logs[, 1]), lambda)[t - 1]
    }
    mean(abs(mapply(missed, 1:2, rep(2:14, each = 2))))
  }
  tried <- sd(logs) * weight_settings$penalties
  expect_equal(choose_weight_lambda(net, 1L), tried[which.min(vapply(tried, error, 0))])
  lambda <- function(log_weight) choose_weight_lambda(complete_network(6, 30, log_weight), 1L)
  noise <- lambda(function(links) links$from / 3 + rnorm(900))
  walk <- lambda(function(links) ave(rnorm(900), links$from, links$to, FUN = cumsum))
  expect_gt(noise, 4 * walk)
})

test_that("the pooled regression finds the median, whatever the skew", {
  withr::local_seed(1)
  x <- cbind(1, rnorm(15000), rnorm(15000))
  y <- c(x %*% c(0.5, 2, 0)) + rexp(15000) - log(2)
  expect_lt(max(abs(median_regression(x, y, rep(1, 15000)) - c(0.5, 2, 0))), 0.05)
})

test_that("a valued fit has the links of a binary one, in any unit and on any threads", {
  net <- weighed_network(nodes = 14)
  expect_identical(predict(quick_fit(net)), predict(quick_fit(without_weights(net))))
  expect_identical(quick_fit(without_weights(net))$format, 1L)
  fit <- quick_fit(net, terms = ~ memory + weights)
  expect_true(fit$weight_model$pooled)
  scaled <- replace(net, "weights", list(net$weights * 1e-6))
  scaled <- fit_fused_network(scaled, lambda = 1, terms = ~ memory + weights, seed = 1, threads = 2)
  weights <- predict(fit, type = "weight")
  expect_equal(predict(scaled, type = "weight") * 1e6, weights, tolerance = 1e-6)
  expect_equal(predict(scaled), predict(fit), tolerance = 1e-5)
  expect_identical(fit_weight_model(net, TRUE, 2L), fit$weight_model)
})

test_that("update() gives the weights' model of a new fit", {
  net <- weighed_network(nodes = 14)
  fit <- update(quick_fit(head(net, 22), terms = ~weights), tail(net, 2))
  expect_identical(fit$weight_model, fit_weight_model(net, TRUE, 1L))
  plain <- update(fit, terms = FALSE)
  expect_identical(plain$weight_model, quick_fit(net)$weight_model)
  expect_identical(update(plain, terms = ~memory)$weight_model, fit$weight_model)
})

test_that("saved valued fits give the same forecasts, and go on", {
  saved <- readRDS(test_path("fixtures", "fits-format-2.rds"))
  for (name in names(saved$fits)) {
    fit <- saved$fits[[name]]
    expect_equal(predict(fit), saved$forecasts[[name]])
    expect_equal(quietly(predict(fit, type = "weight", interval = TRUE)), saved$weights[[name]])
    later <- unname(as.array(fit$network, weights = TRUE)[, , 1:2])
    expect_length(quietly(update(fit, later))$observed, length(fit$observed) + 2)
  }
})

test_that("an edited model of the weights is refused", {
  fit <- readRDS(test_path("fixtures", "fits-format-2.rds"))$fits$terms
  edits <- list(lambda = -1, lambda = NULL, whole = NA, pooled = FALSE, coefficients = c(1, 2))
  for (k in seq_along(edits)) {
    edited <- replace(fit, "weight_model", list(utils::modifyList(fit$weight_model, edits[k])))
    expect_refusal(predict(edited, type = "weight"), "`weight_model`")
  }
  expect_refusal(predict(replace(fit, "weight_model", list(NULL))), "`weight_model`")
})
