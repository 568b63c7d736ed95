test_that("a covariate that varies has the effect of a change, at any lambda", {
  for (lambda in c(0.6, 3)) {
    estimates <- vapply(1:3, FUN.VALUE = 0, function(seed) {
      case <- switching_case(seed, 50L, 40L)
      x <- case$x
      tail(
        coef(fit_fused_network(case$net, lambda = lambda, terms = ~ memory + edgecov(x), seed = 1)),
        1
      )
    })
    expect_lt(abs(mean(estimates) - 1), 0.2)
  }
})

test_that("a constant effect does not seem to fade, and a true change is measured", {
  skip_on_cran()
  rows <- withr::with_seed(1, study_functions()$changing_effects(4L))
  expect_lt(max(abs(rows$estimate - rows$change)), 0.2)
  expect_lte(rows$significant[1], 0.25)
})

test_that("helper terms stay out of the tables, and the summary names each kind", {
  case <- switching_case(nodes = 12L, periods = 10L)
  x <- case$x
  age <- 1:12
  fit <- quick_fit(case$net, terms = ~ memory(1) + edgecov(x) + nodecov(age))
  shown <- c("intercept", "fused", "memory.last", "edgecov.x", "nodecov.age")
  expect_named(coef(fit), shown)
  expect_equal(
    list(tidy(fit)$term, rownames(vcov(fit)), rownames(confint(fit))),
    rep(list(shown), 3)
  )
  expect_equal(
    setdiff(tidy(fit, helpers = TRUE)$term, shown),
    c(
      "edgecov.x[slow]",
      "edgecov.x[middle]",
      "edgecov.x[fast]",
      "nodecov.age[fading]"
    )
  )
  expect_equal(summary(fit)$covariates$kind, c("varying", "fixed"))
  expect_output(print(summary(fit)), "effect of a change.*only what remains")
  expect_equal(as.character(autoplot(fit, "terms")$data$term), shown[4:5])
  expect_equal(as.character(autoplot(fit, "coefficients")$data$term), shown[c(4:5, 1:3)])
  history <- terms_forecaster(fit, forecast_ahead(fit, 1L), 1L)$values(list(from = 1L, to = 2L))
  acted <- x[1, 2, c(1, 1:9)] - fit$stage$profiles[[1]]$centre
  expect_equal(history[5], weighted.mean(acted, 0.9^(9:0)))
})

test_that("collinear covariates and those that vary too early are named", {
  net <- test_network()
  age <- (1:9)^2
  expect_warning(
    quick_fit(net, terms = ~ nodecov(age) + nodeicov(age) + nodeocov(age)),
    "collinear.*nodeocov"
  )
  early <- outer(age, 1:24 < 5)
  expect_message(
    fit <- quick_fit(net, terms = ~ nodecov(early), control = list(term_periods = 10)),
    "term_periods"
  )
  expect_equal(nobs(fit), 36 * 10)
})
