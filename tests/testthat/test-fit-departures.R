test_that("every forecast takes the same nodes to have left", {
  for (away in list(14, 5:14, 12:13)) {
    ties <- two_classes(0)
    ties[1, -1, ] <- 1
    ties[1, , away] <- ties[, 1, away] <- NA
    fit <- fit_fused_network(as_dynamic_network(ties), lambda = 1)
    ahead <- quietly(forecast(fit, nsim = 5, seed = 1))
    senders <- list(
      suppressMessages(predict(fit, top = 200))$from,
      ahead$links$from,
      ahead$nodes$node,
      as.data.frame(quietly(simulate(fit, horizon = 3, seed = 1))[[1]])$from,
      ggplot2::autoplot(fit, "forecast")$data$from
    )
    expect_identical(vapply(senders, is.element, NA, el = "1"), rep(!14 %in% away, 5))
  }
})
