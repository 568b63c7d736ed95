#' Find the breaks in a network
#'
#' A break is a sudden change that lasts. `find_breaks()` looks for these kinds, needs no tuning,
#' and reports signals that are one event as one break.
#'
#' * **Rewiring**: who links to whom changes. Its `size` is the share of possible links whose chance
#'   is drawn afresh. If 15% of the nodes trade places, that is about 0.28.
#' * **A shift in a rate** of the whole network: density, reciprocity, persistence (the share of one
#'   period's links that are in the next) or transitivity (with directions ignored). Its `size` is
#'   the relative change, so -0.2 is a fall of a fifth.
#' * **A change in the weights** of a valued network. With `"weights rise"` and `"weights fall"`
#'   they move together, and `size` is their relative change. With `"weights shift"` the links move
#'   apart, and `size` is a link's typical relative change. This scan takes a third of `alpha`, so a
#'   faint break in the links may be seen only in the binary network.
#'
#' @section What is not a break:
#' Slow drift, a cycle that repeats six times or more, a period with no links, a missing wave, nodes
#' that are marked as absent, and a change in one node's links. Nor is rewiring below a share of
#' 0.02. A regime needs three periods with links for rewiring to show, and four for a rate.
#'
#' Many nodes that fall silent together do count as a break, unless they are marked as absent: see
#' [as_dynamic_network()]. `vignette("breaks")` has the limits, and `vignette("evidence")` the
#' measured error rates.
#'
#' @section Method:
#' Each link follows a hidden Markov model, fitted by EM. If \eqn{R_\ell}{R} is a
#' link's likelihood ratio for being drawn afresh in a period, the statistic for rewiring is the
#' mixture log likelihood ratio
#' \deqn{\max_\epsilon \sum_\ell \log(1 - \epsilon + \epsilon R_\ell),}{max sum log(1 - e + e R),}
#' after Xie and Siegmund (2013). Each rate is regressed on a trend and steps, with AR(1) errors,
#' and the steps are chosen by Schwarz's criterion. A step must also be significant
#' under a dyadic cluster-robust variance (Aronow and others, 2015). The p-values are adjusted by
#' Bonferroni's rule, and are at least that of a permutation test (Phipson and Smyth, 2010).
#' The combination is this package's own. `vignette("methods")` states it in full.
#'
#' @section Overlapping windows:
#' Networks built from rolling windows share data with their neighbours, which looks like a series
#' of short regimes. With `overlap = w`, every w-th period is searched, in up to four staggered
#' series that share `alpha` equally. The network then needs eight windows that do not overlap. A
#' break is dated by the first window that lies mostly after it, to within about half a window.
#' There is a warning if the links show a longer overlap than the one given.
#'
#' @param x A [dynamic_network], anything that [as_dynamic_network()] takes, or a fit, of which only
#'   the network is used. It needs four nodes, and eight periods with links.
#' @param alpha (number) The chance of any false alarm in the whole series.
#' @param seed (count or `NULL`) A seed for this call alone. By default [set.seed()] governs it.
#' @param ... For [as_dynamic_network()], such as `period = "week"`.
#' @param overlap (count) How many periods each window of the data spans. It is 1 if no two periods
#'   share any data, and 20 for daily correlations over the last 20 days.
#' @inheritParams fit_fused_network
#' @return A data frame of class `fused_breaks`, with one row for each break, in order, and none if
#'   there is no break. `period` is the position of the first period of the new regime, and `time`
#'   its time. `kind` is one of those above, such as `"rewiring"` or `"density falls"`, and
#'   with `size` it describes the strongest signal. `p_value` is that of the most significant one,
#'   and allows for the search over all periods and kinds. It is at least that of a permutation
#'   test, so never below 0.001 (0.0005 with weights) unless `alpha` is below 0.01. The result also
#'   holds the network.
#' @references
#' Aronow, P. M., Samii, C. and Assenova, V. A. (2015). Cluster-robust variance estimation for
#' dyadic data. *Political Analysis* 23, 564--577. \doi{10.1093/pan/mpv018}
#'
#' Phipson, B. and Smyth, G. K. (2010). Permutation p-values should never be zero. *Statistical
#' Applications in Genetics and Molecular Biology* 9, article 39. \doi{10.2202/1544-6115.1585}
#'
#' Xie, Y. and Siegmund, D. (2013). Sequential multi-sensor change-point detection. *Annals of
#' Statistics* 41, 670--692. \doi{10.1214/13-AOS1094}
#' @seealso [plot.fused_breaks()], [tidy.fused_breaks()], and [change_drivers()] for the nodes and
#'   pairs behind a break.
#' @examples
#' net <- simulate_trading_network(30, 40, links = 140, change = 25, seed = 1)
#' breaks <- find_breaks(net)
#' breaks
#' plot(breaks)
#' change_drivers(breaks, 25, top = 3)
#' @export
find_breaks <- function(x, alpha = 0.05, threads = NULL, seed = NULL, ..., overlap = 1) {
  alpha <- check_number(alpha, "alpha", above = 0, below = 1)
  overlap <- check_count(overlap, "overlap")
  network <- as_dynamic_network(if (inherits(x, "fused_fit")) check_fit(x)$network else x, ...)
  check_room_for_breaks(network)
  settings <- break_settings()
  series <- window_series(network, overlap, settings)
  report_overlap(network, overlap, settings)
  found <- search_series(network, series, overlap, alpha, seed, threads, settings)
  signals <- found$signals
  first <- signals[!duplicated(signals$period), ]
  structure(
    data.frame(
      period = first$period,
      time = network$time[first$period],
      kind = first$kind,
      size = first$size,
      p_value = unname(vapply(split(signals$p_value, signals$period), min, 0))
    ),
    search = c(list(network = network, alpha = alpha, overlap = overlap), found),
    class = c("fused_breaks", "data.frame")
  )
}

# The scans, which share `alpha` equally, and what each looks for.
break_scans <-
  c(rewiring = "rewiring", rates = "a shift in a rate", weights = "a change in weights")

# Weights that are all alike, or unknown, cannot change, so they take no share of `alpha`.
scans_of <- function(network) {
  weights <- network[["weights"]]
  varies <- any(weights != weights[!is.na(weights)][1L], na.rm = TRUE)
  setdiff(names(break_scans), if (!varies) "weights")
}

# Gives the `signals`, and the `curves` of evidence with one for each of the `scans`.
# `series`: from `window_series()`.
search_series <- function(
  network,
  series,
  overlap,
  alpha,
  seed,
  threads,
  settings,
  scans = scans_of(network)
) {
  link_scans <- setdiff(scans, "weights")
  share <- length(link_scans) / length(scans)
  shuffles <- shuffle_count(alpha, length(series), length(scans) > length(link_scans))
  seed <- resolve_seed(seed)
  threads <- resolve_threads(threads)
  searches <- lapply(series, function(periods) {
    own <- select_periods(network, periods)
    level <- alpha / length(series)
    found <- run_core(
      core_breaks,
      network = core_network(own),
      scans = lapply(link_scans, function(scan) list(name = scan)),
      alpha = level * share,
      shuffles = shuffles,
      seed = seed,
      settings = settings,
      threads = threads,
      report = new_progress("Finding breaks", 2 * settings$em_rounds)
    )
    signals <- signal_table(found$signals)
    signals$p_value <- signals$p_value / share
    curves <- stats::setNames(found$curves, link_scans)
    if (share < 1) {
      weights <- scan_weights(own, level / length(scans), shuffles, seed, settings)
      weights$signals$p_value <- weights$signals$p_value * length(scans)
      signals <- join_weight_signals(signals, weights$signals, active_periods(own), settings)
      curves$weights <- weights$curve
    }
    list(signals = signals, curves = curves)
  })
  join_searches(searches, series, overlap, length(network$time))
}

# The permutation test takes 999 shuffles, or for a small `alpha` enough that ten may tie with the
# data. A million take about a minute on a long series.
# `valued`: whether the weights are scanned, whose own test has the least share of `alpha`.
shuffle_count <- function(alpha, series, valued = FALSE) {
  parts <- series * if (valued) length(break_scans) else 1
  orders <- min(max(1000, ceiling(10 / alpha)) * parts, 1e6)
  if (alpha * orders < parts) {
    caution(
      "No break can be found at `alpha` = %s, since no p-value is below %s.",
      show_value(alpha),
      show_value(parts / orders),
      remedy = "Use a larger `alpha`."
    )
  }
  orders - 1
}

check_room_for_breaks <- function(network) {
  if (length(network$nodes) < 4L) {
    fail(
      "Finding breaks needs at least 4 nodes, but the network has %s.",
      length(network$nodes),
      remedy = "For the changes in single pairs, see change_points()."
    )
  }
  active <- length(active_periods(network))
  if (active < least_break_periods) {
    fail(
      "Finding breaks needs at least %d periods with links, but the network has %s.",
      least_break_periods,
      active,
      remedy = "With fewer, a break cannot be told from noise. Use shorter periods if you can."
    )
  }
}

# One row for each signal. Those of a break are together, the strongest first.
signal_table <- function(signals) {
  rewiring <- signals$what == "rewiring"
  change <- signals$after / signals$before - 1
  way <- c("falls", "rises")[1L + (change > 0)]
  data.frame(
    signals[c("period", "earliest", "latest", "before", "after")],
    kind = replace(paste(signals$what, way), rewiring, "rewiring"),
    size = replace(change, rewiring, signals$share[rewiring]),
    p_value = signif(exp(signals$log_p), 12L),
    strength = signals$strength
  )
}

# Some of the columns, or edited rows, are no longer breaks.
is_whole_breaks <- function(x) {
  is.list(attr(x, "search")) &&
    all(c("period", "time", "kind", "size", "p_value") %in% names(x)) &&
    all(x$period %in% attr(x, "search")$signals$period)
}

# What the search found besides the table.
break_search <- function(x) {
  if (!is_whole_breaks(x)) {
    fail(
      "These breaks have been edited, and no longer match the search that found them.",
      remedy = "Use the result of find_breaks(), or some of its rows."
    )
  }
  check_network(attr(x, "search")$network)
  attr(x, "search")
}
