with_names <- function(..., names = letters[1:4]) {
  rbind(mixed_edges(names), data.frame(from = names[1L], to = c(...), time = 4L))
}

test_that("a missing name is noticed however it is written", {
  right <- quiet_network(mixed_edges())
  markers <- c("(null)", "[deleted]", "<NA>", "NA NA", "NaT", "#NAME?", "Not available", "\u2014")
  for (marker in markers) {
    expect_identical(follow_remedy(as_dynamic_network(with_names(marker)), "na"), right)
  }
  expect_silent(as_dynamic_network(mixed_edges(c("Nat", "Unk", "#rstats", "Not Ann"))))
})

test_that("lists and look-alikes are noticed however they are written", {
  right <- quiet_network(with_names("b", "c", "d"))
  for (mark in list_marks$mark) {
    listed <- with_names(paste0("b", mark, "d"), paste0("c", mark, "d"))
    expect_identical(follow_remedy(as_dynamic_network(listed), "split"), right)
  }
  for (cell in c("['b', 'c', 'd']", 'c("b", "c", "d")', "{b,c,d}", "(b, c, d)")) {
    expect_identical(follow_remedy(as_dynamic_network(with_names(cell)), "split"), right)
  }
  for (name in c("D", "d\u00a0", "'d'", "<d>", "d.")) {
    alike <- with_names("b", "c", name)
    expect_identical(follow_remedy(as_dynamic_network(alike), "merge_names"), right)
  }
})

test_that("spaces and brackets that belong to names are kept", {
  names <- c("Ann", "Lee", "Ann Lee", "Lee Ann", "Ann Wu", "Bo Wu", "Cy Wu")
  expect_silent(as_dynamic_network(with_names(names[5:7], names = names[1:4])))
  net <- quiet_network(with_names("(e)", "b (x);c (y)"), split = ";")
  expect_setequal(net$nodes, c(letters[1:4], "(e)", "b (x)", "c (y)"))
})

test_that("accents and punctuation are merged only on request", {
  names <- c("Acme Inc", "Jos\u00e9 Ruiz", "O'Neil", "USA")
  right <- quiet_network(with_names(names[2:4], names = names))
  alike <- with_names("Jose Ruiz", "ONeil", "U.S.A.", names = names)
  expect_match(open_doubts(quiet_network(alike)), "`merge_names = \"loose\"`", fixed = TRUE)
  expect_identical(follow_remedy(as_dynamic_network(alike), "merge_names"), right)
  expect_length(quiet_network(alike, merge_names = TRUE)$nodes, 7L)
  expect_error(as_dynamic_network(alike, merge_names = "all"), "loose", class = "fusednet_error")
})

test_that("marks between digits, and signs, tell names apart", {
  expect_silent(as_dynamic_network(mixed_edges(c("h1.11", "h11.1", "A-", "A"))))
  expect_silent(as_dynamic_network(mixed_edges(c("C", "C++", "C#", "-C"))))
})

test_that("the quick look for twins keeps every name whose key is shared", {
  withr::local_seed(1)
  marks <- c("a", "A", "\u00e1", "\u00c1", "0", "1", " ", ".", "-", "_", "'", "<", ">", "\u00a0")
  for (draw in 1:20) {
    names <- unique(replicate(150L, paste(sample(marks, sample(4L, 1L), TRUE), collapse = "")))
    keys <- loose_keys(name_keys(names))
    twins <- names[keys %in% keys[duplicated(keys)]]
    expect_gt(length(twins), 0L)
    expect_identical(setdiff(twins, possible_twins(names)), character())
  }
  expect_identical(possible_twins(c("Bo Wu", "Bo", "bo-wu", "10", "1")), c("Bo Wu", "bo-wu"))
})
