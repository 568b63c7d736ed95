test_that("the study gathers what its separate steps give", {
  withr::local_pdf(NULL)
  net <- simulate_trading_network(12, 40, links = 40, change = 20, seed = 1)
  sampler <- fused_model(method = "ffbs", iter = 20, warmup = 20)
  study <- quietly(paper_protocol(net, c(0.5, 2, 5), holdout = 3, sampler, tergm = NULL, seed = 1))
  alone <- quietly(backtest(net, list(cv = fused_model(lambda = c(0.5, 2, 5))), holdout = 3))
  expect_equal(study$lambda[["cv"]], alone$tuned$cv[["lambda"]])
  expect_equal(study$scores$log_loss[1:3], alone$scores$log_loss)
  expect_equal(study$means$model, c("Bregman-CV", "Bregman-BIC", "FFBS"))
  expect_equal(study$changes, change_points(fit_fused_network(net, lambda = study$lambda[["cv"]])))
  expect_output(print(study), "synthetic")
  for (type in c("auc", "cv", "bic", "roc", "clustering", "changes")) {
    expect_match(plot(study, type)$labels$title, "synthetic")
  }
})

test_that("a study prints, with the curves of a fit to the periods before the holdout", {
  net <- simulate_trading_network(12, 30, links = 40, change = 15, seed = 1)
  grid <- c(0.2, 1, 3, 9)
  study <- quietly(paper_protocol(net, grid, holdout = 2, sampler = NULL, tergm = NULL))
  expect_equal(study$tuning$cv, quietly(fit_fused_network(head(net, 28), lambda = grid))$tuning)
  expect_snapshot(timeless(study, "means"))
})

test_that("the NYMEX page runs on a file of the published size, and refuses another", {
  skip_on_cran()
  skip_if_not_installed("rmarkdown")
  skip_if_not(rmarkdown::pandoc_available(), "pandoc is not installed")
  sources <- c(test_path("..", "..", "vignettes"), system.file("doc", package = "fusednet"))
  sources <- Find(function(folder) file.exists(file.path(folder, "nymex.Rmd")), sources)
  skip_if(is.null(sources), "the vignettes are not installed")
  folder <- withr::local_tempdir()
  file.copy(file.path(sources, c("nymex.Rmd", "setup.R")), folder)
  net <- simulate_trading_network(links = 826, cohesion = c(2.5, 2.5), seed = 2)
  links <- as.data.frame(net)[1:3]
  # The synthetic network has about the published number of links; the page wants it exactly.
  absent <- expand.grid(from = 1:71, to = 1:71, time = 1:10)
  links <- head(unique(rbind(links, absent[absent$from != absent$to, ])), 826 * 201)
  files <- file.path(folder, c("whole.csv", "short.csv"))
  write.csv(links, files[1], row.names = FALSE)
  write.csv(links[links$time < 9, ], files[2], row.names = FALSE)
  pages <- in_new_process(folder = folder, files = files, function(folder, files) {
    protocol <- list(grid = c(2, 4), holdout = 2, sampler = NULL, tergm = NULL)
    lapply(files, function(file) {
      own <- list(file = file, protocol = protocol)
      tryCatch(
        readLines(rmarkdown::render(file.path(folder, "nymex.Rmd"), params = own, quiet = TRUE)),
        error = conditionMessage
      )
    })
  })
  expect_match(paste(pages[[1]], collapse = " "), "On your file, .* change is in week [0-9]")
  expect_match(pages[[2]], "does not match the published facts")
})
