ruled_out <- function(net) {
  unname(predict(fusednet::fit_fused_network(net, lambda = 1)) == 0 & !diag(nrow(net)))
}

test_that("subsets, windows and files keep the ties that cannot exist", {
  ties <- two_classes()
  net <- with_zeros(ties)
  expect_identical(is.na(unname(as.array(net))), ties == 10)
  expect_identical(ruled_out(window(net, 3, 9)), ties[, , 1] == 10)
  expect_identical(ruled_out(net[, , c(1, 4, 6)]), ties[, , 1] == 10)
  nodes <- c(9, 2, 12, 1, 3)
  expect_identical(ruled_out(net[nodes, nodes, ]), ties[nodes, nodes, 1] == 10)
  files <- file.path(withr::local_tempdir(), sprintf("wave%d.dat", 1:3))
  for (k in 1:3) write.table(ties[, , k], files[k], row.names = FALSE, col.names = FALSE)
  read <- suppressMessages(read_dynamic_network(files, structural_zero = 10))
  expect_identical(ruled_out(read), ties[, , 1] == 10)
})

test_that("a mark lasts until the tie is known again", {
  ties <- two_classes()
  ties[1, 7, 14] <- ties[7, 1, 14] <- 0
  ties[2, 8, 13:14] <- NA
  ties[3, , 14] <- ties[, 3, 14] <- NA
  ties[4, 5, ] <- c(rep(1, 13), 10)
  expected <- ties[, , 1] == 10
  expected[cbind(c(1, 7, 4), c(7, 1, 5))] <- c(FALSE, FALSE, TRUE)
  expect_identical(ruled_out(with_zeros(ties)), expected)
})

test_that("a tie that cannot exist does not hide its reverse from the fit", {
  ties <- two_classes(0)
  ties[1, 2, ] <- 1
  ties[rep(lower.tri(diag(12)), 14)] <- 10
  prob <- predict(fit_fused_network(with_zeros(ties), lambda = 1))
  expect_gt(prob[1, 2], 0.8)
  expect_lt(prob[1, 7], 0.1)
  expect_identical(unname(prob == 0), lower.tri(prob, diag = TRUE))
})

test_that("later periods keep the marks, unless they have their own or a link", {
  ties <- two_classes()
  whole <- with_zeros(ties)
  fit <- fit_fused_network(head(whole, 11), lambda = 1)
  rows <- as.data.frame(tail(whole, 3))[c("from", "to", "time")]
  expect_identical(update(fit, ties[, , 12:14], structural_zero = 10)$network, whole)
  expect_identical(update(fit, two_classes(0)[, , 12:14])$network, whole)
  expect_identical(update(fit, rows)$network, whole)
  crossing <- rbind(rows, data.frame(from = "1", to = "7", time = 13L))
  expect_identical(which(ruled_out(whole) != ruled_out(update(fit, crossing)$network)), 73L)
  merged <- update(fit, two_classes(0)[, , 12:14], structural_zero = 10)
  expect_false(any(ruled_out(merged$network)))
})

test_that("edited marks are refused", {
  net <- with_zeros(two_classes())
  expect_refusal(print(replace(net, "impossible", list(net$links))), "`impossible` field")
  expect_refusal(print(replace(net, "impossible", 1)), "`impossible` field")
})
