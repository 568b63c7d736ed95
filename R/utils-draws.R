# Summaries and scores of draws. Each row of a matrix has the draws of one quantity, and draws that
# are `NA` are passed over.

sort_rows <- function(draws) {
  matrix(draws[order(row(draws), draws, method = "radix")], nrow(draws), byrow = TRUE)
}

# The `mean`, the central interval from `lower` to `upper`, and the `median`, by R's default
# quantiles.
summarise_draws <- function(draws, level) {
  sorted <- sort_rows(draws)
  counts <- rowSums(!is.na(draws))
  quantile <- function(prob) {
    place <- 1 + prob * pmax(counts - 1, 0)
    at <- function(column) sorted[cbind(seq_along(place), column)]
    at(floor(place)) + place %% 1 * (at(ceiling(place)) - at(floor(place)))
  }
  data.frame(
    mean = unname(ifelse(counts > 0, rowMeans(draws, na.rm = TRUE), NA_real_)),
    lower = unname(quantile((1 - level) / 2)),
    upper = unname(quantile((1 + level) / 2)),
    median = unname(quantile(0.5))
  )
}

# The continuous ranked probability score E|X - y| - E|X - X'| / 2 (Gneiting and Raftery 2007). It
# is that of the draws themselves, or if `fair` an unbiased estimate of that of their source.
# With a column of `observed` for each of some periods, `draws` has each period's columns in turn.
crps_of_draws <- function(draws, observed, fair = FALSE) {
  score <- run_core(
    core_crps,
    draws = as.double(draws),
    observed = rep_len(as.double(observed), nrow(draws) * NCOL(observed)),
    rows = nrow(draws),
    fair = fair
  )
  `dim<-`(replace(score, is.na(score), NA), dim(observed))
}
