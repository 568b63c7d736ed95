extended <- function(network, newdata, ...) {
  suppressMessages(extend_network(network, newdata, ...))
}

test_that("periods that the fit has are counted once, in every form", {
  each_kind(function(net) {
    first <- window(net, end = 15)
    for (newdata in list(net, window(net, start = 12), as.array(net), as_matrix_list(net))) {
      expect_identical(extended(first, newdata), net)
    }
    unnamed <- as.array(net)
    dimnames(unnamed)[3] <- list(NULL)
    expect_identical(extended(first, unnamed), net)
    expect_identical(extended(window(net, 4, 15), net), window(net, 4))
    expect_message(expect_identical(extend_network(net, first), net), "none is added")
  })
})

test_that("so they are with dates, with names, and in a growing log", {
  ties <- as.array(test_network())
  for (time in list(as.Date("2024-01-01") + 7 * 0:23, paste("wave", 1:24), 2001:2024)) {
    net <- as_dynamic_network(ties, time = time)
    expect_identical(extended(head(net, 15), net), net)
    expect_identical(extended(head(net, 15), unname(ties))$links, net$links)
  }
  log <- as.data.frame(net)[1:3]
  expect_identical(extended(head(net, 15), log), net)
  expect_identical(extended(head(net, 15), log[-seq_len(match(2010, log$time)), ]), net)
  expect_refusal(extend_network(head(net, 15), log[-match(2010, log$time), ]), "\"2010\"")
  late <- rbind(log, data.frame(from = "1", to = which(ties[1, , 3] == 0)[2], time = 2003))
  expect_refusal(extend_network(head(net, 15), late), "\"2003\"")
  expect_identical(extended(head(net, 15), late, start = 2016), net)
})

test_that("a link, an unknown tie, a presence or an attribute that differs is refused", {
  ties <- as.array(test_network())
  roster <- data.frame(name = 1:9, desk = "oil")
  first <- head(as_dynamic_network(ties, nodes = roster), 15)
  silent <- which(ties[1, , 7] == 0)[2]
  changes <- list(
    replace(ties, cbind(1, silent, 7), 1L),
    replace(ties, cbind(1, silent, 7), NA),
    as_dynamic_network(ties, nodes = cbind(roster, join = c(3, rep(NA, 8)))) |> suppressWarnings(),
    as_dynamic_network(ties, nodes = replace(roster, "desk", "gas")),
    test_network(seed = 2)
  )
  for (newdata in changes) {
    expect_refusal(extend_network(first, newdata), "differ from them")
  }
  expect_refusal(extend_network(first, unname(changes[[1]])), "1 period: \"7\"")
})

test_that("other periods numbered from 1 follow on, and a node may have joined since", {
  net <- test_network()
  expect_message(grown <- extend_network(net, test_network(periods = 3, seed = 2)), "follow them")
  expect_identical(grown$time, 1:27)
  log <- data.frame(from = c("a", "b", "c", "a"), to = c("b", "a", "a", "c"), time = 1:4)
  grown <- as_dynamic_network(log[1:2, ])
  for (rows in 3:4) {
    grown <- extended(grown, as_dynamic_network(log[seq_len(rows), ]))
  }
  expect_identical(tie_text(grown), tie_text(as_dynamic_network(log)))
})

test_that("spells that began earlier, and weeks with no links, are added", {
  spells <- data.frame(from = c("a", "b"), to = c("b", "c"), time = c(1, 2), until = c(3, 6))
  first <- suppressMessages(as_dynamic_network(spells, period = 1, end = 3))
  expect_identical(extended(first, spells[2, ]), as_dynamic_network(spells, period = 1))
  links <- data.frame(from = c("a", "b"), to = c("x", "y"), date = as.Date("2024-01-01") + c(0, 7))
  for (two_mode in c(FALSE, TRUE)) {
    read <- function(...) as_dynamic_network(links, period = "week", two_mode = two_mode, ...)
    expect_identical(extended(read(), links[0, ]), read(end = "2024-01-15"))
    expect_identical(extended(read(), data.frame(), end = "2024-01-28"), read(end = "2024-01-28"))
  }
})

test_that("a log of changes must be whole, so that no lasting tie is lost", {
  log <- data.frame(from = "a", to = c("b", "c", "b"), time = 2001:2003, step = c(1, 1, -1))
  first <- as_dynamic_network(log[1L, ], change = "step", nodes = c("a", "b", "c"))
  expect_identical(extended(first, log, change = "step"), as_dynamic_network(log, change = "step"))
  expect_refusal(extended(first, log[2L, ], change = "step"), "Give the whole log")
})

test_that("new data keep their weights, and repeated periods must have the same weights", {
  withr::local_seed(1)
  for (kind in network_kinds) {
    weights <- random_weights(kind)
    net <- valued_network(weights, kind)
    past <- head(net, 5)
    rows <- as.data.frame(net)
    extend <- function(x, ...) suppressMessages(extend_network(past, x, ...))
    for (new in list(tail(net, 2), weights[, , 6:7], weights, rows, rows[rows$time > 5, ])) {
      expect_identical(extend(new), net)
    }
    rows$weight[rows$time == 3][1L] <- 0.5
    expect_refusal(extend(rows), "differ from them in 1 period: \"3\"")
    expect_refusal(extend(without_weights(tail(net, 2))), "`valued = TRUE`")
    later <- stats::setNames(rows[rows$time > 5, ], c(names(rows)[1:4], "tons"))
    expect_warning(extend(later), "has the weight 1")
    expect_identical(extend(later, weight = "tons"), net)
  }
})

test_that("a log may be cut inside its first period, but may not add weight to it", {
  past <- events_at(c(1, 2, 2, 3), valued = TRUE)
  extend <- function(time) {
    suppressMessages(extend_network(past, data.frame(from = "a", to = "b", time = time)))
  }
  expect_identical(extend(c(2, 3, 4, 4))$weights, c(1, 2, 1, 2))
  expect_refusal(extend(c(2, 2, 2, 3, 4)), "differ from them")
})

test_that("a valued fit is updated with its weights, and simulates valid networks", {
  withr::local_seed(1)
  net <- valued_network(random_weights())
  fit <- fit_fused_network(head(net, 5), lambda = 2, threads = 1)
  expect_identical(update(fit, as.data.frame(tail(net, 2)), threads = 1)$network, net)
  expect_no_error(check_network(simulate(fit, seed = 1)[[1L]]))
})
