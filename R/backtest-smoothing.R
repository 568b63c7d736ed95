# The rival for whole networks: simple exponential smoothing of each statistic's own series, with
# its last 30 errors at the horizon as its draws. Where the calendar has a cycle, a share of the
# value one cycle earlier is first taken out. The rate and the share are those of least mean
# absolute error.

# For each of the `periods`, a matrix of statistics by draws.
smoothed_statistics <- function(network, periods, horizon, measures = NULL) {
  values <- describe_periods(network, seq_along(network$time), 1L, measures)$statistics
  values[, observed_pairs(network) == 0] <- NA
  season <- calendar_seasons(network$step)[1L]
  draws <- apply(values, 1L, smoothing_draws, periods, horizon, season, simplify = FALSE)
  lapply(seq_along(periods), function(k) do.call(rbind, lapply(draws, function(own) own[, k])))
}

# A column of draws for each of the `periods`, filled up with `NA`.
smoothing_draws <- function(values, periods, horizon, season, count = 30L) {
  grid <- expand.grid(rate = c(0.02, 0.05, 1:10 / 10), share = c(0, 0.5, 1))
  before <- c(rep(NA, max(season, 0L, na.rm = TRUE)), if (isTRUE(season >= horizon)) values)
  taken <- outer(grid$share, before[seq_along(values)])
  taken[grid$share == 0, ] <- 0
  forecasts <- cbind(NA * taken, matrix(NA, nrow(grid), horizon))
  level <- seen <- numeric(nrow(grid))
  for (period in seq_along(values)) {
    error <- values[period] - taken[, period] - level
    seen <- seen + !is.na(error)
    level <- level + ifelse(is.na(error), 0, pmax(grid$rate, 1 / seen) * error)
    forecasts[seen > 0, period + horizon] <- level[seen > 0]
  }
  forecasts <- forecasts[, seq_along(values), drop = FALSE] + taken
  vapply(periods, FUN.VALUE = numeric(count), function(period) {
    errors <- apply(forecasts, 1L, simplify = FALSE, function(own) {
      utils::tail(stats::na.omit((values - own)[seq_len(period - horizon)]), count)
    })
    usable <- !is.na(forecasts[, period]) & (grid$share == 0 | lengths(errors) >= 8L)
    losses <- vapply(errors, function(own) mean(abs(own)), 0)
    best <- c(which.min(replace(losses, !usable, NA)), 1L)[1L]
    least <- if (any(values[seq_len(period - horizon)] < 0, na.rm = TRUE)) -Inf else 0
    pmax(forecasts[best, period] + errors[[best]], least)[seq_len(count)]
  })
}
