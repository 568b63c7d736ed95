test_that("planted anomalies are found with their sizes, and nothing else is", {
  case <- eventful()
  found <- case$anomalies
  expect_equal(names(found)[1:6], c("period", "time", "kind", "node", "size", "p_value"))
  expect_equal(unique(found$period), c(13, 15, 17))
  expect_equal(kinds_at(found, 13), "too few links")
  expect_equal(found$observed[1], sum(case$ties[, , 13]))
  expect_equal(found$expected[1], sum(case$ties[, , 1:12]) / 12, tolerance = 0.1)
  expect_equal(found$node[found$period == 15 & found$kind == "burst"], "n03")
  expect_true("unexpected links" %in% kinds_at(found, 17))
  expect_equal(found$size, found$observed - found$expected)
})

test_that("no judgement changes when later periods and nodes come, all at once or by update()", {
  judgements <- function(x, last) {
    rows <- attr(x, "watch")$rows
    take(rows, rows$period <= last)
  }
  kinds <- list(list(), list(directed = FALSE, valued = TRUE), list(two_mode = TRUE))
  for (seed in 1:4) {
    withr::local_seed(seed)
    # The last case has enough pairs for them to be sampled.
    nodes <- if (seed == 4) 400 else 25
    events <- data.frame(time = c(1:15, sample(15, 1500, TRUE)))
    # New nodes keep coming, and their names sort before the old ones.
    arrived <- function() 1000 - ceiling(stats::rbeta(1515, 1, 2) * nodes * (events$time + 15) / 30)
    events <- transform(events, from = arrived(), to = arrived())
    events <- events[events$from != events$to & events$time != 5, ]
    options <- c(kinds, list(list()))[[seed]]
    judge <- function(rows) {
      rlang::exec(find_anomalies, rows, alpha = 0.5, period = 1, !!!options)
    }
    cut <- sample(12:14, 1)
    whole <- judge(events)
    first <- judge(events[events$time <= cut, ])
    expect_gt(length(judgements(first, cut)$period), 2)
    expect_identical(judgements(first, cut), judgements(whole, cut))
    added <- update(first, events[events$time > cut, ])
    expect_identical(judgements(added, 15), judgements(whole, 15))
    expect_identical(tidy(added), tidy(whole))
  }
})

test_that("update() forecasts only the new periods, also after saving", {
  case <- eventful()
  file <- withr::local_tempfile()
  saveRDS(find_anomalies(case$ties[, , 1:16]), file)
  calls <- 0
  count <- function() calls <<- calls + 1
  package <- asNamespace("fusednet")
  suppressMessages(trace("past_forecaster", as.call(list(count)), print = FALSE, where = package))
  withr::defer(suppressMessages(untrace("past_forecaster", where = package)))
  expect_identical(tidy(update(readRDS(file), case$ties[, , 17:18])), tidy(case$anomalies))
  expect_equal(calls, 2)
})

test_that("threads, the order of the nodes, alpha and the user's generator change no p-value", {
  case <- eventful()
  withr::local_seed(5)
  before <- .Random.seed
  other <- find_anomalies(case$ties[30:1, 30:1, ], alpha = 0.2, threads = 2)
  expect_identical(.Random.seed, before)
  expect_equal(other$p_value[other$p_value <= 0.01], case$anomalies$p_value)
})

test_that("an anomaly does not hide the next, and a lasting change is reported once", {
  ties <- steady_array(32)
  ties[, , c(12, 14, 16)] <- thinned(ties[, , c(12, 14, 16)], 0.3)
  ties <- with_burst(with_burst(ties, 12, 19), 12, 20)
  ties[, , 24:32] <- thinned(ties[30:1, 30:1, 24:32], 0.5)
  found <- find_anomalies(ties)
  expect_equal(found$period[found$kind == "too few links"], c(12, 14, 16, 24))
  expect_equal(found$period[found$node %in% "n12"], 19)
  expect_equal(unique(found$period), c(12, 14, 16, 19, 24))
})

test_that("missing waves, unknown ties and absent nodes are no anomalies, and hide none", {
  ties <- with_burst(steady_array(22), 20, 21)
  ties[, , 12] <- NA
  ties[1:20, , 14] <- NA
  waves <- lapply(1:22, function(period) {
    # The first five nodes join late, and ten others are away for a while.
    present <- setdiff(1:30, c(if (period < 19) 1:5, if (period %in% 16:17) 21:30))
    ties[present, present, period]
  })
  found <- suppressMessages(find_anomalies(waves))
  expect_equal(unique(found$period), 21)
  status <- rep(c("early", "judged", "unobserved", "judged"), c(10, 1, 1, 10))
  expect_equal(tidy(found, "periods")$status, status)
})

test_that("the period after a missing wave or an idle spell is ordinary, though links have moved", {
  withr::local_seed(1)
  ties <- steady_array(40, nodes = 40)
  for (period in 2:40) {
    ties[, , period] <- ifelse(stats::runif(1600) < 0.9, ties[, , period - 1], ties[, , period])
  }
  ties[, , 18:20] <- NA
  ties[, , 30:34] <- 0
  found <- suppressMessages(find_anomalies(ties))
  expect_true(30 %in% found$period)
  expect_equal(setdiff(found$period, 30:34), integer())
})

test_that("ties that are unknown at random, in one direction, hide no burst", {
  withr::local_seed(1)
  ties <- steady_array(16)
  ties[stats::runif(length(ties)) < 0.05 & c(!diag(30))] <- NA
  expect_equal(find_anomalies(with_burst(ties, 3, 15))$node, "n03")
})

test_that("degenerate networks are judged without failing", {
  constant <- array(1 - diag(3), c(3, 3, 13))
  expect_equal(nrow(find_anomalies(constant, directed = TRUE, valued = TRUE)), 0)
  pair <- array(0, c(2, 2, 16))
  pair[1, 2, -c(1, 7)] <- 1
  expect_equal(nrow(find_anomalies(pair)), 0)
  star <- steady_array(13)[1, , , drop = FALSE]
  expect_equal(nrow(find_anomalies(star, two_mode = TRUE)), 0)
})

test_that("a short or empty series warns, and can be continued", {
  case <- eventful()
  expect_warning(short <- find_anomalies(case$ties[, , 1:2]), "No period could be judged")
  expect_identical(tidy(update(short, case$ties[, , 3:18])), tidy(case$anomalies))
  expect_warning(suppressMessages(find_anomalies(0 * case$ties)), "No period could be judged")
})

test_that("bad arguments and edited results are refused", {
  found <- eventful()$anomalies
  expect_error(find_anomalies(eventful()$ties, alpha = 1), "`alpha`", class = "fusednet_error")
  expect_error(update(found), "Give the later periods", class = "fusednet_error")
  expect_error(update(found, eventful()$ties, alpha = 0.1), "`alpha`", class = "fusednet_error")
  found$period[1] <- 2L
  expect_error(tidy(found), "have been edited", class = "fusednet_error")
  attr(found, "watch")$format <- 3L
  expect_error(tidy(found), "newer fusednet", class = "fusednet_error")
})

test_that("a p-value allows for the other tests of its period", {
  ties <- steady_array(16)
  ties[, , 16] <- thinned(ties[, , 16], 0.4)
  amounts <- ties * withr::with_seed(1, rlnorm(length(ties)))
  p_value <- function(found) found$p_value[found$period == 16 & found$kind == "too few links"]
  # The links are the same, but the weights bring further tests.
  expect_gt(p_value(find_anomalies(amounts, valued = TRUE)) / p_value(find_anomalies(ties)), 1.01)
})

test_that("alpha holds for all the nodes together, however many they are", {
  ties <- withr::with_seed(1, replicate(20, {
    activity <- rgamma(150, 10, 10)
    (matrix(runif(150^2), 150) < 0.1 * outer(activity, activity)) * !diag(150)
  }))
  found <- find_anomalies(ties, alpha = 0.1)
  # At most ten periods are judged, so five with a finding would have a chance below 0.002.
  expect_lt(length(unique(found$period[!is.na(found$node)])), 5)
})

test_that("anomalies saved by version 0.3.0 keep their findings, and go on", {
  saved <- readRDS(test_path("fixtures", "results-0.3.0.rds"))
  expect_identical(tidy(saved$anomalies), saved$findings)
  later <- update(saved$anomalies, eventful()$ties[, , 17:18])
  expect_equal(tidy(later)[later$period < 17, ], saved$findings)
  expect_equal(later$p_value[later$period == 17], with(eventful()$anomalies, p_value[period == 17]))
  expect_equal(change_drivers(saved$anomalies, 15)$nodes$node[1], "n03")
})
