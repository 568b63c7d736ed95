test_that("the jackknife equals its definition in dense algebra", {
  withr::local_seed(1)
  net <- head(test_network(gaps = TRUE, nodes = 12), 6)
  age <- rnorm(12)
  fit_terms <- function(net) {
    fit_fused_network(net, lambda = 1, terms = ~ nodeocov(age) + absdiff(age), seed = 1)
  }
  fit <- fit_terms(net)
  links <- all_links(net)
  own <- cbind(age[links$from], abs(age[links$from] - age[links$to]))
  own <- t(t(own) - colMeans(own))
  scale <- c(1, 1, rep(sqrt(colMeans(own^2)), each = 2))
  estimate <- coef(fit, helpers = TRUE) * scale - c(fit$stage$offset, numeric(5))
  rows <- do.call(
    rbind,
    lapply(2:6, function(period) {
      fused <- predict(fit_fused_network(head(net, period - 1), lambda = 1), pairs = links)$prob
      columns <- own %x% cbind((period - 1)^-0.5 - 6^-0.5, 1)
      tie <- observed_ties(net, links, period)
      na.omit(cbind(
        tie,
        links$from,
        links$to,
        period,
        t(t(cbind(1, qlogis(fused), columns)) / scale)
      ))
    })
  )
  x <- cbind(rows[, 5:10], outer(rows[, 4], 2:6, "=="))
  weight <- 0.5^((6 - rows[, 4]) / term_settings$half_life)
  residuals <- function(levels) weight * (plogis(c(x %*% c(estimate, levels))) - rows[, 1])
  slopes <- function(levels) colSums(x[, 7:11] * residuals(levels)) + levels
  levels <- optim(numeric(5), function(x) sum(slopes(x)^2), method = "BFGS")$par
  chance <- plogis(c(x %*% c(estimate, levels)))
  hessian <- function(kept) {
    crossprod(x * sqrt(weight * chance * (1 - chance) * kept)) +
      diag(rep(c(term_settings$ridge, 1), 6:5))
  }
  scores <- x * residuals(levels)
  steps <- vapply(1:12, FUN.VALUE = numeric(11), function(node) {
    own <- rows[, 2] == node | rows[, 3] == node
    solve(hessian(!own), colSums(scores[own, ]))
  })
  bread <- solve(hessian(1))
  pairs <- rowsum(scores, paste(pmin(rows[, 2], rows[, 3]), pmax(rows[, 2], rows[, 3]))) %*% bread
  dyadic <- pmax(rowSums(steps^2) - colSums(pairs^2), colSums(pairs^2))
  variance <- dyadic + term_settings$ridge * rowSums(bread[, 1:6]^2)
  errors <- (sqrt(variance[1:6]) / scale)[c(4, 6)]
  expect_equal(tidy(fit)$std.error[3:4], unname(errors), tolerance = 0.03)
  expect_equal(sqrt(unname(diag(vcov(fit)))), tidy(fit)$std.error)
  expect_gt(min(eigen(vcov(fit))$values), 0)
})

test_that("an effect that differs by period has the variance of a jackknife of glm()", {
  withr::local_seed(1)
  x <- matrix(rbinom(3600, 1, 0.3), 60)
  net <- study_functions()$draw_ties(outer(x, rnorm(12, 1, 0.5)) - 2)
  fit <- fit_fused_network(net, lambda = 1, terms = ~ edgecov(x) - fused)
  ties <- matrix(as.array(net), 3600)[!diag(60), ]
  slope <- function(left_out) {
    counts <- rowSums(ties[, -left_out])
    coef(glm(cbind(counts, 11 - counts) ~ x[!diag(60)], binomial))[[2]]
  }
  slopes <- vapply(1:12, slope, 0)
  expect_equal(tidy(fit)$std.error[2], sqrt(11^2 / 12 * var(slopes)), tolerance = 0.05)
})

test_that("an effect seldom seems to change in the shuffled years of a real network", {
  skip_on_cran()
  withr::local_seed(1)
  teams <- football_teams[football_teams$confederation %in% c("UEFA", "CONMEBOL", "CONCACAF"), ]
  matches <- subset(football_matches, from %in% teams$team & to %in% teams$team & year > 2005)
  same <- outer(teams$confederation, teams$confederation, "==")
  terms <- ~ auto + edgecov(same) + timecov(same, minimum = 10, transform = function(t) 1)
  significant <- replicate(10, {
    rows <- data.frame(matches[1:2], time = sample(20)[matches$year - 2005])
    net <- as_dynamic_network(rows, directed = FALSE, nodes = teams$team)
    prod(confint(fit_fused_network(net, lambda = 1, terms = terms))["timecov.same", ]) > 0
  })
  expect_lte(sum(significant), 2)
})

test_that("noise is seldom significant, and a true effect is found", {
  skip_on_cran()
  studies <- study_functions()
  for (name in c("3 waves of 30 nodes", "undirected, 30 by 10")) {
    rates <- studies$false_stars(name, studies$term_designs[[name]], "memory", 30L)$rate
    expect_lte(mean(rates), 0.06)
    expect_lte(max(rates), 4 / 30)
  }
  withr::local_seed(1)
  year <- sample(1990:2010, 40, TRUE)
  net <- studies$draw_ties(studies$unequal_logits(40L, 4L, 0.3, -3) + 0.12 * (year - 2000))
  bounds <- confint(fit_fused_network(net, lambda = 3, terms = ~ nodeocov(year)))[3, ]
  expect_true(bounds[["lower"]] > 0.05 && bounds[["upper"]] < 0.18)
})

test_that("the plain model does not take a few periods' levels for the effect of a covariate", {
  studies <- study_functions()
  withr::local_seed(1)
  significant <- replicate(8, {
    price <- outer(rep(1, 40), rnorm(4))
    net <- studies$draw_ties(studies$unequal_logits(40L, 4L, spread = 0, level_sd = 0.7))
    studies$significant_terms(net, ~ memory(1) + nodecov(price) - fused, 1L)
  })
  expect_lte(sum(significant), 1)
})

test_that("a covariate that marks one node is never significant", {
  studies <- study_functions()
  withr::local_seed(1)
  logits <- studies$unequal_logits(80L, 4L, spread = 0)
  logits[1, , ] <- logits[, 1, ] <- 0
  marked <- c(1, numeric(79))
  row <- tidy(fit_fused_network(studies$draw_ties(logits), lambda = 3, terms = ~ nodecov(marked)))
  expect_gt(row$estimate[3], 1)
  expect_lt(row$conf.low[3], 0)
})

test_that("intervals that cannot be trusted say so", {
  few <- fit_fused_network(test_network(nodes = 4), lambda = 1, terms = ~memory, seed = 1)
  expect_warning(confint(few), "only 4 linked nodes")
  saved <- readRDS(test_path("fixtures", "fits-format-1.rds"))$fits$terms
  expect_warning(rows <- tidy(saved), "bootstrap over periods")
  expect_equal(rows$std.error, apply(saved$stage$bootstrap, 2, sd))
  expect_no_warning(vcov(update(saved, terms = ~memory)))
})
