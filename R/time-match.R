# Values that are given by period, matched to a network's periods.

# Which of `count` values belongs to each period: by their `names` if those tell, and otherwise by
# position. One value stands for all periods.
# `what`: what has the values, as the subject of a sentence.
match_periods <- function(names, count, time, what) {
  labels <- time_labels(time)
  position <- match(labels, names)
  if (!anyNA(position)) {
    return(position)
  }
  unnamed <- all(names %in% c(NA, "")) || identical(names, paste0("V", seq_len(count)))
  keys <- if (!unnamed && count > 1L) period_keys(names, time)
  position <- match(keys$own, keys$given)
  if (length(position) > 0L && !anyNA(position) && !anyDuplicated(keys$given)) {
    return(position)
  }
  if (!count %in% c(1L, length(time))) {
    fail("%s has %s, but the network has %s.", what, count_of(count, "period"), length(time))
  }
  if (is.null(keys)) {
    return(seq_len(count))
  }
  counted <- setequal(keys$given, seq_len(count))
  if (!all(is.na(position)) || keys$comparable && !counted && !is_positions(time)) {
    fail(
      "%s is for the periods %s, but the network's are %s.",
      what,
      show_value(names),
      show_value(labels),
      remedy = "Name its periods as the network's, or remove the names to match them by position."
    )
  }
  if (!counted) {
    note("%s has other names for the periods, so they are matched by position.", what)
  }
  if (counted) order(keys$given) else period_order(names, "To keep their order, remove the names.")
}

# Periods' names (`given`) and a network's times (`own`) in one form, and whether that makes them
# `comparable`: as dates, as the numbers in names such as "gdp_2001", or else as they are.
period_keys <- function(names, time) {
  number <- function(text) {
    numbers <- if (anyNA(text_numbers(text))) name_numbers(text) else list(text_numbers(text))
    if (length(numbers) == 1L && all(grepl("[0-9]", text, useBytes = TRUE))) numbers[[1L]]
  }
  # `read.csv()` spells 2024-01-31 as X2024.01.31.
  dates <- sub("^X(?=[0-9])", "", names, perl = TRUE, useBytes = TRUE)
  dates <- if (all(validEnc(dates)) && all(looks_dated(dates))) {
    tz <- clock_of(time)$tz
    tryCatch(parse_dates(dates, NULL, tz, toString), fusednet_error = function(cause) NULL)
  }
  if (is_dated(time) && !is.null(dates)) {
    grid <- grid_of(time)
    given <- on_clock(dates, grid$clock, toString)
    inside <- given >= grid$breaks[1L] & given <= grid$end
    given[inside] <- grid$breaks[findInterval(given[inside], grid$breaks)]
    return(list(given = given, own = grid$breaks, comparable = TRUE))
  }
  given <- if (is.null(dates)) number(names) else as.double(format(dates, "%Y"))
  own <- if (is_dated(time)) {
    Find(Negate(anyDuplicated), lapply(c("%Y", "%Y%m"), function(f) as.double(format(time, f))))
  } else {
    number(time_labels(time))
  }
  if (is.null(given) || is.null(own)) {
    return(list(given = given %||% names, own = if (!is_dated(time)) time, comparable = FALSE))
  }
  list(given = given, own = own, comparable = TRUE)
}
