# The cycles that a series may have, and where each period stands in them.

# The lengths, in periods, of the calendar's day, week and year. Where times are plain numbers, a
# period of 60 or more is read as seconds.
calendar_seasons <- function(step) {
  if (is.null(step) || step$unit == "number" && step$count < 60) {
    return(integer())
  }
  if (step$unit == "month") {
    return(intersect(2:12, 12 / step$count))
  }
  lengths <- c(1, 7, 364) * day_seconds / step_width(step)
  # A year of days would lose the weekdays, and take many years to learn.
  as.integer(lengths[lengths %in% 2:longest_cycle & lengths <= c(Inf, Inf, 52)])
}

longest_cycle <- 1000L

# The calendar's cycles that some `values` have completed, and any other that they show. One year
# alone misled the forecasts of the next, so a year must have been seen twice.
series_cycles <- function(values, network) {
  calendar <- calendar_seasons(network$step)
  is_year <- if (length(calendar) > 0L) calendar * step_width(network$step) > 7 * day_seconds
  found <- run_core(core_find_cycle, values = as.double(values))
  union(calendar[calendar * (1 + is_year) < length(values)], found)
}

# The phase, from 0, of some periods in a cycle. They may lie after the last. Phases follow the
# local clock when it changes, and the date in a year of weeks.
cycle_phases <- function(network, periods, length) {
  step <- network$step
  places <- periods - 1
  if (is_dated(network$time) && !is.null(step) && step$unit != "month") {
    tz <- clock_of(network$time)$tz
    wall <- wall_clock(advance(clock_values(network$time)[1L], c(0, places), step, tz), tz)
    width <- step_width(step)
    if (length * width == 364 * day_seconds) {
      width <- 365.2425 * day_seconds / length
    }
    places <- round((wall[-1L] - wall[1L]) / width)
    places[is.na(places)] <- periods[is.na(places)] - 1
  }
  as.integer(places %% length)
}
