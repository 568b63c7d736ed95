test_that("a stray time is named, and the remedy leaves the other periods as they were", {
  weeks <- format(as.Date("2021-01-06") + 7 * 0:9)
  cases <- list(
    list(weeks, "2201-01-11", "end", "week"),
    list(weeks, "1900-01-01", "start", "week"),
    list(weeks, "9999-12-31", "end", "day"),
    list(2001:2010, 20011, "end", 1),
    list(2001:2003, 201, "start", NULL)
  )
  for (case in cases) {
    rows <- data.frame(from = "a", to = "b", time = c(case[[1L]], case[[2L]]))
    net <- follow_remedy(as_dynamic_network(rows, period = case[[4L]]), case[[3L]])
    expect_identical(net, events_at(case[[1L]], period = case[[4L]]))
  }
  expect_snapshot(net <- as_dynamic_network(fan_of(year = c(2001:2003, 2301))))
  spells <- fan_of(start = 2001:2003, end = rep(c(2004, 2999, 2999), 4L))
  net <- follow_remedy(as_dynamic_network(spells, period = 1, inclusive = TRUE), "end")
  expect_identical(net$time, 2001:2004)
  expect_silent(as_dynamic_network(fan_of(time = c(1:6, 101:106)), period = 1))
})

test_that("numbers that spell a time are read with a calendar period, and pointed out without", {
  starts <- function(time) {
    as.character(follow_remedy(as_dynamic_network(fan_of(time)), "period")$time)
  }
  expect_identical(starts(c(202012, 202101)), c("2020-12-01", "2021-01-01"))
  expect_identical(starts(c(202053, 202101)), c("2020-12-28", "2021-01-04"))
  expect_identical(starts(c(20204, 20211)), c("2020-10-01", "2021-01-01"))
  expect_length(events_at(c(202012, 202101))$time, 90L)
  expect_identical(events_at(20240131093000, period = "day")$time, as.Date("2024-01-31"))
  expect_refusal(events_at("2021-W53"), "cannot be read as a date")
})

test_that("times of day are of one day", {
  hours <- events_at(c("09:00:01", "11:10"), period = "hour")
  expect_identical(format(hours$time, "%H"), c("09", "10", "11"))
  expect_identical(events_at(c("9:00 AM", "11:10 am"), period = "hour"), hours)
  expect_identical(events_at(c("09h00", "11h10"), period = "hour", date_format = "%Hh%M"), hours)
  expect_identical(events_at(data.table::as.ITime(c("09:00", "11:10")), period = "hour"), hours)
})

test_that("the period that an error suggests can be used", {
  for (time in list(c(20, 40, 90000, 212360), 1.6e9 + 1e6 * 0:3)) {
    expect_length(follow_remedy(as_dynamic_network(fan_of(time)), "period")$links$from, 4L)
  }
  weekly <- follow_remedy(as_dynamic_network(fan_of(time = c(0, 7e5)), period = "week"), "period")
  expect_identical(weekly$links$period, 1:2)
  months <- fan_of(begin = 181601, end = 181604)
  expect_length(follow_remedy(as_dynamic_network(months), "period")$time, 3L)
})
