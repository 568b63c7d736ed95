test_that("each list reads back as the network, attributes and all", {
  skip_if_not_installed("network")
  skip_if_not_installed("igraph")
  withr::local_seed(1)
  for (kind in network_kinds) {
    net <- as_dynamic_network(
      random_ties(kind, gaps = TRUE),
      directed = kind == "directed",
      two_mode = kind == "two-mode",
      time = as.Date("2024-01-01") + 7 * 0:6
    )
    for (sparse in c(FALSE, TRUE)) {
      for (absent in c("na", "drop")) {
        back <- as_dynamic_network(
          as_matrix_list(net, sparse, absent),
          directed = kind == "directed",
          two_mode = kind == "two-mode"
        )
        expect_identical(back, net)
      }
    }
    net$node_data <- list(size = seq_along(net$nodes) / 2)
    expect_identical(as_dynamic_network(as_network_list(net)), net)
    expect_message(graphs <- as_igraph_list(net), "cannot mark 3 unknown ties")
    expect_identical(as_dynamic_network(graphs), net)
  }
})

test_that("the lists hold what their own packages expect", {
  skip_if_not_installed("network")
  skip_if_not_installed("igraph")
  ties <- withr::with_seed(2, random_ties(gaps = TRUE))
  net <- as_dynamic_network(ties)
  expect_identical(as_matrix_list(net)[["2"]], ties[, , 2L])
  expect_equal(as.matrix(as_matrix_list(net, TRUE, "na")[["2"]]), ties[, , 2L])
  expect_equal(network::as.sociomatrix(as_network_list(net)[[2L]]), ties[-6L, -6L, 2L])
  graph <- suppressMessages(as_igraph_list(net))[[3L]]
  expect_equal(igraph::as_adjacency_matrix(graph, sparse = FALSE), ties[, , 3L])
})

test_that("periods with no links or no nodes convert", {
  skip_if_not_installed("network")
  skip_if_not_installed("igraph")
  net <- as_dynamic_network(list(rbind(0:1, 0), matrix(0, 2, 2), matrix(NA, 2, 2)))
  expect_identical(as_dynamic_network(as_network_list(net)), net)
  expect_identical(as_dynamic_network(as_igraph_list(net)), net)
  expect_identical(as_dynamic_network(as_matrix_list(net, sparse = TRUE)), net)
  withr::local_options(fusednet.max_gib = 1e-9)
  expect_refusal(as_network_list(net), "A list of 3 graphs would need")
  expect_refusal(as_matrix_list(net), "A list of 2 x 2 x 3 ties would need")
})

test_that("the demo's CSV files keep names as text, in UTF-8 in any locale", {
  demo <- Sys.getenv("FUSEDNET_DEMO", test_path("..", "..", "tools", "demo.R"))
  skip_if_not(file.exists(demo), "the package's tools are not beside its tests")
  eval(Find(function(code) identical(code[[2L]], quote(write_csv)), parse(demo)))
  names <- c("=1+1", "+1", "-x", "@ann", "\tb", "Zo\u00eb", "a \"b\"")
  file <- withr::local_tempfile()
  withr::with_locale(c(LC_CTYPE = "C"), write_csv(data.frame(node = names, size = -1), file))
  expect_identical(
    utils::read.csv(file, encoding = "UTF-8"),
    data.frame(node = paste0(rep(c("'", ""), c(5L, 2L)), names), size = -1L)
  )
})
