named <- function(values, names = c("a", "b", "c")) {
  matrix(values, length(names), byrow = TRUE, dimnames = list(names, names))
}

test_that("a row is the sender, and unnamed nodes are numbered", {
  net <- as_dynamic_network(list(rbind(c(0, 1), c(0, 0)), matrix(0, 2, 2), rbind(0:1, 1:0)))
  expect_identical(tie_text(net), c("1>2@1", "1>2@3", "2>1@3"))
  expect_identical(dim(net), c(2L, 2L, 3L))
  expect_identical(dimnames(net), list(c("1", "2"), c("1", "2"), c("1", "2", "3")))
})

test_that("one period, no links and all links work", {
  expect_identical(tie_text(as_dynamic_network(rbind(0:1, 0))), "1>2@1")
  expect_identical(as_dynamic_network(array(0, c(3, 3, 3)))$links, no_ties())
  expect_length(as_dynamic_network(array(1 - diag(3), c(3, 3, 2)), directed = TRUE)$links$to, 12L)
  expect_refusal(as_dynamic_network(matrix(0)), "at least one pair of nodes, but this one has 1")
  expect_refusal(as_dynamic_network(list()), "`x` has no periods")
})

test_that("every Matrix class gives the ties of its base matrix", {
  upper <- named(c(0, 1, 1, 0, 0, 0, 0, 0, 0))
  bases <- list(upper, upper + t(upper), upper[c(2, 1, 3), ], named(c(0, NA, 1, 1, 0, 0, 0, 0, 0)))
  read <- function(x) suppressMessages(as_dynamic_network(x))
  for (base in bases) {
    for (type in c("dMatrix", "lMatrix", if (!anyNA(base)) "nMatrix")) {
      for (storage in c("CsparseMatrix", "RsparseMatrix", "TsparseMatrix", "unpackedMatrix")) {
        stored <- methods::as(methods::as(Matrix::Matrix(base), type), storage)
        expect_identical(read(stored), read(base), label = class(stored))
      }
    }
  }
  expect_identical(read(Matrix::pack(Matrix::Matrix(upper, sparse = FALSE))), read(upper))
  expect_identical(tie_text(read(methods::as(2:1, "pMatrix"))), c("1>2@1", "2>1@1"))
  expect_identical(tie_text(read(methods::as(c(2L, 1L, 1L, 3L, 5L), "indMatrix")))[3L], "3>1@1")
  expect_message(as_dynamic_network(Matrix::Diagonal(3)), "Left out 3 loops")
})

test_that("a huge sparse matrix is never made dense", {
  ties <- Matrix::sparseMatrix(1, 2e5, x = 1, dims = c(2e5, 2e5))
  net <- as_dynamic_network(list(ties, ties))
  expect_identical(tie_text(net), c("1>200000@1", "1>200000@2"))
  expect_refusal(as.array(net), "An array of 200,000 x 200,000 x 2 ties would need 298 GiB")
  expect_refusal(period_matrix(net, 1L), "as_matrix_list(sparse = TRUE)")
  expect_identical(as_matrix_list(net, sparse = TRUE)[[2L]][1L, 2e5], 1)
  beyond <- Matrix::sparseMatrix(1, 2, x = 1, dims = c(2e7, 2))
  expect_refusal(as_dynamic_network(beyond), "20,000,000 nodes; the limit is 10,000,000")
})

test_that("counts and negative values need a threshold", {
  counts <- named(c(0, 3, 0.5, -1, 0, NA, 0, 0, 0))
  expect_refusal(as_dynamic_network(list(counts)), "row 2, column 1 of period 1 is -1")
  expect_refusal(as_dynamic_network(abs(counts)), "Set `threshold`")
  expect_identical(tie_text(as_dynamic_network(counts, threshold = 3)), "a>b@1")
  expect_identical(tie_text(as_dynamic_network(counts, threshold = 0)), c("a>b@1", "a>c@1"))
  expect_identical(tie_text(as_dynamic_network(counts, threshold = 9), "missing"), "b>c@1")
  expect_refusal(as_dynamic_network(matrix("a", 2, 2)), "holds values of type character")
})

test_that("an unknown diagonal is ignored, and a row and column of NA is an absence", {
  ties <- named(c(NA, 1, NA, 0, NA, NA, NA, NA, 0))
  expect_silent(net <- as_dynamic_network(ties))
  expect_identical(net$absent, list(node = 3L, first = 1L, last = 1L))
  expect_identical(net$missing, no_ties())
  ties["a", "c"] <- 1
  expect_identical(tie_text(as_dynamic_network(ties), "missing"), c("b>c@1", "c>a@1", "c>b@1"))
})

test_that("the time dimension is found, or asked for", {
  ties <- array(0, c(3, 3, 4))
  ties[1, 2, ] <- 1
  ties[3, 1, 2] <- 1
  first <- aperm(ties, c(3, 1, 2))
  expect_message(net <- as_dynamic_network(first), "first dimension is taken as time")
  expect_identical(net, as_dynamic_network(ties))
  cube <- first[1:3, , ]
  expect_refusal(as_dynamic_network(cube), "3 x 3 x 3, so time could be its first dimension")
  expect_identical(as_dynamic_network(cube, time_dim = 1), window(net, 1, 3))
  expect_identical(as_dynamic_network(ties[, , 1:3]), window(net, 1, 3))
  dimnames(cube) <- list(NULL, 1:3, 1:3)
  expect_identical(suppressMessages(as_dynamic_network(cube)), window(net, 1, 3))
  expect_refusal(as_dynamic_network(array(1, c(2, 3, 3))), "Set `time_dim = 3`")
  expect_identical(dim(as_dynamic_network(array(1, c(2, 3, 3)), two_mode = TRUE)), c(2L, 3L, 3L))
})

test_that("repeated and missing names are refused", {
  expect_refusal(
    as_dynamic_network(list(named(0, "a"), named(rep(0, 9), c("a", "b", "a")))),
    "\"a\" is repeated in the row names of period 2, at positions 1 and 3"
  )
  expect_refusal(as_dynamic_network(named(rep(0, 4), c("a", NA))), "Node 2 in the row names")
})
