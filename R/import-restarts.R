# Times that start again in each file, or in each year of one table, laid end to end.

# `size`: how many of the unit make a cycle.
# `spelling`: a year and the unit as a date, where the cycle is a year.
cyclic_units <- data.frame(
  name = c("quarter", "month", "week", "hour", "day"),
  size = c(4, 12, 52, 24, NA),
  spelling = c("%d-Q%d", "%d-%02d", "%d-W%02d", NA, NA)
)

# The row of `cyclic_units` that a column of times holds, as its name or its values say, or `NULL`.
cyclic_unit <- function(time, name) {
  if (length(name) != 1L) {
    return(NULL)
  }
  named <- cyclic_units$name == sub("s$|(ofyear|ofday|num|no)$", "", column_keys(name))
  months <- !is.numeric(time) && !anyNA(month_names(utils::head(time)))
  row <- if (months) match("month", cyclic_units$name) else which(named)
  if (length(row) > 0L) as.list(cyclic_units[row, ])
}

month_names <- function(text) {
  names <- tolower(c(month.abb, month.name))
  (match(tolower(valid_text(text)), names) - 1L) %% 12L + 1L
}

# The `first` and `last` time of each `part` that has rows, in the order of the parts' names, and
# whether it `restarts`. A log may be cut in the middle of a period, so a shared time is no restart.
# `parts`: the `index` of each row's part, and the parts' `names`.
part_ranges <- function(time, parts) {
  order <- suppressMessages(period_order(parts$names, NULL))
  times <- Filter(length, split(time, factor(parts$index, order)))
  first <- vapply(times, min, 0)
  last <- vapply(times, max, 0)
  restarts <- c(FALSE, first[-1L] < last[-length(last)])
  list(part = as.integer(names(times)), first = first, last = last, restarts = unname(restarts))
}

year_names <- "^((fiscal|school|academic)?(year|yr)|fy|season)$"

# The rows as parts, by an `unused` column of years or seasons; `NULL` if there is none.
# `kept`: the rows that are still in use, if not all are.
year_parts <- function(unused, kept) {
  column <- grep(year_names, column_keys(names(unused)))[1L]
  years <- if (!is.na(column)) plain_column(unused[[column]])
  if (is.null(years) || !is.atomic(years) || !is.null(dim(years)) || anyNA(years)) {
    return(NULL)
  }
  years <- years[kept %||% TRUE]
  distinct <- unique(years)
  names <- valid_text(distinct)
  order <- order(name_years(names) %||% integer())
  if (length(order) > 0L) {
    shown <- sprintf("the rows whose %s is %s", show_value(names(unused)[column]), names[order])
    list(index = match(years, distinct[order]), names = names[order], shown = shown)
  }
}

# The first row at which sorted times fall back, unless the rows are sorted by a node first.
restarting_row <- function(time, columns) {
  steps <- diff(time)
  falls <- which(steps < 0)
  if (length(falls) == 0L || length(time) < 2L * (length(falls) + 1L)) {
    return(NULL)
  }
  rises <- tabulate(findInterval(which(steps > 0), falls) + 1L, length(falls) + 1L)
  sorts_rows <- function(ids) {
    changes <- which(ids[-1L] != ids[-length(ids)])
    any(changes %in% falls) && length(changes) + 1L == length(unique(ids))
  }
  whole_cycles <- all(-steps[falls] >= diff(range(time)) / 2) && mean(rises > 0L) >= 0.5
  if (whole_cycles && !any(vapply(columns[c("from", "to")], sorts_rows, NA))) falls[1L] + 1L
}

# The `events` and the `spec`, with times that go on where the column's start again.
# `years`: from `year_parts()`, for rows whose order does not show where that happens.
# `name`: that of the column of times.
continued_times <- function(events, parts, years, name, spec) {
  written <- events$columns$time
  unit <- cyclic_unit(written, name)
  time <- counted_times(events)
  named <- if (!is.null(parts)) name_years(parts$names)
  calendar <- is.null(spec$period) && !is.numeric(spec$start %||% spec$end)
  if (calendar && length(named) > 0L && !is.na(unit$spelling %||% NA) && all(time %% 1 == 0)) {
    events$columns$time <- sprintf(unit$spelling, named[parts$index], as.integer(time))
    spec$period <- parse_period(unit$name)
    return(list(events = events, spec = spec))
  }
  in_order <- !is.null(restarting_row(time, events$columns))
  cycle <- earlier_restarts(time, parts %||% if (!in_order) years)
  size <- max(unit$size, diff(floor(range(time))) + 1, na.rm = TRUE)
  note("Each time that the times start again, %s is added to them.", show_count(size))
  events$columns$time <- time + cycle * size
  list(events = events, spec = spec)
}

# How often the times have started again before each row, between the `parts` if there are any.
earlier_restarts <- function(time, parts) {
  if (is.null(parts)) {
    return(cumsum(c(0, diff(time) < 0)))
  }
  ranges <- part_ranges(time, parts)
  cumsum(ranges$restarts)[match(parts$index, ranges$part)]
}

# The times as plain numbers: months by their number, and other names by their position.
counted_times <- function(events) {
  written <- events$columns$time
  place <- events$place("time")
  check_times_given(written, which(is_blank(written)), place)
  months <- if (!is.numeric(written)) month_names(written) else NA
  time <- if (anyNA(months)) read_times(written, NULL, NULL, place) else months
  if (length(time) == 0L || is_dated(time) || !is.null(events$columns$terminus)) {
    fail(
      "`restart` needs events whose times are numbers or names, not dates or spells.",
      remedy = "Leave it out, and give times that include the year."
    )
  }
  as.double(time)
}

# The year in each name, if all have one and they differ. Otherwise `NULL`.
name_years <- function(names) {
  years <- capture(names, "(?<![0-9])(?<year>(?:1[5-9]|2[01])[0-9]{2})(?![0-9])")$year
  if (!anyNA(years) && any(years != years[1L])) as.integer(years)
}
