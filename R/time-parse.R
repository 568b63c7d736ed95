# Dates and date-times in their usual spellings. Month names are English in every locale.

clock_pattern <- paste0(
  "(?i)^(?<day>.+?)(?:(?:T|,? +)(?<hour>[0-9]{1,2}):(?<minute>[0-5][0-9])",
  "(?::(?<second>(?:[0-5][0-9]|60)(?:[.,][0-9]+)?))? *(?<half>[AP]M)?",
  " *(?<zone>Z|UTC|GMT|(?:UTC|GMT)?[-+][0-9]{2}(?::?[0-9]{2})?)?)?$"
)

# Formats that `strptime()` cannot read, and the replacement that gives each a usual spelling.
respellings <- list(
  "%Y%q" = c("^([0-9]{4})", "\\1-q"),
  "%G%V" = c("^([0-9]{4})", "\\1-w"),
  "%Y%V" = c("^([0-9]{4})", "\\1-w"),
  "%T" = c("^(1899-12-3[01] )?", "1970-01-01 ")
)

# Numbers that spell a time. Unix seconds would pass for ten digits before the `first` year.
coded_times <- data.frame(
  format = c("%Y%q", "%Y%m", "%G%V", "%Y%m%d", "%Y%m%d%H", "%Y%m%d%H%M", "%Y%m%d%H%M%S"),
  unit = c("quarter", "month", "week", "day", "hour", "minute", "second"),
  digits = c(5, 6, 6, 8, 10, 12, 14),
  first = rep(c(1400, 1900), c(4L, 3L))
)

# Text as dates or, if any has a time of day, as date-times.
# `tz`: the time zone of text that names none; UTC by default.
# `place`: says where the text at a position came from.
parse_dates <- function(text, format, tz, place) {
  read <- read_dates(text, format, place)
  bad <- which(is.na(read$wall))[1L]
  if (!is.na(bad)) {
    fail(
      "The time in %s is %s, which cannot be read as a date.",
      place(bad),
      show_value(text[bad]),
      remedy = c(
        "Correct it, or set `date_format` to its spelling, such as \"%d/%m/%Y %H:%M\".",
        "Times that are names must be a factor with its levels in order.",
        missing_time_remedy(text[bad], place(bad))
      )
    )
  }
  if (!read$timed) {
    return(.Date(read$wall / day_seconds))
  }
  tz <- tz %||% "UTC"
  instant <- read$wall - read$offset
  local <- is.na(instant)
  instant[local] <- wall_to_instant(read$wall[local], tz)
  .POSIXct(instant, tz)
}

# `na` applies to the columns of an edge list, not to an argument such as `start`.
missing_time_remedy <- function(text, where) {
  if (grepl(" of column \"", where, fixed = TRUE)) {
    sprintf("If it marks a missing time, set `na = %s`.", show_value(text))
  } else if (grepl(" of columns \"", where, fixed = TRUE)) {
    "If a part is not always known, name only the other columns in `time` and `terminus`."
  }
}

read_dates <- function(text, format, place) {
  if (is.null(format) || format %in% date_orders) {
    return(usual_dates(text, format, place))
  }
  respelling <- respellings[[format]]
  if (is.null(respelling)) {
    return(formatted_dates(text, format))
  }
  usual_dates(sub(respelling[1L], respelling[2L], text), NULL, place)
}

formatted_dates <- function(text, format) {
  # `strptime()` ignores trailing text and takes a missing day, month or year from today's date.
  has <- function(letters) grepl(sprintf("%%[%s]", letters), format)
  lacks <- c(!has("YyFDsc"), !has("mbBhjFDsUWc"), !has("dejFDsuwaAc"))
  ending <- function(fields) paste(c("", fields[lacks], ""), collapse = "|")
  parts <- strptime(
    paste0(substr(text, 1L, 200L), ending(c("1970", "1", "1"))),
    paste0(format, ending(c("%Y", "%m", if (has("UW")) "%u" else "%d"))),
    tz = "UTC"
  )
  list(
    wall = as.double(as.POSIXct(parts)),
    offset = if (grepl("%[zs]", format)) 0 else NA,
    timed = grepl("%[HIMRTXcrsz]", format)
  )
}

usual_dates <- function(text, format, place) {
  parts <- capture(text, clock_pattern)
  days <- unique(parts$day)
  index <- match(parts$day, days)
  day <- day_numbers(days, format, function(k) place(match(k, index)))[index]
  number <- function(field) {
    value <- as.double(chartr(",", ".", field))
    replace(value, is.na(value), 0)
  }
  hour <- number(parts$hour)
  half <- toupper(parts$half)
  seconds <- 3600 *
    ifelse(half == "", hour, hour %% 12 + 12 * (half == "PM")) +
    60 * number(parts$minute) +
    pmin(number(parts$second), 60 - 1e-6)
  seconds[which(seconds > day_seconds | half != "" & hour > 12)] <- NA
  zones <- unique(parts$zone)
  zone <- capture(zones, "(?<sign>[-+])(?<hour>..):?(?<minute>.*)")
  offset <- ifelse(zone$sign %in% "-", -60, 60) * (60 * number(zone$hour) + number(zone$minute))
  offset[zones %in% ""] <- NA
  list(
    wall = day * day_seconds + seconds,
    offset = offset[match(parts$zone, zones)],
    timed = any(nzchar(parts$hour))
  )
}

# Days since 1970, in the one order of day, month and year that fits them all.
day_numbers <- function(text, format, place) {
  fields <- date_fields(text)
  readings <- lapply(rlang::set_names(format %||% date_orders), read_date_fields, fields = fields)
  failures <- vapply(readings, function(days) sum(is.na(days)), 0L)
  readings <- readings[failures == min(failures)]
  differ <- Reduce(`|`, lapply(readings, `!=`, readings[[1L]]))
  if (min(failures) == 0L && any(differ)) {
    first <- which(differ)[1L]
    choices <- vapply(readings, function(days) as.character(.Date(days[first])), "")
    fail(
      "The date in %s is %s, and no other date shows whether the day or the month comes first.",
      place(first),
      show_value(text[first]),
      remedy = sprintf("Set `date_format = \"%s\"` to read it as %s.", names(choices), choices)
    )
  }
  readings[[1L]]
}

# Split dates into three numbers `a`, `b`, `c`, and their `order` where the spelling fixes it.
date_fields <- function(text) {
  text <- sub("^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]* +", "", tolower(text))
  text <- gsub("([0-9])(st|nd|rd|th)\\b", "\\1", text, perl = TRUE)
  text <- sub("^([0-9]{4})([0-9]{2})([0-9]{2})$", "\\1-\\2-\\3", text)
  text <- sub("^([0-9]{1,2})([a-z]{3})([0-9]+)$", "\\1 \\2 \\3", text)
  text <- sub("^([0-9]{1,2}|[a-z]+)[-/ ]([0-9]{4})$", "\\2-\\1", text)
  text <- sub("^([0-9]{4})[-/ ]([0-9]{1,2}|[a-z]+)$", "\\1-\\2-1", coarse_dates(text))
  fields <- capture(text, "^(?<a>[0-9]+|[a-z]+)[-/., ]+(?<b>[0-9]+|[a-z]+)[-/., ]+(?<c>[0-9]+)$")
  order <- rep(NA_character_, length(text))
  order[grepl("^[a-z]", fields$b)] <- "dmy"
  order[grepl("^[a-z]", fields$a)] <- "mdy"
  order[grepl("^[0-9]{4}$", fields$a)] <- "ymd"
  c(fields, list(order = order))
}

# Rewrite quarters ("2024-q1") and ISO weeks ("2024-w05") as their first days.
coarse_dates <- function(text) {
  parts <- capture(text, "^(?<year>[0-9]{4})[- ]?(?<unit>[qw])(?<number>[0-9]{1,2})$")
  number <- as.integer(parts$number)
  quarter <- which(parts$unit == "q")
  text[quarter] <- sprintf("%s-%d-1", parts$year[quarter], 3L * number[quarter] - 2L)
  week <- which(parts$unit == "w" & number %in% 1:53)
  # Week 1 is the one that holds 4 January.
  fourth <- as.double(as.Date(sprintf("%s-01-04", parts$year[week])))
  monday <- .Date(fourth - (fourth - 4) %% 7 + 7 * (number[week] - 1))
  # Most years have no week 53.
  text[week] <- ifelse(format(monday + 3, "%Y") == parts$year[week], format(monday), "")
  text
}

# `order`: the order to try where a date's spelling does not fix one.
read_date_fields <- function(order, fields) {
  order <- ifelse(is.na(fields$order), order, fields$order)
  pick <- function(letter) {
    cbind(fields$a, fields$b, fields$c)[cbind(seq_along(order), regexpr(letter, order))]
  }
  names <- tolower(c(month.abb, month.name, "Sept"))
  month <- c(1:12, 1:12, 9L)[match(pick("m"), names)]
  text <- paste(pick("y"), ifelse(is.na(month), pick("m"), month), pick("d"), "|")
  text[nchar(text) > 12L | !nchar(pick("y")) %in% c(2L, 4L)] <- NA
  format <- ifelse(nchar(pick("y")) %in% 2L, "%y %m %d |", "%Y %m %d |")
  as.double(as.Date(strptime(text, format, tz = "UTC")))
}

# Whether each text is spelt like a date.
looks_dated <- function(text) {
  if (length(text) == 0L) {
    return(logical())
  }
  fields <- date_fields(capture(text, clock_pattern)$day)
  Reduce(`|`, lapply(date_orders, function(order) !is.na(read_date_fields(order, fields))))
}

# A column of times, in whatever type it came, as numbers, dates, date-times or ordered names.

date_orders <- c("dmy", "mdy", "ymd")
number_formats <- c("unix", "unix_ms", "unix_days", "excel")

read_times <- function(time, format, tz, place) {
  if (is.character(time) || is.factor(time)) {
    time <- text_times(time, format, tz, place)
  }
  if (is_dated(time) || is.factor(time)) {
    return(if (inherits(time, "POSIXlt")) as.POSIXct(time) else time)
  }
  if (!is.numeric(time) && !inherits(time, "difftime")) {
    fail("The time in %s must be a number or a date, not %s.", place(1L), show_value(time[1L]))
  }
  dated_numbers(if (is.object(time)) as.double(time) else time, format, tz, place)
}

text_times <- function(time, format, tz, place) {
  distinct <- levels(time) %||% unique(time)
  index <- if (is.factor(time)) as.integer(time) else match(time, distinct)
  text <- trimws(iconv(enc2utf8(distinct), "UTF-8", "UTF-8", sub = "byte"))
  numbers <- time_numbers(text)
  if (!anyNA(numbers) && (is.null(format) || format %in% number_formats)) {
    return(numbers[index])
  }
  names <- if (is.null(format) && all(is.na(numbers))) period_names(text, is.factor(time))
  if (!is.null(names)) {
    return(factor(text, names)[index])
  }
  used <- if (is.factor(time)) unique(index) else seq_along(text)
  where <- function(k) place(match(used[k], index))
  check_stray_text(text[used], numbers[used], format, where)
  parse_dates(text[used], format, tz, where)[match(index, used)]
}

time_numbers <- function(text) {
  numbers <- text_numbers(text)
  commas <- anyNA(numbers) && grepl("^-?[0-9]+(,[0-9]+)?$", text[1L])
  if (commas) text_numbers(decimal_points(text)) else numbers
}

# Blame the odd word in a column of numbers, not the numbers for being no dates.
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
    # Levels in alphabetical order ("t1", "t10", "t2") were not chosen by anyone.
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
    return(parse_dates(number_labels(distinct), format, tz, where)[match(time, distinct)])
  }
  if (format %in% c("unix", "unix_ms")) {
    return(.POSIXct(time / if (format == "unix") 1 else 1000, tz %||% "UTC"))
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
  within <- function(low, high) min(time) >= low && max(time) < high
  coded <- Find(function(row) suits_step(coded_times$unit[row], step), coded_rows(time))
  if (!is.null(coded)) {
    return(coded_times$format[coded])
  }
  if (is.null(step)) {
    return(NULL)
  }
  years <- all(step$unit == "month", step$count %% 12 == 0, within(1000, 3000))
  fits <- c("%Y" = years, unix = within(1e8, 1e11), unix_ms = within(1e11, 1e14))
  if (!any(fits)) {
    fail(
      "A `period` of %s needs dates, but the times are numbers from %s to %s.",
      show_step(step),
      show_value(min(time)),
      show_value(max(time)),
      remedy = c(
        "Give `period` as a width in the units of the times, or leave it out for a width of 1.",
        sprintf("If they are seconds, set `period = %s`.", show_value(step_width(step))),
        sprintf("If they are dates, set `date_format` to one of %s.", show_value(number_formats))
      )
    )
  }
  names(which(fits))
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

# Numbers in text with a decimal point and no grouping marks. Without `dec`, they change only if
# one of the two marks fits them all: "1,250" alone could be either.
decimal_points <- function(text, dec = NULL) {
  written <- function(text, dec, group) {
    pattern <- "^[-+]?([0-9]*|[1-9][0-9]{0,2}([%s ][0-9]{3})+)([%s][0-9]+)?([eE][-+]?[0-9]+)?$"
    grepl(sprintf(pattern, group, dec), text, perl = TRUE, useBytes = TRUE)
  }
  if (is.null(dec) && !any(grepl(",", text, fixed = TRUE, useBytes = TRUE))) {
    return(text)
  }
  spaced <- gsub("\u00a0|\u202f", " ", text, useBytes = TRUE)
  fits <- list("," = written(spaced, ",", "."), "." = written(spaced, ".", ","))
  dec <- dec %||% names(fits)[c(all(fits[[1L]] >= fits[[2L]]), all(fits[[2L]] >= fits[[1L]]))]
  if (length(dec) != 1L) {
    return(text)
  }
  plain <- gsub(if (dec == ",") "[. ]" else "[, ]", "", spaced[fits[[dec]]])
  replace(text, fits[[dec]], chartr(",", ".", plain))
}

# Decimal numbers in text, and `NA` for anything else.
text_numbers <- function(text) {
  plain <- grepl("^[-+]?(([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][-+]?[0-9]+)?|Inf)$", text, perl = TRUE)
  numbers <- rep(NA_real_, length(text))
  numbers[plain] <- as.double(text[plain])
  numbers
}

# Put further times, such as `start` or the ends of spells, on a clock. Blanks become `NA`.
# `place`: says where the time at a position came from.
# `through`: whether a date means the end of its day.
on_clock <- function(time, clock, place, through = FALSE) {
  values <- rep(NA_real_, length(time))
  known <- which(!is_blank(time))
  numbers <- if (is.character(time)) c(Inf, -Inf)[match(time, c("Inf", "-Inf"))] else time
  endless <- which(is.infinite(as.double(numbers)))
  values[endless] <- as.double(numbers[endless])
  known <- setdiff(known, endless)
  if (length(known) > 0L) {
    values[known] <- known_on_clock(time[known], clock, function(k) place(known[k]), through)
  }
  values
}

known_on_clock <- function(time, clock, place, through) {
  if (clock$scale == "label") {
    return(labels_on_clock(time, clock, place))
  }
  # A standard date is understood however the data's own times are written.
  iso <- is.character(time) && all(grepl("^[0-9]{4}-[0-9]{2}-[0-9]{2}", time))
  time <- read_times(time, if (!iso) clock$format, if (clock$scale == "instant") clock$tz, place)
  dated <- clock$scale != "number"
  if (is.factor(time) || is_dated(time) != dated) {
    wanted <- if (dated) "a date, such as \"2024-01-31\"" else "a number"
    fail(
      "The time in %s is %s, which is not of the same type as the network's times.",
      place(1L),
      show_value(time[1L]),
      remedy = sprintf("Give %s.", wanted)
    )
  }
  values <- clock_values(time)
  if (inherits(time, "Date")) {
    wall_to_instant(values + through * day_seconds, clock$tz) - through * 1e-6
  } else if (clock$scale == "date") {
    wall_clock(values, time_zone(time))
  } else {
    values
  }
}

labels_on_clock <- function(time, clock, place) {
  choices <- if (is.numeric(time)) seq_along(clock$levels) else clock$levels
  values <- match(if (is.numeric(time)) time else as.character(time), choices)
  bad <- which(is.na(values))[1L]
  if (!is.na(bad)) {
    fail(
      "The time in %s is %s, which is not one of the periods.",
      place(bad),
      show_value(time[bad]),
      remedy = sprintf("Give the position or the name of one of %s.", show_value(clock$levels))
    )
  }
  values
}

# One of the arguments `start` and `end` on a clock.
bound_on_clock <- function(time, arg, clock) {
  if (is.null(time)) {
    return(NULL)
  }
  single <- length(time) == 1L && (is.atomic(time) || is_dated(time))
  value <- if (single) on_clock(time, clock, function(k) sprintf("`%s`", arg), arg == "end")
  if (!is_number(value)) {
    fail("`%s` must be one finite time, not %s.", arg, show_value(time))
  }
  value
}
