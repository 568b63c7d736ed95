# Times of every type as plain numbers on a clock. A clock's `scale` is "number", "date" or
# "instant" (both in seconds since 1970) or "label" (positions in its `levels`).

is_dated <- function(time) {
  inherits(time, c("Date", "POSIXt"))
}

# Whether times are just 1, 2, ...
is_positions <- function(time) {
  is.numeric(time) && all(time == seq_along(time))
}

time_zone <- function(time) {
  attr(time, "tzone")[1L] %||% ""
}

# The clock that times of this type are read on.
clock_of <- function(time, tz = NULL, format = NULL) {
  clock <- list(scale = "number", tz = "UTC", levels = NULL, format = format)
  if (inherits(time, "POSIXct")) {
    clock[c("scale", "tz")] <- list("instant", tz %||% time_zone(time))
  } else if (inherits(time, "Date")) {
    clock$scale <- "date"
  } else if (!is.numeric(time)) {
    clock[c("scale", "levels")] <- list("label", levels(time) %||% time)
  }
  clock
}

clock_values <- function(time) {
  if (is.character(time)) {
    seq_along(time)
  } else if (inherits(time, "Date")) {
    floor(as.double(time)) * day_seconds
  } else if (is.object(time)) {
    as.double(time)
  } else {
    time
  }
}

# Times as users see them: the inverse of `clock_values()`.
# `daily`: whether instants that are all midnights should become dates.
clock_times <- function(values, clock, daily = FALSE) {
  if (clock$scale %in% c("number", "label")) {
    return(if (clock$scale == "label") clock$levels[values] else values)
  }
  days <- floor(wall_clock(values, clock$tz) / day_seconds)
  midnights <- all(wall_to_instant(days * day_seconds, clock$tz) == values)
  if (midnights && (daily || clock$scale == "date")) .Date(days) else .POSIXct(values, clock$tz)
}

# Times as text, as in `dimnames()`.
time_labels <- function(time) {
  if (is.numeric(time)) {
    number_labels(time)
  } else if (inherits(time, "POSIXct")) {
    text <- format(time, if (all(unclass(time) %% 1 == 0)) "%F %T" else "%F %H:%M:%OS6")
    # An hour repeats when summer time ends.
    if (anyDuplicated(text)) paste0(text, format(time, "%z")) else text
  } else {
    as.character(time)
  }
}

is_blank <- function(x) {
  if (is.character(x) || is.factor(x)) is.na(x) | x %in% c("", "NA") else is.na(x)
}

# The length of a period, and the calendar arithmetic that lays periods end to end.

day_seconds <- 86400

# Days and months follow the wall clock, so that a daylight-saving change moves no boundary.
period_units <- data.frame(
  name = c("second", "minute", "hour", "day", "week", "month", "quarter", "year"),
  unit = rep(c("second", "day", "month"), c(3L, 2L, 3L)),
  count = c(1, 60, 3600, 1, 7, 1, 3, 12)
)

# `unit`: "number", "second", "day" or "month".
# `count`: how many of them make a period.
new_step <- function(unit, count) {
  list(unit = unit, count = as.double(count))
}

# The user's `period` as a step. A bare width has the unit "number".
parse_period <- function(period) {
  if (inherits(period, "difftime") && is_number(unclass(period)) && period > 0) {
    return(step_of_seconds(as.double(period, units = "secs")))
  }
  if (is_number(period) && period > 0) {
    return(new_step("number", period))
  }
  text <- if (rlang::is_string(period)) tolower(trimws(period)) else ""
  parts <- capture(text, "^(?<count>[1-9][0-9]{0,8})? *(?<name>[a-z]+?)s?$")
  row <- match(parts$name, period_units$name)
  if (is.na(row)) {
    fail(
      "`period` must be a positive width or a unit such as \"week\" or \"2 months\", not %s.",
      show_value(period),
      remedy = sprintf("The units are %s.", toString(period_units$name))
    )
  }
  count <- if (nzchar(parts$count)) as.double(parts$count) else 1
  new_step(period_units$unit[row], period_units$count[row] * count)
}

step_of_seconds <- function(seconds) {
  days <- seconds / day_seconds
  if (days == round(days)) new_step("day", days) else new_step("second", seconds)
}

# The step between evenly spaced periods, or `NULL`.
infer_step <- function(time) {
  if (is.character(time) || length(time) < 2L) {
    return(if (is_positions(time)) new_step("number", 1))
  }
  clock <- clock_of(time)
  values <- clock_values(time)
  steps <- list(new_step("number", values[2L] - values[1L]))
  if (is_dated(time)) {
    wall <- wall_clock(values[1:2], clock$tz)
    steps <- list(
      new_step("month", diff(month_number(wall))),
      step_of_seconds(diff(wall)),
      new_step("second", values[2L] - values[1L])
    )
  }
  fits <- function(step) {
    step$count > 0 && same_times(advance(values[1L], seq_along(time) - 1L, step, clock$tz), values)
  }
  Find(fits, steps)
}

# The times that lie whole periods after `origin`.
# `origin`: a time: a plain number, or seconds since 1970.
advance <- function(origin, by, step, tz) {
  if (step$unit %in% c("number", "second")) {
    return(origin + by * step$count)
  }
  wall <- wall_clock(origin, tz)
  if (step$unit == "day") {
    return(wall_to_instant(wall + by * step$count * day_seconds, tz))
  }
  month <- month_number(wall) + by * step$count
  into <- wall - month_start(month_number(wall))
  # The 31st falls back to the last day of a shorter month.
  latest <- month_start(month + 1) - day_seconds + into %% day_seconds
  wall_to_instant(pmin(month_start(month) + into, latest), tz)
}

# The mean length of a period on its clock.
step_width <- function(step) {
  step$count * switch(step$unit, day = day_seconds, month = 30.436875 * day_seconds, 1)
}

# "week", "2 months", "604,800".
show_step <- function(step) {
  row <- max(0L, which(period_units$unit == step$unit & step$count %% period_units$count == 0))
  if (row > 0L) {
    count_of(step$count / period_units$count[row], period_units$name[row])
  } else if (step$unit == "number") {
    show_count(step$count)
  } else {
    count_of(step$count, step$unit)
  }
}

# Months since January 1900.
month_number <- function(wall) {
  parts <- as.POSIXlt(.POSIXct(wall, "UTC"))
  parts$year * 12 + parts$mon
}

# The inverse of `month_number()`.
month_start <- function(month) {
  # The calendar repeats every 400 years, which keeps the year within what R can parse.
  cycle <- month %/% 4800
  first <- as.Date(ISOdate(1900 + month %% 4800 %/% 12, month %% 12 + 1, 1))
  (as.double(first) + cycle * 146097) * day_seconds
}

# What a clock in `tz` shows at each instant, as seconds since 1970.
wall_clock <- function(instant, tz) {
  if (tz == "UTC") {
    return(instant)
  }
  parts <- as.POSIXlt(.POSIXct(instant, tz))
  as.double(as.Date(parts)) * day_seconds + parts$hour * 3600 + parts$min * 60 + parts$sec
}

# The inverse of `wall_clock()`. A repeated time is its first instant; a skipped one moves later.
wall_to_instant <- function(wall, tz) {
  if (tz == "UTC") {
    return(wall)
  }
  offset <- function(instant) round(wall_clock(instant, tz) - instant)
  before <- offset(wall - day_seconds)
  after <- offset(wall + day_seconds)
  changed <- offset(wall - before) != before & offset(wall - after) == after
  wall - ifelse(changed, after, before)
}

same_times <- function(a, b) {
  all(abs(a - b) <= 1e-13 * max(abs(b)))
}
