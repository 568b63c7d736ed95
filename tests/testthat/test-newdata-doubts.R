# Synthetic trades among twelve nodes, three on each day.
trades_on <- function(days) {
  withr::local_seed(1)
  date <- rep(days, each = 3L)
  from <- sample(12L, length(date), TRUE)
  to <- (from + sample(11L, length(date), TRUE) - 1L) %% 12L + 1L
  data.frame(from = letters[from], to = letters[to], date, amount = stats::rlnorm(length(date), 5))
}
days <- seq(as.Date("2023-01-01"), as.Date("2024-02-29"), 1)
trades <- trades_on(days)
past <- trades[trades$date < "2024-01-01", ]
between <- function(first, last) trades[trades$date >= first & trades$date <= last, 1:3]
january <- between("2024-01-01", "2024-01-31")
monthly <- quiet_network(past, period = "month")

test_that("new rows without amounts get a warning, whichever way they come", {
  net <- quiet_network(past, period = "month", weight = "amount", valued = TRUE)
  fit <- fit_fused_network(net, lambda = 1)
  lost <- "came from column \"amount\""
  expect_warning(later <- update(fit, january), lost)
  expect_match(open_doubts(later$network), lost)
  expect_warning(predict(fit, newdata = january), lost)
  expect_warning(extend_network(net, quiet_network(january, period = "month", valued = TRUE)), lost)
  joined <- suppressWarnings(extend_network(net, january))
  expect_equal(is.na(joined$weights), joined$links$period > length(net$time))
  expect_silent(extend_network(net, january, weight = FALSE))
  expect_silent(extend_network(net, cbind(january, tons = 2.5), weight = "tons"))
  expect_warning(extend_network(set_reading(net, NULL), january), "Every row in `newdata` has")
  expect_silent(extend_network(quiet_network(past[1:3], period = "month", valued = TRUE), january))
  large <- quiet_network(past, period = "month", weight = "amount", threshold = 500)
  expect_warning(extend_network(large, january), lost)
})

test_that("new rows without the ends of spells get a warning", {
  spells <- data.frame(from = c("a", "b"), to = c("b", "c"), time = 1:2, until = 3)
  net <- quiet_network(spells, period = 1)
  expect_warning(extend_network(net, data.frame(from = "a", to = "b", time = 3)), "is an event")
})

test_that("a last period that is covered in part is a doubt, and its remedies work", {
  partial <- between("2024-01-01", "2024-01-05")
  said <- "only in part: they stop at 2024-01-05"
  fit <- fit_fused_network(monthly, lambda = 1)
  expect_message(later <- update(fit, partial), said)
  expect_message(predict(fit, newdata = partial), said)
  expect_match(capture_messages(update(find_anomalies(monthly), partial)), said, all = FALSE)
  settings <- offered_settings(open_doubts(later$network))
  extend <- function(setting) do.call(extend_network, c(list(monthly, partial), setting))
  expect_identical(suppressMessages(extend(settings[[1L]])), monthly)
  expect_identical(expect_silent(extend(settings[[2L]])), later$network)
  expect_message(extend_network(set_reading(monthly, NULL), partial), said)
  expect_message(extend_network(monthly, quiet_network(partial, period = "month")), said)
  grown <- expect_silent(extend_network(monthly, january))
  expect_message(extend_network(grown, between("2024-02-01", "2024-02-20")), "only in part")
  for (first in c("2023-01-01", "2024-01-01")) {
    expect_length(capture_messages(extend_network(grown, between(first, "2024-02-10"))), 2L)
  }
})

test_that("weeks that end on Friday are whole if the earlier ones did", {
  rows <- trades[format(trades$date, "%u") < "6", 1:3]
  net <- quiet_network(rows[rows$date < "2024-01-01", ], period = "week")
  week <- rows[rows$date >= "2024-01-01" & rows$date < "2024-01-08", ]
  expect_silent(extend_network(net, week))
  expect_message(extend_network(net, week[week$date < "2024-01-04", ]), "only in part")
})

test_that("new names are compared with the old, and a gap is pointed out", {
  net <- quiet_network(mixed_edges())
  row <- function(to, time = 5) data.frame(from = "a", to = to, time = time)
  expect_message(extend_network(net, row("B ")), "\"b\" and \"B \" look alike")
  expect_silent(extend_network(net, row("B "), merge_names = FALSE))
  expect_message(extend_network(net, row("b;c")), "lists of several")
  expect_silent(extend_network(net, row("e")))
  expect_message(extend_network(net, row("b", 50)), "no links in the 45 periods")
})

test_that("one more month as a rounded decimal year falls in its own period", {
  time <- round(2020 + 0:13 / 12, 3)
  net <- events_at(time[1:13], period = 1 / 12)
  later <- suppressMessages(extend_network(net, data.frame(from = "a", to = "b", time = time[14L])))
  expect_identical(later$links$period, 1:14)
})

test_that("new rows are cut into the days of the network's own time zone", {
  zone <- "America/Los_Angeles"
  start <- as.POSIXct("2024-01-01", zone)
  rows <- trades_on(start + 3600 * (0:(24 * 12 - 1)))[1:3]
  part <- findInterval(rows$date, start + 86400 * c(8, 10))
  whole <- quiet_network(rows, period = "day")
  in_utc <- transform(rows, date = .POSIXct(as.double(date), "UTC"))
  as_text <- transform(rows, date = format(date, "%Y-%m-%dT%H:%M:%SZ", tz = "UTC"))
  for (written in list(in_utc, as_text)) {
    net <- quiet_network(written[part == 0L, ], period = "day", tz = zone)
    fit <- update(fit_fused_network(net, lambda = 1), written[part == 1L, ])
    expect_identical(update(fit, written[part == 2L, ])$network, whole)
  }
  dated <- data.frame(from = "a", to = "b", date = as.Date("2024-01-09"))
  expect_equal(suppressMessages(extend_network(net, dated))$time, whole$time[1:9])

  own <- quiet_network(rows[part == 0L, ], period = "day")
  later <- in_utc[part > 0L, ]
  expect_identical(expect_silent(extend_network(own, rows[part > 0L, ])), whole)
  doubts <- open_doubts(suppressMessages(extend_network(own, later)))
  expect_match(doubts, "another time zone.*`tz = \"America/Los_Angeles\"`", all = FALSE)
  expect_identical(expect_silent(extend_network(own, later, tz = zone)), whole)
  confirmed <- suppressMessages(extend_network(own, later, tz = "UTC"))
  expect_false(any(grepl("time zone", open_doubts(confirmed))))
})
