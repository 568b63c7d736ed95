# Scores a backtest's forecasts of the weights, beside two simple rules.

# The rows of a period's links whose weights are known.
weighed_rows <- function(network, period) {
  rows <- period_rows(network$links$period, period)
  rows[!is.na(network$weights[rows])]
}

# The scores of a fit's `model` of the weights, from the `past`; `NULL` if it has nothing to score.
judge_weights <- function(model, past, network, period, plan, threads) {
  rows <- if (!is.null(model) && has_known_weights(past)) weighed_rows(network, period)
  if (length(rows) == 0L) {
    return(NULL)
  }
  errors <- weight_errors(past, model, plan$horizon, threads)
  links <- links_ahead(take(network$links, rows), past)
  forecasts <- weight_forecasts(model, errors, links, threads)
  bounds <- weight_intervals(forecasts, errors, model, plan$level)
  weights <- network$weights[rows]
  data.frame(
    period,
    links = length(rows),
    log_error = mean(abs(log(weights) - log(median_weights(forecasts, errors, model)))),
    coverage = mean(weights >= bounds[, "lower"] & weights <= bounds[, "upper"])
  )
}

# `judged`: from `judge_weights()`, in the order of the backtest's scores.
with_weight_scores <- function(backtest, judged, plan) {
  network <- backtest$network
  if (!has_known_weights(network)) {
    return(backtest)
  }
  rules <- judge_weight_rules(network, backtest$periods, plan$horizon)
  if (is.null(rules)) {
    return(backtest)
  }
  kept <- lengths(judged) > 0L
  models <- Map(data.frame, model = backtest$scores$model[kept], judged[kept])
  backtest$weight_scores <- stack_frames(c(models, list(rules)))
  backtest$level <- plan$level
  backtest
}

# The average's rate and prior are tuned on the last ten periods behind the first forecast.
judge_weight_rules <- function(network, periods, horizon) {
  counts <- known_weights(network)
  usable <- which(counts > 0L & seq_along(counts) >= which.max(counts > 0L) + horizon)
  tuning <- utils::tail(usable[usable <= periods[1L] - horizon], 10L)
  periods <- intersect(periods, usable)
  if (length(periods) == 0L) {
    return(NULL)
  }
  errors <- average_weight_errors(network, c(tuning, periods), horizon)
  best <- which.min(colSums(errors[seq_along(tuning), , drop = FALSE]))
  data.frame(
    model = rep(unname(weight_rules), each = length(periods)),
    period = periods,
    links = counts[periods],
    log_error = c(errors[length(tuning) + seq_along(periods), c(1L, best)]),
    coverage = NA_real_
  )
}

# The mean absolute error of the moving average of each link's log weights, with a row for each of
# the `periods` and a column for each prior's rates in turn. The first is the last weight.
average_weight_errors <- function(network, periods, horizon) {
  errors <- run_core(
    core_average_weight_errors,
    network = core_network(network),
    link_weights = network$weights,
    periods = periods,
    horizon = horizon,
    rates = c(1, backtest_constants$rates),
    priors = backtest_constants$weight_priors,
    firsts = backtest_constants$first_weights
  )
  matrix(errors, length(periods), byrow = TRUE)
}

# Each model's mean error over the periods, and its coverage of all their links.
weight_means <- function(scores) {
  rows <- lapply(split(scores, factor(scores$model, unique(scores$model))), function(own) {
    data.frame(
      model = own$model[1L],
      periods = nrow(own),
      log_error = mean(own$log_error),
      coverage = stats::weighted.mean(own$coverage, own$links)
    )
  })
  stack_frames(rows)
}

print_weight_means <- function(means, level) {
  title <- "Weights: mean absolute error of the log, and coverage of %s%% intervals"
  print_section(sprintf(title, 100 * level), means)
}
