# Time and peak memory on large synthetic networks, each in a process of its own.

#' A data frame of links among pairs of uneven activity
#' @param nodes,periods,links (count) The size.
#' @param repeats (number) How often a linked pair links, on average.
synthetic_links <- function(nodes = 1e4, periods = 200, links = 5e5, repeats = 10) {
  set.seed(1)
  pairs <- links / repeats
  chosen <- if (repeats == 1) seq_len(links) else sample.int(pairs, links, TRUE, stats::rexp(pairs))
  from <- sample.int(nodes, pairs, TRUE, stats::rlnorm(nodes))
  to <- (from + sample.int(nodes - 1L, pairs, TRUE) - 1L) %% as.integer(nodes) + 1L
  back <- stats::runif(links) < 0.3
  data.frame(
    from = ifelse(back, to[chosen], from[chosen]),
    to = ifelse(back, from[chosen], to[chosen]),
    time = sample.int(periods, links, TRUE)
  )
}

#' This process's peak memory, where the system says
peak_mib <- function() {
  status <- if (file.exists("/proc/self/status")) readLines("/proc/self/status")
  as.double(gsub("\\D", "", grep("^VmHWM", status, value = TRUE)))[1L] / 1024
}

#' Calls a function in a new process that has this file's functions, on two threads
#' @param work (function) What to call.
#' @param arguments (list) Its arguments.
in_own_process <- function(work, arguments) {
  callr::r(args = list(work, arguments), function(work, arguments) {
    source(system.file("benchmarks", "scale.R", package = "fusednet"))
    loadNamespace("fusednet")
    options(fusednet.threads = 2)
    do.call(work, arguments)
  })
}

#' From a data frame to the top 100 forecasts
#' @inheritParams synthetic_links
#' @param lambda,terms (any) For `fit_fused_network()`.
measure_at_scale <- function(nodes, periods, links, repeats, lambda, terms) {
  events <- synthetic_links(nodes, periods, links, repeats)
  elapsed <- function(code) system.time(code)[["elapsed"]]
  seconds <- c(
    convert = elapsed(net <- fusednet::as_dynamic_network(events, nodes = seq_len(nodes))),
    fit = elapsed(
      fit <- suppressWarnings(fusednet::fit_fused_network(net, lambda = lambda, terms = terms))
    ),
    top = elapsed(stats::predict(fit, top = 100))
  )
  size <- c(nodes = nodes, periods = periods, links = links)
  c(size, seconds, total = sum(seconds), mib = peak_mib())
}

#' @param unit (number) The unit's seconds.
scale_table <- function(unit) {
  cases <- list(
    `lambda fixed` = list(1e4, 200, 5e5, 10, 1, NULL),
    `10 x nodes and links` = list(1e5, 200, 5e6, 10, 1, NULL),
    `10 x periods and links` = list(1e4, 2000, 5e6, 100, 1, NULL),
    `no pair links twice` = list(1e5, 200, 5e6, 1, 1, NULL),
    `the default call` = list(1e4, 200, 5e5, 10, "cv", NULL),
    `terms` = list(1e4, 200, 5e5, 10, "cv", "auto"),
    `terms, lambda fixed` = list(1e4, 200, 5e5, 10, 1, "auto"),
    `terms, 10 x nodes and links` = list(1e5, 200, 5e6, 10, "cv", "auto")
  )
  rows <- t(vapply(cases, in_own_process, numeric(8L), work = measure_at_scale))
  data.frame(case = names(cases), rows, units = rows[, "total"] / unit, row.names = NULL)
}

#' Ten periods of the smallest of those networks
#' @inheritParams scale_table
backtest_table <- function(unit) {
  measure <- function(terms) {
    net <- fusednet::as_dynamic_network(synthetic_links(), nodes = seq_len(1e4))
    models <- list(fused = fusednet::fused_model(terms = terms), rule = fusednet::baseline_model())
    time <- system.time(suppressWarnings(fusednet::backtest(net, models, seed = 1)))
    c(seconds = time[["elapsed"]], mib = peak_mib())
  }
  cases <- list(`the default call` = list(NULL), `with terms` = list("auto"))
  rows <- t(vapply(cases, in_own_process, numeric(2L), work = measure))
  data.frame(case = names(cases), rows, units = rows[, "seconds"] / unit, row.names = NULL)
}
