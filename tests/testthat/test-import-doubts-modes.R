# Synthetic seats of 30 members on 6 committees.
seats <- withr::with_seed(1, data.frame(
  member = sample(30L, 300L, TRUE),
  committee = sample(6L, 300L, TRUE),
  time = rep(1:5, each = 60L)
))
named_seats <- data.frame(from = paste0("m", seats[[1L]]), to = paste0("c", seats[[2L]]), seats[3L])

test_that("a name on both sides does not hide two modes", {
  x <- rbind(named_seats, data.frame(from = c("Jordan", "m1"), to = c("c1", "Jordan"), time = 1L))
  expect_match(open_doubts(quiet_network(x)), "Only 1 of the 31 senders is among the 7 receivers")
  expect_identical(dim(follow_remedy(as_dynamic_network(x), "two_mode")), c(31L, 7L, 5L))
})

test_that("two kinds of node that are both numbered from 1 are noticed under any header", {
  right <- quiet_network(seats, two_mode = TRUE)
  for (header in list(c("plant", "pollinator"), c("from", "to"))) {
    x <- stats::setNames(seats, c(header, "time"))
    expect_identical(follow_remedy(as_dynamic_network(x), "two_mode"), right)
  }
  survey <- stats::setNames(seats[seats$member != seats$committee, ], c("alter", "ego", "time"))
  expect_silent(as_dynamic_network(survey))
})

test_that("two modes are noticed in symmetric matrices and undirected graphs", {
  order <- withr::with_seed(1, sample(36L))
  ties <- as.array(quiet_network(named_seats, directed = FALSE))[order, order, ]
  expect_match(open_doubts(quiet_network(ties, directed = FALSE)), "fall into two sets")
  skip_if_not_installed("igraph")
  graphs <- as_igraph_list(quiet_network(ties, directed = FALSE))
  expect_match(open_doubts(quiet_network(graphs)), "fall into two sets")
  expect_silent(as_dynamic_network(graphs, two_mode = FALSE))
})

test_that("links are bipartite when igraph says so, with a forest of the size that it gives", {
  skip_if_not_installed("igraph")
  withr::local_seed(1)
  bipartite <- replicate(100L, {
    graph <- igraph::sample_gnm(20L, sample(10:22, 1L), directed = TRUE)
    ends <- igraph::as_edgelist(graph)
    links <- data.frame(from = ends[, 1L], to = ends[, 2L], time = sample(3L, nrow(ends), TRUE))
    truth <- igraph::bipartite_mapping(graph)$res
    forest <- 20 - igraph::count_components(graph)
    expect_identical(bipartite_forest_size(quiet_network(links)), forest[truth])
    truth
  })
  expect_gt(min(sum(bipartite), sum(!bipartite)), 20L)
})

test_that("thin synthetic networks do not pass for two-mode ones", {
  withr::local_seed(1)
  for (nodes in rep(c(30, 300, 3000, 30000), 5L)) {
    x <- data.frame(from = sample(nodes, 200L, TRUE), to = sample(nodes, 200L, TRUE), time = 1:4)
    expect_identical(open_doubts(quiet_network(x)), character())
    expect_identical(open_doubts(quiet_network(x, directed = FALSE)), character())
  }
})
