#' Find the unusual periods in a network
#'
#' `find_anomalies()` compares each period with its forecast from the earlier ones, and says at once
#' if it is unusual. It needs no tuning. A finding never changes when later periods come, and
#' `update()` judges only those. For changes that last, dated with hindsight, use [find_breaks()].
#'
#' @section Kinds of finding:
#' | `kind` | `observed` and `expected` |
#' |---|---|
#' | `"too many links"`, `"too few links"` | The number of links |
#' | `"unexpected links"` | The links, each counted by how unlikely it was |
#' | `"burst"`, `"silence"` | One node's links; those it sends or receives, in a directed network |
#' | `"heavy weights"`, `"light weights"` | The geometric mean weight |
#' | `"unexpected weights"` | The factor by which a weight typically differs from its usual one |
#' | `"one unusual weight"` | The weight of one link, from `node` |
#'
#' In the count of unexpected links, a likely link counts for almost nothing, and one between two
#' nodes picked at random counts as 1 on average. Weights are judged in a valued network, on the
#' links that have had a weight before.
#'
#' @section What is not an anomaly:
#' A regular cycle, a missing wave, unknown ties, and nodes that are marked as absent or are just
#' back. A change is reported once, when it begins: not while it lasts, nor when it is soon undone.
#' Nor is a burst that the node has had twice lately, or nodes that come and go where they often do.
#' A period with no links at all is judged like any other, so mark it as missing if it is: see
#' [as_dynamic_network()].
#'
#' The first ten periods only set the norm, and `print()` lists any period that was not judged. If
#' some of those ten have no links, only the number of links is judged until ten have. Just after an
#' unusual run of empty or missing periods, no links or weights are called unexpected.
#'
#' @section Method:
#' The forecasts are those of [fit_fused_network()] with `terms = "auto"`, at \eqn{\lambda = 0.6}
#' and from up to 40 earlier periods. Each score of the whole network is compared with the forecast
#' of its own series by a t test, and each degree with a negative binomial distribution. The tests
#' share `alpha` by Bonferroni's rule. `vignette("methods")` has the equations and the
#' measured error rates. Real networks have more extreme periods than these distributions allow, so
#' at `alpha = 0.01` some have findings in 15% of their periods or more.
#'
#' @param x A [dynamic_network], anything that [as_dynamic_network()] takes, or a fit, of which only
#'   the network is used.
#' @param alpha (number) The chance of any finding in an ordinary period.
#' @param seed (count or `NULL`) The forecasts are trained on a sample of the pairs. The default
#'   fixes it, so that a later call on more data repeats the findings. With `NULL`, [set.seed()]
#'   governs it.
#' @param ... For [as_dynamic_network()], such as `period = "week"`.
#' @param object (`fused_anomalies`) An earlier result.
#' @param newdata The later periods, in any form that [update.fused_fit()] takes. Periods that
#'   `object` already has may be among them, if they are unchanged.
#' @inheritParams fit_fused_network
#' @return A data frame of class `fused_anomalies`, with a row for each finding, by period and then
#'   by p-value. It has the position of the `period`, its `time`, the `kind`, the `node` (`NA` for
#'   the whole network), the `size`, which is `observed` less `expected`, and a `p_value` that
#'   allows for all the tests of that period. It also holds the network. `update()` gives the
#'   findings of all the periods, old and new.
#' @seealso [plot.fused_anomalies()], [tidy.fused_anomalies()], and [change_drivers()] for the nodes
#'   and links behind a finding.
#' @examples
#' net <- simulate_trading_network(30, 30, links = 140, change = 25, seed = 1)
#' so_far <- find_anomalies(head(net, 24))
#' so_far
#' anomalies <- update(so_far, tail(net, 6))
#' anomalies
#' plot(anomalies)
#' @export
find_anomalies <- function(x, alpha = 0.01, threads = NULL, seed = 1, ...) {
  watch <- new_watch(check_number(alpha, "alpha", above = 0, below = 1), resolve_seed(seed))
  threads <- resolve_threads(threads)
  network <- as_dynamic_network(if (inherits(x, "fused_fit")) check_fit(x)$network else x, ...)
  new_anomalies(advance_watch(watch, network, threads))
}

#' @rdname find_anomalies
#' @export
update.fused_anomalies <- function(object, newdata, threads = NULL, ...) {
  watch <- anomaly_watch(object)
  if (missing(newdata) || any(c("alpha", "seed") %in% ...names())) {
    fail(
      "update() judges `newdata` with the `alpha` and `seed` of the earlier periods.",
      remedy = "Give the later periods as `newdata`, or call find_anomalies() to change those."
    )
  }
  threads <- resolve_threads(threads)
  network <- extend_network(watch$network, newdata, ...)
  if (input_form(newdata, "newdata", list(...)) == "edges") {
    network <- idle_until_listed(network, watch$network)
  }
  new_anomalies(advance_watch(watch, network, threads))
}

# A list of links does not say that a new node was absent before. Read all at once, it would have
# been there with no links, and so it is here.
idle_until_listed <- function(network, earlier) {
  known <- match_modes(node_modes(earlier), node_modes(network))
  spans <- network$absent
  new <- !spans$node %in% known
  spans$first[new] <- pmax(spans$first[new], length(earlier$time) + 1L)
  replace(network, "absent", list(merge_spans(spans)))
}

new_anomalies <- function(watch) {
  if (!"judged" %in% watch$status) {
    caution(
      "No period could be judged: the first %d, from the first with links, only set the norm.",
      anomaly_settings$training + anomaly_settings$fewest,
      remedy = "Use shorter periods, or add later ones with update()."
    )
  }
  rows <- watch_findings(watch)
  structure(
    data.frame(
      period = rows$period,
      time = watch$network$time[rows$period],
      rows[c("kind", "node")],
      size = rows$observed - rows$expected,
      rows[c("p_value", "observed", "expected")]
    ),
    watch = watch,
    class = c("fused_anomalies", "data.frame")
  )
}

watch_findings <- function(watch) {
  rows <- take(watch$rows, watch$rows$p_value <= watch$alpha)
  take(rows, order(rows$period, rows$p_value))
}

# Where each row of `x` stands among its watch's findings. `NULL` if it has lost some columns, or
# its rows have been edited.
finding_places <- function(x) {
  watch <- attr(x, "watch")
  fields <- c("period", "kind", "node", "observed", "expected", "p_value")
  if (!is.list(watch) || !all(c(fields, "time", "size") %in% names(x))) {
    return(NULL)
  }
  key <- function(rows) do.call(paste, unname(as.list(rows)[fields]))
  places <- match(key(x), key(watch_findings(watch)))
  if (!anyNA(places)) places
}

anomaly_watch <- function(x) {
  watch <- attr(x, "watch")
  if (is.list(watch) && isTRUE(watch$format > watch_format)) {
    fail("These anomalies come from a newer fusednet.", remedy = "Update fusednet.")
  }
  if (is.null(finding_places(x))) {
    fail(
      "These anomalies have been edited, and no longer match the periods that were judged.",
      remedy = "Use the result of find_anomalies(), or some of its rows."
    )
  }
  check_network(watch$network)
  watch
}

# The rows of `x`, with all that the watch knows of them.
finding_rows <- function(x) {
  take(watch_findings(anomaly_watch(x)), finding_places(x))
}
