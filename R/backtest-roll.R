# Takes one model through the periods of a backtest.

# One model's forecasts of some periods, each with its scores, `seconds` and `problems`.
# `options`: its options, or the error that preparing them gave.
# `sample_seeds`: `NULL` unless the backtest is sparse.
# `plan`: from `backtest_plan()`.
roll_model <- function(
  forecast,
  options,
  periods,
  seeds,
  sample_seeds,
  network,
  plan,
  threads,
  report
) {
  options[c("horizon", "draws", "pooled", "span")] <- plan[c("horizon", "nsim", "pooled", "type")]
  options$measures <- plan$measures
  options$threads <- min(options$threads, threads)
  options$sparse <- sparse <- !is.null(sample_seeds)
  state <- NULL
  lapply(seq_along(periods), function(k) {
    past <- periods_before(network, periods[k] - plan$horizon + 1L)
    links <- if (sparse) {
      with_seed(sample_seeds[k], sparse_links(network, periods[k], isTRUE(options$tied), threads))
    } else {
      dense_links(network, periods[k])
    }
    links <- spanned_links(links, network, periods[k], plan)
    possible <- possible_forecasts(forecast, network, periods[k])
    outcome <- attempt(with_seed(seeds[k], {
      if (inherits(options, "error")) {
        stop(options)
      }
      forecast_step(possible, options, past, state, links, period_scope(network, periods[k]))
    }))
    step <- outcome$value
    state <<- step$state %||% state
    if (!is.null(report)) {
      report(k)
    }
    outcomes <- scored_outcomes(step$prob, links)
    scores <- forecast_scores(unname(outcomes), threads)
    list(
      scores = c(
        scores[, 1L],
        seconds = outcome$seconds,
        mrr = if (sparse) NA else period_rank(step$prob, links, network)
      ),
      new_scores = scores[, 2L],
      forming = scores[, 3L],
      ending = scores[, 4L],
      forecast = if (!sparse) {
        step$prob
      } else if (!is.null(step)) {
        pooled_outcomes(outcomes$scores)
      },
      sampled = !isTRUE(options$tied) && any(links$multiplicity != 1),
      networks = if (!is.null(step$batch)) {
        judge_networks(step, network, periods[k], plan, threads)
      },
      weights = judge_weights(step$weight_model, past, network, periods[k], plan, threads),
      problems = outcome$problems,
      tuned = step$tuned,
      tuning = step$tuning
    )
  })
}

# An undirected link is ranked from both of its ends.
period_rank <- function(prob, links, network) {
  if (network$kind == "undirected") {
    return(mean_reciprocal_rank(c(prob, prob), both_ways(links[c("from", "to", "tie")])))
  }
  mean_reciprocal_rank(prob, links)
}

# A model's `forecast`, without the links that cannot exist in a period. Like who is present, that
# is part of the design and no outcome.
possible_forecasts <- function(forecast, network, period) {
  function(options, past, state, links) {
    step <- forecast(options, past, state, links)
    impossible <- impossible_links(network, period)
    if (length(impossible$from) > 0L) {
      step$prob[among_links(links, impossible, network)] <- 0
      step$batch <- if (!is.null(step$batch)) {
        keep_links(step$batch, !among_links(step$batch, impossible, network))
      }
    }
    step
  }
}

# A model's step, with a `batch` of networks within the `scope` if any `draws` are wanted.
forecast_step <- function(forecast, options, past, state, links, scope) {
  scored <- links[c("from", "to")]
  if (options$draws == 0L || isTRUE(options$draws_itself)) {
    step <- forecast(options, past, state, scored)
    check_forecast(step$prob, links, past)
    if (options$span != "prob" && !isTRUE(step$spans)) {
      # A model of single periods takes them to be alike and independent.
      prob <- if (options$span == "any") 1 - step$prob else step$prob
      step$prob <- if (options$span == "any") 1 - prob^options$horizon else prob^options$horizon
    }
    return(step)
  }
  # One call gives both sets of links, so that a model is fitted once. The sample of pairs leaves
  # the random numbers as they were, so that drawing networks changes no other score.
  pairs <- withr::with_preserve_seed(candidate_pairs(past))
  candidates <- pair_links(pairs, past)
  step <- forecast(options, past, state, stack_columns(list(scored, candidates)))
  prob <- step$prob[length(scored$from) + seq_along(candidates$from)]
  step$prob <- step$prob[seq_along(scored$from)]
  check_forecast(step$prob, links, past)
  copula <- step$copula %||% list(dependence = no_dependence, shocks = 0)
  logits <- candidate_logits(prob, candidates, scope)
  # The period may have other nodes than the fit expected.
  exposure <- (expected_from(logits) + 0.5) / (copula$expected %||% expected_from(logits) + 0.5)
  step$pool <- c(copula$pool, list(exposure = exposure))
  logits[candidates$from %in% copula$nodes & candidates$to %in% copula$nodes] <- NA
  batch <- copula$batch
  if (is.null(batch) || !all(is.na(logits))) {
    last <- list(list(logits = logits, shocks = copula$shocks, correlation = 0))
    rest <- draw_paths(past, pairs, last, copula$dependence, options$draws, options$threads)
    batch <- if (is.null(batch)) rest else merge_batches(batch, rest)
  }
  model <- if (options$pooled) step$weight_model
  step$batch <- with_drawn_weights(batch, past, model, options$horizon, options$threads)
  step
}

# Evaluate code, and keep its time, its warnings and its error.
attempt <- function(code) {
  problems <- data.frame(kind = character(), message = character())
  keep <- function(kind, condition) {
    problems <<- rbind(
      problems,
      data.frame(kind = kind, message = paste(conditionMessage(condition), collapse = "\n"))
    )
    NULL
  }
  started <- Sys.time()
  value <- withCallingHandlers(
    tryCatch(code, error = function(condition) keep("error", condition)),
    warning = function(condition) {
      keep("warning", condition)
      tryInvokeRestart("muffleWarning")
    }
  )
  list(
    value = value,
    problems = unique(problems),
    seconds = as.double(Sys.time() - started, units = "secs")
  )
}

check_forecast <- function(prob, links, network) {
  bad <- which(!is.na(links$tie) & (is.na(prob) | prob < 0 | prob > 1))[1L]
  if (!is.na(bad)) {
    fail(
      "The forecast from %s to %s is %s, not a probability.",
      show_value(network$nodes[links$from[bad]]),
      show_value(network$nodes[links$to[bad]]),
      show_value(prob[bad])
    )
  }
}
