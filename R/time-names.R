# The order in time of periods that have names, such as "wave10" and "March".

calendar_cycles <- list(
  tolower(month.name),
  c("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
)

# The numbers, months or weekdays in which names differ, as a list of vectors with any year first.
# `NULL` if the names differ in anything else.
name_numbers <- function(names) {
  if (length(names) < 2L || anyNA(names) || !all(validEnc(names))) {
    return(NULL)
  }
  text <- gsub("(?<=[0-9])(st|nd|rd|th)\\b", "", tolower(names), perl = TRUE)
  parts <- regmatches(text, gregexpr("[0-9]+([.][0-9]+)?|[^0-9\\s[:punct:]]+", text, perl = TRUE))
  if (any(lengths(parts) != length(parts[[1L]]))) {
    return(NULL)
  }
  parts <- Filter(function(part) any(part != part[1L]), data.table::transpose(parts))
  numbers <- lapply(parts, function(part) {
    if (all(grepl("^[0-9]", part))) as.double(part) else cycle_numbers(part, length(parts) == 1L)
  })
  if (length(numbers) > 0L && !anyNA(unlist(numbers))) {
    numbers[order(vapply(numbers, min, 0) < 1000)]
  }
}

# Months or weekdays, perhaps abbreviated, as numbers. Otherwise `NA`.
# `wrap`: whether an unbroken run, such as November to February, may cross the end of the cycle.
cycle_numbers <- function(words, wrap) {
  for (cycle in calendar_cycles) {
    numbers <- pmatch(words, cycle, duplicates.ok = TRUE)
    if (!anyNA(numbers) && all(nchar(words) >= 3L)) {
      first <- numbers[!((numbers - 2L) %% length(cycle) + 1L) %in% numbers]
      return(if (wrap && length(first) == 1L) (numbers - first) %% length(cycle) else numbers)
    }
  }
  NA
}

is_alphabetical <- function(names) {
  sorted <- function(method) !is.unsorted(order(names, method = method))
  !anyNA(names) && all(validEnc(names)) && (sorted("shell") || sorted("radix"))
}

# The order of names that `factor()`, `split()` or `list.files()` may have sorted as text. Any other
# order was chosen by someone, and stays.
# `remedy`: how to choose an order.
# `move`: whether to change the order, or only to point it out.
period_order <- function(names, remedy, numbers = name_numbers(names), move = TRUE) {
  given <- seq_along(names)
  if (length(names) < 2L || !is_alphabetical(names)) {
    return(given)
  }
  order <- if (is.null(numbers)) given else do.call(order, numbers)
  first_numbers <- as.double(capture(names, "(?<number>[0-9]+)")$number)
  words <- all(is.na(first_numbers))
  # August, December and March may be a school year.
  rotated <- words & all(diff(order) %% length(order) == 1L)
  if (all(is.unsorted(order), move, !rotated)) {
    report_order(names[order], remedy)
    return(order)
  }
  doubtful <- if (words) {
    all(length(names) > 2L, nchar(names) > 1L)
  } else {
    is.unsorted(first_numbers, na.rm = TRUE)
  }
  if (is.unsorted(order) || is.null(numbers) && doubtful) {
    note(
      "The periods are kept in alphabetical order: %s.",
      show_value(names),
      remedy = "If that is not their order in time, put them, or a factor's levels, in that order.",
      about = list(topic = "doubts")
    )
  }
  given
}

report_order <- function(names, remedy) {
  note("The periods are put in the order %s.", show_value(names, 12L), remedy = remedy)
}
