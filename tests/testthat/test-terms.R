
plain_average <- function(net, rate) {
  ties <- vapply(seq_along(net$time), scored_ties, as.array(net)[, , 1], net = net)
  apply(ties, 1:2, function(y) {
    y <- y[!is.na(y)]
    if (length(y)) weighted.mean(y, (1 - rate)^rev(seq_along(y))) else 0
  })
}

test_that("the terms equal their definitions in dense algebra", {
  for (seed in 1:3) {
    net <- test_network(gaps = seed > 1, seed = seed)
    fit <- fit_fused_network(net, lambda = 1, terms = "auto", seed = 1)
    terms <- core_terms(fit)
    middle <- plain_average(net, 0.1)
    strength <- (middle + t(middle)) / 2
    shared <- strength %*% strength
    step <- 0.8 * sqrt(strength / tcrossprod(rowSums(sqrt(strength)) + 0.05))
    walks <- step %*% step %*% (diag(9) + step + step %*% step)
    sender <- function(x) matrix(log(x + 0.05), 9, 9)
    plain <- list(
      fused = qlogis(predict(fit_fused_network(net, lambda = 1))),
      memory.middle = middle,
      memory.sqrt.fast = sqrt(plain_average(net, 0.4)),
      memory.last = round(plain_average(net, 0.999)),
      memory.ever = (middle > 0) + 0,
      delrecip.log.slow = log1p(100 * t(plain_average(net, 0.02))),
      sender.out.middle = sender(rowSums(middle)),
      receiver.in.middle = t(sender(colSums(middle))),
      `untried:sender.in.middle` = sender(colSums(middle)) * (middle == 0),
      walks.faint = log1p(1e4 * walks),
      `untried:walks.strong` = log1p(100 * walks) * (middle == 0),
      partners.log = log1p(100 * shared),
      `familiar:partners.cosine` = cov2cor(shared) * sqrt(middle)
    )
    for (name in names(plain)) {
      expect_equal(terms$values[, name], plain[[name]][terms$cells], tolerance = 1e-6, label = name)
    }
    expect_equal(predict(fit)[terms$cells], plogis(c(terms$values %*% coef(fit)) + fit$stage$shift))
  }
})

test_that("the coefficients maximise the penalised likelihood of past forecasts", {
  terms <- ~ memory + activity + walks
  each_kind(function(net) {
    fit_terms <- function(net) {
      fit_fused_network(net, lambda = 1, terms = terms, seed = 1, control = list(term_periods = 5))
    }
    fit <- fit_terms(net)
    shift <- fit$stage$offset
    estimate <- coef(fit) - shift * (names(coef(fit)) == "intercept")
    slopes <- rowSums(vapply(20:24, FUN.VALUE = c(estimate, shift), function(period) {
      terms <- core_terms(fit_terms(window(net, 1, period - 1)))
      logit <- c(terms$values %*% estimate)
      residual <- function(logit) {
        0.5^((24 - period) / term_settings$half_life) *
          (scored_ties(net, period)[terms$cells] - plogis(logit))
      }
      level <- uniroot(
        function(x) sum(residual(logit + x), na.rm = TRUE) - x,
        c(-9, 9),
        tol = 1e-9
      )$root
      scores <- cbind(terms$values * residual(logit + level), residual(logit + shift))
      colSums(scores, na.rm = TRUE)
    }))
    prior <- term_settings$ridge * (estimate - (names(estimate) == "fused"))
    expect_lt(max(abs(head(slopes, -1) - prior)), 0.1)
    # The offset makes the periods expect their links, but for the half link that keeps it finite.
    expect_lt(abs(tail(slopes, 1)), 0.51)
  })
})

test_that("sampled rows stand for all rows, on any number of threads", {
  net <- test_network(nodes = 90, periods = 12)
  fit <- function(rows, threads) {
    fit_fused_network(
      net,
      lambda = 1,
      terms = ~memory,
      seed = 1,
      threads = threads,
      control = list(term_rows = rows)
    )
  }
  all <- fit(1e6, 2)
  some <- fit(600, 2)
  expect_equal(all$stage$rows, 11 * 90 * 89)
  expect_lt(some$stage$rows, all$stage$rows / 3)
  expect_lt(mean(abs(predict(some) - predict(all))), 0.015)
  expect_identical(fit(600, 1), some)
})

test_that("a covariate that varies in time is lagged, and its effect is recovered", {
  withr::local_seed(1)
  signal <- array(rnorm(30 * 30 * 21), c(30, 30, 21))
  ties <- array(rbinom(length(signal), 1, plogis(-1 + 0.8 * signal[, , c(1, 1:20)])), dim(signal))
  net <- suppressMessages(as_dynamic_network(ties))
  scaled <- 100 * signal
  fit <- fit_fused_network(net, lambda = 50, terms = ~ edgecov(scaled))
  row <- tidy(fit, level = 0.99)[3, ]
  expect_true(row$conf.low < 0.008 && 0.008 < row$conf.high && row$conf.low > 0.005)
  expect_gt(cor(predict(fit)[upper.tri(diag(30))], signal[, , 21][upper.tri(diag(30))]), 0.9)
  expect_refusal(update(fit, ties[, , 1:2] * (1 - c(diag(30)))), "`terms` again")
})

test_that("no result depends on a covariate's origin or units", {
  withr::local_seed(1)
  net <- head(test_network(gaps = TRUE), 10)
  node <- matrix(rnorm(90), 9)
  node[, 1] <- node[3, 2:4] <- NA
  node[, 9] <- 0
  pair <- matrix(rbinom(81, 1, 0.3), 9)
  fit <- function(origin, unit) {
    x <- origin + unit * node
    z <- x[, 5]
    m <- origin + unit * pair
    terms <- ~ memory + nodeocov(x) + nodecov(z) + absdiff(z) + edgecov(m)
    suppressMessages(fit_fused_network(net, lambda = 1, terms = terms, seed = 1))
  }
  plain <- fit(0, 1)
  for (change in list(c(2000, 1), c(0, 1e-9), c(-1.7e9, 86400))) {
    other <- fit(change[1], change[2])
    expect_equal(predict(other), predict(plain), tolerance = 1e-5)
    expect_equal(confint(other) * rep(c(1, change[2]), c(14, 4)), confint(plain), tolerance = 1e-4)
  }
  expect_message(fit_fused_network(net, lambda = 1, terms = ~ nodecov(rep(0.1, 9))), "the same for")
})

test_that("a node that a pair covariate lacks gets its mean", {
  net <- test_network(periods = 10)
  later <- data.frame(from = c("1", "new"), to = c("new", "2"), time = 11)
  forecast <- function(origin) {
    pair <- origin + outer(1:9, 1:9) %% 4
    fit <- fit_fused_network(net, lambda = 1, terms = ~ edgecov(pair), seed = 1)
    predict(suppressMessages(update(fit, later)))
  }
  expect_equal(forecast(100), forecast(0), tolerance = 1e-5)
})

test_that("samplers take terms, and fits with terms grow", {
  net <- test_network(gaps = TRUE)
  first <- window(net, 1, 22)
  grown <- update(fit_fused_network(first, lambda = 1, terms = "auto", seed = 1), window(net, 23))
  expect_equal(
    predict(grown),
    predict(fit_fused_network(net, lambda = 1, terms = "auto", seed = 1)),
    tolerance = 1e-4
  )
  sampled <- quietly(update(
    short_run(first, terms = "auto", lambda = 2, iter = 200),
    window(net, 23)
  ))
  expect_equal(sampled$stage$periods, 2:24)
  expect_gt(cor(c(predict(sampled)), c(predict(grown))), 0.95)
})

test_that("bad terms are refused, and unknown values reported", {
  net <- test_network()
  fit <- function(terms, x = net) fit_fused_network(x, lambda = 1, terms = terms)
  expect_refusal(fit(~ gwesp(0.5)), "gwesp(0.5)")
  expect_refusal(fit(~ nodecov("age")), "lacks")
  expect_refusal(fit(~ nodecov(1:3)), "3 nodes, not 9")
  expect_refusal(fit(~ nodecov(letters[1:9])), "nodematch()")
  expect_refusal(fit(~ edgecov(array(0, c(9, 9, 5)))), "5 periods")
  expect_refusal(fit(~ edgecov(matrix(Inf, 9, 9))), "infinite")
  expect_refusal(fit(~ edgecov(nowhere)), "cannot be evaluated")
  expect_refusal(fit(~delrecip, test_network("undirected")), "no meaning")
  expect_refusal(fit("auto", window(net, 1, 2)), "at least 3 periods")
  expect_message(filled <- fit(~ nodeocov(c(NA, 1:8))), "1 unknown value")
  expect_equal(unname(core_terms(filled)$values[c(1, 9), 3]), c(4.5, 1) - 4.5)
})

test_that("between two modes, walks have three steps", {
  net <- test_network("two-mode")
  terms <- core_terms(fit_fused_network(net, lambda = 1, terms = ~walks, seed = 1))
  root <- sqrt(plain_average(net, 0.1))
  step <- 0.8 * root / sqrt(outer(rowSums(root) + 0.05, colSums(root) + 0.05))
  expect_equal(terms$values[, "walks.strong"], log1p(100 * step %*% t(step) %*% step)[terms$cells])
})

test_that("the search for the top links finds those of the whole forecast, whatever the terms", {
  withr::local_seed(1)
  for (kind in network_kinds) {
    ends <- matrix(sample(120, 700, TRUE), ncol = 2)
    links <- data.frame(from = ends[, 1], to = ends[, 2], time = sample(12, 350, TRUE))
    roster <- data.frame(name = 1:120, age = rnorm(120), join = c(5, rep(NA, 119)))
    net <- suppressWarnings(suppressMessages(switch(
      kind,
      `two-mode` = as_dynamic_network(links, nodes = list(roster, roster)),
      as_dynamic_network(links, nodes = roster, directed = kind == "directed")
    )))
    drifting <- matrix(rnorm(length(net$nodes) * 12), ncol = 12)
    near <- outer(1:120, 1:120, function(i, j) abs(i - j) == 1)
    terms <- ~ auto + nodecov("age") + absdiff("age") + nodematch(round(net$node_data$age)) +
      edgecov(near) + nodecov(drifting):absdiff("age", 2)
    fit <- fit_fused_network(net, lambda = 1, terms = terms, seed = 1)
    for (spread in c(0, 0.05, 0.2)) {
      known <- coef(fit, helpers = TRUE)
      fit$stage$coefficients <- known + rnorm(length(known), sd = spread)
      prob <- predict(fit)
      possible <- switch(kind, directed = diag(120) == 0, undirected = upper.tri(prob), TRUE)
      seen <- rowSums(as.array(net), dims = 2, na.rm = TRUE) > 0
      expect_equal(predict(fit, top = 60)$prob, sort(prob[possible], TRUE)[1:60])
      new <- predict(fit, top = 60, new = TRUE)
      expect_equal(new$prob, sort(prob[possible & !seen], TRUE)[1:60])
    }
  }
})

test_that("a saved fit keeps its own terms as it grows", {
  fit <- readRDS(test_path("fixtures", "fits-format-1.rds"))$fits$terms
  grown <- update(fit, unname(as.array(fit$network)[, , 1:2]))
  expect_named(coef(grown), names(coef(fit)))
  expect_named(coef(update(fit, lambda = 2)), names(coef(fit)))
})

test_that("a fit with walks and a season that 0.2.0 saved gives the same next period", {
  saved <- readRDS(test_path("fixtures", "season-format-1.rds"))
  expect_length(saved$fit$stage$season, 3)
  expect_equal(predict(saved$fit), saved$forecasts[[1]])
  # Further ahead, the season is today's.
  totals <- vapply(2:3, function(horizon) sum(predict(saved$fit, horizon)), 0)
  expect_equal(totals, vapply(saved$forecasts[2:3], sum, 0), tolerance = 0.3)
})
