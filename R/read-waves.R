# Several files as one input: a file for each period, or a log in parts.

# The input `x`, and the `options` with which to convert it.
# `parts`: what each file holds.
join_files <- function(files, parts, options) {
  tables <- vapply(parts, is.data.frame, NA)
  if (any(tables) && !all(tables)) {
    fail(
      "%s is an edge list, but %s is not.",
      show_value(files[tables][1L]),
      show_value(files[!tables][1L]),
      remedy = "Give files of one kind. If they are, set `layout`."
    )
  }
  if (all(tables) && has_own_times(parts[[1L]], options, length(files))) {
    return(list(x = bind_files(parts, files), options = options))
  }
  dates <- if (is.null(options$time %||% names(files))) file_dates(files)
  order <- if (is.null(dates)) {
    snapshot_order(names(files) %||% file_stems(files), length(files), options["time"])
  } else {
    days <- as.double(parse_dates(dates, NULL, NULL, toString))
    period_order(file_stems(files), "To keep the order given, set `time`.", list(days))
  }
  files <- files[order]
  parts <- unname(parts[order])
  if (all(tables) || all(lengths(parts) == 1L)) {
    options$time <- options$time %||% names(files) %||% file_times(files)
  }
  if (!all(tables)) {
    return(list(x = unlist(parts, recursive = FALSE), options = options))
  }
  as_periods(bind_files(parts, files), options)
}

bind_files <- function(tables, files) {
  bind_tables(tables, names(files) %||% file_stems(files), vapply(files, show_value, ""))
}

# The part of the paths that tells the files apart.
file_stems <- function(files) {
  stems <- if (anyDuplicated(basename(files))) files else basename(files)
  sub("([.][A-Za-z][A-Za-z0-9]*)?([.](gz|bz2|xz|zip))?$", "", stems)
}

# The dates or the numbers in the files' names if they increase. Otherwise the names themselves if
# they tell of times, and else the files' positions.
file_times <- function(files) {
  stems <- file_stems(files)
  dates <- file_dates(files)
  numbers <- if (all(grepl("[0-9]", stems))) name_numbers(stems)
  if (!is.null(dates) && !is.unsorted(parse_dates(dates, NULL, NULL, toString))) {
    dates
  } else if (length(numbers) == 1L && !is.unsorted(numbers[[1L]], strictly = TRUE)) {
    numbers[[1L]]
  } else if (length(numbers) > 1L || !is.null(name_years(stems))) {
    stems
  } else {
    seq_along(files)
  }
}

# The words for a numbered part of a year, and the months in one. A week has none.
year_part_words <- data.frame(
  word = c("h|half|s|sem|semester", "q|qtr|quarter", "m|month", "w|wk|kw|cw|week"),
  months = c(6, 3, 1, NA)
)

# The distinct dates that the files' names spell, as text, or `NULL`.
file_dates <- function(files) {
  words <- tolower(valid_text(file_stems(files)))
  words <- gsub("(?<=[0-9])(st|nd|rd|th)(?![a-z])", "", words, perl = TRUE)
  words <- gsub("[^a-z0-9]+|(?<=[a-z])(?=[0-9])|(?<=[0-9])(?=[a-z])", "-", words, perl = TRUE)
  # A fiscal year does not say in which month it begins.
  year <- "(?<!fy-)(?<year>1[5-9][0-9]{2}|2[01][0-9]{2})"
  month <- sprintf("(?:%s|sept)", tolower(paste(c(month.name, month.abb), collapse = "|")))
  # In a layout, Y is a year, M a month's name, N a number and D two digits.
  find <- function(layout) {
    fields <- c(Y = year, M = month, N = "(?<number>[0-9]{1,2})", D = "[0-9]{2}")
    layout <- Reduce(function(text, key) gsub(key, fields[[key]], text), names(fields), layout)
    capture(words, sprintf("\\b(?<date>%s)\\b", layout))
  }
  layouts <- c("Y-D-D", "Y-M-D", "D-D-Y", "D-M-Y", "M-D-Y", "Y-D", "Y-M", "D-Y", "M-Y")
  numbered <- Map(year_part_words$word, year_part_words$months, f = function(word, months) {
    layouts <- sprintf(c("Y-(?:%s)-N", "(?:%s)-N-Y", "N-(?:%s)-Y", "Y-N-(?:%s)"), word)
    lapply(layouts, function(layout) part_dates(find(layout), months))
  })
  readable <- function(dates) {
    length(dates) > 0L && !anyNA(dates) && !anyDuplicated(dates) &&
      !is.null(on_trial(parse_dates(dates, NULL, NULL, toString)))
  }
  Find(readable, c(unlist(numbered, FALSE), lapply(layouts, function(layout) find(layout)$date)))
}

# The first days of numbered parts of years, which are weeks if they have no `months`.
part_dates <- function(parts, months) {
  # "w1" and "w2" are more often waves than weeks.
  waves <- all(grepl("\\bw\\b", parts$date), nchar(parts$number) == 1L)
  if (anyNA(parts$date) || waves) {
    NULL
  } else if (is.na(months)) {
    paste0(parts$year, "-w", parts$number)
  } else {
    sprintf("%s-%02d-01", parts$year, (as.integer(parts$number) - 1) * months + 1)
  }
}
