# The time that a posterior takes, from a network to a fit, on two threads.

#' Runs in a process of its own, on the smallest network of the part `scale`
#' @param make (function) Gives that network's links.
#' @param theta0 (string) For `fit_fused_network()`.
measure_large_posterior <- function(make, theta0) {
  net <- fusednet::as_dynamic_network(make(), nodes = seq_len(1e4))
  time <- system.time(fit <- fusednet::fit_fused_network(net, "ep", theta0 = theta0, threads = 2))
  stats::predict(fit, top = 100)
  status <- if (file.exists("/proc/self/status")) readLines("/proc/self/status")
  peak <- as.double(gsub("\\D", "", grep("^VmHWM", status, value = TRUE)))[1L] / 1024
  c(seconds = time[["elapsed"]], cpu = sum(time[1:2]), lambda = fit$lambda, peak_mib = peak)
}

#' 10,000 nodes by 200 periods, with 500,000 links among 50,000 pairs
large_links <- function() {
  set.seed(1)
  chosen <- sample.int(5e4, 5e5, TRUE, stats::rexp(5e4))
  first <- sample.int(1e4, 5e4, TRUE, stats::rlnorm(1e4))
  ends <- cbind(first, (first + sample.int(9999L, 5e4, TRUE) - 1L) %% 10000L + 1L)
  side <- 1L + (stats::runif(5e5) < 0.3)
  data.frame(
    from = ends[cbind(chosen, side)],
    to = ends[cbind(chosen, 3L - side)],
    time = sample.int(200L, 5e5, TRUE)
  )
}

#' Expectation propagation with lambda estimated
#' @param networks (named list) The networks, apart from the large one.
#' @param unit (number) The unit's seconds.
ep_times <- function(networks, unit) {
  measure <- function(net, theta0) {
    runs <- replicate(5L, {
      gc()
      time <- system.time(fit <- fit_fused_network(net, "ep", theta0 = theta0, threads = 2))
      c(seconds = time[["elapsed"]], cpu = sum(time[1:2]), lambda = fit$lambda, peak_mib = NA)
    })
    apply(runs, 1L, stats::median)
  }
  large <- "10,000 nodes (synthetic)"
  rows <- expand.grid(
    theta0 = c("empirical", "hierarchical"),
    network = c(names(networks), large),
    stringsAsFactors = FALSE
  )
  figures <- mapply(rows$network, rows$theta0, USE.NAMES = FALSE, FUN = function(name, theta0) {
    if (name == large) {
      return(callr::r(measure_large_posterior, list(large_links, theta0)))
    }
    measure(networks[[name]], theta0)
  })
  cbind(rows[2:1], t(figures), units = figures["seconds", ] / unit)
}

#' FFBS at its defaults, warm-up included. `rate` is the effective draws of lambda in a unit.
#' @param net (`dynamic_network`) The network.
#' @param fixed (number) A lambda to fix.
#' @inheritParams ep_times
ffbs_times <- function(net, fixed, unit) {
  rows <- lapply(list(sampled = NULL, fixed = fixed), function(lambda) {
    time <- system.time(
      fit <- suppressWarnings(fit_fused_network(net, "ffbs", lambda, threads = 2, seed = 1))
    )
    rows <- suppressWarnings(summary(fit))$diagnostics
    ess <- rows$ess[match("lambda", rows$variable)]
    units <- time[["elapsed"]] / unit
    data.frame(seconds = time[["elapsed"]], cpu = sum(time[1:2]), units, ess, rate = ess / units)
  })
  cbind(lambda = names(rows), do.call(rbind, unname(rows)))
}
