test_that("the fast way gives the rows of the careful way, or declines", {
  reading <- list(skip = 0L, comment = NULL, sep = NULL)
  body <- sprintf("node%d, \"b %d\",%d", 1:9000, 9000:1, 1:9000 %% 7L)
  both <- function(lines, eol = "\n") {
    bytes <- charToRaw(paste(lines, collapse = eol))
    list(fast = bulk_rows(bytes, reading), careful = text_rows(text_lines(bytes, NULL), reading))
  }
  for (eol in c("\n", "\r\n")) {
    rows <- both(c("A title", "", "from,to,time", body, ",,", "\"a \"\"b\"\"\",NA,1"), eol)
    expect_equal(rows$fast, rows$careful[names(rows$fast)])
    expect_length(rows$fast$line, 9003L)
  }
  for (odd in c("", "a,b", "a,b,1,2", "# a,b,1", "\"a\nb\",c,1", "\"a,b,1")) {
    for (after in c(8000L, 9000L)) {
      bytes <- charToRaw(paste0(append(body, odd, after), "\n", collapse = ""))
      expect_null(bulk_rows(bytes, reading), label = odd)
    }
  }
})
