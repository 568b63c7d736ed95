# Judges periods one after another. A *watch* is all that is needed to go on with later periods: the
# `network`, `alpha`, `seed`, the trained `stages` of terms, each test's notes by period in `logs`,
# the `rows` that the tests gave, and the `status` of each period so far.

watch_format <- 2L

# The tests that need no weights.
link_tests <- c("nodes", "count", "places")

new_watch <- function(alpha, seed) {
  rows <- c(list(period = integer(), test = character()), test_rows(NA, NA, NA, NA, NA, numeric()))
  watch <- list(format = watch_format, alpha = alpha, seed = seed, stages = list())
  c(watch, list(rows = rows, status = character()))
}

# The watch of a `network` whose first periods are those that `watch` has judged.
advance_watch <- function(watch, network, threads) {
  if (watch$format < watch_format) {
    # Its findings stand, but its notes are those of another method, so they are taken again.
    fresh <- advance_watch(new_watch(watch$alpha, watch$seed), watch$network, threads)
    watch <- replace(fresh, c("rows", "status"), watch[c("rows", "status")])
  }
  watch$network <- network
  periods <- setdiff(seq_along(network$time), seq_along(watch$status))
  watch$status[periods] <- "early"
  if (length(active_periods(network)) == 0L) {
    return(watch)
  }
  roster <- in_order_of_arrival(network)
  # The first period with links has no forecast, but it begins the series of counts.
  first <- c(count_note(link_counts(network)[roster$active[1L]], 1), exposure = 1)
  watch$logs$count <- watch$logs$count %||% with_note(list(), first, roster$active[1L])
  report <- new_progress("Judging periods", length(periods))
  for (period in periods[periods > roster$active[1L]]) {
    watch <- judge_scene(period_scene(roster, period, watch, threads), watch)
    report(period - periods[1L] + 1L)
  }
  watch
}

with_note <- function(log, note, period) {
  extended <- function(field) replace(log[[field]], period, note[[field]])
  replace(log, names(note), lapply(names(note), extended))
}

# More has changed after periods with few or no links, which is no news unless they are rare.
follows_rare_lull <- function(scene, watch) {
  gaps <- utils::tail(diff(c(scene$earlier, scene$period)), series_settings$window)
  mean(gaps >= gaps[length(gaps)]) <= anomaly_settings$routine / 2 ||
    isTRUE(watch$logs$count$departure[max(scene$earlier)] < -log(2))
}

# The watch after one more period. Each p-value is divided by its test's share of `alpha`.
judge_scene <- function(scene, watch) {
  watch$stages <- scene$stages
  if (expected_count(scene$forecast) == 0) {
    watch$status[scene$period] <- "unobserved"
    return(watch)
  }
  shares <- proportions(anomaly_settings$shares[if (is_valued(scene$network)) TRUE else link_tests])
  tests <- c(nodes = nodes_test, count = count_test, places = places_test, weight_tests(scene))
  muted <- if (follows_rare_lull(scene, watch)) c("places", "weight_scatter")
  rows <- list()
  scene$explained <- 0
  for (name in names(tests)) {
    result <- tests[[name]](scene, watch$logs[[name]], watch$alpha * shares[[name]])
    scene$explained <- result$explained %||% scene$explained
    watch$logs[[name]] <- with_note(as.list(watch$logs[[name]]), result$note, scene$period)
    if (!is.null(result$rows) && !name %in% muted) {
      result$rows$p_value <- pmin(result$rows$p_value / shares[[name]], 1)
      labels <- lapply(list(period = scene$period, test = name), rep, length(result$rows$kind))
      rows[[name]] <- c(labels, result$rows)
    }
  }
  if (sum(!is.na(watch$logs$count$score)) > anomaly_settings$training + anomaly_settings$fewest) {
    watch$rows <- stack_columns(c(list(watch$rows), rows))
    watch$status[scene$period] <- "judged"
  }
  watch
}
