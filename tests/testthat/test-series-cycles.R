test_that("the calendar gives the lengths", {
  periods <- list("hour", "6 hours", "day", "week", "month", "quarter", "year", 3600, 1)
  lengths <- lapply(periods, function(period) calendar_seasons(parse_period(period)))
  expect_equal(lengths, list(c(24, 168), c(4, 28), 7, 52, 12, 4, integer(), c(24, 168), integer()))
})

test_that("phases follow the local clock, and the date in a year of weeks", {
  at <- function(time) list(time = time, step = infer_step(time))
  hours <- seq(as.POSIXct("2024-10-25", "Europe/Berlin"), by = "hour", length.out = 120)
  expect_equal(cycle_phases(at(hours[1:30]), 1:120, 24L), as.POSIXlt(hours)$hour)
  weeks <- as.Date("2000-01-03") + 7 * 0:1200
  first <- weeks[cycle_phases(at(weeks), seq_along(weeks), 52L) == 0]
  expect_true(all(format(first, "%m-%d") %in% c("12-30", "12-31", sprintf("01-%02d", 1:7))))
  expect_gte(length(first), 23)
})

test_that("a cycle is found from the data, with gaps and a trend, and seldom where there is none", {
  withr::local_seed(1)
  found <- function(y) series_cycles(y, blank_network(2, length(y), "directed"))
  for (cycle in c(2, 4, 7, 13)) {
    y <- 1:60 / 5 + 6 * (1:60 %% cycle == 0) + rnorm(60)
    expect_equal(found(replace(y, c(9, 30), NA)), cycle)
  }
  expect_equal(found(rep(1:3, 10)), 3)
  expect_length(found(replace(rnorm(60), 40, 50)), 0)
  expect_length(found(rep(1, 30)), 0)
  expect_lt(mean(replicate(300, length(found(cumsum(rnorm(50)))))), 0.03)
})
