# Files of these names and lines, as `list.files()` gives them.
local_files <- function(..., envir = parent.frame()) {
  folder <- withr::local_tempdir(.local_envir = envir)
  Map(writeLines, list(...), file.path(folder, ...names()))
  list.files(folder, full.names = TRUE)
}
read_quietly <- function(...) suppressMessages(read_dynamic_network(...))

test_that("a matrix in each file is a period, in the order of the files' numbers", {
  withr::local_seed(8)
  ties <- unname(random_ties(nodes = 9L, periods = 11L, gaps = TRUE))
  lines <- lapply(asplit(replace(ties, is.na(ties), 9L), 3L), apply, 1L, paste, collapse = " ")
  files <- do.call(local_files, stats::setNames(lines, sprintf("net%d.dat", 1:11)))
  expect_identical(follow_remedy(read_dynamic_network(files), "na"), as_dynamic_network(ties))
  net <- read_quietly(c(a = files[1L], b = NA, c = files[4L]), na = 9)
  expect_identical(net$time, c("a", "b", "c"))
  expect_length(absent_at(net, 2L), 9L)
})

test_that("small matrices of codes or counts are not taken for edge lists", {
  files <- local_files(a = c("0 1 9", "9 0 9", "9 9 0"), b = c("0 3 0", "2 0 5", "0 0 0"))
  expect_length(read_quietly(files, na = 9, threshold = 1)$links$from, 4L)
})

test_that("an edge list in each file is a period, unless it has times", {
  files <- local_files(y1990 = "from,to\na,b", y1995.csv = "from,to", y2000 = "to,from\na,c")
  net <- expect_silent(read_dynamic_network(files))
  expect_identical(tie_text(net), c("a>b@1", "c>a@3"))
  expect_identical(net$time, c(1990L, 1995L, 2000L))
  expect_identical(read_dynamic_network(files, time = c("x", "w", "z"))$time, c("x", "w", "z"))
  logs <- local_files(a = c("from,to,year", "a,b,2003"), b = c("from,to,year", "b,c,2001"))
  expect_identical(tie_text(read_quietly(logs)), c("b>c@1", "a>b@3"))
})

test_that("errors name the file", {
  files <- local_files(a = c("from,to", "a,b"), b = c("from,to", "a,"), c = c("0 1", "0 0"), d = "")
  expect_refusal(read_quietly(files[1:2]), sprintf("line 2 (%s)", show_value(files[2L])))
  expect_refusal(read_quietly(files[c(1L, 3L)]), "is an edge list, but")
  expect_refusal(read_quietly(files[c(1L, 4L)]), paste("In", show_value(files[4L])))
})

times_of_files <- function(stems) {
  lines <- rlang::rep_named(paste0("loans_", stems, ".csv"), list("from,to\na,b"))
  format(read_quietly(do.call(local_files, lines))$time)
}

test_that("files that are named by a part of a year have its first day as their time", {
  quarters <- c("2016-01-01", "2016-04-01", "2016-10-01", "2017-01-01")
  year <- c(2016, 2016, 2016, 2017)
  for (form in c("%1$dQ%2$d", "Q%2$d-%1$d", "%1$d_q%2$d_v2", "%2$dQ%1$d", "%1$d.Q%2$d")) {
    expect_identical(times_of_files(sprintf(form, year, c(1, 2, 4, 1))), quarters)
  }
  month <- c(1, 4, 10, 1)
  for (form in c("%1$d_%2$02d", "%2$02d-%1$d", "%1$dm%2$d", "%1$d.%2$02d.01")) {
    expect_identical(times_of_files(sprintf(form, year, month)), quarters)
  }
  expect_identical(times_of_files(paste0(month.abb[month], year)), quarters)
  expect_identical(times_of_files(c("2016Q1", "2016Q2", "2016Q4")), quarters[1:3])
  expect_identical(times_of_files(c("H2_2016", "H1_2017")), c("2016-07-01", "2017-01-01"))
  expect_identical(times_of_files(c("2016-W52", "2017-W01")), c("2016-12-26", "2017-01-02"))
  expect_identical(times_of_files(c("31.01.2016", "01.02.2016")), c("2016-01-31", "2016-02-01"))
})

test_that("files whose names tell of times that are no dates keep their names", {
  waves <- c("2016_w1", "2016_w2", "2017_w1")
  for (stems in list(waves, c("1990-94", "1995-99"), c("FY2016Q4", "FY2017Q1"))) {
    expect_identical(times_of_files(stems), paste0("loans_", stems))
  }
})
