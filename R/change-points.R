#' Find change points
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
#' random order. Each period's fraction is measured against the usual one at that position, since
#' paths move more as they leave \eqn{\theta_0}. The threshold is a quantile of the *largest* such
#' excess in each fit, so `alpha` is the chance of any false alarm in the whole series.
#'
#' This assumes that without a change the periods would be exchangeable: draws from one
#' distribution, in no order. Links that persist from period to period, seasons and slow drift break
#' that assumption, and the threshold may then be too strict or too lax. `block` keeps neighbouring
#' periods together, which respects short memory but costs much power. `vignette("performance")`
#' gives measured rates. Each permutation of a sampled fit is a full run of the sampler.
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
  period <- seq_along(fit$observed)[-1L]
  changes <- data.frame(
    period = period,
    time = fit$network$time[period],
    fraction = change_fractions(fit)
  )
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
  shuffles <- permuted_changes(
    fit,
    split_seed(resolve_seed(seed), permutations),
    block,
    resolve_threads(threads)
  )
  cbind(changes, permutation_test(c(list(change_series(fit)), shuffles), allowed))
}

#' Westfall and Young's test, on the largest standardised excess in each series
#' @param series (list) From `change_series()`: the observed one, then the shuffled ones.
#' @param allowed (count) How many of all the series may pass the threshold.
#' @noRd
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

#' @inheritParams change_points
#' @noRd
change_series <- function(fit) {
  list(fraction = change_fractions(fit), observed = fit$observed[-1L])
}

#' From the second period on; `NA` where no pair is observed
#' @inheritParams change_points
#' @noRd
change_fractions <- function(fit) {
  if (is_sampled(fit)) {
    changed <- running_mean(fit, "changes")
  } else {
    segments <- change_segments(fit)
    pairs <- tabulate(abs(fit$pairs$history), length(fit$breach))
    changed <- tabulate(rep(segments$period, pairs[segments$history]), length(fit$observed))
  }
  (changed / replace(fit$observed, fit$observed == 0, NA))[-1L]
}

#' The changes in each of several fits to shuffled periods
#' @inheritParams change_points
#' @param seeds (integer) One for each shuffle.
#' @noRd
permuted_changes <- function(fit, seeds, block, threads) {
  settings <- fit$settings
  settings[c("lambda", "theta0", "monitor")] <- list(
    if (is_sampled(fit)) settings$lambda else fit$lambda,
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

#' @inheritParams permuted_changes
#' @inheritParams fit_network
#' @param report (function or `NULL`) Takes the number of shuffles done.
#' @noRd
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
