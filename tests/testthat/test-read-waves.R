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
