#' Compare simulated networks with the observed ones
#'
#' Compares the statistics and the degrees of drawn networks with those of the data.
#'
#' A fit with network terms is judged by its one-step forecasts of whole networks, as in
#' [backtest()]: for each period it is fitted again to the periods before, with its own settings.
#' The statistics are the density and the others of [forecast()][forecast.fused_fit]. The first
#' three periods cannot be forecast in this way. If you ask for them, the terms are ignored, with a
#' warning.
#'
#' A fit without terms is judged by draws from its fitted paths, as from
#' [simulate()][simulate.fused_fit] without `horizon`, on the [network_statistics()]. That model has
#' no term for triangles, so transitivity is where it is likeliest to fall short.
#'
#' @inheritParams change_points
#' @param nsim (count) How many times to draw each period.
#' @param periods (vector or `NULL`) Periods by [position or time][by_position]. The default is the
#'   last ten with terms, and otherwise up to 20, evenly spaced.
#' @param x,object (`fused_gof`) The result.
#' @param type (string) `"statistics"` or `"degrees"`.
#' @param ... For `as.data.frame()`, its usual arguments.
#' @return A `fused_gof` with two data frames. `$statistics` has, for each `statistic` and `period`,
#'   the `observed` value, the simulations' `mean`, and their central 95% from `lower` to `upper`.
#'   `$degrees` has the same for the number of nodes with each `degree`, averaged over the periods.
#'   `tidy()` gives the table that `type` names, and `as.data.frame()` the statistics. `summary()`
#'   gives each statistic's `observed` and `simulated` mean, and the share of periods `covered`.
#' @examples
#' net <- simulate_trading_network(20, 30, links = 80, change = 15, seed = 1)
#' check <- goodness_of_fit(fit_fused_network(net, lambda = 1), nsim = 20, periods = c(5, 15, 25))
#' check
#' tidy(check)
#' plot(check, "degrees")
#' @export
goodness_of_fit <- function(fit, nsim = 100, periods = NULL, seed = NULL) {
  network <- check_fit(fit)$network
  nsim <- check_count(nsim, "nsim", min = 2)
  if (!is.null(periods)) {
    periods <- resolve_periods(periods, network, "periods")
  }
  if (is.null(fit$stage)) {
    return(check_paths(fit, nsim, periods, seed))
  }
  judged <- periods %||% utils::tail(setdiff(which(fit$observed > 0), 1:3), 10L)
  if (length(judged) > 0L && min(judged) > 3L) {
    return(check_forecasts(fit, nsim, sort(unique(judged)), seed))
  }
  caution(
    "The first three periods have no forecast with terms, so this check ignores the fit's terms.",
    remedy = if (length(network$time) > 3L) "Choose later `periods`."
  )
  check_paths(fit, nsim, periods, seed)
}

check_forecasts <- function(fit, nsim, periods, seed) {
  network <- fit$network
  seeds <- split_seed(resolve_seed(seed), length(periods))
  results <- roll_model(
    forecast_by_fit,
    backtest_settings(fit$settings, network),
    periods,
    seeds,
    sample_seeds = if (is_sparse(NULL, network, 1L)) seeds,
    network = network,
    plan = list(horizon = 1L, nsim = nsim, level = 0.95, type = "prob", pooled = FALSE),
    threads = resolve_threads(NULL),
    report = new_progress("Forecasting", length(periods))
  )
  for (k in seq_along(periods)) {
    problems <- results[[k]]$problems
    if (is.null(results[[k]]$networks)) {
      fail("Period %s could not be forecast: %s", periods[k], utils::tail(problems$message, 1L))
    }
  }
  report_problems(problem_table(results, data.frame(model = "fit", period = periods)))
  judged <- lapply(results, `[[`, "networks")
  rows <- do.call(rbind, lapply(judged, `[[`, "scores"))
  figures <- c("observed", "mean", "lower", "upper")
  is_links <- rows$statistic == "links"
  possible <- fit$observed[periods] * (1 + (network$kind == "directed"))
  rows[is_links, figures] <- rows[is_links, figures] / possible
  rows$statistic[is_links] <- "density"
  observed <- lapply(periods, observed_description, network = network)
  structure(
    list(
      statistics = rows[!is.na(rows$observed), c("statistic", "period", figures)],
      network = network,
      nsim = nsim,
      degrees = do.call(rbind, lapply(degree_names(network), mean_degrees, judged, observed)),
      of_forecasts = TRUE
    ),
    class = "fused_gof"
  )
}

# How many nodes have each degree, averaged over the periods draw by draw.
mean_degrees <- function(name, judged, observed) {
  counts <- Map(judged, observed, f = function(drawn, seen) {
    bind_counts(list(seen$counts[[name]], drawn$counts[[name]]))
  })
  height <- max(vapply(counts, nrow, 0L))
  total <- Reduce(`+`, lapply(counts, function(own) bind_counts(list(own), height)))
  data.frame(
    statistic = chartr("_", "-", name),
    degree = seq_len(height) - 1L,
    compare_draws(total / length(counts))
  )
}

check_paths <- function(fit, nsim, periods, seed) {
  network <- fit$network
  periods <- periods %||% as.integer(unique(round(seq(1, length(network$time), length.out = 20L))))
  check_simulation_memory(network, 32 * as.double(nsim) * length(network$nodes) * length(periods))
  pairs <- all_pairs(network)
  read <- path_reader(fit, pairs)
  seen <- observed_links(network)
  report <- new_progress("Simulating", length(periods))
  results <- with_seed(
    resolve_seed(seed),
    lapply(seq_along(periods), function(k) {
      period <- periods[k]
      observed <- !is.na(observed_ties(network, pairs, period))
      theta <- read(period)[, observed, drop = FALSE]
      sets <- lapply(seq_len(nsim), function(k) draw_links(theta, take(pairs, observed)))
      sets <- c(list(take(seen, period_rows(seen$period, period))), sets)
      scope <- period_scope(network, period)
      described <- describe_batch(as_batch(sets), network, scope, 1L)
      counts <- degree_counts(described, network, scope)
      counts <- lapply(counts, function(own) bind_counts(list(own), length(network$nodes)))
      report(k)
      rbind(link_rates(described$statistics, sum(observed), network), do.call(rbind, counts))
    })
  )
  statistics <- data.frame(
    statistic = rownames(results[[1L]])[1:3],
    period = rep(periods, each = 3L),
    compare_draws(do.call(rbind, lapply(results, function(values) values[1:3, ])))
  )
  counts <- (Reduce(`+`, results) / length(periods))[-(1:3), ]
  degrees <- data.frame(
    statistic = rep(chartr("_", "-", degree_names(network)), each = length(network$nodes)),
    degree = seq_along(network$nodes) - 1L,
    compare_draws(counts)
  )
  structure(
    list(
      statistics = statistics[!is.na(statistics$observed), ],
      network = network,
      nsim = nsim,
      degrees = degrees[degrees$degree <= max(degrees$degree[rowSums(counts) > 0], 0L), ]
    ),
    class = "fused_gof"
  )
}

# `values`: the observed value in the first column, and a draw in each other.
compare_draws <- function(values) {
  data.frame(observed = unname(values[, 1L]), summarise_draws(values[, -1L, drop = FALSE], 0.95))
}

#' @rdname goodness_of_fit
#' @export
print.fused_gof <- function(x, ...) {
  writeLines(plot_title(
    paste(
      "<fused_gof>",
      count_of(x$nsim, "simulation"),
      "of",
      count_of(length(unique(x$statistics$period)), "period")
    ),
    x$network
  ))
  print_section("Means over periods, and the share of periods inside the 95% range", summary(x))
  writeLines(if (isTRUE(x$of_forecasts)) {
    "Each period is forecast from the periods before it."
  } else {
    "The range takes the fitted paths as exact, so it misses often even in a true model."
  })
  invisible(x)
}

#' @rdname goodness_of_fit
#' @export
summary.fused_gof <- function(object, ...) {
  report_dots(...)
  rows <- object$statistics
  covered <- rows$observed >= rows$lower & rows$observed <= rows$upper
  sums <- rowsum(cbind(observed = rows$observed, simulated = rows$mean, covered), rows$statistic)
  data.frame(statistic = rownames(sums), sums / c(table(rows$statistic)), row.names = NULL)
}

#' @rdname goodness_of_fit
#' @export
tidy.fused_gof <- function(x, type = "statistics", ...) {
  report_dots(...)
  data.frame(x[[check_choice(type, "type", c("statistics", "degrees"))]], row.names = NULL)
}

#' @rdname goodness_of_fit
#' @export
as.data.frame.fused_gof <- function(x, ...) {
  plain_frame(tidy.fused_gof(x), ...)
}
