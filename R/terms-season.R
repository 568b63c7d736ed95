# Seasonal medians: which lengths of season a fit tries, and what the chosen one adds to a forecast.

given_season <- function(call, env) {
  unknown <- function(condition) NULL
  length <- if (length(call) == 2L) tryCatch(eval(call[[2L]], env), error = unknown)
  check_count(length, deparse1(call), min = 2, max = 1000)
}

# How many periods make the calendar's next larger cycle.
calendar_seasons <- function(step) {
  if (is.null(step) || step$unit == "number" && step$count < 60) {
    return(integer())
  }
  cycles <- switch(step$unit, day = c(7, 364), month = 12, c(1, 7) * day_seconds)
  lengths <- cycles / step$count
  as.integer(lengths[lengths %in% 2:200])
}

# The `lengths` worth trying, and how many `periods` must train the terms to judge them.
# `observed`: how many pairs are observed in each period.
season_plan <- function(network, observed, terms, periods) {
  given <- terms$seasons
  found <- if (isTRUE(terms$groups$season) && length(given) == 0L) calendar_seasons(network$step)
  counts <- log1p(tabulate(network$links$period, length(network$time)))
  steps <- diff(replace(counts, observed == 0, NA))
  shows <- function(length) {
    likeness <- stats::acf(steps, length, plot = FALSE, na.action = stats::na.pass)$acf
    3L * length <= periods || isTRUE(likeness[length + 1L] > 0.15)
  }
  lengths <- c(given, Filter(shows, found[found + 6L < length(counts)]))
  list(lengths = as.integer(lengths), periods = max(periods, 3L * lengths))
}

# What the season adds to the log odds of a forecast.
#
# The terms are trained one step ahead, so they carry the last period's seasonal phase into their
# forecast. Further ahead, the shift makes the mean forecast equal `seasonal_density()`.
# `logits`: gives the terms' log odds of some links.
season_level <- function(fit, horizon, logits) {
  season <- fit$stage$season
  if (length(season) == 0L) {
    return(0)
  }
  period <- length(fit$observed) + as.double(horizon)
  density <- if (horizon > 1L) seasonal_density(fit, period, length(season)) else NA
  if (is.na(density)) {
    return(season[(period - 1) %% length(season) + 1])
  }
  links <- with_seed(fit$settings$seed, representative_links(fit))
  logit <- logits(links[c("from", "to")])
  excess <- function(level) {
    stats::weighted.mean(stats::plogis(logit + level), links$weight) / density - 1
  }
  stats::uniroot(excess, stats::qlogis(density) - rev(range(logit)) + c(-1, 1), tol = 1e-10)$root
}

# As in the core: a median of five ignores two holidays, and still follows a changing season.
seasons_remembered <- 5L

# The median of the last densities at a future period's phase, moved in log odds by as much as
# the latest cycle typically stands above such medians.
seasonal_density <- function(fit, period, length) {
  possible <- fit$observed * (1 + (fit$network$kind == "directed"))
  links <- tabulate(observed_links(fit$network)$period, length(possible))
  # The half keeps an empty period finite.
  logits <- replace(stats::qlogis((links + 0.5) / (possible + 1)), possible == 0, NA)
  seen <- which(possible > 0)
  usual <- function(period) {
    alike <- seen[(period - seen) %% length == 0]
    stats::median(logits[utils::tail(alike, seasons_remembered)])
  }
  latest <- utils::tail(seen, length)
  medians <- vapply(latest, usual, 0)
  # Phases with few links say little of the level.
  growth <- weighted_median(logits[latest] - medians, stats::plogis(medians))
  stats::plogis(usual(period) + growth)
}

weighted_median <- function(values, weights) {
  sorted <- order(values)
  values[sorted][cumsum(weights[sorted]) >= sum(weights) / 2][1L]
}

# A weighted sample of the possible links among the nodes of the last observed period, without
# those that were never observed. It is stratified by whether a link has been seen.
representative_links <- function(fit) {
  network <- fit$network
  most <- 3 * fit$settings$control$term_rows
  possible <- total_pairs(network) * (1 + (network$kind == "directed"))
  if (possible <= 2 * most) {
    links <- c(all_links(network), list(weight = rep(1, possible)))
  } else {
    seen <- distinct_links(network)
    some <- take(seen, sample.int(length(seen$from), min(most, length(seen$from))))
    sizes <- dim(network)
    others <- list(
      from = sample.int(sizes[1L], most, TRUE),
      to = sample.int(sizes[2L], most, TRUE) + network$first_mode
    )
    others <- take(others, others$from != others$to & !among_links(others, seen, network))
    counts <- c(length(some$from), length(others$from))
    weight <- rep(c(length(seen$from), possible - length(seen$from)) / counts, counts)
    links <- c(stack_columns(list(some, others)), list(weight = weight))
  }
  gone <- absent_at(network, max(which(fit$observed > 0)))
  links <- take(links, !(links$from %in% gone | links$to %in% gone))
  blank <- unobserved_test(network)(links) | among_links(links, impossible_links(network), network)
  if (all(blank)) links else take(links, !blank)
}

# The lines of `print()` on how the level of the forecasts is set.
level_lines <- function(fit) {
  terms <- fit$settings$terms
  tried <- length(c(terms$seasons, calendar_seasons(fit$network$step))) > 0L
  c(
    if (length(fit$stage$season) > 0L) {
      paste("Season:", count_of(length(fit$stage$season), "period"))
    } else if (isTRUE(terms$names_season) && !tried) {
      "Season: not used, as the periods have no calendar; give its length, as in season(12)"
    } else if (isTRUE(terms$names_season) || length(terms$seasons) > 0L) {
      "Season: not used, as it did not improve past forecasts"
    },
    if (length(fit$stage$level_rate) > 0L) {
      sprintf("Level: exponential smoothing, with weight %g on the last", fit$stage$level_rate)
    }
  )
}
