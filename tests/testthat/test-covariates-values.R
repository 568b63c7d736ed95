slope_of <- function(m, net) tail(coef(quick_fit(net, terms = ~ edgecov(m))), 1)

test_that("every form of a pair covariate gives the same coefficient", {
  withr::local_seed(1)
  net <- head(test_network(), 6)
  amounts <- coin_ties(0.7, 9, 6) * sample(1e5, 486, TRUE) * 1e5
  dimnames(amounts) <- dimnames(net)
  turned <- asplit(amounts[9:1, 9:1, ], 3)
  forms <- list(
    as_dynamic_network(amounts, valued = TRUE),
    lapply(turned, `rownames<-`, NULL),
    lapply(turned, `colnames<-`, NULL),
    lapply(turned, as.data.frame),
    lapply(turned, Matrix::Matrix, sparse = TRUE)
  )
  if (requireNamespace("bit64", quietly = TRUE)) {
    forms$big <- structure(bit64::as.integer64(c(amounts)), dim = dim(amounts))
  }
  for (form in forms) {
    expect_equal(slope_of(form, net) / slope_of(amounts, net), 1, ignore_attr = TRUE)
  }
})

test_that("an undirected covariate may fill one triangle, but not disagree", {
  net <- head(test_network("undirected"), 6)
  full <- outer(1:9, 1:9) %% 5
  expect_equal(slope_of(full * upper.tri(full), net), slope_of(full, net))
  expect_equal(slope_of(replace(full, upper.tri(full), NA), net), slope_of(full, net))
  expect_refusal(slope_of(full + upper.tri(full), net), "t(m)")
})

test_that("unknown ties of a covariate are carried from another period, and mentioned", {
  net <- head(test_network(), 6)
  ties <- withr::with_seed(1, coin_ties(0.5, 9, 6))
  ties[1, 2, ] <- c(1, 1, 1, 0, 0, 0)
  gaps <- ties
  gaps[1, 2, c(1, 3, 5)] <- NA
  for (form in list(gaps, as_dynamic_network(gaps))) {
    expect_message(slope <- slope_of(form, net), "3 unknown values")
    expect_equal(slope, slope_of(ties, net))
  }
})

test_that("attributes follow `na`, and may be big integers, dates or scaled", {
  links <- as.data.frame(head(test_network(), 6))[c("from", "to", "period")]
  score <- withr::with_seed(1, round(rlnorm(54, 25)))
  slope <- function(score, ...) {
    nodes <- data.frame(node = 1:9, time = rep(1:6, each = 9), score = score)
    net <- as_dynamic_network(links, nodes = nodes, ...)
    1e10 * tail(coef(quick_fit(net, terms = ~ nodeocov("score"))), 1)
  }
  unknown <- suppressMessages(slope(replace(score, 12, NA)))
  for (code in list(-99, "..")) {
    notes <- capture_messages(coded <- slope(replace(score, 12, code), na = code))
    expect_match(notes, "as missing", all = FALSE)
    expect_equal(coded, unknown)
  }
  expect_refusal(slope(replace(score, 12, "..")), "\"..\"")

  nodes <- data.frame(node = 1:9, days = (1:9)^2, hired = as.Date("2010-01-01") + (1:9)^2)
  nodes$scaled <- scale(nodes$days)
  fixed <- function(name) {
    predict(quick_fit(as_dynamic_network(links, nodes = nodes), terms = ~ absdiff(name)))
  }
  expect_equal(fixed("hired"), fixed("days"))
  expect_equal(fixed("scaled"), fixed("days"), tolerance = 1e-6)
  skip_if_not_installed("bit64")
  expect_equal(slope(bit64::as.integer64(score)), slope(score))
})
