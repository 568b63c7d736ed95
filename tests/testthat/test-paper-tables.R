test_that("a study's tables are its scores and their means", {
  net <- test_network(periods = 8)
  study <- suppressWarnings(paper_protocol(net, 1:2, holdout = 2, sampler = NULL, tergm = NULL))
  expect_equal(tidy(study)$period, c(7, 8, 7, 8))
  expect_identical(as.data.frame(study), tidy(study))
  expect_equal(summary(study)$auc, colMeans(matrix(tidy(study)$auc, 2)))
})
