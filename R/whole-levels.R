# The level of a drawn period, which gives the number of links the spread of its past errors.

# Like `stage_count()`. Without terms, the errors are those of the paper's forecasts as they are.
record_count <- function(fit, record, horizon) {
  if (!is.null(fit$stage)) {
    return(stage_count(fit, horizon))
  }
  implied <- record$implied
  implied[length(implied)] <- c(rev(stats::na.omit(implied)), 0)[1L]
  forecast_count(link_counts(fit$network), record$exposures, implied, fit$network, horizon, NULL)
}

# The equally likely values of the level, for links with these `logits`.
#
# Draws with numbers of links across their predictive distribution need levels that rise with them.
# The rest of those levels' variance is what the links have by chance, and the level does not add
# it.
# `scale`: of the errors in the square root of the number of links.
spread_levels <- function(record, logits, scale, copula, seed, threads) {
  errors <- error_quantiles(whole_settings$level_draws)
  spread <- stats::var(errors)
  possible <- sum(logits > -Inf, na.rm = TRUE)
  roots <- pmin(pmax(sqrt(expected_from(logits)) + scale * errors, 0), sqrt(possible))
  forecast <- list(logits = logits, counts = roots^2, present = 2L)
  errors <- (roots - mean(roots)) / max(scale, 1e-9)
  # The thresholds allow for the level, and the level is measured against them. This settles fast.
  for (round in 1:2) {
    needed <- draw_matched(record, list(forecast), copula, length(roots), seed, threads)$levels
    line <- stats::lm.fit(cbind(1, errors), pmin(pmax(needed, -20), 20))
    variance <- max(line$coefficients[2L], 0, na.rm = TRUE)^2 - stats::var(line$residuals) / spread
    levels <- sqrt(max(variance, 0)) * error_quantiles(whole_settings$levels)
    copula$levels <- pmin(pmax(levels, -20), 20)
  }
  copula$levels
}

# The correlation of the errors of two forecasts of the number of links from the same origins. Where
# it cannot be measured, it is that of a random walk.
level_correlation <- function(step_before, step) {
  before <- step_before$count
  count <- step$count
  errors <- function(made) c(made$values - made$past, NA)[seq_along(made$values) + made$lead - 1L]
  both <- utils::tail(stats::na.omit(cbind(errors(before), errors(count))), series_settings$window)
  if (before$lead == count$lead) {
    return(before$growth / count$growth)
  }
  max(sum(both[, 1L] * both[, 2L]) / sqrt(prod(colSums(both^2))), 0, na.rm = TRUE)
}
