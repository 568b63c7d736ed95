test_that("drawn weights have their totals and strengths, and the likeliest links their weights", {
  for (kind in network_kinds) {
    net <- weighed_network(kind, gaps = TRUE, whole = TRUE, periods = 14)
    fit <- quick_fit(net)
    drawn <- Find(has_known_weights, quietly(simulate(fit, 5, seed = 1, horizon = 2)))
    second <- as.array(check_network(drawn), weights = TRUE)[, , 2]
    expect_true(all(second %% 1 == 0, na.rm = TRUE))
    described <- describe_periods(drawn, 2L)
    total <- sum(second, na.rm = TRUE) / (1 + (kind == "undirected"))
    expect_equal(described$statistics[["total_weight", 1]], total)
    strengths <- c(rowSums(second, TRUE), if (kind != "undirected") colSums(second, TRUE))
    own <- tail(c(described$degrees), length(strengths))
    expect_equal(c(na.omit(own)), unname(strengths[names(strengths) != "2"]))
    ahead <- quietly(forecast(fit, 2, nsim = 10, seed = 1, threads = 1))
    links <- ahead$links[ahead$links$horizon == 2, ]
    expect_equal(links$weight, predict(fit, 2, "weight")[cbind(links$from, links$to)])
  }
  expect_output(print(ahead), "total_weight")
  expect_true("Total weight" %in% ggplot2::autoplot(ahead)$data$panel)
  expect_no_error(ggplot2::ggplot_build(ggplot2::autoplot(ahead, "network")))
})

test_that("weights change no drawn link, and the observed periods get them too", {
  net <- weighed_network(periods = 14)
  fits <- list(quick_fit(net), quick_fit(without_weights(net)))
  for (horizon in list(NULL, 2)) {
    drawn <- lapply(fits, function(fit) quietly(simulate(fit, 2, seed = 1, horizon = horizon))[[2]])
    expect_identical(without_weights(drawn[[1]]), drawn[[2]])
    expect_lt(abs(log(median(drawn[[1]]$weights) / median(net$weights))), 0.5)
  }
})

test_that("draws with no link have a total of zero", {
  links <- data.frame(from = 1, to = 2, time = 1, weight = 3)
  net <- as_dynamic_network(links, period = 1, end = 12, valued = TRUE)
  fit <- fit_fused_network(net, lambda = 1, theta0 = c(-20, -20, 0))
  ahead <- quietly(forecast(fit, 2, 2, seed = 2))
  expect_equal(ahead$draws["total_weight", , ], 3 * ahead$draws["links", , ])
})
