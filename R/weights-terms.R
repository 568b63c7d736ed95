# What is known of a link's weight before a period, and the past links that a model learns from.

# `what` is the subject of a sentence.
require_weights <- function(network, what) {
  if (!is_valued(network)) {
    fail(
      "%s needs weights, but the network has none.",
      what,
      remedy = "Make it from the data with `valued = TRUE`."
    )
  }
}

has_known_weights <- function(network) {
  !all(is.na(network[["weights"]]))
}

# A matrix with a row for each link, from the periods before its `period`; the links are sorted by
# that. Its first column is the end of the link's path, and the rest are the terms.
# `model`: of which `lambda` and `pooled` are read.
# `coefficients`: a matrix with a row for each of those columns, to get only the product with it.
weight_terms <- function(network, model, links, coefficients = NULL, threads = 1L) {
  if (network$kind == "undirected") {
    links[c("from", "to")] <- lower_first(links[c("from", "to")])
  }
  found <- run_core(
    core_weight_terms,
    network = core_network(network),
    link_weights = network$weights,
    links = links,
    lambda = model$lambda,
    pooled = model$pooled,
    coefficients = coefficients,
    width = NROW(coefficients),
    threads = threads
  )
  names <- if (is.null(coefficients)) found$names else colnames(coefficients)
  matrix(found$values, ncol = length(names), byrow = TRUE, dimnames = list(NULL, names))
}

# Some links, as `weight_terms()` takes them to forecast the periods after the last.
links_ahead <- function(links, network) {
  c(links[c("from", "to")], list(period = rep(length(network$time) + 1L, length(links$from))))
}

# How many known weights each period has.
known_weights <- function(network) {
  periods <- length(network$time)
  unknown <- if (anyNA(network$weights)) network$links$period[is.na(network$weights)]
  tabulate(network$links$period, periods) - tabulate(c(integer(), unknown), periods)
}

# Those periods, among the ones that have weights and could be forecast from `horizon` before.
learning_periods <- function(counts, horizon = 1L) {
  periods <- which(counts > 0L)
  periods <- rev(periods[periods >= periods[1L] + horizon])
  enough <- sum(cumsum(counts[periods]) < weight_settings$links) + 1L
  rev(utils::head(periods, max(weight_settings$periods, enough)))
}

# The links of those periods or a sample of them, with their `log_weight` and their `importance`,
# which halves over half of the window. Recent links are likelier to be taken.
learning_links <- function(network, horizon = 1L) {
  counts <- known_weights(network)
  periods <- learning_periods(counts, horizon)
  half_life <- max(length(periods), weight_settings$periods) / 2
  importance <- 0.5^((length(periods) - seq_along(periods)) / half_life)
  chance <- pmin(importance * weight_settings$most_rows / sum(importance * counts[periods]), 1)
  if (sum(counts[periods]) <= weight_settings$most_rows) {
    chance[] <- 1
  }
  rows <- lapply(seq_along(periods), function(k) {
    rows <- period_rows(network$links$period, periods[k])
    rows[evenly(rows) < chance[k] & !is.na(network$weights[rows])]
  })
  importance <- rep(importance / chance, lengths(rows))
  rows <- as.integer(unlist(rows))
  c(
    take(network$links, rows),
    list(log_weight = log(network$weights[rows]), importance = importance / mean(importance))
  )
}

as_weight <- function(log_weight, whole) {
  weight <- pmin(pmax(exp(log_weight), .Machine$double.xmin), .Machine$double.xmax)
  if (whole) pmax(round(weight), 1) else weight
}

# Multiples of the golden ratio cover 0 to 1 evenly, with no random numbers and no cycle.
evenly <- function(places) {
  (places * (sqrt(5) - 1) / 2) %% 1
}
