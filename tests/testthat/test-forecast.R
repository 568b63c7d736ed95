test_that("a forecast summarises its draws, with simulate()'s degrees and predict()'s links", {
  each_kind(function(net) {
    fit <- fit_fused_network(net, lambda = 1, terms = ~memory, seed = 1)
    ahead <- quietly(forecast(fit, h = 2, nsim = 30, level = 0.8, top = 5, seed = 1))
    draws <- quietly(simulate(fit, 30, seed = 1, horizon = 2))
    links <- ahead$draws["links", 2, ]
    row <- ahead$statistics[ahead$statistics$horizon == 2 & ahead$statistics$statistic == "links", ]
    expect_equal(
      unlist(row[c("time", "mean", "lower", "upper", "median")], use.names = FALSE),
      c(26, mean(links), quantile(links, c(0.1, 0.9, 0.5), names = FALSE))
    )
    sent <- rowSums(draw_array(draws)[3, , 2, , drop = FALSE], na.rm = TRUE) / 30
    nodes <- ahead$nodes[ahead$nodes$horizon == 2, ]
    expect_equal(nodes$mean[nodes$node == net$nodes[3]][1], unname(sent))
    prob <- predict(fit, 2) * !is.na(as.array(draws[[1]])[, , 1])
    prob <- prob[link_cells(all_links(net), net)]
    expect_equal(ahead$links$prob[ahead$links$horizon == 2], sort(prob, decreasing = TRUE)[1:5])
  })
})

test_that("a network gets the recommended model, which arguments can change", {
  net <- simulate_trading_network(12, 20, links = 40, change = 5, seed = 1)
  ahead <- quietly(forecast(net, h = 4, seed = 1))
  expect_equal(predict(ahead$fit), predict(quietly(fit_fused_network(net, terms = "auto"))))
  expect_identical(ahead, quietly(forecast(net, h = 4, seed = 1, threads = 1)))
  expect_output(print(ahead), "synthetic.*with network terms.*Likeliest links in 21.*degree_sd")
  expect_identical(tidy(ahead), ahead$statistics)
  expect_identical(tidy(ahead, "nodes"), ahead$nodes)
  figures <- c("mean", "lower", "upper", "median")
  expect_named(as.data.frame(ahead), c("horizon", "time", "statistic", figures))
  expect_null(quietly(forecast(net, terms = NULL, lambda = 1))$fit$stage)
  expect_error(forecast(net, level = 5), "`level` must", class = "fusednet_error")
})

test_that("the shortest, the emptiest and the fullest networks can be forecast and plotted", {
  full <- array(!diag(3), c(3, 3, 6)) + 0
  networks <- list(
    head(test_network(), 1),
    head(test_network("two-mode"), 2),
    head(test_network("undirected"), 3),
    test_network(nodes = 2),
    as_dynamic_network(full, directed = TRUE, time_dim = 3),
    suppressWarnings(as_dynamic_network(0 * full, directed = TRUE, time_dim = 3))
  )
  for (net in networks) {
    ahead <- suppressWarnings(forecast(net, h = 2, nsim = 20, seed = 1))
    expect_true(all(is.finite(ahead$nodes$mean)))
    expect_equal(ahead$fit$method, if (length(net$time) < 3) "ep" else "bregman")
    expect_output(print(ahead), "prediction intervals")
    expect_no_condition(ggplot2::ggplot_build(autoplot(ahead)))
    expect_no_condition(ggplot2::ggplot_build(autoplot(ahead, "network")))
  }
})

test_that("the fan chart shows history and intervals, and the picture the likeliest links", {
  net <- test_network()
  ahead <- quietly(forecast(net, h = 3, lambda = 1, terms = ~memory, seed = 1))
  fan <- autoplot(ahead, history = 5)
  bands <- ggplot2::layer_data(fan, 1)
  links <- ahead$statistics[ahead$statistics$statistic == "links", ]
  expect_equal(c(tapply(bands$ymax, list(bands$x, bands$PANEL), max)[, 1]), links$upper,
    ignore_attr = TRUE
  )
  history <- ggplot2::layer_data(fan, 3)
  expect_equal(history$y[history$PANEL == 1], tail(network_statistics(net)$links, 5))
  picture <- autoplot(ahead, "network", horizon = 2)
  prob <- predict(ahead$fit, 2)
  shown <- picture$layers[[1]]$data$prob
  expect_equal(shown[1:2], sort(prob, TRUE)[1:2])
  expect_true(min(shown) >= sort(prob, TRUE)[ceiling(sum(prob))] && length(shown) <= 2 * nrow(prob))
  expect_warning(autoplot(ahead, top = 5), "top", class = "fusednet_warning")
})

test_that("the fan chart is drawn where no draw defines a statistic", {
  withr::local_pdf(NULL)
  ahead <- quietly(forecast(history_network("s0313021"), h = 2, lambda = 1, nsim = 5, seed = 1))
  expect_true(anyNA(ahead$statistics$lower))
  expect_silent(plot(ahead))
})

test_that("the layout of a path is a straight line", {
  place <- stress_layout(1:4, 2:5, 5)
  expect_equal(c(dist(place)), c(dist(1:5)), tolerance = 0.02)
})

test_that("each horizon lists its own likeliest links", {
  net <- simulate_fused_network(14, 12, lambda = 2, directed = FALSE, seed = 1)
  fit <- quietly(fit_fused_network(net, "ep", lambda = 2))
  columns <- c("from", "to", "prob")
  first <- predict(fit, top = 91)
  last <- predict(fit, horizon = 8, top = 91)
  # The two lists must differ in their links, and not only in their probabilities.
  top <- which(cummax(match(paste(last$from, last$to), paste(first$from, first$to))) > 1:91)[1]
  expect_false(is.na(top))
  links <- quietly(forecast(fit, h = 8, nsim = 2, top = top, seed = 1))$links
  for (horizon in c(1, 2, 8)) {
    expected <- predict(fit, horizon, top = top)
    expect_equal(links[links$horizon == horizon, columns], expected, ignore_attr = TRUE)
  }
})

test_that("a forecast and fits saved by version 0.3.0 keep their results, and go on", {
  saved <- readRDS(test_path("fixtures", "results-0.3.0.rds"))
  expect_output(print(summary(saved$forecast)), "total_weight")
  expect_s3_class(ggplot2::ggplot_build(autoplot(saved$forecast)), "ggplot_built")
  fit <- saved$forecast$fit
  expect_equal(predict(fit), saved$prob)
  expect_equal(predict(fit, type = "weight", top = 20, interval = TRUE), saved$weights)
  rows <- quietly(forecast(fit, 6, nsim = 50, seed = 1))$statistics
  links <- rows$median[rows$statistic == "links"]
  expect_equal(links[c(1, 6)], link_counts(fit$network)[c(36, 41)], tolerance = 0.3)
})
