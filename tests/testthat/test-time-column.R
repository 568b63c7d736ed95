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

test_that("Unix times in any unit give the same days", {
  seconds <- 1704067200 + 86400 * 0:3
  for (unit in 1000^(1:3)) {
    expect_identical(events_at(seconds * unit, period = "day"), events_at(seconds, period = "day"))
  }
})

test_that("only formats that give plausible dates are offered", {
  error <- expect_error(events_at(c(45000, 45010), period = "day"), class = "fusednet_error")
  expect_match(conditionMessage(error), "\"excel\" (which begins at 2023-03-15)", fixed = TRUE)
  expect_no_match(conditionMessage(error), "unix_ms")
})

test_that("a unit of time is offered only if it gives more than one period", {
  advice <- function(time) {
    conditionMessage(expect_error(events_at(time, period = "week"), class = "fusednet_error"))
  }
  days <- 45292 + 7 * 0:3
  expect_no_match(advice(days), "seconds|\"unix\"")
  expect_match(advice(days), "\"excel\"", fixed = TRUE)
  expect_length(events_at(days, period = "week", date_format = "excel")$time, 4L)

  seconds <- 604800 * 0:3
  expect_match(advice(seconds), "set `period = 604800`.*\"unix\"")
  expect_length(events_at(seconds, period = 604800)$time, 4L)
  expect_length(events_at(seconds, period = "week", date_format = "unix")$time, 4L)
})
