# Which seasons a fit tries, and what the one that it keeps adds to a forecast.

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

season_level <- function(stage, period) {
  season <- stage$season
  if (length(season) == 0L) 0 else season[(period - 1) %% length(season) + 1]
}

season_line <- function(fit) {
  if (length(fit$stage$season) > 0L) {
    paste("Season:", count_of(length(fit$stage$season), "period"))
  } else if (length(fit$settings$terms$seasons) > 0L) {
    "Season: not used, as it did not improve past forecasts"
  }
}
