test_that("places name the pairs of all_pairs()", {
  each_kind(function(net) {
    expect_equal(pairs_at(seq_len(total_pairs(net)), net), all_pairs(net))
  })
})

test_that("a sample keeps the pairs that linked, and stands for all the others", {
  net <- simulate_fused_network(80, 3, 3, c(-5, -5, 2), seed = 1)
  links <- summed_links(net, 1000)
  expect_equal(sum(links$multiplicity), 80 * 79)
  expect_true(all(among_links(net$links, take(links, links$multiplicity == 1), net)))
  expect_equal(weighted.mean(links$from, links$multiplicity), 40.5, tolerance = 0.03)
  expect_identical(links, summed_links(net, 1000))
})
