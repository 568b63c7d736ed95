test_that("a sample of the pairs keeps each link's probability, and the likely links exactly", {
  withr::local_options(fusednet.candidates = 3000)
  net <- simulate_fused_network(150, 8, 3, c(-6, -6, 3), seed = 1)
  fit <- fit_fused_network(net, lambda = 1, terms = ~ memory + activity, seed = 1)
  prob <- predict(fit)
  forecaster <- fit_forecaster(fit, 1L, 2L)
  withr::local_seed(1)
  offered <- replicate(40, {
    links <- pair_links(candidate_pairs(net, forecaster), net)
    expect_lt(length(links$from), 0.5 * length(prob))
    inflated <- prob[link_cells(links, net)] * links$multiplicity
    expect_lte(max(inflated[links$multiplicity > 1]), 0.1)
    link_matrix(inflated, links, net)
  })
  expect_equal(rowSums(offered) / 40, rowSums(prob), tolerance = 0.02)
  sizes <- quietly(draw_future(fit, 1L, 2000L, 2L))$batch$sizes
  expect_lt(abs(mean(sizes) - sum(prob)), 4 * sd(sizes) / sqrt(2000) + 0.02 * sum(prob))
})
