test_that("directed graphs whose pairs are listed once are noticed", {
  skip_if_not_installed("igraph")
  case <- doubtful_cases()$one_way
  graph <- igraph::graph_from_data_frame(case$given[[1L]])
  expect_identical(follow_remedy(as_dynamic_network(graph), "directed"), case$right)
  expect_silent(as_dynamic_network(graph, directed = TRUE))
})

test_that("links that are returned only later raise no doubt if each period has one", {
  withr::local_seed(1)
  ends <- replicate(400L, sample(letters[1:5], 2L))
  expect_silent(as_dynamic_network(data.frame(from = ends[1L, ], to = ends[2L, ], time = 1:400)))
})

test_that("pairs in either order are noticed among more links than the quick look takes", {
  withr::local_seed(1)
  x <- expand.grid(from = 1:80, to = 1:80, time = 1:20)
  x <- x[x$from < x$to & stats::runif(nrow(x)) < 0.5, ]
  expect_gt(nrow(x), quick_look_links)
  right <- quiet_network(x, directed = FALSE)
  swapped <- stats::runif(nrow(x)) < 0.5
  x[swapped, 1:2] <- x[swapped, 2:1]
  expect_identical(follow_remedy(as_dynamic_network(x), "directed"), right)
  expect_silent(as_dynamic_network(rbind(x, data.frame(from = 79:80, to = 80:79, time = 1L))))
})
