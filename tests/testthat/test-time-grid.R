test_that("periods count from `start`, and `end` is inclusive", {
  net <- events_at(c(0, 9, 10, 29, 30), period = 10, start = 0, end = 29)
  expect_identical(net$time, c(0L, 10L, 20L))
  expect_identical(net$links$period, 1:3)
  expect_identical(events_at(c(0, 0.3, 0.7), period = 0.1)$links$period, c(1L, 4L, 8L))
  late <- c("2024-01-03 00:00:00", "2024-01-10 23:59:59", "2024-01-11 00:00:00")
  net <- events_at(late, period = "day", start = "2024-01-03", end = as.Date("2024-01-10"))
  expect_identical(net$links$period, c(1L, 8L))
  expect_length(net$time, 8L)
  expect_refusal(events_at(1:3, start = 5), "`start` (5) is after the last time (3)")
  expect_refusal(events_at(1:3, end = "2024-01-01"), "not of the same type")
})

test_that("calendar periods begin on their boundaries", {
  starts <- function(period, ...) {
    as.character(events_at(as.Date(c("2024-02-15", "2024-04-02")), period = period, ...)$time)
  }
  expect_identical(starts("4 weeks"), c("2024-02-12", "2024-03-11"))
  expect_identical(starts("month"), c("2024-02-01", "2024-03-01", "2024-04-01"))
  expect_identical(starts("Quarter"), c("2024-01-01", "2024-04-01"))
  expect_identical(starts("year"), "2024-01-01")
  expect_identical(starts(30), c("2024-02-15", "2024-03-16"))
  expect_identical(starts(as.difftime(30, units = "days")), starts(30))
  expect_identical(starts("month", start = "2024-01-31")[2:3], c("2024-02-29", "2024-03-31"))
})

test_that("days follow the wall clock across daylight-saving changes", {
  wall <- c("2024-03-30 23:30", "2024-03-31 23:30", "2024-04-01 00:30", "2024-10-27 23:30")
  net <- events_at(as.POSIXct(wall, "Europe/Warsaw"), period = "day")
  expect_identical(net$time[net$links$period], as.Date(wall))
  expect_identical(events_at(wall, period = "day", tz = "Europe/Warsaw"), net)
  expect_identical(withr::with_timezone("America/New_York", events_at(wall, period = "day")), net)
  in_utc <- events_at(as.POSIXct(wall, "Europe/Warsaw"), period = "day", tz = "UTC")
  expect_length(in_utc$links$from, 3L)
  # This day had no midnight.
  skipped <- events_at(
    c("2018-11-03 23:30", "2018-11-04 01:30"),
    period = "day",
    tz = "America/Sao_Paulo"
  )
  expect_identical(skipped$time[skipped$links$period], as.Date(c("2018-11-03", "2018-11-04")))
  hours <- events_at(
    c("2024-10-27T02:30+02:00", "2024-10-27T02:30+01:00"),
    period = "hour",
    tz = "Europe/Warsaw"
  )
  expect_identical(dimnames(hours)[[3L]], paste0("2024-10-27 02:00:00", c("+0200", "+0100")))
})

test_that("without `period`, the times must imply one", {
  expect_identical(events_at(c(2001, 2003))$time, 2001:2003)
  expect_identical(events_at(c("2024-01-03", "2024-01-17"))$step, new_step("day", 7))
  expect_identical(events_at(c("2024-01-31", "2024-02-29"))$step, new_step("month", 1))
  expect_identical(events_at(c("2023-07-01", "2024-07-01"))$step, new_step("month", 12))
  expect_message(
    as_dynamic_network(data.frame(from = 1, to = 2, time = c(1990, 1995))),
    "4 of the 6 periods"
  )
  expect_refusal(events_at(c(1, 1.5)), "Times such as 1.5 do not say how long a period is")
  expect_refusal(events_at("2024-01-01 10:00"), "Set `period`, for example to \"week\"")
})

test_that("too many periods are refused before any is made", {
  expect_refusal(events_at(c(7e8, 1.7e9)), "1,000,000,001 periods; the limit is 100,000")
  expect_refusal(events_at(c("1990-01-01", "2024-01-01"), period = "second"), "a longer `period`")
})

test_that("a calendar period is suggested only for numbers that are all Unix times in one unit", {
  for (unit in unix_units) {
    times <- c(1.7e9, 1.71e9, 1.72e9) * unit
    expect_refusal(events_at(times), "such as `period = \"day\"`")
    expect_length(events_at(times, period = "day")$time, 233L)
  }
  mixed <- c(1.7e9, 1.71e9, 1.72e12)
  expect_refusal(events_at(mixed), "such as `period = 10000000000`")
  expect_length(events_at(mixed, period = 1e10)$time, 172L)
})

test_that("months as rounded decimal years fall in their own periods", {
  net <- events_at(round(2000 + 0:23 / 12, 3), period = 1 / 12)
  expect_identical(net$links$period, 1:24)
})

test_that("decimal years are offered the period that gives each time its own", {
  months <- seq(as.Date("2021-01-01"), by = "month", length.out = 24L)
  series <- list(
    2020 + 0:15 / 4, 2020 + 1:6 / 2, 2020 + 0:23 / 12, round(2020 + 1:24 / 12, 2),
    round(2020 + 1:24 / 12, 8), 2020 + (0:23 + 0.5) / 12, round(2020 + 1:60 / 52, 3), 1:15 / 10,
    year_of(months) + as.POSIXlt(months)$yday / 365,
    rep(2020:2022, each = 4L) + 1:4 / 10, rep(2020:2021, each = 12L) + 1:12 / 100
  )
  for (time in series) {
    said <- conditionMessage(expect_error(events_at(time), class = "fusednet_error"))
    period <- eval(str2lang(sub("(?s).*for example to (.*)[.]$", "\\1", said, perl = TRUE)))
    net <- events_at(time, period = period)
    expect_identical(c(net$links$period, dim(net)[3L]), c(seq_along(time), length(time)))
  }
})

test_that("a calendar period for decimal years is offered as a width", {
  time <- round(2020 + 1:23 / 12, 3)
  sizes <- function(period) {
    net <- follow_remedy(as_dynamic_network(fan_of(time), period = period), "period")
    tabulate(net$links$period)
  }
  expect_identical(sizes("month"), rep(1L, 23L))
  expect_identical(sizes("quarter"), c(2L, rep(3L, 7L)))
  expect_identical(sizes("year"), c(11L, 12L))
})
