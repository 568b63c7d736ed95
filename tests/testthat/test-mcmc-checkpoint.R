test_that("a killed run resumes to the same draws", {
  skip_on_cran()
  net <- test_network(nodes = 25)
  file <- withr::local_tempfile()
  control <- fused_control(checkpoint = file, checkpoint_every = 70)
  process <- in_new_process(
    start = callr::r_bg,
    net = net,
    control = control,
    function(net, control) {
      fit_fused_network(
        net,
        "ffbs",
        iter = 2000,
        warmup = 100,
        monitor = cbind(1, 2),
        seed = 1,
        control = control
      )
    }
  )
  wait_until(function() file.exists(file) && readRDS(file)$fit$schedule$done > 0)
  process$kill()
  run <- function(...) short_run(net, iter = 2000, warmup = 100, monitor = cbind(1, 2), ...)
  expect_refusal(run(control = control, seed = 2), "differs in seed")
  expect_message(resumed <- run(control = control), "Resuming from sweep [1-9]")
  expect_identical(resumed$chains, run()$chains)
  expect_equal(list.files(dirname(file), basename(file)), character())
})

test_that("another file is never overwritten", {
  file <- withr::local_tempfile(lines = "notes")
  expect_refusal(short_run(test_network(), control = list(checkpoint = file)), "not a checkpoint")
  expect_equal(readLines(file), "notes")
  expect_refusal(fused_control(checkpoint = file.path(file, "run.rds")), "folder that exists")
})

test_that("a checkpoint outlives a failure, and the call that resumes keeps its own arguments", {
  net <- test_network(nodes = 6, periods = 10)
  file <- withr::local_tempfile()
  fail_after_sampling <- function(code) {
    expect_s3_class(tryCatch(code, warning = identity), "fusednet_warning")
    expect_true(file.exists(file))
  }
  start <- function(...) {
    control <- list(checkpoint = file)
    fit_fused_network(net, "ffbs", iter = 40, warmup = 20, seed = 1, control = control, ...)
  }
  controls <- list(list(), list(term_periods = 3, tolerance = 1e-6))
  for (k in 1:2) {
    fail_after_sampling(start(terms = list(~memory, NULL)[[k]]))
    terms <- list(NULL, ~sender)[[k]]
    control <- c(controls[[k]], checkpoint = file)
    expect_message(resumed <- short_run(net, terms = terms, control = control), "Resuming")
    expect_identical(resumed, short_run(net, terms = terms, control = controls[[k]]))
    expect_false(file.exists(file))
  }
  fail_after_sampling(update(resumed, iter = 10, checkpoint = file))
  expect_message(longer <- quietly(update(resumed, iter = 10, checkpoint = file)), "Resuming")
  expect_identical(longer, quietly(update(resumed, iter = 10)))
})

test_that("the mode leaves a checkpoint's file alone", {
  file <- withr::local_tempfile(lines = "notes")
  expect_warning(
    fit_fused_network(test_network(), lambda = 1, control = list(checkpoint = file)),
    "Not used by the posterior mode.*`checkpoint`"
  )
  expect_true(file.exists(file))
})
