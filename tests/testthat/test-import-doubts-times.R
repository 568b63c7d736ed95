test_that("times that start again in each value of an unused column are noticed in any row order", {
  right <- quiet_network(ring_at(1:12))
  x <- cbind(ring_at(rep(1:6, 2L)), season = rep(c("1999-00", "2000-01"), each = 6L))
  x <- x[withr::with_seed(1, sample(12L)), ]
  expect_match(open_doubts(quiet_network(x)), "the rows whose \"season\" is 2000-01", fixed = TRUE)
  expect_identical(follow_remedy(as_dynamic_network(x), "restart"), right)
  years <- cbind(ring_at(1:12), season = rep(2001:2002, each = 6L))
  expect_identical(open_doubts(quiet_network(years)), character())
  expect_no_match(toString(capture_messages(as_dynamic_network(years))), "weight")
})

test_that("two-digit years are noticed when they are spaced, long or in names", {
  for (years in list(c(1986, 1990, 1994, 2002, 2006), 1955:2020)) {
    short <- ring_at(years %% 100)
    cured <- follow_remedy(as_dynamic_network(short), "first_year")
    expect_identical(cured, quiet_network(ring_at(years)))
  }
  names <- c("FY98", "FY99", "FY00", "FY01")
  right <- quiet_network(ring_at(factor(names, names)))
  expect_identical(open_doubts(right), character())
  expect_identical(follow_remedy(as_dynamic_network(ring_at(names)), "first_year"), right)
})

test_that("dates that were made in the wrong century are noticed, with no useless setting", {
  written <- paste0("3/15/", 64:72)
  for (format in c("%m/%d/%y", "%m/%d/%Y")) {
    x <- ring_at(as.Date(written, format))
    doubt <- open_doubts(quiet_network(x, period = "year"))
    expect_match(doubt, "wrong century.*four digits")
    expect_identical(offered_settings(doubt), list(list(first_year = 1969)))
    expect_identical(open_doubts(quiet_network(x, period = "year", first_year = 1969)), character())
  }
  expect_silent(as_dynamic_network(ring_at(as.Date(paste0(1969:2068, "-01-01"))), period = "year"))
})

test_that("seasons that are written as one number are noticed", {
  for (seasons in list(c(200304, 200405, 200506), c(19992000, 20002001, 20012002))) {
    cured <- follow_remedy(as_dynamic_network(ring_at(seasons)), "date_format")
    expect_identical(cured$time, as.character(seasons))
    expect_identical(cured$links, quiet_network(ring_at(1:3))$links)
  }
})

test_that("terms that a factor put in alphabetical order stay an open doubt", {
  terms <- paste(c("Spring", "Fall"), rep(2020:2021, each = 2L))
  expect_match(open_doubts(quiet_network(ring_at(factor(terms)))), "alphabetical order")
  expect_silent(as_dynamic_network(ring_at(factor(terms, terms))))
})

test_that("`na` is not offered for times of which none can be read", {
  x <- ring_at(c("spring", "summer"))
  error <- expect_error(as_dynamic_network(x), class = "fusednet_error")
  expect_no_match(conditionMessage(error), "`na = ")
  x <- ring_at(c("2024-01-01", "2024-01-02", "soon"))
  expect_identical(follow_remedy(as_dynamic_network(x), "na"), quiet_network(x[1:2, ]))
})
