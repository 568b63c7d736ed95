test_that("every reference mode is matched", {
  cases <- read_fixture("mode_cases")
  paths <- read_fixture("mode_paths")
  for (case in split(cases, cases$case)) {
    theta0 <- case_theta0(case)
    fit <- fit_fused_network(history_network(case$history), lambda = case$lambda, theta0 = theta0)
    theta <- coef(fit, dyad = c(1, 2))
    truth <- as.matrix(paths[paths$case == case$case, 3:5])
    objective <- case$lambda * sum(abs(diff(rbind(theta0, theta)))) - c(logLik(fit))
    expect_lt(abs(objective - case$objective), 1e-6)
    expect_lt(max(abs(expected_statistics(theta) - expected_statistics(truth))), 1e-4)
    expect_lt(
      max(abs(predict(fit)[cbind(1:2, 2:1)] - tail(expected_statistics(truth), 1)[1:2])),
      1e-4
    )
    if (case$lambda >= 0.5) expect_lt(max(abs(theta - truth)), 1e-3)
  }
})

test_that("the optimality conditions, likelihood and blocks hold for every pair of every kind", {
  each_kind(function(net) {
    for (lambda in c(0.1, 0.7, 3)) {
      fit <- fit_fused_network(net, lambda = lambda)
      ties <- as.array(net)
      cells <- which(upper.tri(ties[, , 1]) | net$kind == "two-mode", arr.ind = TRUE)
      totals <- apply(cells, 1, function(pair) {
        y <- cbind(ties[pair[1], pair[2], ])
        if (net$kind == "directed") {
          y <- cbind(y, ties[pair[2], pair[1], ], y * ties[pair[2], pair[1], ])
        }
        seen <- !is.na(rowSums(y))
        theta <- coef(fit, dyad = by_position(pair))
        step <- diff(rbind(fit$theta0, theta))
        score <- apply(replace(expected_statistics(theta) - y, !seen, 0), 2, function(x) {
          rev(cumsum(rev(x)))
        })
        partition <- if (ncol(y) == 1) {
          1 + exp(theta)
        } else {
          1 + rowSums(exp(cbind(theta[, 1:2], rowSums(theta))))
        }
        c(
          breach = max(ifelse(step == 0, abs(score) - lambda, abs(score + lambda * sign(step)))),
          in_gaps = sum(step[!seen, ] != 0),
          likelihood = sum((rowSums(theta * y) - log(partition))[seen]),
          blocks = ncol(y) + sum(step[which(seen)[-1], ] != 0)
        )
      })
      expect_lt(max(totals["breach", ]), 1e-7)
      expect_equal(sum(totals["in_gaps", ]), 0)
      expect_equal(c(logLik(fit)), sum(totals["likelihood", ]))
      expect_equal(BIC(fit), sum(totals["blocks", ]) * log(23) - 2 * sum(totals["likelihood", ]))
    }
  })
})

test_that("relabelling, transposing and threads change nothing", {
  for (seed in 1:4) {
    ties <- as.array(test_network(gaps = seed > 2, nodes = 14, seed = seed))
    fit <- quietly(fit_fused_network(ties, threads = 1))
    expect_identical(quietly(fit_fused_network(ties, threads = 2)), fit)
    order <- withr::with_seed(seed, sample(14))
    relabelled <- quietly(fit_fused_network(ties[order, order, ]))
    expect_equal(predict(relabelled), predict(fit)[order, order])
    expect_equal(change_points(relabelled), change_points(fit))
    expect_equal(predict(quietly(fit_fused_network(aperm(ties, c(2, 1, 3))))), t(predict(fit)))
  }
})

test_that("each rule for theta0 gives its closed form", {
  net <- history_network("s0000011123")
  start <- function(rule) fit_fused_network(net, lambda = 1, theta0 = rule)$theta0
  expect_equal(start("ordered"), log(c(3.5 / 5.5, 1.5 / 5.5, 1.5 * 5.5 / (3.5 * 1.5))))
  expect_equal(start("empirical"), log(c(2.5 / 5.5, 2.5 / 5.5, 1.5 * 5.5 / 2.5^2)))
  expect_equal(start("logit"), c(qlogis(c(5, 3) / 12), 0))
  expect_equal(start("zero"), c(0, 0, 0))
  undirected <- as_dynamic_network(history_array("s00030"), directed = FALSE)
  expect_equal(fit_fused_network(undirected, lambda = 1)$theta0, log(1.5 / 4.5))
})

test_that("a pair that fails its certificate is reported", {
  expect_warning(
    fit <- fit_fused_network(test_network(), lambda = 0.2, control = list(max_steps = 1)),
    "did not pass the optimality check"
  )
  expect_gt(min(summary(fit)$uncertified$breach), 1e-8)
  expect_output(print(fit), "NOT certified")
  expect_equal(nrow(summary(fit_fused_network(test_network(), lambda = 0.2))$uncertified), 0)
})

test_that("the mode of a large sparse network follows its links", {
  links <- data.frame(from = c(1, 1, 7, 2e5), to = c(2, 2, 3, 5), time = c(9, 10, 2, 10))
  fit <- quietly(fit_fused_network(as_dynamic_network(links, nodes = 1:2e5, start = 1)))
  expect_lt(object.size(unclass(fit)[names(fit) != "network"]), 2e4)
  expect_equal(unlist(predict(fit, top = 5)[1, 1:2]), c(from = "1", to = "2"))
  expect_equal(summary(fit)$missing, 0)
  expect_s3_class(autoplot(fit, "forecast"), "ggplot")
  expect_refusal(predict(fit), "`top =`")
  expect_refusal(fitted(fit), "GiB")
  expect_refusal(coef(fit), "`dyad =`")
  expect_refusal(augment(fit), "GiB")
  expect_refusal(simulate(fit), "GiB")
  expect_refusal(backtest(fit$network, holdout = 2, sparse = FALSE), "GiB")
  result <- backtest(fit$network, list(fused = fused_model(lambda = 0.1)), holdout = 1)
  expect_equal(result$scores$auc, 0.75, tolerance = 1e-6)
  control <- fused_control(term_rows = 1e9)
  expect_refusal(
    fit_fused_network(fit$network, lambda = 1, terms = "auto", control = control),
    "`term_rows`"
  )
  expect_refusal(fit_fused_network(fit$network, "ffbs"), "bregman")
})
