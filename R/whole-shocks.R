# The shock of a drawn period, which gives the number of links the spread of its past errors.

# Like `count_ahead()`. Without terms, the errors are those of the paper's forecasts as they are,
# which hardly change with the horizon.
record_count <- function(outlook, record, horizon) {
  fit <- outlook$fit
  if (!is.null(fit$stage)) {
    return(count_ahead(outlook, horizon))
  }
  known <- c(0, stats::na.omit(record$implied))
  lead <- judged_lead(horizon, length(record$periods))
  implied <- c(c(rep(NA, lead - 1L), record$implied)[seq_along(fit$observed)], known[length(known)])
  counts <- link_counts(fit$network)
  count <- forecast_count(counts, record$exposures, implied, fit$network, lead, NULL, "implied")
  growth <- sqrt(horizon / lead)
  replace(count, c("growth", "scale"), list(growth, growth * count$scale))
}

# The equally likely values of the shock, for links with these `logits`.
#
# Draws with numbers of links across their predictive distribution need shocks that rise with them.
# The rest of those shocks' variance is what the links have by chance, and the shock does not add
# it.
# `scale`: of the errors in the square root of the number of links.
spread_shocks <- function(record, logits, scale, copula, seed, threads) {
  errors <- error_quantiles(whole_settings$shock_draws)
  spread <- stats::var(errors)
  possible <- sum(logits > -Inf, na.rm = TRUE)
  roots <- pmin(pmax(sqrt(expected_from(logits)) + scale * errors, 0), sqrt(possible))
  forecast <- list(logits = logits, counts = roots^2, present = 2L)
  errors <- (roots - mean(roots)) / max(scale, 1e-9)
  # The thresholds allow for the shock, and the shock is measured against them. This settles fast.
  for (round in 1:2) {
    needed <- draw_matched(record, list(forecast), copula, length(roots), seed, threads)$shocks
    line <- stats::lm.fit(cbind(1, errors), pmin(pmax(needed, -20), 20))
    variance <- max(line$coefficients[2L], 0, na.rm = TRUE)^2 - stats::var(line$residuals) / spread
    shocks <- sqrt(max(variance, 0)) * error_quantiles(ahead_settings$errors)
    copula$shocks <- pmin(pmax(shocks, -20), 20)
  }
  copula$shocks
}
