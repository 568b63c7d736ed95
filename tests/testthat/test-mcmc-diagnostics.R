test_that("draws and diagnostics agree with posterior and coda", {
  skip_if_not_installed("posterior")
  skip_if_not_installed("coda")
  fit <- short_run(test_network(), iter = 1500, warmup = 200, chains = 3, monitor = cbind(1, 2))
  draws <- posterior::as_draws_array(fit)
  expect_equal(dim(draws), c(1500, 3, 73))
  expect_equal(posterior::variables(draws)[1:2], c("lambda", "theta[1,2,1,1]"))
  expect_equal(c(coda::as.mcmc.list(fit)[[2]]), c(unclass(draws)[, 2, ]))
  rows <- quietly(summary(fit))$diagnostics
  for (k in 1:4) {
    variable <- posterior::extract_variable_matrix(draws, rows$variable[k])
    expect_equal(rows$rhat[k], posterior::rhat_basic(variable))
    expect_equal(rows$ess[k], posterior::ess_basic(variable), tolerance = 0.03)
  }
  expect_refusal(posterior::as_draws_array(short_run(test_network(), lambda = 2)), "kept no draws")
})

test_that("a high R-hat alone warns, and so does a low ESS", {
  rows <- function(rhat, ess) data.frame(variable = c("lambda", "other"), rhat, ess)
  expect_silent(report_mixing(rows(c(1.05, 1), c(100, 900)), "ffbs"))
  expect_snapshot({
    report_mixing(rows(c(1.06, 1), c(500, 900)), "ffbs")
    report_mixing(rows(c(1.01, 1), c(500, 99)), "direct")
    report_mixing(rows(NA, NA), "ffbs")
  })
  expect_warning(summary(short_run(test_network(), iter = 20)), "not mixed")
  expect_warning(fit_fused_network(test_network(), "ffbs", iter = 20, seed = 1), "not mixed")
})
