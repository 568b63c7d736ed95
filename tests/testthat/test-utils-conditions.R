test_that("the main errors name the cause and the remedy", {
  net <- test_network()
  fit <- fit_fused_network(net, lambda = 1)
  expect_snapshot(error = TRUE, {
    fit_fused_network(net, "gibbs")
    fit_fused_network(net, lambda = gamma_prior())
    fit_fused_network(net, terms = ~unheard_of)
    fit_fused_network("links.csv")
    predict(fit, pairs = c("1", "Ann"))
    predict(fit, interval = TRUE)
    predict(replace(fit, "lambda", -1))
    update(fit)
    update(head(net, 20) |> fit_fused_network(lambda = 1), test_network(seed = 2))
    backtest(net, list(fused_model()))
    net[1:3, , ]
  })
})

test_that("the main warnings and notes say what was assumed", {
  net <- window(test_network(), start = 3)
  expect_snapshot({
    fit <- fit_fused_network(head(net, 20), lambda = c(20, 50), terms = ~memory, chains = 4)
    x <- fitted(fit, periods = 5)
    x <- AIC(fit)
    x <- update(fit, net)
    x <- as_dynamic_network(data.frame(from = c(1, 2), to = c(1, 1), time = 1))
    gamma_prior()
  })
})
