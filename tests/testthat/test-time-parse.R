parsed <- function(text, format = NULL, tz = NULL) {
  parse_dates(text, format, tz, function(k) paste("row", k))
}

test_that("the usual spellings give the same date", {
  spellings <- c(
    "2024-01-31",
    "2024/1/31",
    "2024.01.31",
    "20240131",
    "31/01/2024",
    "1/31/2024",
    "31.01.2024",
    "31-01-2024",
    "1/31/24",
    "31 Jan 2024",
    "31-JAN-24",
    "31jan2024",
    "January 31st, 2024",
    "Wed, 31 Jan 2024",
    "2024-Jan-31"
  )
  for (text in spellings) {
    expect_identical(parsed(text), as.Date("2024-01-31"), label = text)
  }
  for (text in c("2024-04", "Apr 2024", "4/2024", "2024Q2", "2024-W14")) {
    expect_identical(parsed(text), as.Date("2024-04-01"), label = text)
  }
})

test_that("times of day and offsets give the same instant", {
  spellings <- c(
    "2024-01-31 13:05",
    "2024-01-31T13:05:00Z",
    "1/31/2024 1:05 PM",
    "2024-01-31 14:05:00.000+01",
    "31 Jan 2024 07:35:00 -0530",
    "2024-01-31 13:05:00 UTC"
  )
  expect_identical(parsed(spellings), rep(as.POSIXct("2024-01-31 13:05", "UTC"), 6L))
  expect_identical(format(parsed("1/31/2024 12:10 am"), "%R"), "00:10")
  local <- parsed(spellings[1:2], tz = "Asia/Tokyo")
  expect_identical(format(local, "%R"), c("13:05", "22:05"))
})

test_that("day or month first is settled by the data or by the user", {
  expect_identical(parsed(c("01/02/2024", "13/02/2024"))[1L], as.Date("2024-02-01"))
  expect_identical(parsed(c("01/02/2024", "02/13/2024"))[1L], as.Date("2024-01-02"))
  expect_refusal(parsed(c("01/01/2024", "01/02/2024")), "row 2 is \"01/02/2024\", and no other")
  expect_refusal(parsed("01/02/2024"), "`date_format = \"mdy\"` to read it as 2024-01-02")
  expect_refusal(parsed("24-01-15"), "`date_format = \"ymd\"` to read it as 2024-01-15")
  expect_identical(parsed("01/02/2024", "dmy"), as.Date("2024-02-01"))
  expect_identical(parsed("2024 day 32", "%Y day %j"), as.Date("2024-02-01"))
})

test_that("unreadable dates are refused by place", {
  unreadable <- c(
    "2024-02-30",
    "soon",
    "2024-01-01 25:00",
    "2024-01-01x",
    "2024-01-01 10:00 CST",
    "1/1/202"
  )
  for (text in unreadable) {
    expect_refusal(parsed(c("2024-01-01", text)), sprintf("row 2 is \"%s\", which cannot", text))
  }
  expect_refusal(parsed(c("13/01/2024", "01/13/2024")), "cannot be read as a date")
  expect_refusal(parsed("2024-01-01 10:00", "%Y-%m-%d"), "cannot be read as a date")
})

test_that("numbers are dates where their size or `date_format` says so", {
  weeks <- events_at(c("2024-01-03", "2024-01-17"), period = "week")
  unix <- c(1704240000, 1705449600)
  expect_identical(events_at(unix, period = "week"), weeks)
  expect_identical(events_at(unix * 1000, period = "week", start = "2024-01-01"), weeks)
  expect_identical(events_at(c(20240103, 20240117), period = "week"), weeks)
  expect_identical(events_at(c(45294, 45308), period = "week", date_format = "excel"), weeks)
  expect_identical(events_at(c(19725, 19739), period = "week", date_format = "unix_days"), weeks)
  expect_refusal(events_at(c(45294, 45308), period = "week"), "set `date_format` to one of")
  expect_length(events_at(c(2001, 2004), period = "2 years")$time, 2L)
  expect_length(events_at(c(202311, 202401), date_format = "%Y%m")$time, 3L)
})

test_that("names of periods keep their order", {
  expect_identical(events_at(c("wave 10", "wave 2"))$time, c("wave 2", "wave 10"))
  expect_identical(events_at(factor(c("t10", "t2")))$time, c("t2", "t10"))
  seasons <- c("spring", "summer", "autumn")
  net <- events_at(factor(c("autumn", "spring"), seasons))
  expect_identical(net$time, seasons)
  expect_identical(net$links$period, c(1L, 3L))
  expect_identical(events_at(factor(seasons, seasons), start = "summer")$time, seasons[2:3])
  expect_refusal(events_at(seasons), "must be a factor with its levels in order")
  expect_refusal(events_at(factor(seasons), period = 2), "cannot group times that are names")
})

test_that("a factor of numbers is read by its labels, and a stray word is named", {
  expect_identical(events_at(factor(c("10", "8")))$time, 8:10)
  expect_refusal(events_at(c("1", "2", "n/a")), "row 3 of column \"time\" is \"n/a\"")
  expect_refusal(events_at(rawToChar(as.raw(255L))), "cannot be read as a date")
  expect_refusal(events_at(TRUE), "must be a number or a date, not TRUE")
})
