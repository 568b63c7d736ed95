attributed_network <- function(kind) {
  net <- head(test_network(kind), 5)
  nodes <- length(net$nodes)
  net$node_data <- list(
    age = c(3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8)[seq_len(nodes)],
    desk = rep_len(c("b", "a", "c", "a"), nodes)
  )
  net
}

# A matrix of all links by the formula's covariates, as they act on a period.
covariate_columns <- function(terms, net, period = length(net$time) + 1L) {
  covariates <- resolve_terms(terms, net)$covariates
  timelines <- lapply(covariates, covariate_timeline, net, length(net$time) + 1L)
  slices <- vapply(timelines, function(own) own$slice[period], 0L)
  `colnames<-`(
    covariate_values(timelines, slices, all_links(net), net),
    vapply(covariates, `[[`, "", "name")
  )
}

test_that("the terms are ergm's change statistics, under ergm's names", {
  skip_if_not_installed("ergm")
  shared <- ~ nodecov("age") +
    nodecov(~ log(age)) +
    absdiff("age") +
    absdiff("age", pow = 2) +
    nodematch("desk") +
    nodematch("desk", diff = TRUE) +
    nodefactor("desk") +
    nodemix("desk") +
    nodecov(~ age > 3):nodematch("desk", diff = TRUE, levels = c("c", "a")) +
    nodefactor(~ age > 3, levels = TRUE) * absdiff(~ sqrt(age))
  directed <- ~ nodeocov("age") +
    nodeicov("age") +
    nodeofactor("desk", levels = 1:2) +
    nodeifactor("desk") +
    nodemix("desk", levels2 = -(1:2))
  for (case in list(
    list("directed", shared),
    list("directed", directed),
    list("undirected", shared)
  )) {
    net <- attributed_network(case[[1]])
    graph <- as_network_list(tail(net, 1))[[1]]
    formula <- rlang::new_formula(quote(graph), case[[2]][[2]])
    theirs <- suppressMessages(ergm::ergmMPLE(formula, output = "array"))$predictor
    cells <- link_cells(all_links(net), net)
    theirs <- apply(theirs, 3, function(values) values[cells])
    expect_equal(covariate_columns(case[[2]], net), `dimnames<-`(theirs, unname(dimnames(theirs))))
  }
})

test_that("the terms have their definitions, in any node order", {
  net <- attributed_network("directed")
  age <- net$node_data$age
  desk <- net$node_data$desk
  named <- rev(setNames(age, net$nodes))
  distance <- matrix(1:81, 9, dimnames = dimnames(net)[1:2])
  terms <- ~ absdiff(named, 2) +
    nodefactor("desk", levels = "c") * edgecov(distance[9:1, ]) +
    nodemix(desk, levels2 = "b.a") +
    nodeicov(~ log(age))
  i <- all_links(net)$from
  j <- all_links(net)$to
  in_c <- (desk[i] == "c") + (desk[j] == "c")
  far <- distance[cbind(i, j)]
  values <- covariate_columns(terms, net)
  expect_equal(
    unname(values),
    unname(cbind(
      (age[i] - age[j])^2,
      in_c,
      far,
      in_c * far,
      desk[i] == "b" & desk[j] == "a",
      log(age[j])
    ))
  )
  expect_equal(
    colnames(values)[c(1:2, 5:6)],
    c("absdiff2.named", "nodefactor.desk.c", "mix.desk.b.a", "nodeicov.log(age)")
  )
})

test_that("timecov() is of the period explained, and its covariate of the one before", {
  net <- attributed_network("directed")
  x <- array(rep(1:5, each = 81), c(9, 9, 5))
  power <- 2
  terms <- ~ timecov + timecov(x, minimum = 3, maximum = 5, transform = function(t) t^power)
  values <- vapply(2:6, function(period) covariate_columns(terms, net, period)[1, ], c(0, 0))
  expect_equal(unname(values), rbind(2:6, c(0, 9 * 2, 16 * 3, 25 * 4, 0)))
})

test_that("a fit keeps of a formula's environment only what its terms name", {
  net <- attributed_network("directed")
  large <- runif(1e5)
  base <- 10
  fit <- quick_fit(
    net,
    terms = ~ nodecov(~ log(age, base)) + timecov(transform = function(t) t / base)
  )
  saved <- serialize(fit, NULL)
  expect_lt(length(saved), length(large))
  expect_equal(predict(unserialize(saved), 2), predict(fit, 2))
})

test_that("a term of the same period is refused with its lagged counterpart", {
  fit <- function(terms) quick_fit(attributed_network("directed"), terms = terms)
  expect_refusal(fit(~mutual), "`delrecip(1)`")
  expect_refusal(fit(~ gwesp(0.5, fixed = TRUE)), "`partners`")
  expect_refusal(fit(~ gwidegree(1)), "`receiver`")
  expect_refusal(fit(~ memory(2)), "only memory(1)")
  expect_refusal(fit(~ memory:nodecov("age")), "interaction")
  expect_refusal(fit(~ memory - 1), "cannot take away")
  expect_refusal(fit(~ nodefactor("desk", levels = "z")), "some of the levels")
  expect_refusal(fit(~ nodecov("desk")), "nodefactor()")
  expect_false(any(grepl("walks|fused", names(coef(fit(~ auto - walks - fused))))))
})
