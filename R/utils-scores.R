# Scores of probability forecasts. In a set of *outcomes*, each `prob` stands for `links` links and
# `blanks` non-links, so that a group of tied pairs is scored without being listed.

# The links and non-links found as the threshold falls through each distinct `prob`.
threshold_counts <- function(outcomes) {
  ranking <- order(outcomes$prob, decreasing = TRUE, method = "radix")
  prob <- outcomes$prob[ranking]
  ends <- which(c(prob[-1L], -Inf) < prob)
  found <- lapply(outcomes[c("links", "blanks")], function(x) cumsum(as.double(x[ranking]))[ends])
  c(list(prob = prob[ends]), found)
}

# The same outcomes with equal forecasts pooled, from the lowest.
distinct_outcomes <- function(outcomes) {
  found <- threshold_counts(outcomes)
  found[-1L] <- lapply(found[-1L], function(count) diff(c(0, count)))
  lapply(found, rev)
}

# A column of scores for each set of outcomes. Without links, or non-links, some are `NA`.
# `tolerance`: the relative difference within which two forecasts tie.
forecast_scores <- function(sets, threads = 1L, tolerance = 0) {
  sets <- lapply(sets, function(set) lapply(set[c("prob", "links", "blanks")], as.double))
  scores <- run_core(core_scores, sets = sets, tolerance = tolerance, threads = threads)
  matrix(replace(scores, is.nan(scores), NA_real_), 4L, dimnames = list(names(score_labels), NULL))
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

# The mean reciprocal rank of some `links`, each among its sender's links that are not there. Ties
# take the mid-rank. `NA` if there is no link.
mean_reciprocal_rank <- function(prob, links) {
  if (length(prob) == 0L) {
    return(NA_real_)
  }
  kept <- which(!is.na(links$tie))
  kept <- kept[order(links$from[kept], -prob[kept], method = "radix")]
  linked <- links$tie[kept] == 1L
  before <- cumsum(!linked) - !linked
  tied <- data.table::rleid(links$from[kept], prob[kept])
  at_start <- function(group) before[match(group, group)]
  ranks <- 1 +
    at_start(tied) -
    at_start(links$from[kept]) +
    tabulate(tied[!linked], length(kept))[tied] / 2
  if (any(linked)) mean(1 / ranks[linked]) else NA_real_
}
