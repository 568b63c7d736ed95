quick_forecast <- function(x, ...) {
  suppressMessages(fusednet::forecast(x, 2, ..., nsim = 5, lambda = 1, terms = NULL, seed = 1))
}

test_that("data in every form are forecast as their network is", {
  net <- simulate_trading_network(10, 14, links = 30, change = 3, seed = 1)
  edges <- as.data.frame(net)
  matrices <- as_matrix_list(net)
  forms <- list(
    edges = edges,
    data_table = data.table::as.data.table(edges),
    edge_matrix = sapply(edges[c("from", "to", "time")], as.integer),
    tsibble = structure(edges, class = c("tbl_ts", "data.frame")),
    tables = split(edges[c("from", "to")], edges$time),
    by = by(edges[c("from", "to")], edges$time, identity),
    array = as.array(net),
    table = as.table(as.array(net)),
    slices = asplit(as.array(net), 3),
    matrices = matrices,
    with_gap = replace(matrices, 1, NA),
    as_is = I(matrices),
    netify = structure(matrices, class = "netify"),
    sparse = as_matrix_list(net, sparse = TRUE),
    one_matrix = matrices[[1]],
    one_sparse = Matrix::Matrix(matrices[[1]], sparse = TRUE)
  )
  if (requireNamespace("network", quietly = TRUE)) {
    forms$networks <- as_network_list(net)
    forms$network_list <- structure(forms$networks, class = "network.list")
    forms$network <- network::as.network(edges, multiple = TRUE)
  }
  if (requireNamespace("igraph", quietly = TRUE)) {
    forms$igraphs <- as_igraph_list(net)
    forms$igraph <- igraph::graph_from_data_frame(edges)
  }
  for (name in names(forms)) {
    read <- suppressMessages(as_dynamic_network(forms[[name]]))
    expect_identical(
      suppressWarnings(quick_forecast(forms[[name]])),
      suppressWarnings(quick_forecast(read)),
      label = name
    )
  }
})

test_that("the arguments of reading, fitting and forecasting each go to their place", {
  edges <- as.data.frame(test_network(periods = 28))
  edges <- data.frame(a = edges$from, b = edges$to, day = as.Date("2023-12-31") + edges$time)
  ahead <- suppressWarnings(quick_forecast(edges, from = "a", to = "b", period = "week", top = 3))
  expect_equal(ahead$links$time, as.Date("2024-01-29") + rep(c(0, 7), each = 3))
  expect_equal(ahead$fit$lambda, 1)
  expect_refusal(quick_forecast(as.array(test_network()), horizon = 2), "the same argument")
})

test_that("what holds no networks is refused in our words", {
  skip_if(isNamespaceLoaded("forecast"), "the forecast package would answer")
  mable <- structure(data.frame(key = "a", model = "b"), class = c("mdl_df", "data.frame"))
  for (x in list(list(), list(1, 2), data.frame(y = 1:9), array(1:9), mable, list(mable))) {
    expect_refusal(forecast(x), "needs networks over time")
  }
})

test_that("the forecast package keeps its series, whichever is loaded first", {
  skip_on_cran()
  skip_if(!nzchar(system.file(package = "forecast")), "the forecast package is not installed")
  run <- function(packages) {
    lapply(packages, loadNamespace)
    y <- sin(1:20) + 5
    series <- list(y, ts(y), ts(cbind(y, 2 * y)), array(y), as.table(y), I(y), by(y, 1:20, sum))
    series <- c(series, list(matrix(y), data.frame(y), list(y)))
    answer <- function(x) tryCatch(generics::forecast(x, 2)[-1L], error = conditionMessage)
    ties <- array(1:144 %% 5 == 0, c(4, 4, 9))
    list(
      series = lapply(series, answer),
      ours = if ("fusednet" %in% packages) class(generics::forecast(ties, lambda = 1, nsim = 2))
    )
  }
  skip_if_not_installed("callr")
  alone <- callr::r(run, list("forecast"))
  for (packages in list(c("forecast", "fusednet"), c("fusednet", "forecast"))) {
    together <- callr::r(run, list(packages))
    expect_equal(together, list(series = alone$series, ours = "fused_forecast"))
  }
})
