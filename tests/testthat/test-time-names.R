# Period `k` of these names has a link from node `k`, and the list is in alphabetical order.
sorted_waves <- function(names) {
  waves <- lapply(seq_along(names), function(k) replace(diag(0, 13), cbind(k, 13), 1))
  stats::setNames(waves, names)[order(names, method = "radix")]
}

test_that("periods in alphabetical order are put in the order of time", {
  series <- list(
    paste0("wave", 1:11),
    paste0("net_", 1:11, ".csv"),
    as.character(1:11),
    month.name,
    month.abb[c(11:12, 1:2)],
    paste("survey", month.abb[c(12, 1, 2)], c(2020, 2021, 2021)),
    c("Mon", "Tue", "Wed", "Thu")
  )
  for (names in series) {
    expect_message(net <- as_dynamic_network(sorted_waves(names)), "put in the order")
    expect_identical(net$links$from, seq_along(names))
    expect_identical(time_labels(events_at(factor(names))$time), names)
    expect_identical(time_labels(events_at(rev(names))$time), names)
  }
})

test_that("an order that may have been chosen stays, with a note if it is alphabetical", {
  for (names in list(c("Aug", "Dec", "Mar"), c("autumn", "spring", "summer"))) {
    expect_message(net <- as_dynamic_network(sorted_waves(names)), "kept in alphabetical order")
    expect_identical(net$time, names)
  }
  waves <- sorted_waves(paste0("w", 1:10))
  expect_message(net <- as_dynamic_network(waves, time = 1:10), "kept in alphabetical order")
  expect_identical(net$links$from[1:3], c(1L, 10L, 2L))
  expect_identical(expect_silent(as_dynamic_network(rev(waves)))$time, rev(names(waves)))
  expect_silent(as_dynamic_network(sorted_waves(c("t0.25", "t0.5"))))
})
