# The scan for a change in the weights of a valued network: in their common level, or in their
# pattern over the links. `vignette("methods")` has the equations.

# Gives the `signals`, whose p-values are for this scan alone, and the `curve` of evidence.
scan_weights <- function(network, alpha, shuffles, seed, settings) {
  periods <- length(network$time)
  panel <- weight_panel(network)
  if (length(unique(panel$period)) < least_break_periods) {
    curve <- list(log_p = rep(NA_real_, periods), bar = log(alpha))
    return(list(signals = weight_signals(NULL, network, settings), curve = curve))
  }
  model <- fit_walks(panel)
  # The level and the two views of the pattern share `alpha` equally.
  scans <- list(
    level = c(scan_level(panel, model, periods, settings), share = 1 / 3),
    pattern = c(scan_pattern(panel, model, periods, log(alpha * 2 / 3), settings), share = 2 / 3)
  )
  log_tests <- vapply(scans, function(scan) log(max(scan$tests, 1L) / scan$share), 0)
  steps <- do.call(rbind, Map(scans, names(scans), log_tests, f = function(scan, what, log_tests) {
    if (NROW(scan$steps) > 0L) data.frame(scan$steps, what, adjusted = scan$steps$log_p + log_tests)
  }))
  if (any(steps$adjusted <= log(alpha))) {
    floor <- with_seed(seed, weight_order_p(panel, shuffles, settings))
    steps$adjusted <- pmax(steps$adjusted, log(floor))
  }
  if (any(steps$adjusted <= log(alpha) & steps$what == "pattern")) {
    report_grouped_nodes(scans$pattern$together)
  }
  # The curve shows a test's own p-value, unless the permutation test overrules it.
  log_p <- do.call(pmin, Map(scans, log_tests, f = function(scan, own) scan$log_p + own))
  for (k in seq_len(NROW(steps))) {
    own <- steps$log_p[k] + log_tests[[steps$what[k]]]
    shown <- if (steps$adjusted[k] <= log(alpha)) own else steps$adjusted[k]
    log_p[steps$period[k]] <- min(log_p[steps$period[k]], shown)
  }
  list(
    signals = weight_signals(steps[steps$adjusted <= log(alpha), ], network, settings),
    curve = list(log_p = pmin(log_p - max(log_tests), 0), bar = log(alpha) - max(log_tests))
  )
}

# The chi-squared tail is too light once most of the statistic's variance comes from a few groups.
report_grouped_nodes <- function(dispersion) {
  if (dispersion > 2) {
    caution(
      "The weights of groups of nodes move together, so a \"weights shift\" may be a false alarm.",
      remedy = "A large step in a group's usual drift can pass for a break. See change_drivers()."
    )
  }
}

# The significant `steps`, with the columns of `signal_table()`.
weight_signals <- function(steps, network, settings) {
  level <- steps$what == "level"
  known <- take(weighted_links(network), !is.na(network$weights))
  before <- vapply(steps$period, FUN.VALUE = 0, function(period) {
    earlier <- max(steps$period[level & steps$period < period], 1L):(period - 1L)
    periods <- utils::tail(intersect(earlier, known$period), settings$step_window)
    exp(mean(log(known$weight[known$period %in% periods])))
  })
  before[!level] <- NA
  size <- as.double(steps$size)
  data.frame(
    period = as.integer(steps$period),
    earliest = as.integer(steps$earliest),
    latest = as.integer(steps$latest),
    before,
    after = before * (1 + size),
    kind = unname(weight_kinds[1L + level * (1L + (size > 0))]),
    size,
    p_value = signif(exp(as.double(steps$adjusted)), 12L),
    strength = -as.double(steps$log_p)
  )
}

weight_kinds <- c("weights shift", "weights fall", "weights rise")

# Adds the signals in the weights to the breaks in the links. From the strongest down, each joins
# the nearest break that is less than a regime away, or else starts a new one. It joins a break in
# the links only if their ranges of dates meet, since links and weights can change in turn.
join_weight_signals <- function(signals, weights, active, settings) {
  weights <- weights[order(-weights$strength), ]
  for (k in seq_len(nrow(weights))) {
    own <- weights[k, ]
    first <- signals[!duplicated(signals$period), ]
    apart <- abs(findInterval(first$period - 1L, active) - findInterval(own$period - 1L, active))
    meets <- first$kind %in% weight_kinds |
      first$earliest <= own$latest & own$earliest <= first$latest
    near <- which(apart < settings$shortest_regime & meets)
    own$period <- c(first$period[near[which.min(apart[near])]], own$period)[1L]
    signals <- rbind(signals, own)
  }
  `rownames<-`(signals[order(signals$period), ], NULL)
}

# The max-T permutation test of the links' scans, on how alike the periods are in their weights: by
# link, by node, and in level. None of those depends on the order of the periods, so it is exact.
weight_order_p <- function(panel, shuffles, settings) {
  seen <- unique(panel$period)
  block <- (match(panel$period, seen) - 1L) %/% ceiling(length(seen) / settings$most_blocks) + 1L
  deviations <- link_deviations(panel)
  level <- total_weights(deviations, block, max(block)) / tabulate(block)
  deviations <- deviations - level[block]
  cosines <- function(members) {
    own <- rep_len(seq_along(block), length(members))
    sums <- Matrix::sparseMatrix(members, block[own], x = deviations[own])
    inner <- as.matrix(Matrix::crossprod(sums))
    inner / sqrt(tcrossprod(pmax(diag(inner), 1e-12)))
  }
  # Ranks resist an odd period, but a short regime hardly moves them, however large its step.
  similarities <- cbind(
    c(cosines(panel$link)),
    c(cosines(c(panel$from, panel$to))),
    c(tcrossprod(rank(level) - mean(rank(level)))),
    c(tcrossprod(level - mean(level)))
  )
  count <- length(level)
  pairs <- which(upper.tri(diag(count)), arr.ind = TRUE)
  widths <- 2^seq_len(floor(log2(count / 2)))
  nearness <- pmax(outer(pairs[, 1L] - pairs[, 2L], widths, `+`), 0)
  near <- nearness[, length(widths)] > 0
  nearness <- nearness[near, , drop = FALSE]
  pairs <- take(list(pairs[, 1L], pairs[, 2L]), near)
  scores <- vapply(0:shuffles, FUN.VALUE = double(4L * length(widths)), function(shuffle) {
    order <- if (shuffle == 0L) seq_len(count) else sample.int(count)
    c(crossprod(nearness, similarities[order[pairs[[1L]]] + count * (order[pairs[[2L]]] - 1L), ]))
  })
  standard <- (scores - rowMeans(scores)) / (apply(scores, 1L, stats::sd) + 1e-9)
  peaks <- apply(standard, 2L, max)
  mean(peaks >= peaks[1L] - 1e-9)
}
