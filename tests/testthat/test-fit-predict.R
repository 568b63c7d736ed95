test_that("pairs and top agree with the matrix, for every kind and stage", {
  each_kind(function(net) {
    fits <- list(
      fit_fused_network(net, lambda = 1, theta0 = "ordered"),
      short_run(net),
      fit_fused_network(net, lambda = 1, terms = "auto", seed = 1)
    )
    for (fit in fits) {
      prob <- predict(fit, horizon = 2)
      expect_equal(dimnames(prob), dimnames(net)[1:2])
      cells <- switch(
        net$kind,
        directed = row(prob) != col(prob),
        undirected = upper.tri(prob),
        TRUE
      )
      gone <- net$nodes[absent_at(net, 24L)]
      cells <- cells & outer(!rownames(prob) %in% gone, !colnames(prob) %in% gone)
      for (top in c(3, sum(prob[cells] >= 0) - 2, 500)) {
        best <- suppressMessages(predict(fit, horizon = 2, top = top))
        expect_equal(best$prob, head(sort(prob[cells], decreasing = TRUE), top))
        expect_equal(best$prob, prob[cbind(best$from, best$to)])
      }
      expect_equal(
        predict(fit, horizon = 2, pairs = cbind(c(4, 1), 2:3))$prob,
        prob[cbind(c(4, 1), 2:3)]
      )
      expect_equal(predict(fit, 2, "link", threshold = 0.3), (prob > 0.3) + 0)
      if (net$kind == "undirected") {
        expect_equal(prob, t(prob))
      }
      if (net$kind != "two-mode") expect_true(all(diag(prob) == 0))
    }
  })
})

test_that("the mode forecasts its last fitted period", {
  each_kind(function(net) {
    fit <- fit_fused_network(net, lambda = 0.8)
    expect_equal(predict(fit), fitted(fit)[, , 24])
    expect_equal(
      fitted(fit)[2, 3, ],
      expected_statistics(coef(fit, dyad = 2:3))[, 1],
      ignore_attr = TRUE
    )
    expect_equal(residuals(fit), as.array(net) - fitted(fit))
  })
})

test_that("bad requests are refused", {
  fit <- fit_fused_network(test_network(), lambda = 1)
  expect_refusal(predict(fit, horizon = 0), "`horizon`")
  expect_refusal(predict(fit, type = "link", threshold = 2), "`threshold`")
  expect_refusal(predict(fit, pairs = cbind(1, 10)), "10, which is not a node")
  expect_refusal(predict(fit, pairs = 1:3), "two columns")
  expect_refusal(predict(fit, interval = TRUE), "needs a posterior")
  expect_refusal(predict(fit, newdata = 1), "`newdata`")
})

test_that("predict() speaks glm's language", {
  net <- test_network()
  fit <- fit_fused_network(head(net, 20), lambda = 1)
  expect_identical(predict(fit, type = "response"), predict(fit))
  expect_equal(plogis(predict(fit, type = "logit")), predict(fit))
  expect_equal(predict(fit, type = "logit", top = 3)$logit, qlogis(predict(fit, top = 3)$prob))
  links <- as.data.frame(tail(net, 4))[1:3]
  expect_equal(
    predict(fit, newdata = links),
    predict(fit_fused_network(net, lambda = 1)),
    tolerance = 1e-6
  )
  expect_identical(predict(fit, newdata = links[1:2]), predict(fit, pairs = links))
  expect_refusal(predict(fit, links), "`newdata =`")
})

test_that("the top links leave out the nodes that have left, and say so", {
  each_kind(function(net) {
    ties <- as.array(net)
    ties[3, , 20:24] <- NA
    if (net$kind != "two-mode") ties[, 3, 20:24] <- NA
    net <- as_dynamic_network(ties, two_mode = net$kind == "two-mode", time_dim = 3)
    gone <- net$nodes[absent_at(net, 24L)]
    for (terms in list(NULL, "auto")) {
      fit <- fit_fused_network(net, lambda = 1, terms = terms, seed = 1)
      all <- pair_frame(all_links(net), net)
      all <- predict(fit, pairs = all[!all$from %in% gone & !all$to %in% gone, ])$prob
      for (top in c(4, length(all) - 2, 500)) {
        said <- capture_messages(best <- predict(fit, top = top))
        expect_match(said[1], 'Left out . nodes? absent from the last period: .*"3"')
        expect_equal(best$prob, head(sort(all, decreasing = TRUE), top))
      }
    }
  })
})

test_that("a posterior that expects far too many links says so", {
  net <- thin_network(2000, 1000)
  expect_message(predict(fit_fused_network(net, "ep"), top = 1), "probabilities are too high")
  expect_silent(predict(fit_fused_network(net, "ep", terms = ~memory), top = 1))
})
