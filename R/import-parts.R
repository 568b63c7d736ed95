# What columns look like, and a time that is spread over several: a date and a time of day, or a
# year and a month.

spell_words <- c(
  start = "st|start(ed)?|beg[aiu]n|beg|onset|since|formed|signed|entry",
  end = paste0(
    "end(ed|s)?|finish(ed)?|stop(ped)?|until|till|termin(us|at[a-z]+)|dissol[a-z]+|expir[a-z]+|",
    "exit|offset"
  ),
  length = "duration|dur|lasted|tenure"
)

# These count only beside a word of time: "last_year", but not "last_name".
weak_spell_words <- c(start = "first|from", end = "last|to|thru|through", length = "length")

# `before`: what joins a part to the one before it.
# `most`: its largest value.
time_units <- data.frame(
  name = c("date", "year", "quarter", "month", "week", "day", "time", "hour", "minute", "second"),
  before = c("", "", "-Q", "-", "-W", "-", " ", " ", ":", ":"),
  most = c(Inf, 9999, 4, 12, 53, 31, -Inf, 24, 59, 60)
)

joinable_units <- paste0(
  "^(year (quarter|week|month( day)?)|",
  "(date|year month day) (time|hour( minute( second)?)?))$"
)

# "EventDate" as "event_date".
snake_case <- function(names) {
  names <- gsub("([a-z])([A-Z0-9])", "\\1_\\2", names, useBytes = TRUE)
  tolower(gsub("[^A-Za-z0-9]+", "_", names, useBytes = TRUE))
}

# Whether columns are named like the "start", the "end" or the "length" of a spell.
names_spell <- function(names, part) {
  unit <- "((year|yr|month|week|day|date|time|wave|valid|active|seen|spell)s?)?"
  pattern <- "(^|_)%1$s(%2$s)%1$s($|_)|^%1$s_?(%3$s)_?%1$s$"
  grepl(sprintf(pattern, unit, spell_words[[part]], weak_spell_words[[part]]), snake_case(names))
}

# The distinct values, as text, at the top of a column and at even steps down it.
column_sample <- function(column, size = 500L) {
  if (!is.atomic(column) || NCOL(column) != 1L) {
    return(character())
  }
  size <- min(size, length(column))
  rows <- c(seq_len(size), round(seq_len(size) * (length(column) / size)))
  text <- valid_text(unique(plain_column(column[rows])))
  text[!toupper(text) %in% c(NA, "", "NA", "NAN")]
}

# A column without the classes that readers add.
plain_column <- function(column) {
  if (inherits(column, "POSIXlt")) {
    as.POSIXct(column)
  } else if (inherits(column, "haven_labelled")) {
    replace(as.vector(unclass(column)), is.na(column), NA)
  } else {
    column
  }
}

holds_dates <- function(column) {
  if (!is.character(column) && !is.factor(column)) {
    return(is_dated(column))
  }
  text <- valid_text(utils::head(column, 20L))
  words <- is.na(text_numbers(text))
  isTRUE(mean(words) > 0.5 && mean(looks_dated(text) & words) > 0.5)
}

holds_times_of_day <- function(column) {
  text <- column_sample(column, 5L)
  # Excel gives a time of day the date of its day zero.
  pattern <- "(?i)^(1899-12-3[01] )?[0-9]{1,2}:[0-9]{2}(:[0-9.,]+)? *([AP]M)?$"
  length(text) > 0L && all(grepl(pattern, text, perl = TRUE))
}

# The row of `time_units` that a column holds, or `NA`.
time_unit <- function(column, name) {
  if (holds_times_of_day(column)) {
    return(match("time", time_units$name))
  }
  name <- sub("(^|_)yr($|_)", "\\1year\\2", snake_case(name))
  pattern <- sprintf("(^|_|st|start|end)%s($|_)", time_units$name)
  unit <- match(TRUE, vapply(pattern, grepl, NA, name))
  if (!is.na(unit) && holds_dates(column)) {
    return(1L)
  }
  if (isTRUE(all(text_numbers(column_sample(column)) <= time_units$most[unit], na.rm = TRUE))) {
    unit
  } else {
    NA_integer_
  }
}

# Those of `columns` that make one time together, in order, or `NULL`.
# `ends`: whether it is the end of a spell.
time_parts <- function(table, columns, ends = FALSE) {
  columns <- columns[names_spell(names(table)[columns], "end") %in% ends]
  units <- vapply(columns, function(k) time_unit(table[[k]], names(table)[k]), 0L)
  # A date has its year, month and day in it.
  units[units %in% 2:6 & 1L %in% units] <- NA
  order <- order(units, na.last = NA)
  if (grepl(joinable_units, paste(time_units$name[units[order]], collapse = " "))) columns[order]
}

# The parts of a time as one column of text.
join_time <- function(table, columns, role) {
  parts <- time_parts(table, columns, c(TRUE, FALSE))
  if (length(parts) != length(columns)) {
    fail(
      "The columns %s do not make one time for `%s`.",
      show_value(names(table)[columns]),
      role,
      remedy = "Give a date and a time of day, or columns named year and month, week or quarter."
    )
  }
  units <- time_units[mapply(time_unit, table[parts], names(table)[parts]), ]
  text <- Map(table[parts], units$name, units$before, f = function(column, unit, before) {
    distinct <- unique(column)
    text <- sub("^1899-12-3[01] |^[QqWw](?=[0-9])", "", as.character(distinct), perl = TRUE)
    text <- sub("^([0-9])$", if (before == ":") "0\\1" else "\\1", text)
    paste0(before, text)[match(column, distinct)]
  })
  joined <- do.call(paste0, c(unname(text), if (units$name[length(parts)] == "hour") ":00"))
  replace(joined, is_blank(table[[parts[1L]]]), NA)
}
