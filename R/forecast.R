#' @importFrom generics forecast
#' @export
generics::forecast

#' Forecast the whole network
#'
#' Gives the likeliest links of the next `h` periods, with prediction intervals for the statistics
#' of the whole network and for each node's degrees.
#'
#' A network is first fitted with `terms = "auto"`, which had the least log loss in our backtests on
#' real networks. One of under three periods cannot train the terms, and is fitted by `"ep"` with
#' `theta0 = "hierarchical"`.
#'
#' @section How it differs from simulate():
#' It first draws `nsim` paths of networks, as [simulate()][simulate.fused_fit] does. The degrees
#' of the nodes are those of these draws. But drawn networks can miss a statistic, such as
#' transitivity, that its own past forecasts well. So each statistic of the whole network, and each
#' node's strength, is a mixture of its drawn values and of a forecast of its own series, weighted
#' by their recent scores. These figures are then not those of any one set of networks: the
#' strengths need not add up to the total weight. `vignette("evidence")` has the measured coverage.
#' There is a warning where the past errors are too few, or biased.
#'
#' A series knows nothing of covariates. So if one varies in time, only the statistics that do not
#' grow with the number of links are pooled. A scenario moves each pooled draw as far as it moves
#' that drawn network, and scenarios with one `seed` share their random numbers.
#'
#' @inheritSection predict.fused_fit Scenarios
#'
#' @section Statistics:
#' * `links`: the number of links.
#' * `reciprocity`: the share of links that are returned, in a directed network.
#' * `transitivity`: the share of two-step paths whose ends are linked, in a one-mode network.
#' * `max_degree`: the largest degree. In a directed network it is the largest out-degree, and in a
#'   two-mode one the largest degree of the first mode.
#' * `active_nodes`: the number of nodes with a link.
#' * `degree_sd`: the standard deviation of the degrees, with inward and outward links added.
#' * `total_weight`: the sum of the links' weights, in a valued network. There each node also has
#'   its `strength`, the sum of its own links' weights, and the likeliest links have their median
#'   `weight`.
#'
#' Nodes that were absent from the last wave are taken to stay absent, and ties that cannot exist
#' are neither listed nor drawn.
#'
#' @param object ([dynamic_network] or `fused_fit`) What to forecast, or data in another form.
#' @param h,horizon (count) How many periods to forecast, by either name.
#' @param nsim (count) How many paths of networks to draw.
#' @param level (number) The intervals' probability.
#' @param ... With a network, arguments of [fit_fused_network()], such as
#'   `terms = ~ auto + nodematch("dept")`. They replace those described here.
#' @param top (count) How many of the likeliest links to keep for each period.
#' @param by (string, vector or `NULL`) A node attribute, or a value for each node, that puts the
#'   nodes into groups. A node is in the group that it was last known to have.
#' @param statistics (named list or `NULL`) Your own statistics. Each is a function that takes a
#'   [dynamic_network] of one period and gives a number. It is applied to every observed period too.
#' @inheritParams fit_fused_network
#' @inheritParams predict.fused_fit
#' @return A `fused_forecast`, which is a list of:
#'   * `fit`: the fit;
#'   * `statistics`: for each `horizon`, its `time` and each `statistic`, the `mean`, the
#'     interval from `lower` to `upper`, and the `median`, which suits skewed weights better;
#'   * `nodes`: the same for each `node`'s degrees;
#'   * `groups`: with `by`, the same for the `links`, and any `total_weight`, `from` each group `to`
#'     each;
#'   * `links`: for each `horizon`, the likeliest links `from` and `to`, with their `prob`;
#'   * `draws`: the pooled statistics, as an array of statistic by horizon by draw;
#'   * `dependence`: the estimated parameters of the draws.
#' @seealso [plot.fused_forecast()] and [tidy.fused_forecast()]; [backtest()] to judge such
#'   forecasts on your own data.
#' @examples
#' net <- simulate_trading_network(20, 30, links = 80, change = 10, seed = 1)
#' ahead <- forecast(net, h = 3, lambda = 2, seed = 1)
#' ahead
#' plot(ahead)
#' @export
forecast.fused_fit <- function(
  object,
  h = 1,
  nsim = 200,
  level = 0.95,
  ...,
  top = 1000,
  threads = NULL,
  seed = NULL,
  by = NULL,
  statistics = NULL,
  scenario = NULL,
  horizon = NULL
) {
  check_no_dots(...)
  h <- either_name(h, horizon, !missing(h), c("h", "horizon"))
  network <- check_fit(object)$network
  request <- forecast_request(network, h, nsim, level, top, threads, by, statistics, scenario)
  with_seed(resolve_seed(seed), new_forecast(object, request))
}

#' @rdname forecast.fused_fit
#' @export
forecast.dynamic_network <- function(
  object,
  h = 1,
  nsim = 200,
  level = 0.95,
  ...,
  top = 1000,
  threads = NULL,
  seed = NULL,
  by = NULL,
  statistics = NULL,
  scenario = NULL,
  horizon = NULL
) {
  h <- either_name(h, horizon, !missing(h), c("h", "horizon"))
  check_network(object)
  request <- forecast_request(object, h, nsim, level, top, threads, by, statistics, scenario)
  given <- rlang::list2(...)
  unknown <- setdiff(rlang::names2(given), names(fit_defaults()))
  if (length(unknown) > 0L) {
    fail(
      "forecast() takes the arguments of fit_fused_network() by name, not %s.",
      show_value(unknown)
    )
  }
  arguments <- c(given, recommended_arguments(object, given), list(threads = threads))
  arguments <- arguments[!duplicated(names(arguments))]
  with_seed(resolve_seed(seed), {
    new_forecast(rlang::exec(fit_fused_network, object, !!!arguments), request)
  })
}

recommended_arguments <- function(network, given) {
  if (length(network$time) >= 3L) {
    list(terms = "auto")
  } else if (is.null(given$method) && is.null(given$terms)) {
    list(method = "ep", theta0 = "hierarchical")
  }
}

forecast_request <- function(network, h, nsim, level, top, threads, by, statistics, scenario) {
  request <- list(
    h = check_count(h, "h", max = max_periods),
    nsim = check_count(nsim, "nsim", min = 2),
    level = check_level(level),
    top = check_count(top, "top"),
    threads = resolve_threads(threads),
    measures = new_measures(by, statistics, network),
    scenario = scenario
  )
  check_path_memory(network, request$h, request$nsim, 2 * NROW(request$measures$cells))
  request
}

# The statistics and the degrees of the `drawn` networks, pooled with their series.
pooled_draws <- function(drawn, request, network, scope) {
  measures <- in_periods_of(request$measures, drawn$future, seq_len(request$h))
  describe <- function(batch) {
    describe_batch(batch, network, scope, request$threads, FALSE, measures)[1:2]
  }
  described <- describe(drawn$batch)
  outlook <- baseline_of(drawn$outlook)
  baseline <- if (!is.null(drawn$outlook$baseline)) describe(drawn$redraw(outlook))
  pools <- series_pools(outlook, drawn, seq_len(request$h))
  for (horizon in seq_len(request$h)) {
    own <- seq(horizon, by = request$h, length.out = request$nsim)
    of_horizon <- function(all) lapply(all, function(values) values[, own, drop = FALSE])
    pooled <- pool_described(
      of_horizon(described),
      pools[[horizon]],
      network,
      1,
      of_horizon(baseline %||% described)
    )
    described$statistics[, own] <- pooled$statistics
    described$degrees[, own] <- pooled$degrees
  }
  described
}

new_forecast <- function(fit, request) {
  network <- fit$network
  measures <- request$measures
  drawn <- draw_future(fit, request$h, request$nsim, request$threads, request$scenario, measures)
  scope <- period_scope(drawn$future, 1L)
  described <- pooled_draws(drawn, request, network, scope)
  # Each draw has its periods in turn, so these matrices have a column for each draw.
  by_horizon <- function(labels, values) {
    horizon <- rep(seq_len(request$h), each = nrow(labels))
    data.frame(
      horizon,
      time = drawn$future$time[horizon],
      lapply(labels, rep, request$h),
      summarise_draws(matrix(values, ncol = request$nsim), request$level)
    )
  }
  rows <- by_horizon(data.frame(statistic = rownames(described$statistics)), described$statistics)
  whole <- described$statistics[!is_group_row(rownames(described$statistics)), , drop = FALSE]
  degrees <- expand.grid(
    node = network$nodes,
    statistic = c(degree_names(network), strength_names(network)),
    stringsAsFactors = FALSE
  )
  present <- rep_len(!seq_along(network$nodes) %in% scope$gone, nrow(degrees))
  forecast <- list(
    fit = fit,
    statistics = data.frame(rows[!is_group_row(rows$statistic), ], row.names = NULL),
    nodes = by_horizon(degrees[present, ], described$degrees[present, ]),
    links = likeliest_by_horizon(drawn, request, scope, fit),
    draws = array(
      whole,
      c(nrow(whole), request$h, request$nsim),
      list(statistic = rownames(whole), horizon = NULL, draw = NULL)
    ),
    dependence = drawn$dependence,
    level = request$level
  )
  forecast$groups <- if (!is.null(measures$cells)) group_table(rows, measures)
  # The plots read the past of the user's own statistics here, and need not keep their functions.
  forecast$history <- if (!is.null(measures)) drawn$record$observed$statistics
  forecast$scenario <- request$scenario
  structure(forecast, class = "fused_forecast")
}

likeliest_by_horizon <- function(drawn, request, scope, fit) {
  network <- fit$network
  top <- min(request$top, 2 * total_pairs(network))
  rows <- lapply(seq_len(request$h), function(horizon) {
    forecaster <- fit_forecaster(fit, horizon, outlook = drawn$outlook)
    links <- forecaster$leading(top, no_ties(), scope$gone)
    links <- take(links, in_scope(links, scope))
    prob <- forecaster$prob(links)
    kept <- likeliest(prob, links, top)
    links <- take(links, kept)
    weights <- weight_column(fit, links, horizon, request$threads)
    horizon <- rep(horizon, length(kept))
    time <- drawn$future$time[horizon]
    data.frame(horizon, time, pair_frame(links, network), prob = prob[kept], weights)
  })
  do.call(rbind, rows)
}
