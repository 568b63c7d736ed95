# A column of times, in whatever type it came, as numbers, dates, date-times or ordered names.

read_times <- function(time, format, tz, place, first_year = NULL) {
  in_century(typed_times(time, format, tz, place), time, format, first_year)
}

typed_times <- function(time, format, tz, place) {
  if (any(is.character(time), is.factor(time), identical(format, "season"))) {
    time <- text_times(if (is.factor(time)) time else as.character(time), format, tz, place)
  }
  if (is_dated(time) || is.factor(time)) {
    return(if (inherits(time, "POSIXlt")) as.POSIXct(time) else time)
  }
  if (!is.numeric(time) && !inherits(time, "difftime")) {
    fail("The time in %s must be a number or a date, not %s.", place(1L), show_value(time[1L]))
  }
  # Nanoseconds in 64-bit integers lose digits that no period could tell apart.
  dated_numbers(if (is.object(time)) suppressWarnings(as.double(time)) else time, format, tz, place)
}

text_times <- function(time, format, tz, place) {
  distinct <- levels(time) %||% unique(time)
  index <- if (is.factor(time)) as.integer(time) else match(time, distinct)
  text <- trimws(valid_text(distinct))
  numbers <- time_numbers(text)
  if (!anyNA(numbers) && (is.null(format) || format %in% number_formats)) {
    return(numbers[index])
  }
  used <- if (is.factor(time)) unique(index) else seq_along(text)
  where <- function(k) place(match(used[k], index))
  if (reads_as_seasons(text[used], format, is.ordered(time))) {
    return(season_factor(text[used], where)[match(index, used)])
  }
  names <- if (is.null(format)) ordered_names(time, text, numbers, used)
  if (!is.null(names)) {
    return(factor(text, names)[index])
  }
  check_stray_text(text[used], numbers[used], format, where)
  parse_dates(text[used], format, tz, where)[match(index, used)]
}

# The names of the periods in order, or `NULL` if the `text` does not name periods.
ordered_names <- function(time, text, numbers, used) {
  names <- if (all(is.na(numbers))) period_names(text, is.factor(time))
  names <- names %||% if (is.ordered(time) && !all(looks_dated(text[used]))) unique(text)
  names %||% if (grepl(span_pattern, text[1L], perl = TRUE)) span_names(unique(text[used]))
}

# "2003-04" is also a month, which it stays unless the other times or an ordered factor rule it out.
# Three or more that begin only every other year are spans of two years. Two may well be seasons
# with one missing between them.
reads_as_seasons <- function(text, format, ordered) {
  if (!is.null(format)) {
    return(format == "season")
  }
  if (!are_seasons(text)) {
    return(FALSE)
  }
  gaps <- diff(sort(unique(season_years(text))))
  biennial <- all(length(gaps) > 1L, 2L %in% gaps, gaps %% 2L == 0L)
  !biennial && (ordered && length(text) > 1L || !all(looks_dated(text)))
}

time_numbers <- function(text) {
  numbers <- text_numbers(text)
  commas <- anyNA(numbers) && grepl("^-?[0-9]+(,[0-9]+)?$", text[1L])
  if (commas) text_numbers(decimal_points(text)) else numbers
}

# If a column is mostly numbers, the error should name the entry that is not a number.
check_stray_text <- function(text, numbers, format, place) {
  bad <- which(is.na(numbers))[1L]
  numeric <- if (is.null(format)) mean(is.na(numbers)) <= 0.5 else format %in% number_formats
  if (numeric && !is.na(bad)) {
    fail(
      "The time in %s is %s, which is not a number.",
      place(bad),
      show_value(text[bad]),
      remedy = c(
        "Correct or remove it. Write numbers with a decimal point and no grouping marks.",
        missing_time_remedy(text[bad], place(bad))
      )
    )
  }
}

# Times that are names, in order: a factor's levels, months, or a stem with numbers. Or `NULL`.
period_names <- function(text, ordered) {
  if (any(looks_dated(utils::head(text, 100L)))) {
    return(NULL)
  }
  parts <- capture(text, "^(?<stem>[^0-9]+)(?<number>[0-9]+)$")
  numbered <- !anyNA(parts$stem) && all(parts$stem == parts$stem[1L])
  if (numbered && (!ordered || is_alphabetical(text))) {
    # Levels in alphabetical order ("t1", "t10", "t2") are R's default, not the order in time.
    return(unique(text[order(as.double(parts$number))]))
  }
  remedy <- "For another order, give a factor with its levels in that order."
  if (ordered) unique(text[period_order(text, remedy)]) else worded_periods(text, remedy)
}

# Text such as "March" or "2024 wave 2" in order, or `NULL`.
worded_periods <- function(text, remedy) {
  # More numbers than a year and one other may be a date in a spelling that we do not know.
  worded <- grepl("[A-Za-z]", text) & !grepl("[0-9][^0-9]+[0-9]", sub("[0-9]{4}", "", text))
  numbers <- if (all(worded)) name_numbers(text)
  if (length(numbers) == 1L || length(numbers) == 2L && min(numbers[[1L]]) >= 1000) {
    text <- unique(text[do.call(order, numbers)])
    report_order(text, remedy)
    text
  }
}

# Turn numbers into dates where `format` says how.
dated_numbers <- function(time, format, tz, place) {
  if (is.null(format)) {
    return(time)
  }
  if (!format %in% number_formats) {
    distinct <- unique(time)
    where <- function(k) place(match(distinct[k], time))
    scale <- if (are_years(distinct)) switch(format, "%Y%q" = 10, "%Y%m" = 100)
    codes <- if (is.null(scale)) distinct else round(distinct * scale, 6L)
    return(parse_dates(number_labels(codes), format, tz, where)[match(time, distinct)])
  }
  if (format %in% names(unix_units)) {
    return(.POSIXct(time / unix_units[[format]], tz %||% "UTC"))
  }
  # Excel's day 25569 is 1 January 1970.
  wall <- round((time - 25569 * (format == "excel")) * day_seconds, 3L)
  if (all(wall %% day_seconds == 0)) {
    .Date(wall / day_seconds)
  } else {
    .POSIXct(wall_to_instant(wall, tz %||% "UTC"), tz %||% "UTC")
  }
}

# The `date_format` that numbers are in, or `NULL` if they are plain numbers.
guess_number_format <- function(time, step) {
  if (length(time) == 0L || identical(step$unit, "number")) {
    return(NULL)
  }
  rows <- c(coded_rows(time), match(pointed_units(time), coded_times$unit))
  coded <- Find(function(row) suits_step(coded_times$unit[row], step), rows)
  if (!is.null(coded)) {
    return(coded_times$format[coded])
  }
  if (is.null(step)) {
    return(NULL)
  }
  years <- all(step$unit == "month", step$count %% 12 == 0, are_years(time)) && all(time %% 1 == 0)
  fitting <- c(if (years) "%Y", names(unix_unit_of(time)))
  if (length(fitting) == 0L) {
    refuse_undated(time, step)
  }
  fitting
}

# The units that numbers may spell after a year and a point, as 2020.4 and 2020.12 do.
pointed_units <- function(time) {
  spell <- function(scale, most) all(round(time %% 1 * scale, 6L) %in% seq_len(most))
  if (are_years(time)) c(if (spell(10, 4L)) "quarter", if (spell(100, 12L)) "month")
}

# A calendar `step` for times that are plain numbers.
refuse_undated <- function(time, step) {
  limits <- range(time)
  width <- step_width(step)
  formats <- plausible_formats(limits, width)
  choices <- sprintf("\"%s\" (which begins at %s)", formats, names(formats))
  fail(
    "A `period` of %s needs dates, but the times are numbers from %s to %s.",
    show_step(step),
    show_value(limits[1L]),
    show_value(limits[2L]),
    remedy = c(
      if (all(time %% 1 == 0)) {
        "Give `period` as a width in the units of the times, or leave it out for a width of 1."
      } else {
        c("Give `period` as a width in the units of the times.", decimal_year_remedy(limits, width))
      },
      if (diff(limits) >= width) {
        sprintf("If they are seconds, set `period = %s`.", show_value(width))
      },
      if (length(formats) > 0L) {
        sprintf("If they are dates, set `date_format` to one of %s.", toString(choices))
      }
    )
  )
}

# The `number_formats` that put these numbers between the years 1800 and 2200, and at least `width`
# seconds from first to last, named by the first date. Of the Unix units only the coarsest counts,
# as finer ones crowd any numbers into 1970.
plausible_formats <- function(numbers, width = 0) {
  dates <- lapply(rlang::set_names(number_formats), function(format) {
    dated_numbers(range(numbers), format, "UTC", toString)
  })
  fit <- vapply(dates, FUN.VALUE = NA, function(date) {
    all(year_of(date) %in% 1800:2200) && difftime(date[2L], date[1L], units = "secs") >= width
  })
  unix <- number_formats %in% names(unix_units)
  formats <- number_formats[fit & (!unix | cumsum(fit & unix) == 1L)]
  rlang::set_names(formats, vapply(dates[formats], function(date) format(date[1L], "%F"), ""))
}

# The other formats that suit Unix times which `format` puts thousands of years from now, or in the
# first days of 1970 although they are far from zero.
likelier_formats <- function(written, format) {
  if (!isTRUE(format %in% names(unix_units)) || length(written) == 0L || is_dated(written)) {
    return(character())
  }
  first <- text_numbers(as.character(written[1L]))
  seconds <- first / unix_units[[format]]
  unlikely <- isTRUE(seconds > 1e11 || seconds < 1e7 && first > 1e9)
  if (unlikely) plausible_formats(first) else character()
}

# The rows of `coded_times` that all of these numbers fit.
coded_rows <- function(time) {
  scale <- 10^(coded_times$digits - 4)
  fits <- function(time) {
    function(row) !anyNA(read_dates(number_labels(time), coded_times$format[row], toString)$wall)
  }
  rows <- which(time[1L] >= coded_times$first * scale & time[1L] < 2200 * scale)
  rows <- Filter(fits(utils::head(time)), rows)
  within <- function(row) all(time / scale[row] >= coded_times$first[row], time / scale[row] < 2200)
  Filter(fits(unique(time)), Filter(within, rows))
}

# Whether numbers that spell a `unit` are read as such, given the step between periods. Six digits
# are a month or a week as the period is, and with no period they are plain numbers.
suits_step <- function(unit, step) {
  months <- identical(step$unit, "month")
  switch(
    unit,
    quarter = months && step$count %% 3 == 0,
    month = months,
    week = months || identical(step$unit, "day") && step$count %% 7 == 0,
    day = TRUE,
    !is.null(step)
  )
}
