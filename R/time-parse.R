# Dates and date-times in their usual spellings. Month names are English in every locale.

date_orders <- c("dmy", "mdy", "ymd")

# How many of each unit make a second.
unix_units <- c(unix = 1, unix_ms = 1e3, unix_us = 1e6, unix_ns = 1e9)
number_formats <- c(names(unix_units), "unix_days", "excel")

# The one of `unix_units`, if any, that puts all these numbers between the years 1973 and 5138.
unix_unit_of <- function(numbers) {
  unix_units[which(min(numbers) >= 1e8 * unix_units & max(numbers) < 1e11 * unix_units)]
}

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
  zoned <- without_zone_names(text, format, tz, place)
  read <- read_dates(zoned$text, zoned$format, place)
  if (!is.null(zoned$offset)) {
    read$offset <- ifelse(rep_len(is.na(read$offset), length(text)), zoned$offset, read$offset)
  }
  bad <- which(is.na(read$wall))[1L]
  if (!is.na(bad)) {
    fail(
      "The time in %s is %s, which cannot be read as a date.",
      place(bad),
      show_value(text[bad]),
      remedy = c(
        "Correct it, or set `date_format` to its spelling, such as \"%d/%m/%Y %H:%M\".",
        named_time_remedy(text[bad], place(bad)),
        if (!all(is.na(read$wall))) missing_time_remedy(text[bad], place(bad))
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

named_time_remedy <- function(text, where) {
  if (grepl("^[12][0-9]{3} ?\\p{Pd} ?([12][0-9]{3}|[[:alpha:]]*)$", text, perl = TRUE)) {
    "If it is a spell, give its first and its last year in two columns, `start` and `end`."
  } else if (startsWith(where, "line ")) {
    "If the times in a file are names, number them, as in \"wave 1\" and \"wave 2\"."
  } else {
    "Times that are names must be a factor with its levels in order, as ordered() makes."
  }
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
  parts <- tryCatch(
    strptime(
      paste0(substr(text, 1L, 200L), ending(c("1970", "1", "1"))),
      paste0(format, ending(c("%Y", "%m", if (has("UW")) "%u" else "%d"))),
      tz = "UTC"
    ),
    error = function(cause) {
      fail(
        "The times cannot be read with `date_format = %s`: %s.",
        show_value(format),
        conditionMessage(cause),
        remedy = "Write the part that cannot be read as it stands in the data, and set `tz`."
      )
    }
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

# The one order of day, month and year that fits the dates of two columns, or `NULL`.
shared_date_order <- function(first, second) {
  is_text <- function(x) is.character(x) || is.factor(x)
  numeric_date <- "^ *[0-9]{1,2}[-/.][0-9]{1,2}[-/.][0-9]{2}"
  if (!is_text(first) || !is_text(second) || !grepl(numeric_date, first[1L], useBytes = TRUE)) {
    return(NULL)
  }
  text <- unique(c(as.character(first), as.character(second)))
  text <- text[grepl(numeric_date, text, useBytes = TRUE) & validEnc(text)]
  fields <- date_fields(unique(capture(trimws(text), clock_pattern)$day))
  orders <- Filter(function(order) !anyNA(read_date_fields(order, fields)), date_orders)
  if (length(orders) == 1L) orders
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
