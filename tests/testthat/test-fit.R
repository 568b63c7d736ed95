test_that("every form of input gives one fit", {
  withr::local_seed(1)
  for (kind in c("directed", "undirected", "two-mode")) {
    fits <- lapply(input_forms(random_ties(kind), kind), function(net) {
      list(predict(fit_fused_network(net, lambda = 0.6)), predict(short_run(net)))
    })
    for (form in names(fits)) {
      expect_identical(fits[[form]], fits[[1]], label = form)
    }
  }
})

test_that("tiny, empty and full networks work with every method", {
  cases <- list(
    two_nodes = "s0120331",
    one_period = c("s1", "s0", "s3"),
    empty_period = c("s1013", "s3002", "s0010"),
    no_links = rep("s00000", 3),
    all_links = rep("s33333", 3)
  )
  for (name in names(cases)) {
    net <- history_network(cases[[name]])
    mode <- suppressMessages(suppressWarnings(fit_fused_network(net)))
    for (fit in list(mode, short_run(net), short_run(net, "direct"))) {
      prob <- predict(fit)
      off <- prob[row(prob) != col(prob)]
      expect_true(
        all(off > (name == "all_links") * 0.7 & off < 1 - (name == "no_links") * 0.7),
        label = name
      )
      expect_equal(nrow(change_points(fit)), dim(net)[3] - 1)
      expect_output(print(quietly(summary(fit))), "lambda")
      expect_equal(nrow(augment(fit)), length(off) * dim(net)[3])
      expect_s3_class(tidy(fit), "data.frame")
    }
  }
})

test_that("impossible arguments are named", {
  net <- test_network()
  bad <- list(
    method = "gibbs",
    lambda = -1,
    lambda = NA,
    lambda = "aic",
    lambda = gamma_prior(),
    theta0 = 1:2,
    theta0 = "mean",
    iter = 0,
    warmup = -1,
    chains = 1.5,
    threads = 0,
    seed = "a",
    terms = "all",
    monitor = cbind(1, 2),
    control = list(gird = 1)
  )
  for (k in seq_along(bad)) {
    expect_refusal(
      do.call(fit_fused_network, c(list(net), bad[k])),
      paste0("`", names(bad)[k], "`")
    )
  }
  expect_refusal(fit_fused_network(net, "ffbs", lambda = "cv"), "gamma_prior()")
  expect_refusal(gamma_prior(rate = 0), "`rate`")
  expect_refusal(fused_control(grid = c(1, NA)), "`grid`")
})

test_that("names with formatting marks stay text", {
  ties <- as.array(test_network(nodes = 4))
  dimnames(ties)[1:2] <- list(c("%s%n", "{x}", "{stop('no')}", "NA"))
  fit <- fit_fused_network(ties, lambda = 1)
  expect_equal(rownames(predict(fit)), rownames(ties))
  expect_equal(coef(fit, dyad = c("%s%n", "{x}")), coef(fit, dyad = 1:2))
  expect_refusal(coef(fit, dyad = c("{x}", "{x}")), "\"{x}\" with itself")
  expect_refusal(predict(fit, pairs = c("%s%n%d", "NA")), "\"%s%n%d\"")
  expect_setequal(as.character(autoplot(fit, dyad = 1:2)$data$way), c("%s%n to {x}", "{x} to %s%n"))
  failing <- list(`%s{x}` = function(past) stop("%s%n{y}"))
  expect_warning(backtest(ties, failing, holdout = 1), "%s%n{y}", fixed = TRUE)
})

test_that("the mode leaves the random numbers alone, and set.seed() governs a sampler", {
  net <- test_network()
  withr::local_seed(1)
  before <- .Random.seed
  predict(fit_fused_network(net, lambda = 1))
  predict(short_run(net, seed = 3), horizon = 2)
  expect_identical(.Random.seed, before)
  runs <- lapply(c(5, 5, 6), function(seed) withr::with_seed(seed, short_run(net, seed = NULL)))
  expect_identical(runs[[1]], runs[[2]])
  expect_false(runs[[1]]$lambda == runs[[3]]$lambda)
})

test_that("the arguments of as_dynamic_network() pass through", {
  links <- as.data.frame(test_network())[1:3]
  links$time <- as.Date("2024-01-01") + 3 * links$time
  net <- as_dynamic_network(links, period = "week")
  expect_identical(fit_fused_network(links, lambda = 1, period = "week")$network, net)
  models <- list(last = baseline_model("last"))
  expect_identical(backtest(links, models, 2, period = "week")$network, net)
  expect_identical(network_statistics(links, period = "week"), network_statistics(net))
  expect_identical(as_matrix_list(links, period = "week"), as_matrix_list(net))
  expect_refusal(fit_fused_network(net, lamda = 1), "`lamda`")
})
