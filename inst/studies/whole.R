# Forecasts of whole networks: their coverage and CRPS, alone and beside btergm.

long_networks <- c(
  "manufacturing", "eu_email", "refugees", "mit_phone", "hospital", "fao_trade", "us_flights",
  "uci_forum", "manufacturing_by_day", "school", "alliances", "football"
)

#' Each statistic's coverage and CRPS ratio over the last 15 periods
#' @param net (`dynamic_network`) The network.
#' @param horizon (count) How many periods ahead.
whole_scores <- function(net, horizon) {
  models <- list(fusednet = fusednet::fused_model(terms = "auto"))
  result <- fusednet::backtest(net, models, 15L, seed = 1, horizon = horizon, nsim = 200L)
  means <- summary(result)$network_means
  means[means$model == "fusednet", -1L]
}

#' The backtest beside btergm: with and without a term for triangles, and on recent periods alone
#' @inheritParams whole_scores
whole_against_btergm <- function(net) {
  triangles <- ~ edges + mutual + gwesp(0.25, fixed = TRUE) + nodeicov("idegsqrt") +
    nodeicov("odegsqrt") + nodeocov("idegsqrt") + nodeocov("odegsqrt") + delrecip +
    memory(type = "autoregression")
  models <- list(
    fusednet = fusednet::fused_model(terms = "auto"),
    btergm = fusednet::btergm_model("independent"),
    `btergm, gwesp` = fusednet::btergm_model(
      triangles,
      nsim = 200L,
      control = ergm::control.simulate.formula(MCMC.burnin = 1e5, MCMC.interval = 1e4)
    )
  )
  result <- fusednet::backtest(net, models, 15L, seed = 1, nsim = 200L)
  recent <- list(`btergm, recent` = models$btergm)
  recent <- fusednet::backtest(utils::tail(net, 25L), recent, 15L, seed = 1, nsim = 200L)
  means <- summary(recent)$network_means
  # Only what the goodness-of-fit plot needs is kept, since the data are not ours to share.
  list(
    means = rbind(summary(result)$network_means, means[means$model == "btergm, recent", ]),
    backtest = c(result[c("distributions", "level")], list(network = list(synthetic = FALSE)))
  )
}

#' How often the 90% intervals of `forecast()` miss the next period, and whether it warned
#' @param net (`dynamic_network`) The network.
#' @param period (count) The period to forecast.
#' @param ... (any) For `forecast()`.
forecast_misses <- function(net, period, ...) {
  warned <- FALSE
  ahead <- withCallingHandlers(
    fusednet::forecast(utils::head(net, period - 1L), level = 0.9, ...),
    warning = function(condition) {
      warned <<- warned || grepl("may miss often", conditionMessage(condition))
      invokeRestart("muffleWarning")
    }
  )
  seen <- asNamespace("fusednet")$describe_periods(net, period)
  missed <- function(values, rows) mean(values < rows$lower | values > rows$upper, na.rm = TRUE)
  c(
    statistics = missed(seen$statistics, ahead$statistics),
    degrees = missed(stats::na.omit(seen$degrees), ahead$nodes),
    warned = warned
  )
}

#' Links that are independent, with lasting probabilities that differ between the nodes
#' @param nodes,periods (count) The size.
#' @param density (number) The typical probability.
steady_network <- function(nodes, periods, density) {
  activity <- stats::rnorm(nodes, sd = 0.7)
  prob <- stats::plogis(stats::qlogis(density) + outer(activity, activity, "+"))
  ties <- array(stats::rbinom(nodes^2 * periods, 1L, prob * !diag(nodes)), c(dim(prob), periods))
  fusednet::as_dynamic_network(ties, directed = TRUE, time_dim = 3)
}

whole_error_rates <- function() {
  walking <- function(...) function() fusednet::simulate_fused_network(...)
  synthetic <- list(
    `the model, 20 nodes by 30` = walking(20, 30, 8, c(-2, -2, 2)),
    `the model, 4 nodes by 30` = walking(4, 30, 8),
    `the model, 8 nodes by 300` = walking(8, 300, 12),
    `20 nodes by 3` = function() steady_network(20, 3, 0.1),
    `20 nodes by 6` = function() steady_network(20, 6, 0.1),
    `20 nodes by 13` = function() steady_network(20, 13, 0.1),
    `20 nodes by 20, density 0.97` = function() steady_network(20, 20, 0.97),
    `60 nodes by 20, density 0.002` = function() steady_network(60, 20, 0.002)
  )
  row <- function(data, misses) data.frame(data, forecasts = ncol(misses), t(rowMeans(misses)))
  drawn <- Map(paste(names(synthetic), "(synthetic)"), synthetic, f = function(data, make) {
    row(data, replicate(40L, {
      net <- make()
      forecast_misses(net, length(net$time), lambda = 3)
    }))
  })
  real <- function(name, count, label = "", ...) {
    net <- read_real_network(name)
    periods <- utils::tail(seq_along(net$time), count)
    row(paste0(name, label), vapply(periods, forecast_misses, numeric(3L), net = net, ...))
  }
  rows <- c(
    drawn,
    lapply(c("manufacturing", "eu_email", "hospital", "fao_trade"), real, 5L),
    lapply(c("enron", "colab"), real, 4L),
    lapply(c("manufacturing", "eu_email", "mit_phone"), real, 8L, ", no terms", terms = NULL)
  )
  do.call(rbind, c(unname(rows), make.row.names = FALSE))
}
