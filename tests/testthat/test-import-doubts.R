cases <- doubtful_cases()

read_case <- function(case, setting = list()) {
  do.call(quiet_network, c(case$given[!rlang::names2(case$given) %in% names(setting)], setting))
}

test_that("every check has a case", {
  expect_named(cases, names(reading_checks()))
})

for (name in names(cases)) {
  test_that(sprintf("the check %s speaks, is remembered, and its remedy is right", name), {
    case <- cases[[name]]
    said <- capture_messages(doubtful <- do.call(as_dynamic_network, case$given))
    expect_match(gsub("\\s+", " ", toString(said)), case$says, fixed = TRUE)
    doubt <- open_doubts(doubtful)
    expect_length(doubt, 1L)
    expect_match(doubt, case$says, fixed = TRUE)
    settings <- offered_settings(doubt)
    if (is.null(case$right)) {
      return(expect_identical(open_doubts(do.call(quiet_network, case$followed)), character()))
    }
    cured <- read_case(case, settings[[1L]])
    expect_identical(cured, case$right)
    expect_identical(open_doubts(cured), character())
    if (grepl("If the reading is right", doubt)) {
      confirmed <- read_case(case, settings[[length(settings)]])
      expect_identical(confirmed, doubtful)
      expect_no_match(toString(open_doubts(confirmed)), case$says, fixed = TRUE)
    }
  })
}

test_that("the checks see a network whatever form it came in", {
  of_names <- c("missing_names", "listed_names", "similar_names")
  for (name in c("two_modes", "one_way", "both_ways", of_names)) {
    case <- cases[[name]]
    ties <- as.array(read_case(case))
    file <- withr::local_tempfile()
    utils::write.csv(case$given[[1L]], file, row.names = FALSE)
    forms <- list(
      array = quiet_network(ties),
      tables = quiet_network(split(case$given[[1L]][1:2], case$given[[1L]]$time)),
      file = suppressWarnings(suppressMessages(read_dynamic_network(file)))
    )
    for (form in names(forms)) {
      expect_match(open_doubts(forms[[form]]), case$says, fixed = TRUE, label = paste(name, form))
    }
  }
})

test_that("a setting that would leave no links is not offered", {
  doubt <- open_doubts(quiet_network(data.frame(from = c("a", "b"), to = "NULL", time = 1:2)))
  expect_match(doubt, "code for a missing value")
  expect_identical(offered_settings(doubt), list(list(na = FALSE)))
})

test_that("clean synthetic data raise no doubt in any form", {
  withr::local_seed(1)
  for (draw in 1:30) {
    nodes <- sample(c(4, 10, 60), 1)
    rows <- sample(c(60, 400, 3000), 1)
    events <- data.frame(
      from = paste0("n", sample(nodes + 4, rows, TRUE)),
      to = paste0("n", sample(nodes + 4, rows, TRUE)),
      time = as.Date("2024-01-01") + sample(0:209, rows, TRUE)
    )
    events$time[1] <- as.Date("2024-07-28")
    net <- expect_silent(as_dynamic_network(events[events$from != events$to, ], period = "week"))
    expect_silent(as_dynamic_network(as.array(net)))
  }
})

test_that("names and times that only resemble a fault raise no doubt", {
  expect_silent(as_dynamic_network(mixed_edges(c("NA", "DE", "FR", "ZA"))))
  expect_silent(as_dynamic_network(mixed_edges(c("Congo, Republic of", "Congo", "Nan", "Na"))))
  states <- c("Serbia and Montenegro", "Serbia", "Montenegro", "Italy")
  expect_silent(as_dynamic_network(mixed_edges(states)))
  days <- as.Date("2024-01-01") + 0:74
  expect_silent(as_dynamic_network(ring_at(days[format(days, "%u") < "6"]), period = "week"))
  by_sender <- data.frame(
    from = rep(c("a", "b"), each = 12),
    to = rep(c("b", "c", "a"), each = 8),
    month = 1:12
  )
  expect_identical(open_doubts(quiet_network(by_sender)), character())
})

test_that("the real networks raise no false doubt", {
  folder <- Sys.getenv("FUSEDNET_DATA")
  skip_if_not(file.exists(file.path(folder, "senate_bills.csv")), "FUSEDNET_DATA is not set")
  studies <- new.env()
  sys.source(system.file("studies", "real-data.R", package = "fusednet"), studies)
  for (name in names(studies$real_files)) {
    doubts <- open_doubts(studies$read_real_network(name))
    # The forum's log does stop in the middle of a week.
    expect_identical(grepl("only in part", doubts), rep(TRUE, name == "uci_forum"), label = name)
  }
})
