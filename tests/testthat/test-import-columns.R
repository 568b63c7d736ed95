test_that("columns are found by their usual names, in any order and case", {
  table <- data.frame(EventDate = 3, memo = "x", `Target ID` = "b", SENDER = "a")
  expect_identical(tie_text(expect_silent(as_dynamic_network(table))), "a>b@1")
  expect_identical(tie_text(as_dynamic_network(cbind(time = 1, to = 2, from = 3))), "3>2@1")
  expect_identical(tie_text(as_dynamic_network(table, from = 3, to = "sender")), "b>a@1")
})

test_that("columns with other names are used only where there is no choice, with a note", {
  table <- data.frame(x = as.Date("2024-01-01"), lender = "a", borrower = "b")
  expect_message(
    net <- as_dynamic_network(table, period = "day"),
    "column \"lender\" as `from`, column \"borrower\" as `to`, column \"x\" as `time`"
  )
  expect_identical(tie_text(net), "a>b@1")
  table$bank <- "c"
  expect_refusal(as_dynamic_network(table), "Cannot tell which column is `from`, `to` among")
  expect_refusal(as_dynamic_network(data.frame(from = 1, to = 2, weight = 1)), "Set `time`")
  time_first <- data.frame(V1 = c(20, 40, 60), V2 = 1:3, V3 = c(2L, 3L, 1L))
  expect_refusal(as_dynamic_network(time_first), "Cannot tell which column")
})

test_that("ambiguous and impossible choices are refused", {
  table <- data.frame(from = 1, to = 2, year = 2020, wave = 1)
  expect_refusal(as_dynamic_network(table), "could be `time`: \"year\", \"wave\"")
  expect_refusal(as_dynamic_network(table, time = "day"), "position of one column, not \"day\"")
  expect_refusal(as_dynamic_network(table, time = 5), "The columns are \"from\", \"to\"")
  expect_refusal(as_dynamic_network(table, from = 1, to = 1), "`from` and `to` are both column")
})

test_that("a word that only contains \"date\" or \"time\" does not make the time", {
  for (name in c("candidate", "mandate", "lifetime", "full_time", "timezone", "times_met")) {
    rows <- stats::setNames(fan_of(101:102, 5:6), c("from", "to", "congress", name))
    expect_refusal(as_dynamic_network(rows), "Cannot tell which column is `time`")
    names(rows)[3L] <- "year"
    expect_identical(suppressMessages(as_dynamic_network(rows))$time, 101:102)
  }
  expect_message(net <- as_dynamic_network(fan_of(size = 7:8, tradetime = 1:2)), "\"tradetime\" as")
  expect_identical(net$time, 1:2)
})

test_that("a start and an end are a spell, unless `time` is set", {
  pairs <- c("start_year end_year", "date_start date_end", "valid_from valid_to")
  for (pair in strsplit(pairs, " ")) {
    rows <- stats::setNames(fan_of(2001, 2004), c("from", "to", pair))
    expect_length(quiet_ties(rows, period = 1), 3L)
    expect_length(quiet_ties(rows, time = pair[1L], period = 1), 1L)
  }
})

test_that("a matrix is an edge list if its columns are named as one", {
  rows <- cbind(c(1, 2, 3, 1), c(2, 3, 1, 3), c(1, 1, 2, 3))
  net <- follow_remedy(as_dynamic_network(rows), "from")
  expect_identical(tie_text(net), c("1>2@1", "2>3@1", "3>1@2", "1>3@3"))
  expect_identical(as_dynamic_network(`colnames<-`(rows, c("ego", "alter", "wave"))), net)
})

test_that("the headers of graph benchmarks and of flights are known", {
  for (header in list(c("u", "i", "ts"), c("orig", "dest", "year"))) {
    edges <- stats::setNames(mixed_edges(), header)[3:1]
    expect_identical(expect_silent(as_dynamic_network(edges)), as_dynamic_network(mixed_edges()))
  }
})

test_that("a start and a stop time are a spell beside other columns that start and end", {
  start <- c("2024-01-01 10:00:00", "2024-01-02 23:50:00")
  stop <- c("2024-01-01 10:30:00", "2024-01-03 00:10:00")
  for (names in list(c("Start Time", "Stop Time"), c("started_at", "ended_at"))) {
    for (read in list(identity, function(time) as.double(as.POSIXct(time, tz = "UTC")))) {
      trips <- data.frame(from = c("a", "b"), to = c("b", "c"), 7:8, 8:9, read(start), read(stop))
      names(trips)[3:6] <- c("Start Station", "End Station", names)
      expect_identical(quiet_ties(trips, period = "day"), c("a>b@1", "b>c@2", "b>c@3"))
    }
  }
  trips[5:6] <- list(start, NULL)
  expect_identical(quiet_ties(trips, period = "day"), c("a>b@1", "b>c@2"))
})
