edges <- function(from, to, time = 1, ...) data.frame(from = from, to = to, time = time, ...)

test_that("ids are labels, sorted as numbers whether they come as numbers or as text", {
  net <- as_dynamic_network(edges(c(1e6, 81), c(80, 9)))
  expect_identical(net$nodes, c("9", "80", "81", "1000000"))
  expect_identical(tie_text(net), c("81>9@1", "1000000>80@1"))
  expect_identical(as_dynamic_network(edges(c("1000000", "81"), c(80L, 9L))), net)
  expect_identical(as_dynamic_network(edges(factor(c(1e6, 81)), I(c(80, 9)))), net)
  expect_identical(as_dynamic_network(edges("007", "7"))$nodes, c("007", "7"))
  expect_identical(tie_text(as_dynamic_network(edges(c(3L, 1L, 3L), 2L))), c("1>2@1", "3>2@1"))
  expect_refusal(as_dynamic_network(edges(2^53, 1)), "too large to be held exactly")
})

test_that("text ids are sorted by code point, and one name has one spelling", {
  latin <- iconv("Zo\u00eb", "UTF-8", "latin1")
  net <- as_dynamic_network(edges(c("b", "Zoe\u0308", "10"), c(latin, "a", "9")))
  expect_identical(net$nodes, c("10", "9", "Zo\u00eb", "a", "b"))
  broken <- `Encoding<-`(latin, "UTF-8")
  expect_refusal(as_dynamic_network(edges(broken, "a")), "is not valid text")
})

test_that("format strings in names are harmless", {
  net <- as_dynamic_network(edges("%s%n", "{x}"))
  expect_output(print(summary(net)), "\"%s%n\", \"{x}\"", fixed = TRUE)
  expect_refusal(as_dynamic_network(edges("%s%n", "{x}"), nodes = "a"), "\"%s%n\", \"{x}\"")
})

test_that("repeats count once, empty periods stay, and what is left out is reported", {
  rows <- edges(c("a", "a", "c", "b", "b"), c("b", "b", "c", "a", "a"), c(1, 1, 2, 3, 9))
  notes <- capture_messages(net <- as_dynamic_network(rows, end = 3))
  expect_match(notes[1L], "Left out 1 row before `start` or after `end`")
  expect_match(notes[2L], "Left out 1 loop")
  expect_identical(tie_text(net), c("a>b@1", "b>a@3"))
  expect_identical(dim(net), c(3L, 3L, 3L))
})

test_that("an edge list with no rows needs its nodes and times", {
  none <- edges("a", "b")[0L, ]
  expect_identical(dim(as_dynamic_network(none, nodes = 1:2, start = 1, end = 3)), c(2L, 2L, 3L))
  dated <- as_dynamic_network(
    none,
    period = "week",
    nodes = 1:2,
    start = "2024-01-01",
    end = "2024-01-09"
  )
  expect_identical(dated$time, as.Date(c("2024-01-01", "2024-01-08")))
  expect_refusal(as_dynamic_network(none), "give `start`, `end` and `nodes`")
})

test_that("values mark links, absences of links and unknown ties", {
  rows <- edges("a", c("b", "c", "d", "d", "e"), link = c(1, 0, NA, 1, NA))
  net <- as_dynamic_network(rows)
  expect_identical(tie_text(net), c("a>b@1", "a>d@1"))
  expect_identical(tie_text(net, "missing"), "a>e@1")
  names(rows)[4L] <- "friends"
  expect_message(as_dynamic_network(rows), "the 0/1 column \"friends\" is not used")
  expect_identical(as_dynamic_network(rows, weight = "friends"), net)
})

test_that("a threshold applies to the sum within a period", {
  rows <- edges(c("a", "a", "b", "a"), c("b", "b", "a", "c"), weight = c(0.7, 0.1, 0.5, -2))
  expect_refusal(as_dynamic_network(rows), "row 1 of column \"weight\" is 0.7")
  links <- function(...) tie_text(as_dynamic_network(rows, ...))
  expect_identical(links(threshold = 0.8), "a>b@1")
  expect_identical(links(threshold = 1), character())
  expect_identical(links(threshold = 1, directed = FALSE), "a>b@1")
  expect_identical(links(weight = FALSE), c("a>b@1", "a>c@1", "b>a@1"))
  expect_identical(links(weight = FALSE, threshold = 2), "a>b@1")
})

test_that("in two modes, one id on both sides is two nodes", {
  net <- as_dynamic_network(edges(c(1, 2), c(1, 3)), two_mode = TRUE)
  expect_identical(dimnames(net), list(c("1", "2"), c("1", "3"), "1"))
  expect_identical(unname(period_matrix(net, 1L)), diag(1L, 2L))
})

test_that("missing ids and times are refused by row", {
  expect_refusal(as_dynamic_network(edges(c("a", NA), "b")), "row 2 of column \"from\" is missing")
  expect_refusal(events_at(c(1, NA)), "row 2 of column \"time\" is NA; every row needs one")
  expect_refusal(events_at(c(1, Inf)), "row 2 of column \"time\" is Inf")
  expect_refusal(as_dynamic_network(edges(I(list(1)), 2)), "needs one plain value in each row")
})

test_that("a spell is a link in each period that it touches, up to its end", {
  spells <- data.frame(tail = "a", head = c("b", "c", "d"), onset = 0:2, terminus = c(2, 1, NA))
  expect_refusal(as_dynamic_network(spells), "need a time grid")
  expect_identical(
    tie_text(as_dynamic_network(spells, period = 1, end = 3)),
    c("a>b@1", "a>b@2", "a>c@2", "a>d@3", "a>d@4")
  )
  expect_length(as_dynamic_network(spells, terminus = FALSE)$links$from, 3L)
  dated <- edges("a", "b", "2024-01-15", end = "2024-03-01")
  expect_identical(tie_text(as_dynamic_network(dated, period = "month")), c("a>b@1", "a>b@2"))
  expect_refusal(as_dynamic_network(edges(1, 2, 5, end = 4), period = 1), "ends before it begins")
  withr::local_options(fusednet.max_gib = 1e-4)
  expect_refusal(as_dynamic_network(edges(1, 2, 0, end = 9e4), period = 1), "into 90,000 links")
})

test_that("rows with no value are reported as unknown ties", {
  links <- data.frame(from = 1:3, to = c(2, 3, 1), time = 1, weight = c(1, NA, 1))
  expect_message(net <- as_dynamic_network(links), "1 row with no value")
  expect_identical(tie_text(net, "missing"), "2>3@1")
})
