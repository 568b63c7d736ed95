# A single node's burst or silence. Each degree is compared with a negative binomial distribution
# around its forecast. vignette("methods") has the equations.

nodes_test <- function(scene, log, level) {
  if (!scene$trained || length(scene$seen$from) == 0L) {
    return(NULL)
  }
  degrees <- expected_degrees(scene)
  kinds <- c(burst = "burst", silence = "silence")
  tests <- lapply(kinds, degree_test, degrees, log, max(level, anomaly_settings$unusual))
  rows <- stack_columns(lapply(tests, `[[`, "rows"))
  # A node is named once, for its most unusual degree.
  rows <- take(rows, order(rows$p_value))
  has_norm <- sum(!is.na(log$burst.spread)) >= anomaly_settings$fewest
  rows <- take(rows, !duplicated(rows$node) & has_norm)
  rows$node <- scene$network$nodes[as.integer(rows$node)]
  list(
    note = unlist(lapply(tests, `[[`, "note")),
    rows = take(rows, rows$p_value <= level),
    explained = sum((rows$observed - rows$expected)[rows$p_value < anomaly_settings$unusual^2])
  )
}

# The `rows` of the degrees whose p-value is within `level`, with their nodes as numbers. The `note`
# has the period's `spread`, and its largest such `event` among senders and among receivers.
degree_test <- function(kind, degrees, log, level) {
  burst <- kind == "burst"
  settings <- anomaly_settings[[kind]]
  recent <- function(field) {
    values <- c(numeric(), log[[paste0(kind, ".", field)]])
    utils::tail(values[!is.na(values)], series_settings$window)
  }
  # A degree has a ceiling, so a burst is judged by the number of contacts, at random among the
  # possible partners, that would give it.
  room <- degrees$room + 0.5
  contacts <- function(x) if (burst) -room * log1p(-pmin(x, degrees$room) / room) else x
  seen <- round(contacts(degrees$observed))
  expected <- contacts(degrees[[kind]])
  spread <- dispersion(seen, expected, burst | seen < expected)
  mean <- pmax(expected, pmin(settings[["least_mean"]], degrees$room / 10), 1e-9)
  size <- 1 / max(stats::median(c(recent("spread"), spread)), settings[["least_spread"]])
  size <- pmin(size * (mean / expected)^2, 1e6)
  # Bonferroni's rule, over both tails of every degree.
  tests <- 2 * length(seen)
  p_value <- tests * stats::pnbinom(seen - burst, size, mu = mean, lower.tail = !burst)
  event <- if (burst) degrees$observed else expected - seen
  own <- which(p_value <= level & !(burst & degrees$habit))
  # A node is not named if others often wake or fall silent like this.
  past <- rbind(recent("event1"), recent("event2"))[degrees$side[own], , drop = FALSE]
  own <- own[rowMeans(past >= settings[["precedent"]] * event[own]) < anomaly_settings$routine]
  own <- own[!is.na(own)]
  bound <- stats::qnbinom(level / tests, size, mu = mean, lower.tail = !burst)
  bound <- (if (burst) floor(-room * expm1(-(bound + 0.5) / room)) else bound)[own]
  event <- event * (!burst | degrees$dormant)
  list(
    note = c(spread = spread, event = vapply(1:2, function(k) max(event[degrees$side == k], 0), 0)),
    rows = test_rows(
      kind, degrees$observed[own], degrees[[kind]][own], if (burst) NA else bound,
      if (burst) bound else NA, p_value[own], degrees$node[own], NA, degrees$degree[own]
    )
  )
}

# The excess variance of some counts, over their squared means. Errors are cut at three standard
# deviations, and half a link keeps the nodes that expect next to none from setting it.
dispersion <- function(counts, means, kept) {
  squares <- (counts - means)[kept]^2
  means <- means[kept] + 0.5
  excess <- function(x) mean(pmin(squares / (means + x * means^2), 9)) - 1
  if (!isTRUE(excess(0) > 0)) {
    return(0)
  }
  stats::uniroot(excess, c(0, 1), extendInt = "downX", tol = 1e-4)$root
}

# For each `degree` of each `node` that is present: the links `observed`, and the `room` for them. A
# `burst` is measured from the larger of its forecast, given how busy the other nodes are, and its
# median of eight periods, and a `silence` from the smaller. Neither is news if the last period had
# it, and a burst that the node has had twice is a `habit`. A `dormant` degree is usually 0.
expected_degrees <- function(scene) {
  network <- scene$network
  nodes <- length(network$nodes)
  shift <- nodes * (network$kind == "directed")
  node <- rep_len(seq_len(nodes), nodes + shift)
  known <- setdiff(which(scene$arrival <= scene$period), scene$gone)
  present <- which(node %in% known)
  totals <- function(links, values) node_totals(links, values, nodes, shift)[present]
  observed <- totals(scene$seen, rep(1, length(scene$seen$from)))
  forecast <- totals(scene$forecast, scene$forecast$multiplicity * scene$forecast$prob)
  others <- function(degrees) pmax(sum(degrees) / 2 - degrees, 0) + 1
  forecast <- forecast * others(observed) / others(forecast)
  periods <- utils::tail(scene$earlier, series_settings$window)
  links <- take(network$links, period_rows(network$links$period, periods[1L], max(periods)))
  cells <- c(links$from, links$to + shift) + length(node) * (match(links$period, periods) - 1L)
  history <- matrix(tabulate(cells, length(node) * length(periods)), length(node))
  history <- history[present, , drop = FALSE]
  away <- in_spans(scene$marked, node[present], rep(periods, each = length(present)))
  history[away] <- forecast[row(history)[away]]
  recent <- sort_rows(history[, utils::tail(seq_along(periods), 8L), drop = FALSE])
  usual <- recent[, ceiling(ncol(recent) / 2)]
  like <- history >= anomaly_settings$burst[["precedent"]] * observed
  two_mode <- network$kind == "two-mode"
  side <- 1L + (present > if (two_mode) network$first_mode else nodes)
  room <- if (two_mode) length(known) - tabulate(side, 2L) else rep(length(known) - 1L, 2L)
  list(
    node = node[present], side = side, observed = observed, room = pmax(room[side], 1),
    degree = (if (two_mode) c("first_mode", "second_mode") else degree_names(network))[side],
    burst = pmax(forecast, usual), silence = pmin(forecast, usual, history[, ncol(history)]),
    habit = rowSums(like) > 1L | like[, ncol(like)], dormant = usual == 0
  )
}
