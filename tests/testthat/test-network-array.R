test_that("the data frame lists links, and unknown ties on request", {
  rows <- data.frame(from = c("b", "a"), to = "c", time = as.Date("2024-01-01") + c(7, 0))
  rows$link <- c(1L, NA)
  net <- as_dynamic_network(rows, period = "week")
  expect_identical(as.data.frame(net), cbind(rows[1L, 1:3], period = 2L))
  full <- as.data.frame(net, missing = TRUE)
  expect_identical(full$link, c(NA, 1L))
  expect_identical(as_dynamic_network(full, period = "week"), net)
  expect_identical(nrow(as.data.frame(window(net, 1, 1))), 0L)
})

test_that("named periods keep their order in a data frame", {
  net <- events_at(factor(c("spring", "autumn"), c("spring", "autumn")))
  expect_identical(as_dynamic_network(as.data.frame(net)), net)
})
