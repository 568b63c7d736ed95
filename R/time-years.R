# Years that are not written plainly: with two digits, with decimals, or as seasons and spans.

are_years <- function(numbers) {
  isTRUE(all(numbers >= 1000 & numbers < 3000))
}

year_of <- function(time) {
  as.POSIXlt(time)$year + 1900
}

# Times with their two-digit years in the hundred years from `first_year`.
# `written`: the same times as the user wrote them.
in_century <- function(time, written, format, first_year) {
  if (is.null(first_year)) {
    return(time)
  }
  moved <- function(year) first_year + (year - first_year) %% 100
  if (is.factor(time)) {
    years <- named_short_years(levels(time))
    return(if (is.null(years)) time else factor(time, levels(time)[order(moved(years))]))
  }
  if (is.numeric(time)) {
    return(ifelse(time >= 0 & time < 100, moved(time), time))
  }
  distinct <- unique(written)
  short <- has_short_year(distinct, format)[match(written, distinct)]
  parts <- as.POSIXlt(time[short])
  parts$year <- as.integer(moved(parts$year + 1900) - 1900)
  # Summer time and the offset from UTC may be different in the other century.
  parts$isdst[] <- -1L
  parts$gmtoff <- if (!is.null(parts$gmtoff)) rep(NA_integer_, sum(short))
  replace(time, short, if (inherits(time, "Date")) as.Date(parts) else as.POSIXct(parts))
}

# Whether each of the dates was written with two digits for its year.
has_short_year <- function(written, format) {
  if (grepl("%", format %||% "", fixed = TRUE)) {
    return(rep(grepl("%[yD]", format), length(written)))
  }
  if (!is.character(written) && !is.factor(written)) {
    return(logical(length(written)))
  }
  day <- sub("(T| +)[0-9]{1,2}:.*", "", written, useBytes = TRUE)
  !grepl("[0-9]{4}|^[-+0-9.]{1,5}$", day, useBytes = TRUE) & !isTRUE(format %in% number_formats)
}

# The `first_year` that two-digit years seem to need, or `NULL`. R puts 00 to 68 in this century, so
# dates from the 1960s lie in the future.
likely_first_year <- function(time, written, format) {
  if (is_dated(time)) {
    short <- isTRUE(has_short_year(utils::head(written, 1L), format))
    years <- if (short) unique(year_of(time))
    future <- Filter(function(year) year > year_of(Sys.Date()) + 1, years)
    return(if (length(future) > 0L) min(future) - 100)
  }
  if (is.numeric(time)) wrapped_first_year(time)
}

# As plain numbers, years that pass 99 leave a long gap after the low ones, and at most a decade
# between the last and the first. Few series of other numbers pause for 30 of their 100 steps.
wrapped_first_year <- function(time) {
  if (length(time) < 3L || !isTRUE(min(time) >= 0 && max(time) < 100)) {
    return(NULL)
  }
  years <- sort(unique(time))
  gap <- which.max(diff(years))
  wraps <- length(years) > 2L && all(years %% 1 == 0) && 100 - diff(range(years)) <= 10
  if (wraps && years[gap + 1L] - years[gap] >= 30) 1900 + years[gap + 1L]
}

# The two digits in which names such as "FY99" differ, or `NULL`.
named_short_years <- function(names) {
  if (all(grepl("^[^0-9]+[0-9]{2}$", names, useBytes = TRUE))) {
    numbers <- name_numbers(names)
    if (length(numbers) == 1L) numbers[[1L]]
  }
}

# The `first_year` for names that run from "FY00" to "FY99", or `NULL`.
named_first_year <- function(names) {
  years <- named_short_years(names)
  if (!is.unsorted(years)) wrapped_first_year(years)
}

# For an error that two-digit years may have caused.
# `year`: from `likely_first_year()`.
century_remedy <- function(year) {
  sprintf("If two-digit years are in the wrong century, set `first_year = %d`.", as.integer(year))
}

season_pattern <- "^(?<first>[12][0-9]{3})(?<mark> ?[-/\u2013] ?|)(?<second>[0-9]{2}|[0-9]{4})$"

# The year in which each season begins; `NA` for other text.
season_years <- function(text) {
  parts <- capture(valid_text(text), season_pattern)
  first <- as.integer(parts$first)
  follows <- as.integer(parts$second) == (first + 1L) %% 10^nchar(parts$second)
  replace(first, !follows %in% TRUE, NA)
}

are_seasons <- function(text) {
  length(text) > 0L && !is.na(season_years(text[1L])) && !anyNA(season_years(text))
}

# Seasons as a factor with a level for each year from the first to the last, spelt like the first.
season_factor <- function(text, place) {
  years <- season_years(text)
  bad <- which(is.na(years))[1L]
  if (!is.na(bad)) {
    fail(
      "The time in %s is %s, which is not a season such as \"2003-04\".",
      place(bad),
      show_value(text[bad]),
      remedy = "Correct it, or leave `date_format` out."
    )
  }
  parts <- capture(text[1L], season_pattern)
  all <- seq(min(years), max(years))
  factor(years, all, paste0(all, parts$mark, substring(all + 1L, 5L - nchar(parts$second))))
}

# Spans of years, such as "1990-94", as the names of periods in order; `NULL` for other text, and
# for spans that overlap as spells do. Evenly spaced spans get a name for each that is missing.
span_names <- function(text) {
  parts <- capture(text, span_pattern)
  first <- as.integer(parts$first)
  if (anyNA(first) || !any(nzchar(parts$second)) || all(looks_dated(text))) {
    return(NULL)
  }
  size <- (as.integer(parts$second) - first) %% 10^nchar(parts$second)
  size[is.na(size)] <- 0
  spans <- take(list(text = text, first = first, size = size), order(first))
  gaps <- diff(spans$first)
  alike <- all(spans$size == spans$size[1L])
  if (any(gaps == 0, spans$size > 50, !alike & gaps < utils::head(spans$size, -1L))) {
    return(NULL)
  }
  stride <- Find(function(stride) alike && all(gaps %% stride == 0), spans$size[1L] + 1:0)
  all <- if (is.null(stride)) spans$first else seq(min(first), max(first), stride)
  names <- paste0(all, parts$mark[1L], substring(all + size[1L], 5L - nchar(parts$second[1L])))
  replace(names, match(spans$first, all), spans$text)
}

span_pattern <- "^(?<first>[12][0-9]{3})(?:(?<mark> ?[\\p{Pd}/_] ?)(?<second>(?:[0-9]{2}){1,2}))?$"

# The setting that groups decimal years into periods of `width` seconds, or `NULL`.
decimal_year_remedy <- function(limits, width) {
  parts <- step_width(new_step("month", 12)) / width
  parts <- if (parts > 1) round(parts) else parts
  if (are_years(limits)) {
    rounding <- min(0.008, 1 / parts / 8)
    start <- floor((limits[1L] + rounding) * parts) / parts
    start <- if (limits[1L] - start > rounding) paste(", start =", show_value(start)) else ""
    sprintf("If they are years with decimals, set `period = %s%s`.", show_fraction(parts), start)
  }
}

# One over `parts`, as the user would type it: "0.25", but "1/12".
show_fraction <- function(parts) {
  if (parts <= 1 || 1000 %% parts == 0) show_value(1 / parts) else paste0("1/", parts)
}
