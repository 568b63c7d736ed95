rows <- data.frame(from = c("a", "b", "a"), to = c("b", "c", "b"), time = c(1, 3, 5))

test_that("`nodes` fixes the set and the order", {
  net <- as_dynamic_network(rows, nodes = c("z", "c", "b", "a"))
  expect_equal(net$links, list(from = c(4, 3, 4), to = c(3, 2, 3), period = c(1, 3, 5)))
  expect_identical(net$absent, no_absences())
  expect_refusal(as_dynamic_network(rows, nodes = c("a", "b")), "lacks 1 node of the data: \"c\"")
  expect_refusal(as_dynamic_network(rows, nodes = c("a", "b", "c", "a")), "repeated in `nodes`")
  expect_refusal(as_dynamic_network(rows, nodes = 1:3, two_mode = TRUE), "a list of two")
})

test_that("`nodes` names unnamed snapshots, and adds absent nodes to named ones", {
  ties <- rbind(0:1, 0)
  expect_identical(tie_text(as_dynamic_network(ties, nodes = c("y", "x"))), "y>x@1")
  expect_refusal(as_dynamic_network(ties, nodes = 1:3), "has 3 names, but the data have 2")
  dimnames(ties) <- list(c("x", "y"), c("x", "y"))
  net <- as_dynamic_network(ties, nodes = c("y", "z", "x"))
  expect_identical(tie_text(net), "x>y@1")
  expect_identical(net$absent$node, 2L)
})

test_that("a data frame gives attributes, and stays", {
  nodes <- data.frame(
    desk = factor(c("oil", "gas", "gas", "oil")),
    name = c("a", "c", "c", "b"),
    join = c(NA, 2, 5, NA),
    leave = c(NA, 3, NA, 9)
  )
  net <- as_dynamic_network(rows, nodes = nodes)
  expect_identical(net$node_data, list(desk = factor(c("oil", "gas", "oil"))))
  expect_identical(net$absent, list(node = c(2L, 2L), first = c(1L, 4L), last = c(1L, 4L)))
  nodes$leave[2L] <- 2
  expect_warning(net <- as_dynamic_network(rows, nodes = nodes), "\"b\" to \"c\" in period 3")
  expect_identical(tie_text(net), c("a>b@1", "a>b@5"))
  nodes$leave[2L] <- 1
  expect_refusal(as_dynamic_network(rows, nodes = nodes), "In row 2 of `nodes`, the node leaves")
  nodes$desk[2L] <- "oil"
  expect_refusal(as_dynamic_network(rows, nodes = nodes), "\"desk\" of `nodes` differs")
})

test_that("stays may be dates", {
  nodes <- data.frame(id = c("a", "b", "c"), join = c("", NA, "2024-01-14"))
  net <- events_at(c("2024-01-01", "2024-01-20"), period = "week", nodes = nodes)
  expect_identical(net$absent, list(node = 3L, first = 1L, last = 1L))
  expect_refusal(events_at(1, nodes = nodes), "row 3 of `nodes$join` is 2024-01-14")
})

test_that("each mode has its own attributes", {
  nodes <- list(data.frame(id = c("b", "a"), age = 1:2), data.frame(id = c("b", "c"), kind = "x"))
  net <- as_dynamic_network(rows, nodes = nodes)
  expect_identical(net$node_data, list(age = c(1L, 2L, NA, NA), kind = c(NA, NA, "x", "x")))
  expect_identical(net$links$to, c(3L, 4L, 3L))
})

test_that("the column that holds the data's nodes names them", {
  people <- data.frame(name = c("Ann", "Ann", "Cy"), user_id = c("c", "b", "a"))
  expect_message(net <- as_dynamic_network(rows, nodes = people), "column \"user_id\" of `nodes`")
  expect_identical(net$nodes, people$user_id)
  expect_identical(net$node_data, list(name = people$name))
})

test_that("a roster past the size limit is refused before it is read", {
  expect_refusal(as_dynamic_network(rows, nodes = 1:1e9), "the limit is 10,000,000")
  expect_refusal(as_dynamic_network(rows, nodes = list(1:2, 1:1e9)), "the limit is 10,000,000")
})
