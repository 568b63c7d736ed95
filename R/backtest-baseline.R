#' Simple forecasting rules, for a backtest
#'
#' Every rule skips the periods in which a pair is not observed. Tuning uses one-step forecasts of
#' the last 10 periods before the holdout, or of the last third of a shorter series.
#'
#' @param type (string) The rule.
#'   * `"moving_average"`: an exponentially weighted average of the link's past.
#'   * `"last"`: the link's last state.
#'   * `"frequency"`: the share of past periods with the link.
#'   * `"popularity"`: from the product of the sender's and the receiver's mean degree.
#' @param rate (number or `NULL`) The moving average's weight on the newest period, below 1. By
#'   default it is tuned.
#' @param metric (string) What the rate is tuned for: `"auc"`, `"average_precision"`, `"log_loss"`
#'   or `"brier"`.
#' @param shrink (flag) Whether to pull the forecasts toward the overall density, by an amount tuned
#'   for log loss. That keeps their ranking, and spares them the log loss of forecasting 0 or 1.
#' @return A model for [backtest()].
#' @examples
#' net <- simulate_fused_network(8, 40, lambda = 4, seed = 1)
#' backtest(net, list(last = baseline_model("last"), average = baseline_model()), holdout = 3)
#' @export
baseline_model <- function(type = "moving_average", rate = NULL, metric = "auc", shrink = TRUE) {
  check_choice(type, "type", c("moving_average", "last", "frequency", "popularity"))
  if (!is.null(rate) && type != "moving_average") {
    fail("`rate` applies to the moving average, not to %s.", show_value(type))
  }
  # The other rules are averages too: one that forgets at once, and one that never does.
  rates <- switch(
    type,
    moving_average = if (is.null(rate)) {
      backtest_constants$rates
    } else {
      check_number(rate, "rate", above = 0, below = 1)
    },
    last = 1,
    0
  )
  options <- list(
    type = type,
    rates = rates,
    metric = check_choice(metric, "metric", names(score_labels)),
    shrink = check_flag(shrink, "shrink"),
    tied = type != "popularity"
  )
  new_model(paste("the baseline", type), forecast_by_rule, options, carries = TRUE)
}

forecast_by_rule <- function(options, past, state, links) {
  table <- tabulate_network(past, "ordered", options$threads)
  state <- state %||% tune_rule(options, past, table)
  forecast <- rule_forecaster(options, past, table, length(past$time), links)(state$rate)
  list(
    prob = shrunk(forecast, state$shrinkage),
    state = state,
    tuned = c(rate = if (options$type == "moving_average") state$rate, shrinkage = state$shrinkage)
  )
}

# A function of the rate that gives the links' `prob` and the `density`, from the first periods.
rule_forecaster <- function(options, network, table, periods, links) {
  directed <- network$kind == "directed"
  counts <- rowSums(table$state_counts[, seq_len(periods), drop = FALSE])
  density <- (sum(counts * c(0, 1, 1, 2)) + 0.5) / (sum(counts) * (1 + directed) + 1)
  if (options$type == "popularity") {
    listed <- both_ways(table$pairs[c("from", "to")])
    shares <- look_up_average(listed, network, table, periods, options$threads)(0, 0)
    prob <- popularity(links, listed, shares, density, slice_periods(network, 1L, periods))
    return(function(rate) list(prob = prob, density = density))
  }
  average <- look_up_average(links, network, table, periods, options$threads)
  function(rate) list(prob = average(rate, density), density = density)
}

# A function of the rate, and of the value for a link that has never been observed.
look_up_average <- function(links, network, table, periods, threads) {
  size <- 2L * length(table$multiplicity)
  own <- matrix(seq_len(size), 2L)[c(1L, 1L + (network$kind == "directed")), , drop = FALSE]
  quiet <- matrix(size + rep(1:2, c(2L, 2L * periods)), 2L)
  places <- forecast_table(table$pairs, own, list(shared = 0:periods), quiet, periods)
  place <- look_up_links(places, links, network)
  function(rate, unobserved) {
    averages <- run_core(
      core_averages,
      histories = table$histories,
      periods = periods,
      rate = rate,
      threads = threads
    )
    pmin(c(replace(averages, is.nan(averages), unobserved), unobserved, 0), 1)[place]
  }
}

# `shares` are of the periods in which each of the `listed` links was seen. A node that is still to
# come adds to no one's degree, and is expected to have the usual one.
popularity <- function(links, listed, shares, density, network) {
  come <- arrivals(network) <= length(network$time)
  if (network$kind == "two-mode") {
    shares <- shares * (listed$from < listed$to)
  }
  degree <- function(ends, others) {
    sums <- numeric(length(come))
    sums[sort(unique(ends))] <- rowsum(shares, ends)
    replace(sums, !come, density * sum(come[others]))
  }
  sent <- degree(listed$from, network$first_mode + seq_len(dim(network)[2L]))
  received <- degree(listed$to, seq_len(dim(network)[1L]))
  -expm1(-sent[links$from] * received[links$to] / max(sum(shares), .Machine$double.xmin))
}

shrunk <- function(forecast, shrinkage) {
  forecast$prob + shrinkage * (forecast$density - forecast$prob)
}

# The best `rate` and its `shrinkage`.
tune_rule <- function(options, past, table) {
  periods <- length(past$time)
  judged <- utils::tail(seq_len(periods)[-1L], default_calibration(periods))
  judged <- judged[colSums(table$state_counts)[judged] > 0]
  if (length(judged) == 0L) {
    return(list(rate = options$rates[1L], shrinkage = if (options$shrink) 0.5 else 0))
  }
  links <- lapply(judged, sparse_links, network = past, tied = options$tied, options$threads)
  forecasters <- Map(rule_forecaster, list(options), list(past), list(table), judged - 1L, links)
  counts <- lapply(links, function(links) {
    outcomes_of(links$multiplicity, links)[c("links", "blanks")]
  })
  trials_at <- function(rate) {
    Map(function(forecaster, counts) c(forecaster(rate), counts), forecasters, counts)
  }
  # Shrinking keeps the ranking, so a rate that is judged by ranking needs none of its own.
  ranks <- score_direction(options$metric) < 0
  loss <- function(rate) {
    trials <- trials_at(rate)
    shrinkage <- if (ranks) 0.1 * options$shrink else best_shrinkage(trials, options)
    sets <- lapply(trials, function(trial) replace(trial, "prob", list(shrunk(trial, shrinkage))))
    scores <- forecast_scores(sets, options$threads)[options$metric, ]
    mean(scores, na.rm = TRUE) * score_direction(options$metric)
  }
  best <- if (length(options$rates) > 1L) which.min(vapply(options$rates, loss, 0))
  rate <- options$rates[max(best, 1L)]
  list(rate = rate, shrinkage = best_shrinkage(trials_at(rate), options))
}

# `trials`: for each period, a rule's outcomes and its `density`.
best_shrinkage <- function(trials, options) {
  if (!options$shrink) {
    return(0)
  }
  trials <- lapply(trials, function(trial) c(distinct_outcomes(trial), trial["density"]))
  log_loss <- function(shrinkage) {
    of_trial <- function(trial) {
      prob <- shrunk(trial, shrinkage)
      -sum(trial$links * log(prob), trial$blanks * log1p(-prob))
    }
    sum(vapply(trials, of_trial, 0))
  }
  stats::optimize(log_loss, c(1e-6, 0.99), tol = 1e-3)$minimum
}
