test_that("each horizon has the closed form of a Markov chain", {
  ties <- stepped_ties(lasting_rule)
  fit <- fit_of(ties)
  last <- ties[, , 40] == 1
  for (horizon in c(2, 5, 10)) {
    prob <- predict(fit, horizon)
    expect_lt(abs(mean(prob[last]) - (0.2 + 0.8 * 0.875^horizon)), 0.08)
    expect_lt(abs(mean(prob[!last & !diag(30)]) - 0.2 * (1 - 0.875^horizon)), 0.03)
  }
})

test_that("a link that is answered comes back two periods on", {
  ties <- stepped_ties(function(last) ifelse(t(last) == 1, 0.7, 0.02))
  prob <- predict(fit_of(ties), 2)
  last <- ties[, , 40] == 1
  expect_equal(mean(prob[last]), 0.7^2 + 0.3 * 0.02, tolerance = 0.15)
  expect_lt(mean(prob[t(last) & !last]), 0.1)
})

test_that("a horizon's forecast does not depend on the others in the call, or on threads", {
  fit <- quick_fit(test_network(gaps = TRUE), terms = ~ memory + activity)
  pairs <- cbind(1, 3:5)
  for (type in c("prob", "any", "all")) {
    all <- predict(fit, c(1, 3, 14), type, pairs = pairs, threads = 1)
    expect_named(all, c("horizon", "from", "to", "prob"))
    each <- lapply(c(1, 3, 14), function(h) predict(fit, h = h, type = type, pairs = pairs)$prob)
    expect_equal(all$prob, unlist(each), tolerance = 1e-6)
  }
  expect_refusal(predict(fit, 1:2), "`pairs =` or `top =`")
  expect_refusal(predict(fit, c(1, 0), top = 1), "`horizon` must be")
})

test_that("the terms of a later horizon add up to its log odds", {
  fit <- quick_fit(test_network(), terms = ~ memory + activity)
  parts <- predict(fit, 4, "terms", top = 5)
  logits <- predict(fit, 4, "logit", top = 5)$logit
  expect_equal(unname(rowSums(parts)) + attr(parts, "constant"), logits)
})

test_that("weights further ahead return toward their mean", {
  withr::local_seed(1)
  logs <- t(replicate(400, stats::arima.sim(list(ar = 0.8), 40)))
  net <- as_dynamic_network(no_loops(array(exp(logs), c(20, 20, 40))), valued = TRUE)
  fit <- suppressWarnings(quick_fit(net, terms = ~memory))
  slope <- function(horizon) {
    off <- !diag(20)
    coef(lm(log(predict(fit, horizon, "weight")[off]) ~ logs[off, 40]))[[2]]
  }
  expect_lt(max(abs(c(slope(1), slope(6)) - 0.8^c(1, 6))), 0.1)
})
