test_that("each usual generic works on each class, or is refused in our words", {
  withr::local_pdf(NULL)
  net <- test_network(periods = 16)
  fit <- fit_fused_network(net, lambda = 1)
  ahead <- suppressWarnings(forecast(fit, nsim = 5, seed = 1))
  tested <- backtest(net, list(average = baseline_model()), holdout = 2)
  results <- c("print", "summary", "plot", "autoplot", "tidy", "as.data.frame")
  cases <- list(
    list(fit, c(results, "glance", "augment")),
    list(net, results),
    list(ahead, results),
    list(find_breaks(net, seed = 1), results),
    list(find_anomalies(net), results),
    list(goodness_of_fit(fit, nsim = 5, periods = 16, seed = 1), results),
    list(tested, results),
    list(suppressWarnings(paper_protocol(net, 1:2, 2, sampler = NULL, tergm = NULL)), results),
    list(summary(net), "print"),
    list(summary(fit), "print"),
    list(summary(ahead), "print"),
    list(summary(tested), "print"),
    list(fused_model(), "print"),
    list(fused_control(), "print"),
    list(gamma_prior(), "print"),
    list(by_position(1), "print"),
    list(structure(list(), class = "fused_checkpoint"), "print")
  )
  for (case in cases) {
    # update() with nothing new is refused even where it has a method.
    works <- vapply(usual_generics, FUN.VALUE = NA, function(generic) {
      tryCatch(
        {
          capture.output(value <- get(generic)(case[[1]]))
          !inherits(value, "summaryDefault")
        },
        fusednet_error = function(condition) FALSE
      )
    })
    expect_equal(sort(usual_generics[works]), sort(case[[2]]), label = class(case[[1]])[1])
  }
  printed <- getNamespaceInfo("fusednet", "S3methods")
  covered <- unlist(lapply(cases, function(case) class(case[[1]])))
  expect_equal(setdiff(unlist(printed[printed[, 1] == "print", 2]), covered), character())
})

test_that("a refusal says what to do instead", {
  net <- test_network()
  breaks <- find_breaks(net, seed = 1)
  expect_refusal(update(breaks, alpha = 0.1), "Call find_breaks() again")
  expect_refusal(glance(breaks), "glance() does not apply to a <fused_breaks>")
  expect_refusal(glance(net), "These do: print(), summary(), plot")
})
