test_that("every form of valued data gives one network, with the weights that were put in", {
  withr::local_seed(1)
  for (kind in network_kinds) {
    for (case in list(list(gaps = TRUE), list(complete = TRUE))) {
      weights <- rlang::exec(random_weights, kind, periods = 4L, !!!case)
      forms <- input_forms(weights, kind, valued = TRUE)
      net <- check_network(forms$array)
      # A network that was read with a threshold also keeps that.
      forms$counts$threshold <- NULL
      expect_identical(as.array(net, weights = TRUE), weights)
      expect_identical(as.array(net), (weights > 0) + 0L)
      for (form in names(forms)) {
        expect_identical(forms[[form]], net, label = paste(kind, form))
      }
      binary <- suppressMessages(as_dynamic_network(weights > 0, directed = kind == "directed"))
      expect_identical(as_dynamic_network(net, valued = FALSE), binary)
      expect_identical(c(binary$format, net$format), 1:2)
    }
  }
})

test_that("weights stay with their links when nodes and periods are picked, moved or appended", {
  withr::local_seed(2)
  weighed <- function(net) as.array(check_network(net), weights = TRUE)
  for (kind in network_kinds) {
    weights <- random_weights(kind, gaps = TRUE)
    net <- valued_network(weights, kind)
    nodes <- c(5L, 2L, 6L, 3L)
    expect_identical(weighed(net[nodes, nodes, c(1, 3, 4)]), weights[nodes, nodes, c(1, 3, 4)])
    expect_identical(weighed(window(net, 2, 5)), weights[, , 2:5])
    expect_identical(weighed(tail(net, 2)), weights[, , 6:7])
    expect_identical(unname(weighed(permute_periods(net, 7:1))), unname(weights[, , 7:1]))
    later <- valued_network(weights[6:1, rev(colnames(weights)), 5:7], kind)
    expect_identical(append_periods(head(net, 4), later), net)
  }
})

test_that("appending does not mix valued and binary periods in silence", {
  valued <- events_at(c(1, 1, 2), valued = TRUE)
  expect_refusal(append_periods(valued, events_at(3)), "`valued = TRUE`")
  expect_message(net <- append_periods(events_at(0), valued), "weights of the new periods")
  expect_identical(net, events_at(0:2))
})

test_that("longer periods add up the weights, from the data or from a network's rows", {
  days <- as.Date("2024-01-01") + c(0, 0, 1, 8, 8, 8, 9)
  daily <- events_at(days, period = "day", valued = TRUE)
  weekly <- events_at(days, period = "week", valued = TRUE)
  expect_identical(daily$weights, c(2, 1, 3, 1))
  expect_identical(weekly$weights, c(3, 4))
  expect_identical(valued_network(as.data.frame(daily), period = "week"), weekly)
})

test_that("an unknown weight stays unknown", {
  rows <- data.frame(from = "a", to = c("b", "b", "c", "d", "e"), time = 1)
  net <- valued_network(cbind(rows, weight = c(3, NA, NaN, 0, 2)))
  expect_identical(tie_text(net), c("a>b@1", "a>e@1"))
  expect_identical(tie_text(net, "missing"), "a>c@1")
  expect_identical(unname(as.matrix(net)["a", ]), c(0L, 1L, NA, 0L, 1L))
  expect_identical(unname(as.matrix(net, weights = TRUE)["a", ]), c(0, NA, NA, 0, 2))
  table <- as.data.frame(net, missing = TRUE)
  expect_identical(as.list(table[5:6]), list(weight = c(NA, NA, 2), link = c(1L, NA, 1L)))
  expect_identical(weight_line(net), "Weights: 2 to 2, median 2, total 2; unknown for 1 link")
  expect_identical(weight_line(net[1:2, 1:2, ]), "Weights: none known; unknown for 1 link")
})

test_that("a valued network may have periods with no link, or no link at all", {
  net <- events_at(c(1, 3), period = 1, valued = TRUE)
  expect_identical(period_weights(net), c(1, 0, 1))
  empty <- check_network(window(net, 2, 2))
  expect_identical(as.data.frame(empty)$weight, double())
  expect_identical(valued_network(diag(0, 2))$weights, double())
  expect_identical(valued_network(as.data.frame(empty), nodes = 1:2, start = 1, end = 2)$format, 2L)
  expect_identical(valued_network(as_matrix_list(net, TRUE, weights = TRUE)), net)
  skip_if_not_installed("igraph")
  skip_if_not_installed("network")
  expect_identical(valued_network(as_igraph_list(net)), net)
  expect_identical(valued_network(as_network_list(net)), net)
})

test_that("asking a binary network for weights says how to get them", {
  net <- events_at(1)
  for (method in list(as.array, as.matrix, as_matrix_list, plot)) {
    expect_refusal(method(net, weights = TRUE), "`valued = TRUE`")
  }
  expect_refusal(as_dynamic_network(net, valued = TRUE), "made without its weights")
  expect_refusal(events_at(1, valued = "yes"), "`valued`")
})

test_that("the real networks have the total weights of their files", {
  studies <- study_functions()
  for (name in c("senate", "refugees")) {
    rows <- utils::read.csv(shared_data(studies$real_files[[name]]$file))
    net <- studies$read_real_network(name, valued = TRUE)
    time <- rows[[studies$real_files[[name]]$time]]
    expect_equal(period_weights(net), c(rowsum(rows[[studies$real_weights[[name]]]], time)))
  }
})

test_that("print() and summary() show the weights", {
  rows <- fan_of(time = c(1, 1, 3), weight = c(0.5, 1500, 12))
  net <- valued_network(rows, period = 1)
  expect_output(print(net), "valued, directed: 4 nodes")
  expect_output(print(net), "Weights: 0.5 to 1,500, median 12, total 1,512")
  summary <- summary(net)
  expect_output(print(summary), "Total weight per period: 0 to 1,500, median 12")
  expect_identical(summary$periods$weight, c(1500.5, 0, 12))
  expect_identical(
    summary$weights,
    c(total = 1512.5, min = 0.5, q1 = 6.25, median = 12, q3 = 756, max = 1500, unknown = 0)
  )
  expect_null(summary(without_weights(net))$weights)
})
