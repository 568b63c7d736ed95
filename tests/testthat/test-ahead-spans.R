test_that("any and all have the closed forms of a Markov chain, and bracket each period", {
  ties <- stepped_ties(lasting_rule)
  fit <- fit_of(ties)
  links <- which(!diag(30), arr.ind = TRUE)
  last <- ties[, , 40][links] == 1
  by_horizon <- function(type) matrix(predict(fit, 1:8, type, pairs = links)$prob, ncol = 8)
  any <- by_horizon("any")
  all <- by_horizon("all")
  prob <- by_horizon("prob")
  expect_lt(max(abs(colMeans(any[!last, ]) - (1 - 0.975^(1:8)))), 0.04)
  expect_lt(max(abs(colMeans(all[last, ]) - 0.9^(1:8))), 0.06)
  expect_true(all(diff(t(any)) >= 0, diff(t(all)) <= 0, all <= prob, prob <= any))
})

test_that("without terms, the periods are independent", {
  fit <- quick_fit(test_network())
  expect_equal(predict(fit, 3, "any"), 1 - (1 - predict(fit))^3)
  expect_equal(predict(fit, 3, "all"), predict(fit)^3)
  expect_refusal(predict(fit, 3, "any", interval = TRUE), "no intervals")
})

test_that("the top links of a span are those of the whole matrix", {
  withr::local_seed(1)
  ends <- matrix(sample(70, 900, TRUE, rexp(70)), ncol = 2)
  links <- data.frame(from = ends[, 1], to = ends[, 2], time = sample(10, 450, TRUE))
  for (directed in c(TRUE, FALSE)) {
    net <- suppressMessages(as_dynamic_network(links, directed = directed, nodes = 1:70))
    seen <- rowSums(as.array(net), dims = 2) > 0
    possible <- if (directed) !diag(70) else upper.tri(seen)
    for (fit in list(quick_fit(net), quick_fit(net, terms = ~ memory + activity))) {
      for (type in c("any", "all")) {
        prob <- predict(fit, 3, type)
        expect_equal(predict(fit, 3, type, top = 12)$prob, sort(prob[possible], TRUE)[1:12])
        new <- predict(fit, 3, type, top = 12, new = TRUE)
        expect_equal(new$prob, sort(prob[possible & !seen], TRUE)[1:12])
      }
    }
  }
})

test_that("a backtest scores spans, and forming and ending ties apart", {
  ties <- stepped_ties(lasting_rule, 15, 20)
  net <- as_dynamic_network(ties)
  models <- list(
    fused = fused_model(lambda = 1, terms = ~memory, seed = 1),
    own = function(past) 0.1 + 0.7 * as.array(past)[, , dim(past)[3]]
  )
  off <- !diag(15)
  last <- ties[, , 17][off] == 1
  loss <- function(prob, came) -mean(dbinom(came, 1, prob, log = TRUE))
  for (type in c("any", "all")) {
    result <- backtest(net, models, 1, seed = 1, h = 3, type = type)
    came <- apply(ties[, , 18:20] == 1, 1:2, type)[off]
    fit <- quick_fit(head(net, 17), terms = ~memory)
    prob <- predict(fit, 3, type)[off]
    own <- 0.1 + 0.7 * last
    own <- if (type == "any") 1 - (1 - own)^3 else own^3
    expect_equal(result$scores$log_loss, c(loss(prob, came), loss(own, came)), tolerance = 1e-4)
    changes <- result$change_scores[result$change_scores$model == "fused", ]
    expect_equal(changes$change, c("forming", "ending"))
    expect_equal(
      changes$auc,
      c(rank_auc(prob[!last], came[!last]), rank_auc(1 - prob[last], 1 - came[last])),
      tolerance = 1e-3
    )
    sparse <- backtest(net, models[1], 1, seed = 1, horizon = 3, type = type, sparse = TRUE)
    expect_equal(sparse$scores$log_loss, result$scores$log_loss[1], tolerance = 1e-4)
    expect_output(print(summary(result)), paste("a link in", type, ".*could form"))
  }
  expect_refusal(backtest(net, type = "any", nsim = 5), "one period")
})

test_that("a pair's plot shows its chance of forming or ending", {
  ties <- stepped_ties(lasting_rule, 12, 20)
  ties[1, 2, 20] <- 1
  ties[2, 1, 20] <- 0
  fit <- fit_of(ties)
  rows <- autoplot(fit, pairs = c(1, 2), horizon = 4)$data
  shown <- function(event) rows$prob[startsWith(as.character(rows$event), event)]
  expect_equal(shown("Has ended"), 1 - predict(fit, 1:4, "all", pairs = c(1, 2))$prob)
  expect_equal(shown("Has formed"), predict(fit, 1:4, "any", pairs = c(2, 1))$prob)
})
