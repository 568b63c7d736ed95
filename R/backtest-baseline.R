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
      average_rates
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
    shrink = check_flag(shrink, "shrink")
  )
  new_model(paste("the baseline", type), forecast_by_rule, options, carries = TRUE)
}

average_rates <- c(
  0.005,
  0.01,
  0.02,
  0.035,
  0.05,
  0.075,
  0.1,
  0.15,
  0.2,
  0.3,
  0.4,
  0.5,
  0.65,
  0.8,
  0.9
)

forecast_by_rule <- function(options, past, state) {
  links <- all_links(past)
  periods <- length(past$time)
  ties_at <- function(period) observed_ties(past, links, period)
  state <- state %||% tune_rule(options, past, ties_at)
  averages <- state$averages
  for (period in setdiff(seq_len(periods), seq_len(averages$periods))) {
    averages <- add_period(averages, ties_at(period))
  }
  forecast <- rule_forecast(averages, options$type, past)
  state$averages <- averages
  list(
    prob = shrunk(forecast$prob, forecast$density, state$shrinkage),
    state = state,
    tuned = c(
      rate = if (options$type == "moving_average") averages$rate,
      shrinkage = state$shrinkage
    )
  )
}

# `averages`: weighted `sums` of each link's ties and of their `weights`, at a `rate`, over so many
#   `periods`; and the `totals` of links and of observed ties.
add_period <- function(averages, ties) {
  seen <- !is.na(ties)
  kept <- 1 - averages$rate * seen
  averages$sums <- averages$sums * kept + (seen & ties == 1L)
  averages$weights <- averages$weights * kept + seen
  averages$totals <- averages$totals + c(sum(ties[seen]), sum(seen))
  averages$periods <- averages$periods + 1L
  averages
}

rule_forecast <- function(averages, type, network) {
  density <- (averages$totals[1L] + 0.5) / (averages$totals[2L] + 1)
  prob <- pmin(replace(averages$sums / averages$weights, averages$weights == 0, density), 1)
  if (type == "popularity") {
    links <- all_links(network)
    shares <- link_matrix(prob, links, network)
    # Nodes that are still to come add to no one's degree.
    come <- seq_along(network$nodes) %in% unlist(take(links, averages$weights > 0))
    senders <- come[seq_len(nrow(shares))]
    receivers <- come[network$first_mode + seq_len(ncol(shares))]
    expected <- outer(rowSums(shares[, receivers, drop = FALSE]), colSums(shares * senders))
    total <- max(sum(shares[senders, receivers]), .Machine$double.xmin)
    prob <- -expm1(-expected[link_cells(links, network)] / total)
  }
  list(prob = prob, density = density)
}

shrunk <- function(prob, density, shrinkage) {
  prob + shrinkage * (density - prob)
}

# The best rate's `averages` and `shrinkage`.
tune_rule <- function(options, past, ties_at) {
  periods <- length(past$time)
  check_all_links(past, "Tuning a rule", "Use fewer periods or nodes.", 4 * periods + 400)
  ties <- lapply(seq_len(periods), ties_at)
  judged <- utils::tail(seq_len(periods)[-1L], default_calibration(periods))
  best <- NULL
  for (rate in options$rates) {
    averages <- list(sums = 0, weights = 0, totals = c(0, 0), periods = 0L, rate = rate)
    trials <- list()
    for (period in seq_len(periods)) {
      if (period %in% judged) {
        trials <- c(
          trials,
          list(c(rule_forecast(averages, options$type, past), list(ties = ties[[period]])))
        )
      }
      averages <- add_period(averages, ties[[period]])
    }
    tuned <- c(judge_rule(trials, options), list(averages = averages))
    if (is.null(best) || isTRUE(tuned$loss < best$loss)) best <- tuned
  }
  best
}

# `trials`: for each period, a rule's `prob` and `density` and the `ties` that followed.
judge_rule <- function(trials, options) {
  trials <- lapply(trials, function(trial) {
    trial$density <- rep(trial$density, length(trial$ties))
    take(trial, !is.na(trial$ties))
  })
  if (sum(lengths(unlist(trials, recursive = FALSE))) == 0L) {
    return(list(loss = NA_real_, shrinkage = if (options$shrink) 0.5 else 0))
  }
  all <- stack_columns(trials)
  log_loss <- function(shrinkage) {
    -sum(log(abs(1 - all$ties - shrunk(all$prob, all$density, shrinkage))))
  }
  shrinkage <- if (options$shrink) {
    stats::optimize(log_loss, c(1e-6, 0.99), tol = 1e-3)$minimum
  } else {
    0
  }
  scores <- vapply(
    trials,
    function(trial) {
      forecast_scores(shrunk(trial$prob, trial$density, shrinkage), trial$ties, 1 - trial$ties)[[
        options$metric
      ]]
    },
    0
  )
  list(loss = mean(scores, na.rm = TRUE) * score_direction(options$metric), shrinkage = shrinkage)
}
