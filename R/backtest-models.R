# The models that `backtest()` compares: what one is, the fused one, and the user's own.

# `label`: what the model is.
# `forecast`: takes the options, the network so far, its own last `state` and some links. It returns
#   their `prob`, and perhaps its next `state` and what it `tuned`.
#   It forecasts `options$horizon` periods ahead, and says that it `spans` if it has followed an
#   `options$span` of "any" or "all". If `options$draws` networks are wanted, it may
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
  outlook <- new_outlook(fit, options$horizon, options$threads)
  forecaster <- outlook_forecaster(outlook, options$horizon, options$span)
  # A newcomer's pairs have never been observed, so they get the forecast of a typical pair.
  newcomers <- function(links) typical_forecast(forecaster, known)
  prob <- join_forecasts(links, past, nodes, forecaster$prob, newcomers)
  discard_checkpoint(options)
  list(
    prob = prob,
    spans = TRUE,
    state = fit,
    tuned = c(lambda = fit$lambda),
    tuning = fit$tuning,
    weight_model = fit$weight_model,
    copula = if (options$draws > 0L) backtest_copula(outlook, nodes, options)
  )
}

# The `dependence` and the `shocks` of the draws, the links `expected`, and the `pool` of the
# statistics. Where paths step, also their last periods as a `batch`, and the `nodes` that those
# have.
# `nodes`: where the fit's nodes stand in the backtest's network.
backtest_copula <- function(outlook, nodes, options) {
  horizon <- options$horizon
  measures <- options$measures
  measures$group <- measures$group[nodes]
  plan <- plan_draws(outlook, measures)
  plan$record$observed$degrees <- NULL
  copula <- plan[c("dependence", "shocks")]
  copula$expected <- expected_from(period_logits(outlook, plan, horizon))
  copula$pool <- if (options$pooled) series_pools(outlook, plan, horizon)[[1L]]
  if (horizon > 1L && is.null(outlook$fit$stage)) {
    copula$shocks <- period_shocks(outlook, plan, horizon)
  } else if (horizon > 1L) {
    batch <- draw_periods(outlook, plan, horizon, options$draws)
    ends <- list(from = nodes[batch$from], to = nodes[batch$to])
    batch[names(ends)] <- if (outlook$fit$network$kind == "undirected") lower_first(ends) else ends
    copula$batch <- batch
    copula$nodes <- setdiff(nodes, nodes[departed_nodes(outlook$fit$network)])
  }
  copula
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

forecast_by_function <- function(options, past, state, links) {
  check_all_links(past, "Your function's matrix", "Use this package's own models.", 8)
  given <- list(horizon = options$horizon, type = options$span)[c(TRUE, options$span != "prob")]
  given <- given[names(given) %in% names(formals(options$forecast))[-1L]]
  prob <- rlang::exec(options$forecast, past, !!!given)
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
  prob <- as.double(prob[order[[1L]], order[[2L]], drop = FALSE][link_cells(links, past)])
  list(prob = prob, spans = "type" %in% names(given))
}
