siena <- rbind(c(0, 1, 9, 10), c(0, 0, 1, 10), c(9, 0, 0, 10), c(10, 10, 10, 10))

test_that("Siena's codes are pointed out, with or without a threshold, and the remedies work", {
  truth <- as_dynamic_network(replace(siena, siena > 1, NA))
  args <- c("na", "structural_zero")
  marked <- as_dynamic_network(siena, na = 9, structural_zero = 10)
  expect_identical(as.array(marked), as.array(truth))
  expect_identical(follow_remedy(as_dynamic_network(siena), args), marked)
  expect_identical(follow_remedy(as_dynamic_network(siena, threshold = 1), args), marked)
  expect_identical(as_dynamic_network(Matrix::Matrix(siena), na = c(9, 10)), truth)
  waves <- rep(list(siena[1:3, 1:3]), 2L)
  expect_length(capture_messages(as_dynamic_network(waves, threshold = 1)), 1L)
})

test_that("counts that merely include 9 are not codes, and `na = FALSE` confirms", {
  expect_silent(as_dynamic_network(fan_of(time = 1, count = c(1, 8, 9)), threshold = 1))
  expect_silent(as_dynamic_network(fan_of(time = 1, count = c(-3, -9, 2)), threshold = 1))
  expect_silent(as_dynamic_network(fan_of(time = 1, count = c(1, 9)), threshold = 1, na = FALSE))
  expect_refusal(as_dynamic_network(siena, na = 0), "other than 0 and 1")
  expect_refusal(events_at(1, na = list(9)), "`na` must be numbers or text")
})

test_that("a coded value is an unknown tie, however it is written", {
  for (code in list(9, -9, 99, "-9.0", ".", "n/a")) {
    rows <- fan_of(time = 1, tie = c(1, code, 0))
    net <- follow_remedy(as_dynamic_network(rows), "na")
    expect_identical(c(tie_text(net), tie_text(net, "missing")), c("a>b@1", "a>c@1"))
  }
})

test_that("rows with a coded id or time are left out, and node 9 is not the value 9", {
  rows <- data.frame(from = c(9, -9, 2, 2), to = c(2, 2, 99, 9), time = 1, tie = c(1, 1, 1, 9))
  net <- follow_remedy(as_dynamic_network(rows, na = 9), "na")
  expect_identical(c(tie_text(net), tie_text(net, "missing")), c("9>2@1", "2>9@1"))
  expect_message(as_dynamic_network(rows[1:3, 1:3], na = c(-9, 99)), "Left out 2 rows")
  expect_identical(follow_remedy(as_dynamic_network(fan_of(time = c(1, -9, 2))), "na")$time, 1:2)
  expect_identical(events_at(8:10, na = 9)$links$period, 1:3)
  expect_refusal(events_at(c("?", "1", "2", "3", "x"), na = "?"), "row 5 of column")
})

test_that("words and decimal commas are values, and a doubtful comma needs `dec`", {
  words <- fan_of(time = 1, tie = c("Yes", "no", "T", "False", "1.0"))
  expect_identical(quiet_ties(words), c("a>b@1", "a>d@1", "a>f@1"))
  amounts <- function(weight, ...) quiet_ties(fan_of(time = 1, weight), threshold = 2, ...)
  expect_identical(amounts(c("1.250,5", "1,5", "1.000")), c("a>b@1", "a>d@1"))
  expect_identical(amounts(c("1,250", "1.5")), "a>b@1")
  expect_identical(amounts(c("1\u00a0250,5", "1,5")), "a>b@1")
  expect_refusal(amounts(c("1,250", "3")), "Set `dec = \",\"` if")
  expect_identical(amounts(c("1,250", "3"), dec = ","), "a>c@1")
  expect_identical(amounts(c("1,250", "3"), dec = "."), c("a>b@1", "a>c@1"))
  expect_refusal(amounts(c("1,5", "1.5")), "which is not a number")
})

test_that("a weight is the sum of a pair's rows, or their number", {
  rows <- data.frame(from = c("a", "b", "a", "a"), to = c("b", "a", "b", "c"), time = 1)
  expect_identical(valued_network(rows)$weights, c(2, 1, 1))
  rows$count <- c(1.5, 4, 2, 0)
  expect_identical(valued_network(rows)$weights, c(3.5, 4))
  expect_identical(valued_network(rows, "undirected")$weights, 7.5)
  expect_identical(valued_network(rows, threshold = 4)$weights, 4)
  expect_identical(valued_network(rows, weight = FALSE)$weights, c(2, 1, 1))
  rows$count <- .Machine$integer.max
  expect_identical(valued_network(rows)$weights[1L], 2^32 - 2)
})

test_that("sums over runs agree with rowsum()", {
  withr::local_seed(1)
  for (size in c(1L, 5L, 200L)) {
    run <- cumsum(c(1L, stats::rbinom(size - 1L, 1L, 0.6)))
    values <- sample(c(NA, stats::runif(5)), size, TRUE)
    expect_identical(run_totals(values, run), c(rowsum(values, run, na.rm = TRUE)))
  }
})

test_that("negative and infinite weights are refused where they stand", {
  for (bad in c(-2, Inf, -Inf)) {
    expect_refusal(
      valued_network(fan_of(time = 1, weight = c(5, bad))),
      sprintf("finite and not negative, but row 2 of column \"weight\" is %s", bad)
    )
    ties <- matrix(c(0, bad, 3, 0), 2L)
    expect_refusal(valued_network(ties), "row 2, column 1 of period 1")
    expect_refusal(valued_network(Matrix::Matrix(ties, sparse = TRUE)), "row 2, column 1")
  }
  rows <- data.frame(from = "a", to = "b", time = 1, weight = c(1e308, 1e308))
  expect_refusal(valued_network(rows), "add up to more than a number can hold")
  coded <- fan_of(time = 1, weight = c(5, -9, 2))
  net <- follow_remedy(as_dynamic_network(coded, valued = TRUE), "na")
  expect_identical(tie_text(net, "missing"), "a>c@1")
})

test_that("weights that are refused or left out come with a remedy that keeps them", {
  kept <- function(x, arg, ...) follow_remedy(as_dynamic_network(x, ...), arg)$weights
  expect_identical(kept(fan_of(time = 1, weight = c(5, 2)), "valued"), c(5, 2))
  expect_identical(kept(matrix(c(0, 2, 5, 0), 2L), "valued"), c(5, 2))
  expect_identical(kept(fan_of(time = 1, tons = c(5, 2)), "weight"), c(5, 2))
  expect_identical(kept(fan_of(time = 1, tons = c(5, 0, 2)), c("valued", "weight")), c(5, 2))
  rows <- fan_of(time = 1, tons = 5)
  expect_identical(follow_remedy(as_dynamic_network(rows, valued = TRUE), "weight")$weights, 5)
  skip_if_not_installed("igraph")
  graphs <- list(igraph::graph_from_data_frame(fan_of(weight = c(5, 2))))
  expect_identical(kept(graphs, "weight"), c(5, 2))
  expect_silent(as_dynamic_network(graphs, valued = FALSE))
})

test_that("the two directions of an undirected link are combined openly", {
  undirected <- function(x) as_dynamic_network(x, directed = FALSE, valued = TRUE)$weights
  expect_silent(expect_identical(undirected(matrix(c(0, 5, 5, 0), 2L)), 5))
  expect_message(expect_identical(undirected(matrix(c(0, 5, 2, 0), 2L)), 5), "larger")
  rows <- data.frame(from = c("a", "b"), to = c("b", "a"), time = 1, weight = 5)
  expect_message(expect_identical(undirected(rows), 10), "both directions")
  rows$weight[2L] <- 2
  expect_silent(expect_identical(undirected(rows), 7))
})

amounts_file <- function(amounts, sep = ";", envir = parent.frame()) {
  rows <- paste("a", letters[seq_along(amounts) + 1L], 1, sprintf("\"%s\"", amounts), sep = sep)
  file <- withr::local_tempfile(.local_envir = envir)
  header <- paste("from", "to", "time", "value", sep = sep)
  writeLines(enc2utf8(c(header, rows)), file, useBytes = TRUE)
  file
}
read_amounts <- function(amounts, sep = ";", ...) {
  read_dynamic_network(amounts_file(amounts, sep), valued = TRUE, ...)
}

test_that("amounts may have one currency, and their digits may be grouped in any usual way", {
  spellings <- list(
    c("$1,200,000.50", "$30"), c("1.200.000,50 \u20ac", "30 \u20ac"), c("CHF 1'200'000.50", "30"),
    c("1\u202f200\u202f000,5 kr", "30 kr"), c("\u20b912,00,000.50", "\u20b930"),
    c("US$ 1 200 000.5", "US$ 30"), c("1\u2019200\u2019000.5EUR", "30.00EUR")
  )
  for (amounts in spellings) {
    expect_identical(expect_silent(read_amounts(amounts))$weights, c(1200000.5, 30))
  }
  expect_identical(expect_silent(read_amounts(c("1.200", "4.000.000")))$weights, c(1200, 4e6))
  expect_identical(read_amounts(c("1 200", "30"))$weights, c(1200, 30))
  expect_identical(read_amounts(c("$1,200.50", "$4.25"), ",", dec = ".")$weights, c(1200.5, 4.25))
  expect_identical(read_amounts(c("\u00a31,200", "\u00a330"), dec = ".")$weights, c(1200, 30))
  expect_refusal(read_amounts(c("-$5", "$3")), "is -5")
})

test_that("points that could mark thousands are a doubt, which `dec` settles", {
  for (amounts in list(c("573", "2.131", "12.450"), c("1.000", "25.000"), c("2.131 \u20ac"))) {
    expect_message(net <- read_amounts(amounts), "could mark thousands")
    expect_match(open_doubts(net), "could mark thousands")
    digits <- function(marks) as.double(gsub(sprintf("[^%s0-9]", marks), "", amounts))
    expect_identical(follow_remedy(read_amounts(amounts), "dec")$weights, digits(""))
    expect_identical(expect_silent(read_amounts(amounts, dec = "."))$weights, digits("."))
  }
  expect_message(read_amounts(c("573", "2.131"), ","), "could mark thousands")
  expect_silent(read_amounts(c("573.000", "2.131"), ","))
  for (telling in c("0.125", "2.13", "1234.567", "1,234.567")) {
    expect_silent(read_amounts(c("573", "2.131", telling)))
  }
  file <- local_file_of(c("0;573;0", "2.131;0;0", "0;0;0"))
  net <- follow_remedy(read_dynamic_network(file, valued = TRUE), "dec")
  expect_identical(net$weights, c(573, 2131))
  file <- local_file_of(c("0;573;0", "2,131;0;0", "0;0;0"))
  net <- follow_remedy(read_dynamic_network(file, valued = TRUE), "dec")
  expect_identical(net$weights, c(573, 2.131))
})

test_that("an amount that cannot be read gets only remedies that work", {
  said <- function(...) conditionMessage(expect_error(read_amounts(...), class = "fusednet_error"))
  expect_match(said(c("$5", "\u20ac3")), "currency signs")
  expect_refusal(as_dynamic_network(fan_of(time = 1, value = "x\xe9")), "is not a number")
  for (amounts in list(c("$5", "\u20ac3"), c("1,200 kg", "3 kg"), c("500", "2k"), "1,2,3")) {
    expect_no_match(said(amounts), "dec =|na =")
  }
  expect_identical(offered_settings(said(c("1,5", "2"), dec = "."))[[1L]], list(dec = ","))
  expect_identical(offered_settings(said(c("?", "x", "2"), na = "?"))[[1L]], list(na = c("?", "x")))
})
