# Scores of probability forecasts. Each forecast stands for `links` links and `blanks` non-links, so
# that a group of tied pairs is scored without being listed.

# Links and non-links found as the threshold falls through the distinct forecasts.
# `tolerance`: the relative difference within which two forecasts tie.
threshold_counts <- function(prob, links, blanks, tolerance = 0) {
  ranking <- order(prob, decreasing = TRUE, method = "radix")
  prob <- prob[ranking]
  ends <- which(c(prob[-1L], -Inf) < prob - tolerance * prob)
  list(
    links = cumsum(as.double(links[ranking]))[ends],
    blanks = cumsum(as.double(blanks[ranking]))[ends]
  )
}

# A ranking score is `NA` unless there are both links and non-links.
forecast_scores <- function(prob, links, blanks, tolerance = 0) {
  found <- threshold_counts(prob, links, blanks, tolerance)
  totals <- c(sum(links), sum(blanks))
  gained <- diff(c(0, found$links))
  # Trapezoids give each tie half credit, as midranks do.
  auc <- sum(diff(c(0, found$blanks)) * (found$links - gained / 2)) / prod(totals)
  precision <- sum((gained * found$links / (found$links + found$blanks))[gained > 0]) / totals[1L]
  # A forecast of exactly 0 or 1 would otherwise score infinity.
  bounded <- pmin(pmax(prob, 1e-15), 1 - 1e-15)
  scores <- c(
    auc = auc,
    average_precision = precision,
    log_loss = -sum(links * log(bounded) + blanks * log1p(-bounded)) / sum(totals),
    brier = sum(links * (1 - prob)^2 + blanks * prob^2) / sum(totals)
  )
  replace(scores, is.nan(scores), NA_real_)
}

score_labels <- c(
  auc = "AUC",
  average_precision = "average precision",
  log_loss = "log loss",
  brier = "Brier score"
)

# What turns a score into a loss: 1 or -1.
score_direction <- function(score) {
  if (score %in% c("log_loss", "brier")) 1 else -1
}

central_interval <- function(draws, level) {
  stats::quantile(draws, (1 + c(-level, level)) / 2, names = FALSE)
}
