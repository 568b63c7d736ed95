# The one forecaster of a series, which serves the number of links, the level of the weights, each
# statistic and the anomalies. vignette("methods") has the equations. The smoothers are in the core.

series_settings <- list(
  # A forecast is judged by its last 24 errors. For its interval they count for half after 6
  # periods, to follow a network that calms down, and older ones would have a sixteenth of the
  # weight. A test or a choice between forecasts needs a steadier view.
  window = 24L,
  half_life = c(spread = 6, steady = 15),
  # An error counts as at most so many times the mean, so that one shock does not widen every
  # interval, nor hide the next.
  largest_error = c(spread = 3, steady = 2),
  # Errors on the real networks have tails like those of Student's t with 3 degrees of freedom.
  freedom = 3,
  # Of the three forecasts of the number of links, the series starts with as much weight as the two
  # from the links together. The corrected one is the noisiest after a shock.
  count_prior = c(series = 3, implied = 2, corrected = 1),
  # This many links give the share that is observed to about 1%.
  exposure_links = 20000
)

# Forecasts each row of `values`, which has a column for each period and `NA` where one is missing.
# Gives the `values`; their `past` forecasts, each made `lead` periods before; the forecasts `ahead`
# of the period `horizon` after the last; and how much the errors' size grows from `lead` to that.
# `cycles`: the lengths of season to try, on the calendar of the `network`.
forecast_series <- function(values, network, horizon, cycles, lead = NULL, threads = 1L) {
  values <- rbind(values, deparse.level = 0L)
  periods <- ncol(values)
  lead <- lead %||% judged_lead(horizon, sum(colSums(!is.na(values)) > 0))
  season <- function(length) {
    phases <- cycle_phases(network, c(seq_len(periods), periods + as.double(horizon)), length)
    list(length = length, phases = phases)
  }
  made <- run_core(
    core_forecast_series,
    values = as.double(t(values)),
    periods = periods,
    seasons = lapply(cycles, season),
    lead = lead,
    horizon = horizon,
    threads = min(threads, nrow(values))
  )
  made <- matrix(made, ncol = periods + 1L, byrow = TRUE)
  list(
    values = values,
    past = made[, seq_len(periods), drop = FALSE],
    ahead = made[, periods + 1L],
    lead = lead,
    growth = sqrt(horizon / lead)
  )
}

# Errors are measured at most a third of the known `periods` ahead, which leaves enough of them.
judged_lead <- function(horizon, periods) {
  max(min(horizon, periods %/% 3L), 1L)
}

recent_weights <- function(count, use = "spread") {
  0.5^((count - seq_len(count)) / series_settings$half_life[[use]])
}

# The `periods` whose errors describe a forecast, and those `errors`. The first forecasts looked
# further ahead than they had seen, unlike today's, so they are left out.
recent_errors <- function(made) {
  errors <- made$values - made$past
  periods <- which(colSums(!is.na(errors)) > 0)
  count <- max(length(periods) - (made$lead %||% 1L) + 1L, length(periods) %/% 2L, 1L)
  periods <- utils::tail(periods, min(count, series_settings$window))
  list(periods = periods, errors = errors[, periods, drop = FALSE])
}

# The typical absolute error of each series' forecast `ahead`, as Huber's (1964) estimate of scale;
# `NaN` if there has been none.
# `by_size`: whether the series are square roots of totals. A past error then counts by the ratio of
#   the two totals that were forecast, so that quiet nights do not set the spread of busy days.
error_scale <- function(made, by_size = TRUE, use = "spread") {
  recent <- recent_errors(made)
  sizes <- abs(recent$errors)
  weights <- recent_weights(ncol(sizes), use)[col(sizes)] * !is.na(sizes)
  if (by_size) {
    # The trace keeps a weight for a forecast of nothing.
    trace <- 0.01 * rowMeans(made$values, na.rm = TRUE) + 1e-100
    ratios <- (pmax(made$past[, recent$periods], 0) + trace) / (pmax(made$ahead, 0) + trace)
    weights <- weights * pmin(ratios, 1 / ratios)^2
  }
  average <- function(sizes) rowSums(weights * sizes, na.rm = TRUE) / rowSums(weights, na.rm = TRUE)
  scale <- average(sizes)
  # A few steps settle it, and leave some scale to a series that seldom changes.
  for (step in 1:4) {
    scale <- average(pmin(sizes, series_settings$largest_error[[use]] * scale))
  }
  scale * made$growth
}

# Equally likely errors, in units of their scale.
error_quantiles <- function(count) {
  stats::qt((seq_len(count) - 0.5) / count, series_settings$freedom)
}

# The shares of some forecasts in their pool, with a row for each series. They follow the recent
# losses as the smoothers' weights do, but half as firmly, since a fit's past forecasts are not
# wholly out of sample. Until the forecasts can be compared, the first has it all.
# `losses`: for each forecast, a matrix of series by periods.
pool_shares <- function(losses, lead, prior = 1) {
  judged <- !is.na(Reduce(`+`, losses))
  weights <- recent_weights(ncol(judged), "steady")[col(judged)] * judged
  totals <- lapply(losses, function(loss) rowSums(weights * loss, na.rm = TRUE) + 1e-200)
  shares <- (do.call(pmin, totals) / do.call(cbind, totals))^(rowSums(weights) / sqrt(lead) / 2)
  shares[rowSums(judged) == 0, -1L] <- 0
  proportions(t(t(shares) * prior), 1L)
}
