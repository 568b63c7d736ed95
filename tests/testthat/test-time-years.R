test_that("two-digit years are put in the century that `first_year` begins", {
  net <- follow_remedy(as_dynamic_network(ring_at(c(97:99, 0:2))), "first_year")
  expect_identical(net, as_dynamic_network(ring_at(1997:2002)))
  mixed <- events_at(c("3/15/66", "3/15/1967"), period = "year", first_year = 1950)
  expect_identical(year_of(mixed$time), c(1966, 1967))
})

test_that("seasons are periods, with those that have no rows", {
  expect_identical(events_at(c("2011-12", "2013-14"))$time, c("2011-12", "2012-13", "2013-14"))
  expect_identical(events_at(c("1999/2000", "2000/2001"))$time, c("1999/2000", "2000/2001"))
  expect_refusal(events_at(c("2003-04", "2003-05"), date_format = "season"), "not a season")
})

test_that("spans of years in a file are periods in order, and a missing one is kept", {
  read <- function(spans) {
    read_dynamic_network(local_file_of(c("from,to,period", paste0("a,b,", spans))))
  }
  fives <- c("1990-1994", "1995-1999", "2000-2004", "2005-2009")
  others <- list(c("2001-05", "2006-10", "2011-15", "2016-20"), paste0(198:201, "0/", 199:202, "0"))
  for (spans in c(list(fives, chartr("-", "\u2013", fives)), others)) {
    net <- read(spans[c(4L, 1L, 2L)])
    expect_identical(net$time, spans)
    expect_identical(net$links$period, c(1L, 2L, 4L))
  }
  uneven <- c("1914-18", "1919-1938", "1939")
  expect_identical(read(rev(uneven))$time, uneven)
  expect_refusal(read(c("2001-2005", "2003-2004")), "If it is a spell, give its first and its last")
  expect_refusal(read(c("2011-01", "2011-02", "2011-15")), "cannot be read as a date")
  expect_refusal(read(c("early", "late")), "number them")
})

test_that("spans of two years are not seasons with every other one empty", {
  in_full <- c("2011-2012", "2013-2014", "2015-2016")
  for (terms in list(in_full, c("2011-12", "2013-14", "2015-16"))) {
    expect_identical(events_at(terms)$time, terms)
    expect_length(events_at(terms, date_format = "season")$time, 5L)
  }
  expect_identical(events_at(c("2011-12", "2013-14", "2017-18"))$time[3L], "2015-16")
  expect_length(events_at(c("2011-12", "2013-14", "2014-15"))$time, 4L)
})
