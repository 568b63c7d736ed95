# The time that a posterior takes, from a network to a fit, on two threads.

#' On the smallest network of the part `scale`
#' @param theta0 (string) For `fit_fused_network()`.
measure_large_posterior <- function(theta0) {
  net <- fusednet::as_dynamic_network(synthetic_links(), nodes = seq_len(1e4))
  time <- system.time(fit <- fusednet::fit_fused_network(net, "ep", theta0 = theta0))
  stats::predict(fit, top = 100)
  c(seconds = time[["elapsed"]], cpu = sum(time[1:2]), lambda = fit$lambda, peak_mib = peak_mib())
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
      return(in_own_process(measure_large_posterior, list(theta0)))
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
