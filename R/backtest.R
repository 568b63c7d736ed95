#' Compare forecasts on the last periods
#'
#' Each model forecasts each of the last `holdout` periods from the periods before it alone, and all
#' are scored on the same links: those of the pairs observed in that period. Whatever a model tunes,
#' it tunes once, on the periods before the holdout.
#'
#' A node that has not yet been present is unknown to the models, with its attributes. In an edge
#' list without `nodes`, that includes a node whose first link is in the holdout. A
#' [dynamic_network] declares its nodes present unless they are marked absent, so give it `join`
#' times if they were not all known from the start.
#'
#' A model that fails is reported and gets `NA` scores, and the others go on. Under a
#' [future::plan()] the models run on the workers, and so do the separate periods of btergm and of
#' your own functions; the scores do not change.
#'
#' AUC gives a tie half credit. Average precision sums, over the distinct forecasts, the precision
#' times the gain in recall. Both are `NA` in a period without links, and AUC also in one without
#' non-links. Log loss is in nats per link, with forecasts kept 1e-15 away from 0 and 1.
#'
#' @inheritParams fit_fused_network
#' @param models (named list) Each is a [fused_model()], a [baseline_model()], a [btergm_model()] or
#'   your own function. A function takes the [dynamic_network] so far and returns a matrix of
#'   probabilities for the next period, like [predict()][predict.fused_fit].
#' @param holdout (count) How many of the last periods to forecast.
#' @return A `fused_backtest`. `$scores` is a data frame of `model`, `period`, `auc`,
#'   `average_precision`, `log_loss`, `brier` and `seconds`; a model's first `seconds` include its
#'   tuning. `$forecasts` has an array of senders by receivers by periods for each model.
#'   `$problems` lists the errors and warnings, `$tuned` what each model chose, and `$tuning` a
#'   fused model's `$tuning`, with its curve.
#' @seealso [summary.fused_backtest()] and [plot.fused_backtest()].
#' @examples
#' net <- simulate_trading_network(15, 40, links = 50, change = 15, seed = 1)
#' result <- backtest(net, holdout = 5, models = list(
#'   fused = fused_model(),
#'   average = baseline_model("moving_average"),
#'   own = function(past) apply(as.array(past), 1:2, mean)
#' ))
#' summary(result)
#' plot(result)
#' @export
backtest <- function(
  x,
  models = list(fused = fused_model(), average = baseline_model()),
  holdout = 10,
  threads = NULL,
  seed = NULL,
  ...
) {
  network <- as_dynamic_network(x, ...)
  models <- check_models(models)
  require_periods(length(network$time), 2L, "A backtest", remedy = "Use shorter periods.")
  holdout <- check_count(holdout, "holdout", max = length(network$time) - 1L)
  if (input_form(x) == "edges" && is.null(list(...)[["nodes"]])) {
    network <- with_late_nodes_absent(network, holdout)
  }
  check_all_links(
    network,
    "A backtest",
    "Cross-validation follows the links: see `fit$tuning$curve`.",
    400 + 24 * holdout * length(models)
  )
  periods <- utils::tail(seq_along(network$time), holdout)
  seeds <- matrix(split_seed(resolve_seed(seed), holdout * length(models)), holdout)
  # Formulas name the user's objects, which only this process has.
  prepared <- Map(models, seeds[1L, ], f = function(model, seed) {
    tryCatch(with_seed(seed, model$prepare(model$options, network)), error = identity)
  })
  tasks <- unlist(
    recursive = FALSE,
    lapply(seq_along(models), function(m) {
      # A model that carries nothing from one period to the next can run each period apart.
      turns <- if (models[[m]]$carries) list(seq_len(holdout)) else seq_len(holdout)
      lapply(turns, function(k) {
        list(
          forecast = models[[m]]$forecast,
          options = prepared[[m]],
          periods = periods[k],
          seeds = seeds[k, m]
        )
      })
    })
  )
  results <- run_tasks(
    tasks,
    roll_model,
    network = network,
    threads = resolve_threads(threads),
    report = new_progress("Backtesting", length(seeds)),
    units = lengths(lapply(tasks, `[[`, "periods")),
    user_code = lapply(models, function(model) model$options$forecast)
  )
  result <- new_backtest(unlist(results, recursive = FALSE), names(models), periods, network)
  report_problems(result$problems)
  result
}

check_models <- function(models) {
  names <- rlang::names2(models)
  if (
    !rlang::is_bare_list(models) ||
      length(models) == 0L ||
      !all(nzchar(names)) ||
      anyDuplicated(names)
  ) {
    fail(
      "`models` must be a list of models with distinct names, not %s.",
      show_value(models),
      remedy = "For example: list(fused = fused_model(), last = baseline_model(\"last\"))."
    )
  }
  Map(models, names, f = function(model, name) {
    if (is.function(model)) {
      return(new_model(
        "your own function",
        forecast_by_function,
        list(forecast = model),
        carries = FALSE
      ))
    }
    if (!inherits(model, "forecast_model")) {
      fail(
        "The model %s must be a function or come from a *_model() function, not be %s.",
        show_value(name),
        show_value(model)
      )
    }
    model
  })
}

# One model's forecasts of some periods, each with its `seconds` and `problems`.
# `options`: its options, or the error that preparing them gave.
roll_model <- function(forecast, options, periods, seeds, network, threads, report) {
  links <- all_links(network)
  options$threads <- min(options$threads, threads)
  state <- NULL
  lapply(seq_along(periods), function(k) {
    past <- periods_before(network, periods[k])
    scored <- !is.na(observed_ties(network, links, periods[k]))
    outcome <- attempt(with_seed(seeds[k], {
      if (inherits(options, "error")) {
        stop(options)
      }
      step <- forecast(options, past, state)
      check_forecast(step$prob[scored], take(links, scored), network)
      step
    }))
    state <<- outcome$value$state %||% state
    if (!is.null(report)) {
      report(k)
    }
    c(
      outcome[c("seconds", "problems")],
      list(prob = outcome$value$prob, tuned = outcome$value$tuned, tuning = outcome$value$tuning)
    )
  })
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
  bad <- which(is.na(prob) | prob < 0 | prob > 1)[1L]
  if (!is.na(bad)) {
    fail(
      "The forecast from %s to %s is %s, not a probability.",
      show_value(network$nodes[links$from[bad]]),
      show_value(network$nodes[links$to[bad]]),
      show_value(prob[bad])
    )
  }
}

# The `fused_backtest` class: scores the forecasts, and reports what went wrong.

new_backtest <- function(results, names, periods, network) {
  links <- all_links(network)
  rows <- data.frame(model = rep(names, each = length(periods)), period = periods)
  scores <- vapply(
    seq_along(results),
    function(k) {
      ties <- observed_ties(network, links, rows$period[k])
      scored <- !is.na(ties) & !is.null(results[[k]]$prob)
      c(
        forecast_scores(as.double(results[[k]]$prob)[scored], ties[scored], 1 - ties[scored]),
        seconds = results[[k]]$seconds
      )
    },
    numeric(5L)
  )
  problems <- lapply(results, `[[`, "problems")
  by_model <- split(results, factor(rows$model, names))
  sides <- dimnames(network)
  sides[[3L]] <- sides[[3L]][periods]
  forecasts <- lapply(by_model, function(own) {
    array(
      unlist(lapply(own, function(one) link_matrix(one$prob %||% NA, links, network))),
      lengths(sides),
      sides
    )
  })
  structure(
    list(
      scores = cbind(rows, t(scores)),
      forecasts = forecasts,
      periods = periods,
      network = network,
      problems = data.frame(
        rows[rep(seq_along(results), vapply(problems, nrow, 0L)), ],
        do.call(rbind, problems),
        row.names = NULL
      ),
      tuned = lapply(by_model, function(own) own[[1L]]$tuned),
      tuning = lapply(by_model, function(own) own[[1L]]$tuning)
    ),
    class = "fused_backtest"
  )
}

# One warning for each model and kind of problem.
report_problems <- function(problems) {
  for (k in which(!duplicated(problems[c("model", "kind")]))) {
    alike <- problems$model == problems$model[k] & problems$kind == problems$kind[k]
    caution(
      "The model %s %s in %s. The first time: %s",
      show_value(problems$model[k]),
      if (problems$kind[k] == "error") "failed" else "warned",
      count_of(length(unique(problems$period[alike])), "period"),
      problems$message[k],
      remedy = "The result's `$problems` lists them all."
    )
  }
}
