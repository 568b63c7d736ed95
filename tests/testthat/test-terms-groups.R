test_that("a group's importance is close to the rise in loss of a refit without it", {
  net <- test_network(nodes = 30, periods = 16)
  pair <- withr::with_seed(1, 0.3 * as.array(net)[, , 16] + matrix(rnorm(900), 30))
  fit <- function(terms) {
    formula <- reformulate(terms, env = environment())
    fit_fused_network(net, lambda = 1, terms = formula, seed = 1)
  }
  terms <- c("memory", "delrecip", "walks", "edgecov(pair)")
  full <- fit(terms)
  refits <- vapply(seq_along(terms), function(k) fit(terms[-k])$stage$loss, 0)
  rows <- summary(full)$importance
  expect_false(is.unsorted(-rows$loss_rise))
  rows <- rows[match(c("memory", "delrecip", "walks", "edgecov.pair"), rows$group), ]
  expect_equal(rows$coefficients, c(12, 12, 6, 1))
  expect_lt(max(abs(rows$loss_rise / (100 * (refits / full$stage$loss - 1)) - 1)), 0.15)
})

test_that("the groups' parts add up to the log odds, and average to zero", {
  each_kind(function(net) {
    fit <- fit_fused_network(net, lambda = 1, terms = ~ auto + absdiff(1:9), seed = 1)
    links <- suppressMessages(predict(fit, top = 100, type = "logit"))
    parts <- suppressMessages(predict(fit, type = "terms", pairs = links[1:2]))
    expect_equal(unname(rowSums(parts)) + attr(parts, "constant"), links$logit)
    expect_equal(rownames(parts), paste(links$from, links$to, sep = ","))
    expect_setequal(c(colnames(parts), "level"), c("fused", quietly(summary(fit))$importance$group))
    expect_equal(suppressMessages(predict(fit, type = "terms", top = 1))[1, ], parts[1, ])
    absent <- net$nodes[absent_at(net, 24)]
    present <- !(links$from %in% absent | links$to %in% absent)
    expect_lt(max(abs(colMeans(parts[present, ]))), 1e-10)
    gap <- abs(match(links$from, net$nodes) - match(links$to, net$nodes))
    own <- coef(fit)[["absdiff.1:9"]] * (gap - mean(gap[present]))
    expect_equal(unname(parts[, "absdiff.1:9"]), own)
  })
})

test_that("a season and a moving level have their own rows, and a season its own column", {
  withr::local_seed(1)
  level <- rep(c(-1, -3, -2), 12) + sin(1:36 / 3)
  ties <- array(rbinom(400 * 36, 1, rep(plogis(level), each = 400)), c(20, 20, 36))
  net <- suppressMessages(as_dynamic_network(ties))
  seasonal <- fit_fused_network(net, lambda = 20, terms = ~ season(3), seed = 1)
  rows <- summary(seasonal)$importance
  expect_setequal(rows$group, c("season", "level"))
  expect_true(rows$loss_rise[1] > 0.4 && rows$loss_rise[1] < 30)
  expect_equal(rows$group[1], "level")
  for (horizon in 1:2) {
    parts <- predict(seasonal, horizon, "terms", pairs = c(1, 2))
    expect_equal(colnames(parts), c("fused", "season"))
    expect_equal(sum(parts) + attr(parts, "constant"), predict(seasonal, horizon, "logit")[1, 2])
  }
})

test_that("a fit that was saved without the importance says so, and still splits its forecast", {
  fit <- readRDS(test_path("fixtures", "season-format-1.rds"))$fit
  lines <- capture.output(quietly(summary(fit)))
  expect_lt(length(lines), 40)
  expect_match(lines, "refit with update", all = FALSE)
  expect_refusal(plot(fit, "importance"), "saved without")
  parts <- predict(fit, type = "terms", pairs = c(1, 2))
  expect_equal(sum(parts) + attr(parts, "constant"), predict(fit, type = "logit")[1, 2])
})

test_that("the summary of all the terms is short, and the plot shows its table", {
  fit <- fit_fused_network(test_network(), lambda = 1, terms = ~ auto + nodecov(1:9), seed = 1)
  result <- summary(fit)
  expect_lt(length(capture.output(result)), 40)
  expect_equal(result$terms, tidy(fit))
  expect_equal(sum(result$importance$coefficients), length(coef(fit)) - 2)
  expect_equal(ggplot2::layer_data(autoplot(fit, "importance"))$x, result$importance$loss_rise)
})

test_that("requests that need terms or links are refused without them", {
  plain <- fit_fused_network(test_network(), lambda = 1)
  expect_refusal(predict(plain, type = "terms", top = 1), "needs network terms")
  expect_refusal(plot(plain, "importance"), "needs network terms")
  bare <- update(plain, terms = ~edges)
  expect_refusal(predict(bare, type = "terms"), "`pairs =`")
  expect_equal(summary(bare)$importance$group, "level")
  bare$stage$shift <- NULL
  expect_refusal(plot(bare, "importance"), "no group")
})
