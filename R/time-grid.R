# The grid of periods that events fall into: its `time` and `step` as a network stores them, its
# `clock`, the `breaks` at which periods begin and the inclusive `end` of the last.

# Divide the time that the data span into periods.
# `remedy`: what to do first if there are too many.
# `slack`: how far before a period a rounded time may lie and still belong to it.
new_grid <- function(span, step, clock, spec, remedy = NULL, slack = 0) {
  start <- bound_on_clock(spec$start, "start", clock) %||% first_boundary(span[1L], step, clock)
  end <- bound_on_clock(spec$end, "end", clock) %||% span[2L]
  check_grid_range(start, end, clock, spec)
  width <- step_width(step)
  periods <- floor((end - start) / width) + 1
  check_size(
    periods = periods,
    remedy = c(remedy, sprintf(
      "Each period is %s long. Set a longer `period`, such as `period = %s`, or `start` and `end`.",
      show_step(step),
      suggested_period(c(start, end), clock, 1000)
    ))
  )
  starts <- advance(start, 0:(periods + 1), step, clock$tz)
  # Without this slack, 0.3 would fall just before the period that begins at 3 * 0.1.
  breaks <- starts - slack - if (width %% 1 == 0 && start %% 1 == 0) 0 else width * 1e-9
  inside <- which(breaks <= end)
  check_size(periods = length(inside))
  if (step$unit == "number" && width %% 1 != 0) {
    starts <- signif(starts, 15L)
  }
  if (is.unsorted(starts, strictly = TRUE)) {
    fail("A `period` of %s is too short to tell times of this size apart.", show_step(step))
  }
  list(
    time = clock_times(starts[inside], clock, daily = step$unit != "second"),
    step = if (clock$scale != "label") step,
    clock = clock,
    breaks = breaks[inside],
    end = end,
    slack = slack
  )
}

# Months as years, such as 2000.083, are rounded, so some lie just before the period that they name.
# Gives their precision if all times are that close to the start of a period, and otherwise 0.
rounding_slack <- function(times, step, start) {
  width <- step$count
  if (step$unit != "number" || width %% 1 == 0) {
    return(0)
  }
  times <- unique(times[is.finite(times)])
  if (length(times) < if (is_number(start)) 1L else 3L) {
    return(0)
  }
  unit <- time_precision(times, width)
  errors <- grid_errors(times, width, if (is_number(start)) start else min(times))
  if (any(abs(errors) > unit, all(errors >= -width * 1e-9))) {
    return(0)
  }
  note("The times are rounded to %s, so each goes to the nearest period.", show_value(unit))
  unit
}

# How far times may miss the starts of the periods that they name.
time_precision <- function(times, width) {
  digits <- decimals_of(times)
  # Months differ in length, so their first days miss the twelfths of a year by up to three days.
  months <- length(times) > 3L && are_years(times) && width %in% (1 / c(2, 3, 4, 6, 12))
  unit <- max(if (decimals_of(width) > digits) 10^-digits, months * 0.008)
  if (unit > width / 8) 0 else unit
}

grid_errors <- function(times, width, start) {
  steps <- (times - start) / width
  (steps - round(steps)) * width
}

# The fewest decimals, from 1 to 9, that write all of `x`; otherwise `Inf`.
decimals_of <- function(x) {
  Find(function(digits) all(abs(x - round(x, digits)) < 1e-11), 1:9) %||% Inf
}

# The `period`, as the user would type it, that gives each of these fractional times a period of its
# own, such as 0.25 for quarters as years. Or `NULL`.
fractional_period <- function(times) {
  times <- unique(times)
  coded <- pointed_units(times)[1L]
  if (!is.null(coded) && diff(floor(range(times))) > 0) {
    return(show_value(coded))
  }
  fits <- function(parts) {
    steps <- round((times - min(times)) * parts)
    near <- max(if (length(times) > 2L) time_precision(times, 1 / parts), 1e-9 / parts)
    all(abs(grid_errors(times, 1 / parts, min(times))) <= near) &&
      !anyDuplicated(steps) && max(steps) < max(200, 2 * length(times))
  }
  parts <- Find(fits, c(2:6, 8, 10, 12, 20, 24, 26, 52, 100, 365))
  if (!is.null(parts)) show_fraction(parts)
}

# The shortest round `period` of which the times make at most `most`, as the user would type it.
suggested_period <- function(times, clock, most) {
  span <- if (length(times) > 0L) diff(range(as.double(times))) else 0
  if (clock$scale == "number") {
    unit <- if (length(times) > 0L) unix_unit_of(as.double(times))
    if (length(unit) == 0L) {
      return(show_value(if (span == 0) 1 else 10^ceiling(log10(span / most))))
    }
    span <- span / unit
  }
  widths <- vapply(period_units$name, function(name) step_width(parse_period(name)), 0)
  fits <- span / widths <= most & widths >= (clock$scale == "date") * day_seconds
  show_value(if (span == 0) "week" else c(period_units$name[fits], "year")[1L])
}

check_grid_range <- function(start, end, clock, spec) {
  if (anyNA(c(start, end))) {
    fail(
      "The data have no times to make periods from.",
      remedy = "For a network with no links, give `start`, `end` and `nodes`."
    )
  }
  if (start > end) {
    show <- function(arg, value, otherwise) {
      given <- spec[[arg]]
      sprintf(
        "%s (%s)",
        if (is.null(given)) otherwise else sprintf("`%s`", arg),
        show_value(given %||% clock_times(value, clock))
      )
    }
    fail(
      "There is no period: %s is after %s.",
      show("start", start, "the first time"),
      show("end", end, "the last time"),
      remedy = "Choose a `start` and an `end` that hold some of the data."
    )
  }
}

# The start of the calendar period (hour, day, week from Monday, month, ...) that holds a time.
first_boundary <- function(first, step, clock) {
  if (step$unit == "number" || is.na(first)) {
    return(first)
  }
  sizes <- period_units$count[period_units$unit == step$unit]
  size <- max(1, sizes[step$count %% sizes == 0])
  wall <- wall_clock(first, clock$tz)
  if (step$unit == "second") {
    return(round(first - wall %% size))
  }
  day <- wall %/% day_seconds
  # Day 4 was a Monday.
  wall <- if (step$unit == "day") {
    (day - (day - 4) %% size) * day_seconds
  } else {
    month_start(month_number(wall) %/% size * size)
  }
  wall_to_instant(wall, clock$tz)
}

# The grid of periods that already exist.
grid_of <- function(time, step = infer_step(time)) {
  clock <- clock_of(time)
  breaks <- as.double(clock_values(time))
  end <- breaks[length(breaks)]
  if (!is.null(step)) {
    end <- just_before(advance(breaks[1L], length(breaks), step, clock$tz))
  }
  list(time = time, step = step, clock = clock, breaks = breaks, end = end)
}

# The periods that stretches of time touch, as `first` and `last`. Where none, `first > last`.
# `onset`, `until`: inclusive limits on its clock; `NA` for no limit.
periods_between <- function(grid, onset, until) {
  onset[is.na(onset)] <- -Inf
  until[is.na(until)] <- Inf
  # A period of unknown length is treated as an instant, which a spell that starts later misses.
  first <- if (is.null(grid$step)) {
    findInterval(onset, grid$breaks, left.open = TRUE) + 1L
  } else {
    pmax(findInterval(onset, grid$breaks), 1L)
  }
  first[onset > grid$end] <- length(grid$breaks) + 1L
  list(first = first, last = findInterval(until, grid$breaks))
}

# The latest time that precedes an exclusive limit by more than rounding.
just_before <- function(limit) {
  ifelse(is.finite(limit), limit - pmax(abs(limit) * 1e-15, 1e-8), limit)
}

# The step for events: the user's `period` in the clock's units, or what the times imply.
event_step <- function(values, clock, step) {
  if (is.null(step)) {
    return(implied_step(unique(values), clock))
  }
  if (clock$scale == "label") {
    if (are_seasons(clock$levels) && identical(step, new_step("month", 12))) {
      return(new_step("number", 1))
    }
    fail(
      "`period` cannot group times that are names, such as %s.",
      show_value(clock$levels[1L]),
      remedy = "Leave `period` out, or give the times as numbers or dates."
    )
  }
  if (step$unit != "number" || clock$scale == "number") {
    return(step)
  }
  if (clock$scale == "date") {
    step_of_seconds(step$count * day_seconds)
  } else {
    new_step("second", step$count)
  }
}

implied_step <- function(values, clock) {
  wall <- wall_clock(values, clock$tz)
  dated <- clock$scale %in% c("date", "instant")
  uneven <- which(wall %% (if (dated) day_seconds else 1) != 0)
  if (length(uneven) > 0L) {
    period <- (if (!dated) fractional_period(values)) %||% suggested_period(values, clock, 200)
    fail(
      "Times such as %s do not say how long a period is.",
      show_value(clock_times(values[uneven[1L]], clock)),
      remedy = sprintf("Set `period`, for example to %s.", period)
    )
  }
  if (!dated) {
    return(new_step("number", 1))
  }
  step <- calendar_step(wall)
  note("Each period is taken to be %s.", show_step(step), remedy = "Set `period` to choose.")
  step
}

# The longest of year, quarter, month, week and day on which all these dates recur.
calendar_step <- function(wall) {
  if (length(wall) < 2L) {
    return(new_step("day", 1))
  }
  month <- month_number(wall)
  into <- wall - month_start(month)
  if (all(into == into[1L]) || all(month_number(wall + day_seconds) > month)) {
    return(new_step("month", Find(function(k) all(diff(month) %% k == 0), c(12, 3, 1))))
  }
  new_step("day", if (all(diff(wall) %% (7 * day_seconds) == 0)) 7 else 1)
}
