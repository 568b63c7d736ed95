#' Compare forecasts on the last periods
#'
#' Each model forecasts each of the last `holdout` periods from the periods before it alone, or from
#' those at least `horizon` before it. All are scored on the same links: those of the pairs observed
#' in that period. Whatever a model tunes, it tunes once, on the periods behind its first forecast.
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
#' The mean reciprocal rank (`mrr`) ranks each link that came among its sender's links that did not,
#' with ties at their mid-rank. An undirected link is ranked from both ends. It is `NA` in a sparse
#' backtest.
#'
#' @section Spans of periods:
#' With `type = "any"` or `"all"`, the event is a link in any or all of the `horizon` periods up to
#' each one held out. A pair that is not observed in all of them is not scored. A model that only
#' forecasts single periods takes them to be alike and independent, unless it is your own function
#' and has an argument `type`.
#'
#' @section Whole networks:
#' With `nsim`, each model also draws that many networks for each period. Their statistics, which
#' [forecast()][forecast.fused_fit] defines, are scored by the coverage of their central intervals
#' and by the continuous ranked probability score of Gneiting and Raftery (2007). For draws \eqn{X}
#' and \eqn{X'} and an observed \eqn{y}, that is
#' \deqn{\mathrm{CRPS} = E|X - y| - E|X - X'| / 2.}{CRPS = E|X - y| - E|X - X'| / 2.}
#' The fused model's statistics are pooled as in `forecast()`, and btergm draws from its own model.
#' The baselines and your own functions give only probabilities, so their links are drawn
#' independently. Two simple rules stand beside them. `"last ten periods"` takes those as its draws.
#' The stronger is `"smoothing of each statistic"`: simple exponential smoothing of its series, with
#' any cycle of the calendar, tuned for each forecast, and with its last 30 errors as its draws.
#'
#' @section Weights:
#' In a valued network, each [fused_model()] also forecasts the weights of the links that came. It
#' is scored by the mean absolute error of the log weight, and by the coverage of its intervals. Its
#' model of the weights is fitted afresh to the periods behind each forecast. Two simple rules stand
#' beside it. `"last weight"` repeats a link's last known weight. `"average weight"` is a moving
#' average of its log weights, whose rate and shrinkage are tuned on the ten periods behind the
#' first forecast. See `vignette("methods")`.
#'
#' @section Large networks:
#' A sparse backtest takes time linear in the number of links. It scores every pair that has ever
#' linked. The other pairs have equal forecasts in the paper's model and in the averages, so their
#' scores are exact. For any other model they are a weighted random sample of about 300,000 links a
#' period, the same for all models; `$sampled` says which models those are.
#' A sample holds few of the highest forecasts, so it makes average precision
#' noisier than AUC, above all on new links. Network terms are trained once, before the holdout.
#' The samplers, btergm and your own functions still need memory for every pair.
#'
#' @inheritParams fit_fused_network
#' @param models (named list) Each is a [fused_model()], a [baseline_model()], a [btergm_model()] or
#'   your own function. A function takes the [dynamic_network] so far and returns a matrix of
#'   probabilities for the next period, like [predict()][predict.fused_fit]. If it has an argument
#'   `horizon`, it is given that; otherwise its forecast serves at every horizon.
#' @param holdout (count) How many of the last periods to forecast. If the network is too short for
#'   the default, it is half of those that can be forecast.
#' @param sparse (flag or `NULL`) Whether to run a sparse backtest. By default, where keeping every
#'   forecast would pass `getOption("fusednet.max_gib", 4)` GiB.
#' @param horizon,h (count) How many periods ahead each forecast is, by either name.
#' @param type (string) `"prob"` for the links of one period, or `"any"` or `"all"`.
#' @inheritParams forecast.fused_fit
#' @param nsim (count) How many whole networks each model draws for each period; 0 for none.
#' @param level (number) The probability of the intervals from those draws, and of the weights'.
#' @return A `fused_backtest`. `$scores` is a data frame of `model`, `period`, `auc`,
#'   `average_precision`, `log_loss`, `brier`, `seconds` and `mrr`; a model's first `seconds`
#'   include its tuning. `$new_scores` has the scores of the links that had never been seen before.
#'   `$change_scores` has them for each `change`: `"forming"`, among the links that were absent
#'   when the forecast was made, and `"ending"`, among those that were present.
#'   `$forecasts` has an array of senders by receivers by periods for each model; if sparse, for
#'   each period a data frame of the `links` and `blanks` that followed each `prob`. `$problems`
#'   lists the errors and warnings, `$tuned` what each model chose, and `$tuning` its curve.
#'
#'   With `nsim`, `$network_scores` has, for each `model`, `period` and `statistic`, the `observed`
#'   value, the draws' `mean`, their interval from `lower` to `upper`, the `crps` and the `median`.
#'   With `by`, `$group_scores` has the same for the links `from` each group `to` each.
#'   `$distributions` has the number of nodes, links or pairs with each `value` of the degree, the
#'   shared partners and the distance, with all periods pooled.
#'
#'   For a valued network, `$weight_scores` has, for each `model` and `period`, the number of
#'   `links` with a known weight, their `log_error` and their `coverage`.
#' @references Gneiting, T. and Raftery, A. E. (2007). Strictly proper scoring rules, prediction,
#'   and estimation. *Journal of the American Statistical Association*, 102, 359-378.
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
  ...,
  sparse = NULL,
  horizon = 1,
  nsim = 0,
  level = 0.9,
  type = "prob",
  by = NULL,
  statistics = NULL,
  h = NULL
) {
  network <- as_dynamic_network(x, ...)
  models <- check_models(models)
  require_periods(length(network$time), 2L, "A backtest", remedy = "Use shorter periods.")
  horizon <- either_name(horizon, h, !missing(horizon), c("horizon", "h"))
  plan <- backtest_plan(horizon, nsim, level, type, network, names(models))
  plan$measures <- backtest_measures(by, statistics, plan, network)
  most <- length(network$time) - plan$horizon
  if (missing(holdout) && holdout > most) {
    holdout <- max(most %/% 2L, 1L)
    note("The network has too few periods to hold out 10, so `holdout` is %d.", holdout)
  }
  holdout <- check_count(holdout, "holdout", max = most)
  form <- input_form(x, options = list(...))
  if (form %in% c("edges", "tables") && is.null(list(...)[["nodes"]])) {
    network <- with_late_nodes_absent(network, holdout + plan$horizon - 1L)
  }
  sparse <- is_sparse(sparse, network, holdout * length(models))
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
          seeds = seeds[k, m],
          sample_seeds = if (sparse) seeds[k, 1L]
        )
      })
    })
  )
  results <- run_tasks(
    tasks,
    roll_model,
    network = network,
    plan = plan,
    threads = resolve_threads(threads),
    report = new_progress("Backtesting", length(seeds)),
    units = lengths(lapply(tasks, `[[`, "periods")),
    user_code = c(lapply(models, function(model) model$options$forecast), statistics)
  )
  results <- unlist(results, recursive = FALSE)
  result <- new_backtest(results, names(models), periods, network, sparse)
  result <- with_network_scores(result, lapply(results, `[[`, "networks"), plan)
  result <- with_weight_scores(result, lapply(results, `[[`, "weights"), plan)
  report_problems(result$problems)
  result
}

backtest_plan <- function(horizon, nsim, level, type, network, models) {
  nsim <- check_count(nsim, "nsim", min = 0)
  level <- check_level(level)
  if (check_choice(type, "type", c("prob", "any", "all")) != "prob" && nsim > 0L) {
    fail("Whole networks are of one period, so `nsim` needs `type = \"prob\"`.")
  }
  report_unused(c(level = level != 0.9 && nsim == 0L && !is_valued(network)), "without `nsim`")
  taken <- intersect(models, c(if (nsim > 0L) network_rules, if (is_valued(network)) weight_rules))
  if (length(taken) > 0L) {
    fail("The name %s is taken by a simple rule.", show_value(taken[1L]), remedy = "Rename it.")
  }
  horizon <- check_count(horizon, "horizon", max = length(network$time) - 1L)
  list(horizon = horizon, nsim = nsim, level = level, type = type, pooled = TRUE)
}

backtest_measures <- function(by, statistics, plan, network) {
  if (plan$nsim == 0L && length(by) + length(statistics) > 0L) {
    fail("`by` and `statistics` are scored on drawn networks.", remedy = "Set `nsim = 200`.")
  }
  new_measures(by, statistics, network)
}

is_sparse <- function(sparse, network, forecasts) {
  bytes <- 400 + 24 * forecasts
  sparse <- check_flag(sparse %||% (bytes * prod(dim(network)[1:2]) > memory_limit()), "sparse")
  if (!sparse) {
    check_all_links(network, "A backtest", "Set `sparse = TRUE`.", bytes)
  }
  sparse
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

new_backtest <- function(results, names, periods, network, sparse) {
  rows <- data.frame(model = rep(names, each = length(periods)), period = periods)
  table_of <- function(field) cbind(rows, do.call(rbind, lapply(results, `[[`, field)))
  by_model <- split(results, factor(rows$model, names))
  forecasts <- lapply(by_model, lapply, `[[`, "forecast")
  structure(
    list(
      scores = table_of("scores"),
      forecasts = if (sparse) forecasts else lapply(forecasts, forecast_array, periods, network),
      periods = periods,
      network = network,
      problems = problem_table(results, rows),
      tuned = lapply(by_model, function(own) own[[1L]]$tuned),
      tuning = lapply(by_model, function(own) own[[1L]]$tuning),
      new_scores = table_of("new_scores"),
      sampled = vapply(by_model, function(own) any(vapply(own, `[[`, NA, "sampled")), NA),
      change_scores = stack_frames(lapply(c("forming", "ending"), function(change) {
        data.frame(rows, change, table_of(change)[-(1:2)])
      }))
    ),
    class = "fused_backtest"
  )
}

# `rows`: the model and the period of each result.
problem_table <- function(results, rows) {
  problems <- lapply(results, `[[`, "problems")
  data.frame(
    rows[rep(seq_along(results), vapply(problems, nrow, 0L)), ],
    do.call(rbind, problems),
    row.names = NULL
  )
}

forecast_array <- function(forecasts, periods, network) {
  links <- all_links(network)
  sides <- dimnames(network)
  sides[[3L]] <- sides[[3L]][periods]
  matrices <- lapply(forecasts, function(prob) link_matrix(prob %||% NA, links, network))
  array(unlist(matrices), lengths(sides), sides)
}

# One warning for each model and sort of problem, whatever its figures and names.
report_problems <- function(problems) {
  sort <- paste(problems$model, problems$kind, gsub("[0-9][0-9,.]*|\".*\"", "", problems$message))
  for (k in which(!duplicated(sort))) {
    alike <- sort == sort[k]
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
