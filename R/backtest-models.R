# The models that `backtest()` compares: what one is, the fused one, and the user's own.

# `label`: what the model is.
# `forecast`: takes the options, the network so far, its own last `state` and some links. It returns
#   their `prob`, and perhaps its next `state` and what it `tuned`.
#   It forecasts `options$horizon` periods ahead. If `options$draws` networks are wanted, it may
#   give the `copula` that ties their links together, or under `options$draws_itself` their `batch`.
#   It may give a `weight_model`, whose forecasts of the weights are then scored.
# `options`: the user's choices; and `tied`, if pairs with no past get forecasts that depend only on
#   how many periods their nodes have shared.
# `carries`: whether it has a state.
# `prepare`: takes the options and the whole network, and returns the options checked against it. It
#   must not read the network's ties.
new_model <- function(label, forecast, options, carries, prepare = keep_options) {
  structure(
    list(
      label = label,
      forecast = forecast,
      options = options,
      carries = carries,
      prepare = prepare
    ),
    class = "forecast_model"
  )
}

keep_options <- function(options, ...) {
  options
}

#' @export
print.forecast_model <- function(x, ...) {
  writeLines(paste("<forecast_model>", x$label))
  invisible(x)
}

#' The fused lasso model, for a backtest
#'
#' The first fit is on the periods before the holdout, and chooses \eqn{\lambda} if it is not fixed.
#' Each later fit grows from the one before, as with [update()][update.fused_fit].
#'
#' @param ... Arguments of [fit_fused_network()], by name, other than `x`. A `checkpoint` file
#'   gets each period's number added to its name.
#' @return A model for [backtest()].
#' @examples
#' net <- simulate_fused_network(8, 40, lambda = 4, seed = 1)
#' backtest(net, list(cv = fused_model(), fixed = fused_model(lambda = 3)), holdout = 3)
#' @export
fused_model <- function(...) {
  defaults <- fit_defaults()
  given <- rlang::list2(...)
  unknown <- setdiff(rlang::names2(given), names(defaults))
  if (length(unknown) > 0L) {
    fail(
      "fused_model() takes the arguments of fit_fused_network() by name, not %s.",
      show_value(unknown)
    )
  }
  new_model(
    "the fused lasso model",
    forecast_by_fit,
    replace(defaults, names(given), given),
    TRUE,
    prepare_fit
  )
}

prepare_fit <- function(options, network) {
  settings <- user_settings(network, options)
  report_unused(c(monitor = !is.null(settings$monitor)), "by a backtest, which keeps no draws")
  backtest_settings(settings, network)
}

backtest_settings <- function(settings, network) {
  tied <- is.null(settings$terms) && ties_quiet_pairs(method_kind(settings$method), network)
  replace(settings, c("monitor", "tied", "forecast_only"), list(NULL, tied, TRUE))
}

forecast_by_fit <- function(options, past, state, links) {
  nodes <- arrived_nodes(past)
  known <- select_nodes(past, nodes)
  if (!is.null(options$control$checkpoint)) {
    options$control$checkpoint <- paste0(options$control$checkpoint, "-", length(past$time) + 1L)
  }
  grows <- !is.null(state) && has_grown(state$network, known)
  fit <- if (grows) grow_in_backtest(state, known, options) else fit_network(known, options)
  table <- forecast_on_threads(fit, options$horizon, options$threads)
  prob <- join_forecasts(
    links,
    past,
    nodes,
    table_forecaster(fit, table, options$threads, options$horizon)$prob,
    function(links) forecast_newcomers(fit, table, past, nodes, links, options)
  )
  discard_checkpoint(options)
  list(
    prob = prob,
    state = fit,
    tuned = c(lambda = fit$lambda),
    tuning = fit$tuning,
    weight_model = fit$weight_model,
    copula = if (options$draws > 0L) backtest_copula(fit, options)
  )
}

# The `dependence` and the `step` at the horizon, and the `pool` of the statistics.
backtest_copula <- function(fit, options) {
  plan <- plan_draws(fit, options$horizon, options$threads)
  plan$record$observed$degrees <- NULL
  pool <- if (options$pooled) series_pools(fit, plan, options$horizon, options$threads)[[1L]]
  list(dependence = plan$dependence, step = plan$steps[[1L]], pool = pool)
}

# A large network has rows enough to train its terms once.
grow_in_backtest <- function(previous, network, settings) {
  if (!settings$sparse || is.null(settings$terms)) {
    return(grow_fit(previous, network, settings))
  }
  fit <- grow_fit(previous, network, replace(settings, "terms", list(NULL)))
  fit$settings$terms <- settings$terms
  fit$stage <- previous$stage
  add_weight_model(with_level(fit, settings$threads), settings$threads)
}

# Whether each mode of `later` begins with the nodes of `earlier`.
has_grown <- function(earlier, later) {
  begins <- function(old, new) identical(old, new[seq_along(old)])
  all(mapply(begins, node_modes(earlier), node_modes(later)))
}

# A newcomer's pairs have never been observed, so they get the forecast of a typical pair.
forecast_newcomers <- function(fit, table, past, nodes, links, options) {
  nodes <- union(nodes, seq_along(past$nodes))
  nodes <- nodes[order(nodes > past$first_mode)]
  wide <- select_nodes(past, nodes)
  table <- moved_pairs(table, fit$network, wide)
  fit$network <- wide
  table_forecaster(fit, table, options$threads, options$horizon)$prob(lapply(links, match, nodes))
}

forecast_by_function <- function(options, past, state, links) {
  check_all_links(past, "Your function's matrix", "Use this package's own models.", 8)
  prob <- if ("horizon" %in% names(formals(options$forecast))[-1L]) {
    options$forecast(past, horizon = options$horizon)
  } else {
    options$forecast(past)
  }
  sides <- list_sides(past)[1:2]
  prob <- if (inherits(prob, "Matrix")) as.matrix(prob) else prob
  if (!identical(dim(prob), lengths(sides)) || !(is.numeric(prob) || is.logical(prob))) {
    fail(
      "The function must return a %s matrix of probabilities, not %s.",
      show_dim(lengths(sides)),
      show_value(prob)
    )
  }
  order <- lapply(1:2, function(k) {
    if (is.null(dimnames(prob)[[k]])) TRUE else match(sides[[k]], dimnames(prob)[[k]])
  })
  if (anyNA(order, recursive = TRUE)) {
    fail("The names of the function's matrix are not the nodes' names.")
  }
  list(prob = as.double(prob[order[[1L]], order[[2L]], drop = FALSE][link_cells(links, past)]))
}
