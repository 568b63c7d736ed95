test_that("a time in several columns is the time in one", {
  same <- function(whole, period, ...) {
    expect_identical(
      suppressMessages(as_dynamic_network(fan_of(...), period = period)),
      as_dynamic_network(fan_of(time = whole), period = period)
    )
  }
  stamps <- c("2020-01-31 23:00", "2020-02-01 01:30")
  same(stamps, "hour", time = c("23:00", "1:30"), date = c("31/01/2020", "01/02/2020"))
  same(stamps, "hour", day = as.Date(stamps), time = I(data.table::as.ITime(c("23:00", "01:30"))))
  same(stamps, "day", day = c(31, 1), month = 1:2, year = 2020)
  same(stamps, "month", Year = 2020, Month = c("Jan", "February"))
  same(c("2020-12-28", "2021-01-04"), "week", year = 2020:2021, week = c(53, 1))
  same(c("2020-10-01", "2021-01-01"), "quarter", year = 2020:2021, quarter = c("Q4", "Q1"))
})

test_that("a part that is left out is pointed out, and columns that make no time are refused", {
  rows <- fan_of(date = "2020-01-01", hour = c(9, 11))
  expect_length(follow_remedy(as_dynamic_network(rows, period = "hour"), "time")$time, 3L)
  rows <- fan_of(year = 2020:2021, month = c(12, 1), wave = 1:2)
  expect_length(follow_remedy(as_dynamic_network(rows, time = "year"), "time")$time, 2L)
  expect_refusal(as_dynamic_network(rows, time = c("year", "wave")), "do not make one time")
})

test_that("a spell's start and end may each be in parts", {
  rows <- fan_of(styear = 2001, stmonth = 11:12, endyear = c(2002, NA), endmonth = c(1, NA))
  expect_identical(
    quiet_ties(rows, period = "month", inclusive = TRUE),
    c("a>b@1", "a>b@2", "a>c@2", "a>b@3", "a>c@3")
  )
})

test_that("a spell may have a date and two times of day", {
  for (rows in list(
    fan_of(date = "2020-01-01", start = "10:00", end = "12:30"),
    fan_of(start_date = .Date(0), start_time = "23:00", end_date = .Date(1), end_time = "1:30")
  )) {
    expect_length(quiet_ties(rows, period = "hour"), 3L)
  }
})
