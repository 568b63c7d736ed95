layers <- list(
  c("extendr", "fusednet", "utils"), "time", "network", "series", c("import", "export"), "read",
  "newdata", "model", c("mode", "mcmc", "ep"), "covariates", c("terms", "weights"), "engine",
  "ahead", "whole", c("describe", "breaks", "anomalies"), c("fit", "simulate"), "forecast",
  "backtest", "plot", "paper"
)

source_files <- function() {
  folders <- testthat::test_path("..", "..", c("R", "00_pkg_src/fusednet/R"))
  files <- list.files(folders, "[.]R$", full.names = TRUE)
  testthat::skip_if(length(files) == 0, "the package's source is not beside its tests")
  files
}

# One row for each use of a top-level name of another file.
call_graph <- function(files) {
  definitions <- lapply(files, function(file) {
    code <- Filter(function(x) rlang::is_call(x, "<-"), as.list(parse(file, encoding = "UTF-8")))
    stats::setNames(lapply(code, `[[`, 3), vapply(code, function(x) as.character(x[[2]]), ""))
  })
  home <- rep(basename(files), lengths(definitions))
  definitions <- unlist(definitions, recursive = FALSE)
  testthat::expect_equal(names(definitions)[duplicated(names(definitions))], character())
  used <- lapply(definitions, function(code) {
    intersect(codetools::findGlobals(as.function(list(code))), names(definitions))
  })
  calls <- data.frame(
    from = rep(home, lengths(used)),
    name = unlist(used, use.names = FALSE),
    to = home[match(unlist(used), names(definitions))]
  )
  unique(calls[calls$from != calls$to, ])
}

upward_calls <- function(calls) {
  rank <- function(file) {
    rep(seq_along(layers), lengths(layers))[match(sub("[-.].*", "", file), unlist(layers))]
  }
  allowed <- (rank(calls$to) <= rank(calls$from)) %in% TRUE
  sprintf("%s calls %s in %s", calls$from, calls$name, calls$to)[!allowed]
}

files_in_cycles <- function(calls) {
  files <- union(calls$from, calls$to)
  reaches <- table(factor(calls$from, files), factor(calls$to, files)) > 0
  for (step in seq_len(ceiling(log2(length(files))))) {
    reaches <- reaches | reaches %*% reaches > 0
  }
  circular <- reaches[cbind(calls$to, calls$from)]
  sprintf("%s calls %s in %s", calls$from, calls$name, calls$to)[circular]
}

test_that("no layer calls upward, and no files call each other in a circle", {
  skip_if_not_installed("codetools")
  calls <- call_graph(source_files())
  expect_gt(nrow(calls), 500)
  expect_equal(upward_calls(calls), character())
  expect_equal(files_in_cycles(calls), character())
})

test_that("an upward call and a circle are found", {
  skip_if_not_installed("codetools")
  files <- file.path(withr::local_tempdir(), c("time-a.R", "plot-b.R"))
  writeLines(c("low <- function(x) lapply(x, high)", "shadow <- function(high) high"), files[1])
  writeLines("high <- function() low()", files[2])
  expect_equal(upward_calls(call_graph(files)), "time-a.R calls high in plot-b.R")
  expect_length(files_in_cycles(call_graph(files)), 2)
})

test_that("tests are named after their source files", {
  tested <- sub("^test-", "", list.files(test_path(), "^test-.*[.]R$"))
  expect_equal(setdiff(tested, basename(source_files())), character())
})
