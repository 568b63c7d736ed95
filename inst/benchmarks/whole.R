# The cost of forecasting whole networks.

#' The call that users type, on a real network and on a large synthetic one
#' @param net (`dynamic_network`) The manufacturing e-mails.
forecast_times <- function(net) {
  terms <- list(terms = fusednet::fused_model(terms = "auto"))
  large <- vapply(c(1L, 4L), FUN.VALUE = c(0, 0), function(h) {
    in_own_process(arguments = list(h), function(h) {
      net <- fusednet::as_dynamic_network(synthetic_links(), nodes = seq_len(1e4))
      c(system.time(suppressWarnings(fusednet::forecast(net, h)))[["elapsed"]], peak_mib())
    })
  })
  colnames(large) <- paste0("forecast(net", c("", ", h = 4"), "), 10,000 synthetic nodes")
  tasks <- list(
    `fit with terms` = function() fusednet::fit_fused_network(net, terms = "auto"),
    `forecast(net)` = function() fusednet::forecast(net),
    `forecast(net, h = 6)` = function() fusednet::forecast(net, 6),
    `forecast(net, h = 12)` = function() fusednet::forecast(net, 12),
    `ten-period backtest with terms` = function() fusednet::backtest(net, terms)
  )
  # The tasks take turns, so that a slow spell of the machine does not distort their ratios.
  seconds <- apply(replicate(5L, vapply(tasks, seconds_of, 0)), 1L, stats::median)
  rows <- in_units(c(seconds, large[1L, ]))
  cbind(
    rows,
    fits = c(seconds / seconds[1L], NA, NA),
    mib = c(NA * seconds, large[2L, ]),
    row.names = NULL
  )
}

#' One more draw, on one thread. btergm's chain is thinned until the numbers of links of successive
#' draws have a correlation below 0.1.
#' @inheritParams forecast_times
draw_against_btergm <- function(net) {
  fit <- fusednet::fit_fused_network(net, terms = "auto")
  drawing <- function(nsim) {
    seconds_of(function() stats::simulate(fit, nsim, seed = 1, horizon = 1, threads = 1), 3L)
  }
  ours <- (drawing(4001L) - drawing(1L)) / 4000
  internal <- asNamespace("fusednet")
  options <- internal$prepare_btergm(fusednet::btergm_model("independent")$options, net)
  data <- internal$btergm_data(options, utils::tail(net, 10L))
  theirs <- suppressWarnings(btergm::btergm(data$training, R = 1, verbose = FALSE))
  chain <- function(nsim, interval) {
    ergm::simulate_formula(
      data$ahead,
      nsim = nsim,
      coef = unname(internal$in_ergm_order(theirs@coef, data$ahead)),
      output = "stats",
      control = ergm::control.simulate.formula(MCMC.burnin = 1e5, MCMC.interval = interval)
    )[, 1L]
  }
  likeness <- stats::acf(chain(20000L, 2000L), 1000L, plot = FALSE)$acf
  interval <- 2000L * (which(likeness < 0.1)[1L] - 1L)
  elapsed <- function(nsim) seconds_of(function() chain(nsim, interval))
  btergm <- (elapsed(102L) - elapsed(2L)) / 100
  data.frame(ours, btergm, interval, ratio = btergm / ours)
}
