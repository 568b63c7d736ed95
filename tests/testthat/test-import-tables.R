test_that("a list of edge lists is a network with a period for each", {
  edges <- mixed_edges(1:4)
  net <- as_dynamic_network(edges)
  tables <- split(edges[1:2], edges$time)
  expect_identical(as_dynamic_network(tables), net)
  bare <- unname(lapply(tables, function(x) unname(as.matrix(x))))
  expect_identical(as_dynamic_network(bare), net)
  expect_identical(as_dynamic_network(split(edges, edges$time > 2)), net)
  expect_identical(tie_text(as_dynamic_network(tables[1])), c("1>2@1", "2>1@1"))
  tables[[2]] <- NA
  expect_true(all(is.na(as.array(quiet_network(tables))[1, -1, 2])))
  tables[[3]]$more <- 1
  expect_refusal(as_dynamic_network(tables), "Give every edge list the same columns")
  tables[3] <- list(NULL)
  expect_refusal(as_dynamic_network(tables), "Element 3 of the list is NULL")
})

test_that("matrices of ties with two columns are not taken for edge lists", {
  ties <- matrix(c(0, 1, 1, 0, 1, 0), 3)
  expect_equal(dim(as_dynamic_network(list(ties, ties))), c(3, 2, 2))
  expect_equal(dim(as_dynamic_network(list(3 * ties, 2 * ties), valued = TRUE)), c(3, 2, 2))
})

test_that("a list of matrices may have a class of its own", {
  net <- as_dynamic_network(mixed_edges())
  expect_identical(as_dynamic_network(structure(as_matrix_list(net), class = "netify")), net)
})

test_that("an empty data frame in a list is a period with no links", {
  x <- ring_at(c(1, 1, 3, 3))
  tables <- list(x[1:2, 1:2], data.frame(), x[3:4, 1:2])
  expect_identical(as_dynamic_network(tables), as_dynamic_network(x))
})

test_that("a list of tables with unusual headers asks for `from` and `to`", {
  x <- mixed_edges()
  tables <- split(data.frame(giver = x$from, taker = x$to, amount = 2), x$time)
  error <- expect_error(as_dynamic_network(tables), "Set `from`, `to`", class = "fusednet_error")
  expect_no_match(conditionMessage(error), "(position)", fixed = TRUE)
  expect_identical(quiet_network(tables, "giver", "taker"), as_dynamic_network(x))
})
