#' The fraction of pairs that change in each period
#'
#' This is the paper's curve. To date and test the breaks in a network, use [find_breaks()].
#'
#' For the mode, `fraction` is the share of the pairs observed in a period whose parameters differ
#' from the period before. A change that falls in a gap counts at the first observed period after
#' it. A pair's step from \eqn{\theta_0} into its first observed period is not a change.
#'
#' A sampled path changes in every period, so there `fraction` is the posterior mean share of
#' observed pairs that take a *large* step: one that the prior, at that draw of \eqn{\lambda}, gives
#' a pair a 5% chance of taking in any of its parameters. Without a change it stays near 0.05.
#'
#' @section The permutation threshold:
#' With `permutations`, the model is fitted again, at the same \eqn{\lambda}, to the periods in
#' random order. The statistic of period \eqn{t} is
#' \deqn{z_t = \sqrt{n_t} (\arcsin \sqrt{f_t} - \arcsin \sqrt{m_t}),
#' }{z_t = sqrt(n_t) (asin(sqrt(f_t)) - asin(sqrt(m_t))),}
#' where \eqn{f_t} is the fraction, \eqn{n_t} the number of observed pairs, and \eqn{m_t} the mean
#' fraction at that position over all the fits, since paths move more as they leave \eqn{\theta_0}.
#' The threshold is a quantile of the largest \eqn{z_t} in each fit (a single-step max-T permutation
#' test), so `alpha` is the family-wise error rate: the chance of any false alarm in the series.
#'
#' **Do not trust it where links persist, drift or follow seasons, as they do in most real
#' networks.** It assumes that without a change the periods would be in no order. Otherwise every
#' period of a shuffled series looks like a change, and the threshold can sit above even a large
#' break; or drift passes it. There is a warning when near periods share more links than far ones.
#' Use [find_breaks()] then.
#'
#' `block` keeps neighbouring periods together, which respects short memory but costs much power.
#' `vignette("evidence")` gives measured rates. Each permutation of a sampled fit is a full run
#' of the sampler.
#'
#' @param fit (`fused_fit`) From [fit_fused_network()].
#' @param permutations (count) How many random orders to fit; 0 for no threshold. 199 is usual.
#' @param alpha (number) The chance of a false alarm to allow.
#' @param block (count) How many neighbouring periods stay together.
#' @inheritParams fit_fused_network
#' @return A data frame with a row for each period from the second: `period`, `time` and `fraction`.
#'   With `permutations` it adds `threshold`, `p_value` and `significant`.
#' @seealso [change_drivers()] for the pairs and nodes behind a change.
#' @examples
#' net <- simulate_trading_network(20, 40, links = 80, change = 25, seed = 1)
#' fit <- fit_fused_network(net, lambda = 1.5)
#' changes <- change_points(fit, permutations = 99, seed = 1)
#' changes[changes$significant, ]
#' plot(fit, changes = changes)
#' @export
change_points <- function(
  fit,
  permutations = 0,
  alpha = 0.05,
  block = 1,
  threads = NULL,
  seed = NULL
) {
  check_fit(fit)
  alpha <- check_number(alpha, "alpha", above = 0, below = 1)
  changes <- change_table(fit)
  if (check_count(permutations, "permutations", min = 0, max = 1e6) == 0L) {
    report_unused(c(alpha = alpha != 0.05, block = !isTRUE(block == 1)), "without `permutations`")
    return(changes)
  }
  allowed <- floor(alpha * (permutations + 1) + 1e-9)
  if (allowed < 1) {
    fail(
      "`permutations` is %s, too few to test at `alpha` = %s.",
      permutations,
      show_value(alpha),
      remedy = sprintf("Use at least %s.", show_count(ceiling(1 / alpha - 1)))
    )
  }
  require_periods(length(fit$observed), 2L, "A permutation threshold", remedy = NULL)
  block <- check_count(block, "block", max = length(fit$observed) %/% 2L)
  report_persistence(fit$network, block)
  shuffles <- permuted_changes(
    fit,
    split_seed(resolve_seed(seed), permutations),
    block,
    resolve_threads(threads)
  )
  cbind(changes, permutation_test(c(list(change_series(fit)), shuffles), allowed))
}

# A sign test of whether each period is more like a near one than far ones. A few breaks move
# only a few of the signs.
report_persistence <- function(network, block) {
  periods <- length(network$time)
  own <- seq_len(max(periods - 7L * block, 0L))
  keys <- pair_keys(network$links)
  ties <- Matrix::sparseMatrix(
    match(keys, keys),
    network$links$period,
    x = rep(1, length(keys)),
    dims = c(length(keys), periods)
  )
  likeness <- function(lag) {
    later <- ties[, own + lag, drop = FALSE]
    Matrix::colSums(ties[, own, drop = FALSE] * later) / sqrt(Matrix::colSums(later))
  }
  far <- Reduce(`+`, lapply(5:7 * block, likeness)) / 3
  signs <- stats::na.omit(sign(likeness(block) - far))
  if (stats::pbinom(sum(signs < 0), sum(signs != 0), 0.5) < 0.01) {
    caution(
      "Do not trust this threshold: the links persist or drift, so it can miss any break.",
      remedy = "Use find_breaks(), which allows for that."
    )
  }
}

# Westfall and Young's test, on the largest standardised excess in each series.
# `series`: from `change_series()`: the observed one, then the shuffled ones.
# `allowed`: how many of all the series may pass the threshold.
permutation_test <- function(series, allowed) {
  fraction <- do.call(cbind, lapply(series, `[[`, "fraction"))
  scale <- sqrt(do.call(cbind, lapply(series, `[[`, "observed")))
  # The observed series counts toward the usual level too, so that all series are treated alike.
  # On the arcsine scale a fraction's spread does not depend on its level.
  usual <- asin(sqrt(rowMeans(fraction, na.rm = TRUE)))
  excess <- (asin(sqrt(fraction)) - usual) * scale
  peaks <- apply(excess[, -1L, drop = FALSE], 2L, max, 0, na.rm = TRUE)
  bar <- sort(peaks, decreasing = TRUE)[allowed]
  beaten <- vapply(excess[, 1L], function(x) sum(peaks >= x), 0)
  data.frame(
    threshold = sin(pmin(usual + bar / scale[, 1L], pi / 2))^2,
    p_value = (1 + beaten) / length(series),
    significant = !is.na(beaten) & beaten < allowed
  )
}

change_series <- function(fit) {
  list(fraction = change_fractions(fit), observed = fit$observed[-1L])
}

# From the second period on; `NA` where no pair is observed.
change_fractions <- function(fit) {
  (change_counts(fit) / replace(fit$observed, fit$observed == 0, NA))[-1L]
}

change_table <- function(fit) {
  period <- seq_along(fit$observed)[-1L]
  data.frame(period = period, time = fit$network$time[period], fraction = change_fractions(fit))
}

# The changes in each of several fits to shuffled periods.
permuted_changes <- function(fit, seeds, block, threads) {
  settings <- fit$settings
  settings[c("lambda", "theta0", "monitor")] <- list(
    if (is.character(settings$lambda)) fit$lambda else settings$lambda,
    fit$theta0,
    NULL
  )
  spans <- split_range(length(seeds), worker_count())
  unlist(
    recursive = FALSE,
    run_tasks(
      lapply(spans, function(span) list(seeds = seeds[span$first:span$last])),
      shuffled_changes,
      network = fit$network,
      settings = settings[names(settings) != "terms"],
      block = block,
      threads = threads,
      report = new_progress("Permuting", length(seeds)),
      units = length(seeds) / length(spans)
    )
  )
}

shuffled_changes <- function(seeds, network, settings, block, threads, report) {
  blocks <- split(seq_along(network$time), (seq_along(network$time) - 1L) %/% block)
  lapply(seq_along(seeds), function(k) {
    position <- order(unlist(with_seed(seeds[k], sample(blocks))))
    settings[c("seed", "threads")] <- list(seeds[k], threads)
    fit <- fit_network(permute_periods(network, position), settings)
    if (!is.null(report)) {
      report(k)
    }
    change_series(fit)
  })
}

#' The pairs and nodes behind a change
#'
#' For a break, `before` and `after` are the shares of its observed periods in which a link is
#' there. Each side has up to 20 periods with links, and stops at the next break. A link has moved
#' if they differ by more than two standard errors, which some do by chance.
#'
#' For a break in the weights they are the link's geometric mean weights, where it has any on both
#' sides. Its `change`, and so each node's `net` and `total`, is then in natural logarithms.
#'
#' For a fit they are the link's probabilities in the period before and in `period`. A sampled fit
#' uses the posterior mean paths.
#'
#' For anomalies, the tables explain the most significant finding, or that of `period`; pass one
#' row to pick another. Both have `expected`, `observed` and their difference `change`: a link's
#' probability and whether it was there, or its usual weight and its weight, and a node's totals of
#' these. Those that add most to the finding come first.
#'
#' @param fit (`fused_breaks`, `fused_anomalies` or `fused_fit`) From [find_breaks()],
#'   [find_anomalies()] or [fit_fused_network()].
#' @param period (count, time or `NULL`) The first period after the change, by
#'   [position or time][by_position]. For breaks, the default is the most significant.
#' @param top (count) How many links and nodes to list.
#' @return A list of two data frames, each with the largest change first. `pairs` has the links
#'   that moved: `from`, `to`, `before`, `after` and `change`. `nodes` has, for each node, the
#'   number of its `links` that moved, the `net` change in its expected number of links, and the
#'   `total` of the absolute changes.
#' @examples
#' net <- simulate_trading_network(20, 40, links = 80, change = 25, seed = 1)
#' change_drivers(find_breaks(net), top = 3)
#' change_drivers(fit_fused_network(net, lambda = 1.5), period = 25, top = 3)
#' @export
change_drivers <- function(fit, period = NULL, top = 10) {
  top <- check_count(top, "top")
  if (inherits(fit, "fused_anomalies")) {
    return(anomaly_drivers(fit, period, top))
  }
  if (inherits(fit, "fused_breaks")) {
    network <- break_search(fit)$network
    links <- moved_at_break(fit, resolve_break(fit, period))
  } else if (inherits(fit, "fused_fit")) {
    network <- check_fit(fit)$network
    links <- fitted_changes(fit, period)
  } else {
    fail("`fit` must come from fit_fused_network() or find_breaks(), not be %s.", show_value(fit))
  }
  change <- links$change %||% (links$after - links$before)
  pairs <- cbind(pair_frame(links, network), links[c("before", "after")], change = change)
  node <- c(links$from, links$to)
  sums <- rowsum(
    cbind(links = rep(1, length(node)), net = rep(change, 2L), total = rep(abs(change), 2L)),
    node
  )
  nodes <- data.frame(node = network$nodes[sort(unique(node))], sums)
  largest <- function(rows, size) `rownames<-`(rows[utils::head(order(-size), top), ], NULL)
  list(pairs = largest(pairs, abs(change)), nodes = largest(nodes, nodes$total))
}

# The links whose paths change in a period: `from`, `to`, `before` and `after`.
fitted_changes <- function(fit, period) {
  position <- resolve_periods(period, fit$network, "period")
  if (length(position) != 1L || position == 1L) {
    fail("`period` must be one period after the first, not %s.", show_value(period))
  }
  links <- listed_pairs(fit, position)
  if (fit$network$kind == "directed") {
    links <- both_ways(links)
  }
  read <- path_reader(fit, links)
  prob <- function(period) fitted_probabilities(read, links, fit$network, period)
  c(links[c("from", "to")], list(before = prob(position - 1L), after = prob(position)))
}
