test_that("a likelihood does not pass for a comparison of terms", {
  plain <- fit_fused_network(test_network(), lambda = 1)
  fit <- update(plain, terms = ~memory)
  for (call in alist(AIC(fit), AIC(plain, fit), BIC(plain, fit), logLik(fit), glance(fit))) {
    expect_warning(eval(call), "cannot compare network terms")
  }
  expect_silent(list(AIC(plain), BIC(plain), glance(plain), summary(fit)))
})
