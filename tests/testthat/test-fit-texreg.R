test_that("texreg tabulates the terms, whichever package loads first", {
  skip_if_not_installed("texreg")
  fit <- fit_fused_network(test_network(), lambda = 1, terms = ~memory, seed = 1)
  table <- texreg::extract(fit, level = 0.9)
  expect_equal(table@coef, unname(coef(fit)))
  expect_equal(cbind(table@ci.low, table@ci.up), unname(confint(fit, level = 0.9)))
  text <- callr::r(args = list(fit), function(fit) {
    loadNamespace("texreg")
    loadNamespace("fusednet")
    texreg::screenreg(list(fit, fit))
  })
  expect_match(text, names(coef(fit))[3], fixed = TRUE)
  expect_refusal(texreg::extract(fit_fused_network(fit$network, lambda = 1)), "network terms")
})
