# The common level of the weights, which the model of each link's weight takes out first.

# The log level of each period; `NA` where no weight is known. It is the mean amount by which the
# period's log weights exceed their links' earlier means, once those are rid of their own levels.
weight_levels <- function(network) {
  link <- pair_keys(network$links)
  link <- match(link, link)
  sums <- counts <- numeric(length(link))
  levels <- rep(NA_real_, length(network$time))
  level <- 0
  for (rows in split(seq_along(link), replace(network$links$period, is.na(network$weights), NA))) {
    own <- link[rows]
    logs <- log(network$weights[rows])
    excess <- stats::na.omit(logs - sums[own] / counts[own] - level)
    level <- level + sum(excess) / (length(excess) + weight_settings$level_prior)
    sums[own] <- sums[own] + logs - level
    counts[own] <- counts[own] + 1
    levels[network$links$period[rows[1L]]] <- level
  }
  levels
}

without_levels <- function(network, levels) {
  weights <- log(network$weights) - levels[network$links$period]
  replace(network, "weights", list(as_weight(weights, FALSE)))
}

# The `network` without its levels; the forecast of the level `horizon` ahead, `from` the periods
# before each period and before the next; and the `scale` of its errors.
forecast_weight_level <- function(network, model, horizon) {
  periods <- length(network$time)
  # Fits saved by version 0.3.0 or earlier keep their one-step forecasts, which had no level.
  if (horizon == 1L && is.null(model$levelled)) {
    return(list(network = network, from = numeric(periods + 1L), scale = 0))
  }
  levels <- weight_levels(network)
  made <- forecast_series(levels, network, horizon, series_cycles(levels, network))
  from <- c(made$past[seq_len(periods) + made$lead - 1L], made$ahead)
  list(
    network = without_levels(network, levels),
    from = data.table::nafill(data.table::nafill(from, "locf"), fill = 0),
    scale = max(error_scale(made, by_size = FALSE), 0, na.rm = TRUE)
  )
}
