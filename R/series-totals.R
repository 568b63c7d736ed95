# Forecasts of a network's totals. They are made on the scale of the square root, which forecast
# best on the real networks, and for the nodes and pairs that the next period can have.

# How many links the pairs observed in each period usually hold, as a multiple of those of the next
# period's pairs; `NA` where none was observed. A link counts by how often it is there when it can
# be.
period_exposures <- function(network, observed) {
  if (length(network$absent$node) + length(network$missing$from) == 0L) {
    return(ifelse(observed > 0, 1, NA))
  }
  links <- distinct_links(network)
  stride <- ceiling(length(links$from) / series_settings$exposure_links)
  links <- take(links, seq_along(links$from) %% stride == 0L)
  within <- function(period) in_scope(links, period_scope(network, period))
  chances <- Reduce(function(sum, period) sum + within(period), which(observed > 0), 0)
  seen <- match(pair_keys(observed_links(network)), pair_keys(links))
  rates <- tabulate(seen, length(links$from)) / pmax(chances, 1)
  # Half a link keeps the ratio finite where the pairs have had none.
  usual <- function(kept) sum(rates[kept]) + 0.5
  exposures <- vapply(seq_along(observed), function(period) usual(within(period)), 0)
  replace(exposures / usual(in_scope(links, future_scope(network))), observed == 0, NA)
}

# Like `forecast_series()`, for the square root of the number of links per unit of `exposures`. It
# pools three forecasts by their `shares`: the series' own; what the links' forecasts imply; and
# that plus a forecast of its error. It also gives the `scale` of its errors, and the links
# `expected`.
# `implied`: the sum of the links' probabilities in each period and in the one forecast, where
# known.
# `used`: which of the three forecasts to pool.
forecast_count <- function(
  counts,
  exposures,
  implied,
  network,
  horizon,
  cycles,
  used = names(series_settings$count_prior)
) {
  roots <- sqrt(counts / exposures)
  periods <- length(roots)
  lead <- judged_lead(horizon, sum(!is.na(roots)))
  implied <- sqrt(implied / c(rep_len(exposures, periods), 1))
  forecasts <- rbind(implied)
  if (!identical(used, "implied")) {
    series <- rbind(roots, roots - implied[-periods - 1L])
    made <- forecast_series(series, network, horizon, cycles, lead)
    made <- cbind(made$past, made$ahead)
    forecasts <- pmax(rbind(series = made[1L, ], implied, corrected = implied + made[2L, ]), 0)
    forecasts <- forecasts[used[!is.na(forecasts[used, periods + 1L])], , drop = FALSE]
  }
  made <- list(values = rbind(roots), lead = lead, growth = sqrt(horizon / lead))
  errors <- abs(roots - t(forecasts)[-periods - 1L, , drop = FALSE])
  errors <- utils::tail(errors[!is.na(roots), , drop = FALSE], series_settings$window)
  prior <- series_settings$count_prior[colnames(errors)]
  shares <- pool_shares(lapply(asplit(errors, 2L), rbind), lead, prior)[1L, ]
  pooled <- colSums(shares[shares > 0] * forecasts[shares > 0, , drop = FALSE])
  made <- c(made, list(past = rbind(pooled[-periods - 1L]), ahead = pooled[periods + 1L]))
  scale <- max(error_scale(made), 0, na.rm = TRUE)
  # The mean of each square adds the variance, as for a normal with this mean absolute error. Far
  # ahead, errors are mostly of a trend and not of chance, so only one period's share is added.
  expected <- sum(shares * forecasts[, periods + 1L]^2) + pi / 2 * scale^2 / horizon
  c(made, list(shares = shares, scale = scale, expected = expected))
}

link_counts <- function(network) {
  tabulate(observed_links(network)$period, length(network$time))
}
