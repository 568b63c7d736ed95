test_that("the football data make a network with the teams' confederations", {
  net <- expect_silent(as_dynamic_network(
    football_matches,
    directed = FALSE,
    nodes = football_teams,
    weight = "matches",
    valued = TRUE
  ))
  expect_equal(dim(net), c(216, 216, 56))
  expect_equal(sum(net$weights), 39021)
  expect_equal(net$node_data$confederation[net$nodes == "Brazil"], "CONMEBOL")
})

test_that("they are those of the reference files", {
  read <- function(file) utils::read.csv(shared_data(file), encoding = "UTF-8")
  keys <- function(rows) with(rows, paste(pmin(from, to), pmax(from, to), year, matches))
  expect_setequal(keys(football_matches), keys(read("football.csv")))
  expect_equal(football_teams, read("football_teams.csv"))
})
