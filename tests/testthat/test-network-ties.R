test_that("spans agree with a plain grid of nodes by periods", {
  withr::local_seed(7)
  cells <- expand.grid(node = 1:4, period = 1:9)
  for (count in c(0L, 1L, 5L, 12L, 40L)) {
    spans <- lapply(c(node = 4L, first = 9L, last = 9L), sample.int, count, TRUE)
    covered <- mapply(
      function(node, period) {
        any(spans$node == node & spans$first <= period & period <= spans$last)
      },
      cells$node,
      cells$period
    )
    merged <- merge_spans(spans)
    inverse <- invert_spans(spans, 4L, 9L)
    expect_identical(in_spans(merged, cells$node, cells$period), covered)
    expect_identical(in_spans(inverse, cells$node, cells$period), !covered)
    expect_identical(invert_spans(inverse, 4L, 9L), merged)
    expect_equal(span_counts(merged, 9L), colSums(matrix(covered, 4L)))
  }
})
