# Signs in the times that a network was misread.

# Times that count within each file, or within each year of one table.
find_restarts <- function(case) {
  source <- case$source
  timing <- source$timing
  counted <- source$form == "edges" && timing$clock$scale %in% c("number", "label")
  if (!counted || !is.null(source$parts$grid) || source$rows == 0L) {
    return(NULL)
  }
  unit <- cyclic_unit(source$events$columns$time, source$columns$time)
  parts <- source$parts %||% source$years
  row <- if (!is.null(parts)) {
    restarting_part(timing$onset, parts, unit)
  } else if (!is.null(unit)) {
    restarting_row(timing$onset, source$events$columns)
  }
  if (length(row) > 0L) {
    place <- parts$shown[row] %||% source$events$place("time")(row)
    finding(place, settings = list(list(restart = TRUE)))
  }
}

# The first part that goes back in time. Parts that share years or Unix times are one log, cut by
# something other than time, so the times must count from near zero.
restarting_part <- function(time, parts, unit) {
  ranges <- part_ranges(time, parts)
  back <- which(ranges$restarts)
  relative <- max(ranges$first) < max(1000, max(ranges$last) / 20)
  overlap <- ranges$last[back] >= ranges$first[back - 1L]
  if (relative) utils::head(ranges$part[back[overlap | !is.null(unit)]], 1L)
}

find_wrong_century <- function(case) {
  source <- case$source
  spec <- case$spec
  time <- case$network$time
  year <- if (is.character(time)) {
    named_first_year(time)
  } else if (!is.null(source$timing) && is.null(source$parts$grid)) {
    event_first_year(source$timing, source$written_times, spec)
  } else if (is.null(spec$first_year)) {
    likely_first_year(time, source$written_times, spec$date_format)
  }
  if (!is.null(year) || is.null(spec$first_year) && has_wrapped_dates(case$network)) {
    finding(
      show_time_range(time),
      settings = if (!is.null(year)) list(list(first_year = year)),
      confirm = if (is_dated(time)) list(first_year = 1969)
    )
  }
}

# Dates that were made from two-digit years before they came here. They lie in the first century,
# or at both ends of the hundred years from 1969.
has_wrapped_dates <- function(network) {
  if (!is_dated(network$time)) {
    return(FALSE)
  }
  years <- year_of(network$time)
  linked <- years[tabulate(network$links$period, length(years)) > 0L]
  all(years %in% 0:99) || !is.null(wrapped_first_year(linked - 1969))
}

# Seasons such as "2003-04" pass for months, and 200304 for a plain number.
find_seasons <- function(case) {
  source <- case$source
  months <- is_dated(case$network$time) && !is.numeric(source$written_times)
  plain <- identical(source$timing$clock$scale, "number") && is.null(source$period)
  if (any(months, plain) && is.null(case$spec$date_format) && spell_seasons(source$written_times)) {
    finding(
      show_value(source$written_times[1L]),
      if (months) "months" else "plain numbers",
      settings = list(list(date_format = "season")),
      confirm = if (months) list(date_format = "ymd") else list(period = 1)
    )
  }
}

# Whether there are several times, each of which could be a season.
spell_seasons <- function(written) {
  distinct <- if (!is_dated(written) && are_seasons(as.character(written[1L]))) unique(written)
  length(distinct) > 1L && are_seasons(as.character(distinct))
}

find_wrong_time_unit <- function(case) {
  format <- case$spec$date_format
  others <- likelier_formats(case$source$written_times, format)
  if (length(others) > 0L) {
    finding(
      show_value(format),
      show_time_range(case$network$time),
      settings = lapply(others, function(other) list(date_format = other))
    )
  }
}

# Plain numbers, such as 202401, that could spell a year and a part of it.
find_coded_times <- function(case) {
  timing <- case$source$timing
  if (!identical(timing$clock$scale, "number") || anyNA(timing$span)) {
    return(NULL)
  }
  coded <- coded_rows(timing$onset)
  # Within one year, such numbers count periods as they are.
  scale <- 10^(coded_times$digits[coded] - 4)
  units <- coded_times$unit[coded][timing$span[1L] %/% scale < timing$span[2L] %/% scale]
  if (length(units) > 0L) {
    settings <- lapply(units, function(unit) list(period = unit))
    finding(show_value(timing$span[1L]), settings = settings)
  }
}

# Only a long run of periods in which nothing begins or ends can hide a stray time.
find_stray_times <- function(case) {
  source <- case$source
  if (sum(source$idle) >= stray_gap - 1) {
    advice <- stray_times(source$timing, source$step, source$events, case$spec)
    if (!is.null(advice)) finding(count_of(length(source$idle), "period"), advice = advice)
  }
}

# If the user did not choose the length of a period and many periods are empty, it may be too short.
find_empty_periods <- function(case) {
  source <- case$source
  empty <- source$empty
  if (is.null(source$period) && !is.null(source$grid$step) && !all(empty) && mean(empty) > 0.4) {
    step <- show_step(source$grid$step)
    finding(
      show_count(sum(empty)),
      count_of(length(empty), "period"),
      advice = sprintf("If periods should be longer than %s, set `period`.", step)
    )
  }
}

# An end at the very start of a period leaves that period out, which yearly data do not intend.
find_exclusive_ends <- function(case) {
  source <- case$source
  timing <- source$timing
  events <- source$events
  if (!is.null(source$inclusive) || is.null(events$columns$terminus)) {
    return(NULL)
  }
  grid <- source$grid
  # A column with networkDynamic's name follows its rule, unless it holds years.
  years <- are_years(timing$span)
  declared <- grepl("\"terminus\"", events$names$terminus, fixed = TRUE) & !years
  if (declared || grid$clock$scale == "instant") {
    return(NULL)
  }
  step <- grid$step %||% new_step("number", 1)
  starts <- advance(grid$breaks[1L], seq_along(grid$breaks), step, grid$clock$tz)
  cut <- which(timing$ends %in% starts & timing$ends > timing$onset)
  if (length(cut) > 0L) {
    finding(
      events$place("terminus")(cut[1L]),
      time_labels(clock_times(timing$ends[cut[1L]], grid$clock)),
      settings = list(list(inclusive = TRUE))
    )
  }
}

# Events that stop at a point in the last period after which earlier periods were still busy. The
# earlier periods are the measure, so data that end on a Friday and have no weekends are whole.
find_partial_period <- function(case) {
  ending <- event_ending(case$source)
  share <- if (length(ending$earlier$period) > 0L) share_after(ending, ending) else 0
  if (share >= 0.1) {
    finding(
      ending$label,
      ending$stop,
      show_count(round(100 * share)),
      settings = list(ending$without),
      confirm = ending$with,
      time = ending$label
    )
  }
}

# Where events stop in the last period, which has the `label`: at `stop`, which is `into` it by some
# time and has some `left`, after so many `distinct` times. `earlier` places the events of the
# periods before it in the same way. `with` and `without` are settings that take the period as whole
# and leave it out. `NULL` unless events were grouped into periods.
event_ending <- function(source) {
  grid <- source$grid
  periods <- length(grid$time)
  spells <- !is.null(source$timing$until %||% source$events$columns$change)
  if (is.null(source$period) || is.null(grid$step) || spells || grid$slack > 0) {
    return(NULL)
  }
  bounds <- c(grid$breaks, advance(grid$breaks[1L], periods, grid$step, grid$clock$tz))
  onset <- source$timing$onset
  # Evenly spread rows show the pattern within a period as well as all of them do.
  some <- onset[spread_rows(length(onset), max(2e4, 200 * periods))]
  period <- findInterval(some, bounds)
  earlier <- list(period = period, into = some - c(NA, bounds)[period + 1L])
  earlier$left <- bounds[period + 1L] - some
  whole <- all(some %% 1 == 0, bounds %% 1 == 0)
  first <- max(periods - 10L, min(period, periods), 1L)
  earlier <- take(earlier, period >= first & period < periods)
  earlier$period <- earlier$period - first + 1L
  list(
    label = time_labels(grid$time)[periods],
    stop = time_labels(clock_times(shown_end(grid), grid$clock)),
    into = grid$end - bounds[periods],
    left = bounds[periods + 1L] - grid$end,
    distinct = length(unique(some[period == periods])),
    earlier = earlier,
    periods = periods - first,
    without = list(end = last_moment(bounds[periods], grid, whole)),
    with = list(end = last_moment(bounds[periods + 1L], grid, whole))
  )
}

# The share of the earlier events of `measure` that came later in their period than the `ending`
# does in its own, or 0 if chance could explain why that has none. Both are from `event_ending()`.
share_after <- function(measure, ending) {
  period <- measure$earlier$period
  left <- measure$earlier$left
  # Months differ in length, so an event must be later by both ends of its period. The margin is for
  # snapshots that are taken at about the same time in each.
  margin <- (ending$into + ending$left) / 20
  later <- measure$earlier$into > ending$into + margin & left < ending$left - margin
  counts <- tabulate(period[later], measure$periods)
  if (mean(counts > 0L) < 0.9) {
    return(0)
  }
  # A Poisson count with a mean of 4.6 is zero once in a hundred times. Rows that share a time may
  # be one event, unless the times lie on a lattice, as dates do, so that periods end alike.
  ends_alike <- function(gaps) max(table(gaps)) >= max(2, 0.8 * length(gaps))
  lattice <- ends_alike(tapply(left[later], period[later], min))
  regular <- length(counts) >= 3L && all(counts == counts[1L])
  distinct <- sum(lengths(lapply(split(left[later], period[later]), unique))) / length(counts)
  if (distinct >= 4.6 || lattice && (mean(counts) >= 4.6 || regular)) mean(later) else 0
}

# The last time, to the day or the second.
shown_end <- function(grid) {
  switch(
    grid$clock$scale,
    date = grid$end - grid$end %% day_seconds,
    instant = floor(grid$end),
    grid$end
  )
}

# The `end` that includes everything before a period's `limit`.
# `whole`: whether the times are whole numbers.
last_moment <- function(limit, grid, whole) {
  if (grid$clock$scale == "number") {
    return(limit - if (whole) 1 else 10^floor(log10(grid$step$count) - 4))
  }
  time <- clock_times(limit, grid$clock, daily = grid$step$unit != "second")
  time_labels(time - 1)
}
