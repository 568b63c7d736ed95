matched <- function(names, time) match_periods(names, length(names), time, "It")
years <- as.Date(paste0(2001:2003, "-01-01"))

test_that("values are matched to periods by their names, in any spelling", {
  expect_identical(matched(paste0("gdp_", 2004:2000), 2001:2003), 4:2)
  expect_identical(matched(paste0("X", 2003:2001), years), 3:1)
  expect_identical(matched(c("X2003.06.30", "X2001.06.30", "X2002.06.30"), years), c(2L, 3L, 1L))
  expect_identical(matched(c("w1", "w10", "w2"), c(1, 2, 10)), c(1L, 3L, 2L))
})

test_that("names of other periods are refused, and names that say nothing are not", {
  expect_refusal(matched(as.character(2002:2004), 2001:2003), "It is for the periods \"2002\"")
  expect_refusal(matched(paste0("y", 1991:1993), years), "but the network's are \"2001-01-01\"")
  expect_refusal(matched(format(years + 400), years), "remove the names")
  expect_refusal(matched(c("Feb", "Mar"), c("Jan", "Feb")), "remove the names")
  expect_identical(expect_silent(matched(paste0("V", 1:3), 0:2)), 1:3)
  expect_identical(expect_silent(matched(paste0("t", 1:3), years)), 1:3)
  expect_message(matched(as.character(2001:2003), 1:3), "matched by position")
})

test_that("covariates and changing attributes are matched in this way", {
  net <- events_at(2001:2003)
  gdp <- matrix(1:6, 2L, dimnames = list(NULL, paste0("gdp", 2003:2001)))
  values_of <- function(term) {
    resolve_covariates(list(term), parent.frame(), net)[[1L]]$factors[[1L]]$values
  }
  expect_identical(values_of(quote(nodecov(gdp))), list(5:6, 3:4, 1:2))
  nodes <- data.frame(id = c("a", "b"), gdp = I(gdp))
  expect_identical(events_at(2001:2003, nodes = nodes)$node_data$gdp, unname(gdp[, 3:1]))
  trade <- array(0, c(2L, 2L, 3L), list(NULL, NULL, 2002:2004))
  expect_refusal(values_of(quote(edgecov(trade))), "is for the periods")
})
