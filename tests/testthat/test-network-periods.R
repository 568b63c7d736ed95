test_that("a window holds the same ties as that part of the array", {
  ties <- withr::with_seed(4, random_ties(gaps = TRUE))
  nodes <- data.frame(name = rownames(ties))
  nodes$score <- matrix(1:42, 6L)
  net <- as_dynamic_network(ties, nodes = nodes)
  for (range in list(c(1, 1), c(2, 4), c(3, 7))) {
    part <- check_network(window(net, range[1L], range[2L]))
    expect_identical(as.array(part), ties[, , range[1L]:range[2L], drop = FALSE])
    expect_identical(part$node_data$score, nodes$score[, range[1L]:range[2L], drop = FALSE])
  }
  expect_identical(window(net), net)
})

test_that("limits are in the network's own units, or positions where it has dates or names", {
  weeks <- events_at(as.Date("2024-01-01") + 7 * 0:3, period = "week")
  expect_identical(window(weeks, "2024-01-14", as.Date("2024-01-15"))$time, weeks$time[2:3])
  expect_identical(window(weeks, 2, 3)$time, weeks$time[2:3])
  expect_identical(window(weeks, "2024-01-28")$time, weeks$time[4L])
  expect_identical(window(events_at(2001:2005), end = 2002)$time, 2001:2002)
  expect_identical(window(events_at(c("t1", "t2", "t3")), "t2", 3)$time, c("t2", "t3"))
  waves <- as_dynamic_network(array(0, c(2, 2, 3)), time = c(1, 5, 6))
  expect_identical(window(waves, 2, 99)$time, 5:6)
  expect_refusal(window(weeks, "2024-01-29"), "run from 2024-01-01 to 2024-01-22")
  expect_refusal(window(weeks, 3, 2), "No period lies between `start` (3) and `end` (2)")
  expect_refusal(window(weeks, 9), "`start` must be a whole number from 1 to 4, not 9")
})
