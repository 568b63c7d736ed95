test_that("every input form gives one network", {
  withr::local_seed(20)
  for (kind in network_kinds) {
    for (gaps in c(FALSE, TRUE, FALSE, TRUE)) {
      ties <- random_ties(kind, sample(4:9, 1L), sample(3:8, 1L), gaps)
      forms <- input_forms(ties, kind)
      expect_identical(as.array(forms$array), ties)
      expect_identical(check_network(forms$array)$kind, kind)
      differ <- names(forms)[!vapply(forms, identical, NA, forms$array)]
      expect_identical(differ, character(), label = paste(kind, gaps))
    }
  }
})

read_size <- function(...) {
  net <- suppressMessages(read_dynamic_network(...))
  c(dim(net), length(net$links$from))
}

test_that("the real files give their published sizes", {
  mail <- shared_data("manufacturing_email.csv")
  expect_equal(
    read_size(mail, period = "week", start = "2010-01-04", end = "2010-09-26"),
    c(167, 167, 38, 33279)
  )
  expect_equal(read_size(mail, period = "week"), c(167, 167, 40, 34146))
  expect_equal(
    read_size(shared_data("eu_email_dept3.txt"), period = 604800, start = 0, end = 45359999),
    c(89, 89, 75, 7377)
  )
  expect_equal(
    read_size(shared_data("refugee_flows.csv"), from = "origin", to = "asylum", time = "year"),
    c(215, 215, 64, 103375)
  )
})

test_that("btergm's knecht is read with its structural zeros, or with the pupil removed", {
  knecht <- package_data("knecht", "btergm")
  expect_refusal(as_dynamic_network(knecht$friendship), "set `structural_zero = 10`")
  pupils <- knecht$demographics
  pupils$delinquency <- as.matrix(knecht$delinquency)
  expect_message(
    net <- as_dynamic_network(knecht$friendship, structural_zero = 10, nodes = pupils),
    "1 loop"
  )
  expect_identical(summary(net)$periods$links, c(91L, 117L, 133L, 119L))
  expect_identical(net$absent, list(node = 21L, first = 3L, last = 4L))
  expect_identical(net$node_data$sex, pupils$sex)
  expect_identical(net$node_data$delinquency, unname(pupils$delinquency))
  ragged <- lapply(knecht$friendship, function(ties) {
    dimnames(ties) <- list(1:26, 1:26)
    present <- !diag(ties) %in% 10
    ties[present, present]
  })
  expect_refusal(as_dynamic_network(ragged, nodes = pupils), "repeated in column \"sex\"")
  pupils$id <- 1:26
  # Only the code says that the ties of the absent pupil cannot exist.
  net$impossible <- NULL
  expect_identical(suppressMessages(as_dynamic_network(ragged, nodes = pupils)), net)
  expect_refusal(as_dynamic_network(lapply(ragged, unname)), "period 3 is 25 x 25")
})

test_that("btergm's alliances are undirected, with covariates that change", {
  skip_if_not_installed("network")
  years <- package_data("alliances", "btergm")$allyNet
  net <- as_dynamic_network(years)
  expect_identical(net$kind, "undirected")
  expect_identical(net$time, 1981:2000)
  expect_equal(as_matrix_list(net), lapply(years, network::as.sociomatrix))
  expect_identical(net$node_data$cinc[, 20L], network::get.vertex.attribute(years[[20L]], "cinc"))
})

test_that("networkDynamicData's e-mails give the network of the raw file", {
  skip_if_not_installed("network")
  mail <- package_data("manufacturingEmails", "networkDynamicData")$manufacturingEmails
  weekly <- function(read, x, ...) {
    suppressMessages(read(x, period = "week", start = "2010-01-04", end = "2010-09-26", ...))
  }
  # Its Unix times show the file's clock times in this zone.
  net <- weekly(as_dynamic_network, mail, tz = "America/Los_Angeles")
  expect_equal(c(dim(net), length(net$links$from)), c(167, 167, 38, 33279))
  expect_identical(net, weekly(read_dynamic_network, shared_data("manufacturing_email.csv")))
})
