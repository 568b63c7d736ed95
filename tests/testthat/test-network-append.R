test_that("two windows join into the whole", {
  withr::local_seed(5)
  times <- list(1:7, seq(as.Date("2024-01-01"), by = "month", length.out = 7L), letters[1:7])
  for (k in 1:3) {
    net <- suppressMessages(as_dynamic_network(
      random_ties(network_kinds[k], gaps = TRUE),
      time = times[[k]],
      directed = k == 1L
    ))
    net$node_data <- list(score = matrix(seq_len(7L * length(net$nodes)), ncol = 7L))
    for (cut in c(1L, 4L, 6L)) {
      joined <- append_periods(slice_periods(net, 1L, cut), slice_periods(net, cut + 1L, 7L))
      expect_identical(joined, net)
    }
  }
})

test_that("nodes are matched by name, and new ones go at the end of their mode", {
  make <- function(from, to, ...) as_dynamic_network(data.frame(from, to, time = 1), ...)
  net <- append_periods(make("b", "c", directed = FALSE), make("a", "c", directed = FALSE))
  expect_identical(check_network(net)$nodes, c("b", "c", "a"))
  expect_identical(tie_text(net), c("b>c@1", "c>a@2"))
  expect_identical(net$absent, list(node = c(1L, 3L), first = 2:1, last = 2:1))
  net <- append_periods(make("b", "x", two_mode = TRUE), make("x", "x", two_mode = TRUE))
  expect_identical(dimnames(check_network(net)), list(c("b", "x"), "x", c("1", "2")))
  expect_identical(net$links$to, c(3L, 3L))
  expect_refusal(append_periods(net, make("a", "b")), "are directed, but the network is two-mode")
})

test_that("times must follow on, and positions are made to", {
  weeks <- function(...) events_at(c(...), period = "week")
  net <- weeks("2024-01-01", "2024-01-08")
  expect_identical(append_periods(net, events_at(1:2))$time, as.Date("2024-01-01") + 7 * 0:3)
  expect_identical(append_periods(events_at(2001:2002), events_at(1))$time, 2001:2003)
  expect_identical(append_periods(net, weeks("2024-01-17"))$time[3L], as.Date("2024-01-15"))
  expect_refusal(append_periods(net, weeks("2024-01-10")), "(2024-01-08) overlap the network's")
  expect_refusal(append_periods(net, weeks("2024-01-22")), "leave a gap after")
  expect_refusal(append_periods(net, weeks("2024-01-22")), "next period begins at 2024-01-15")
  expect_refusal(append_periods(net, events_at("2024-01-15", period = "day")), "not 1 week long")
  expect_refusal(append_periods(net, events_at(7)), "different types of time")
  expect_refusal(append_periods(events_at("t1"), events_at("t1")), "both have \"t1\"")
})
