# Five nodes in six periods. "e" has links only from the third, and "a" only up to the fourth.
stay_doubts <- function(time, ...) {
  rows <- expand.grid(from = letters[1:5], to = letters[1:5], period = 1:6)
  has <- function(node) rows$from == node | rows$to == node
  rows <- rows[!(has("e") & rows$period < 3 | has("a") & rows$period > 4), ]
  rows <- data.frame(rows[1:2], time = time[rows$period])
  nodes <- data.frame(id = letters[1:5], ...)
  net <- suppressWarnings(suppressMessages(as_dynamic_network(rows, nodes = nodes)))
  grep("attributes", summary(net)$reading$doubts, value = TRUE)
}
first <- c(1, 1, 1, 1, 3)
last <- c(4, 6, 6, 6, 6)

test_that("first and last times are noticed under any names, on any clock", {
  months <- seq(as.Date("2020-01-01"), by = "month", length.out = 6L)
  for (time in list(1:6, 2001:2006, months, format(months), paste("wave", 1:6))) {
    doubt <- stay_doubts(time, age = 31:35, bis = time[last], von = time[first])
    expect_match(doubt, "columns \"von\", \"bis\"", fixed = TRUE)
  }
  expect_match(stay_doubts(1:6, von = rev(first), bis = last[c(2, 1, 3:5)]), "\"von\", \"bis\"")
  expect_match(stay_doubts(months, bis = sprintf("01/%02d/2020", last)), "\"bis\"")
  years <- as.Date(paste0(2001:2006, "-06-30"))
  expect_match(stay_doubts(years, von = 2000 + first, bis = 2000 + last), "\"von\", \"bis\"")
  net <- quiet_network(ring_at(years), nodes = data.frame(id = letters[1:5], join = 2000 + first))
  expect_identical(net$absent, list(node = 5L, first = 1L, last = 2L))
  expect_match(stay_doubts(1:6, retired = last), "column \"retired\"")
  expect_match(stay_doubts(2001:2006, born = 1971:1975, founded = 2000 + first), "n \"founded\"")
})

test_that("an end under another name is noticed beside `join`, and may be a word", {
  retired <- c("2004", rep("present", 4L))
  expect_match(stay_doubts(2001:2006, join = 2000 + first, retired = retired), "\"retired\"")
  expect_identical(stay_doubts(2001:2006, join = 2000 + first, leave = retired), character())
})

test_that("other attributes, and copies of the stays, raise no doubt", {
  doubts <- c(
    stay_doubts(1:6, sex = c(1, 2, 1, 2, 2), grade = c(2, 3, 3, 4, 5), age = 31:35, no = NA),
    stay_doubts(2001:2006, born = 1971:1975, income = c(900, 2003, 2500, 4000, 12), desk = "oil"),
    stay_doubts(2001:2006, born = c(1971:1974, NA)),
    stay_doubts(1:6, join = first, leave = last, start = first, end = last)
  )
  expect_identical(doubts, character())
})
