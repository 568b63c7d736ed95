# The values of ties as people write them, and codes that stand for a missing value.

tie_words <- c(
  "1" = "^(true|t|yes|y|ja|oui|si|present)$",
  "0" = "^(false|f|no|n|nein|non|absent)$"
)

# Siena has 9, Correlates of War -9 and -8, Polity -66 to -88, and surveys the rest.
missing_codes <- c(9, 99, 999, 9999, 99999, -1, -7, -8, -9, -66, -77, -88, -99, -999, -9999)

# A column of values as numbers. Blanks are unknown ties.
event_values <- function(value, place, spec) {
  ignore <- "To count every row as a link, set `weight = FALSE`."
  value <- column_numbers(value, place, spec, ignore)
  check_tie_values(value, spec, place, function() {
    c(
      if (setequal(value, c(1, -1))) {
        "If 1 starts a tie and -1 ends it, set `change` to that column."
      },
      ignore
    )
  })
  # A spreadsheet's error cells arrive as blanks too.
  if (anyNA(value) && length(spec$na) == 0L) {
    note(
      "Taken as unknown ties: %s with no value. The first is %s.",
      count_of(sum(is.na(value)), "row"),
      place(which(is.na(value))[1L])
    )
  }
  value
}

# `words`: patterns, named by the numbers that they stand for.
column_numbers <- function(column, place, spec, remedy = NULL, words = tie_words) {
  if (is.numeric(column) || is.logical(column)) {
    return(as.double(column))
  }
  text <- as.character(column)
  distinct <- unique(text)
  plain <- number_text(valid_text(distinct), spec$dec, words)
  bad <- distinct[!is_value_text(plain)][1L]
  if (!is.na(bad)) {
    fail(
      "The value in %s is %s, which is not a number.",
      place(match(bad, text)),
      show_value(bad),
      remedy = c(number_remedy(valid_text(bad), valid_text(distinct), spec$na), remedy)
    )
  }
  report_points(distinct, spec$dec, spec$sep)
  text_values(plain)[match(text, distinct)]
}

# What to do about the `bad` one among these values.
number_remedy <- function(bad, text, na) {
  if (!grepl("[0-9]", bad, useBytes = TRUE) || startsWith(bad, "#")) {
    codes <- show_code(c(na, bad))
    return(sprintf("Correct it or, if it marks a missing value, set `na = %s`.", codes))
  }
  currencies <- currencies_of(text)
  uses <- c("," = "decimals", "." = "thousands")
  unread <- lapply(names(uses), function(dec) !is_value_text(decimal_points(text, dec)))
  # A mark must read this value, and every other that either mark reads.
  hopeless <- unread[[1L]] & unread[[2L]] & text != bad
  uses <- uses[vapply(unread, function(left) all(left <= hopeless, na.rm = TRUE), NA)]
  if (length(currencies) > 1L) {
    sprintf("The amounts have the currency signs %s. Convert them to one.", show_value(currencies))
  } else if (length(uses) > 0L) {
    sprintf("Set `dec = \"%s\"` if a comma marks %s.", names(uses), uses)
  } else {
    "Write all the values as plain numbers, with no unit or other sign and with one decimal mark."
  }
}

# Text with its amounts and its words, such as "yes", rewritten as plain numbers.
number_text <- function(text, dec = NULL, words = tie_words) {
  text <- decimal_points(text, dec)
  other <- which(is.na(text_numbers(text)) & validEnc(text))
  for (number in names(words)) {
    text[other[grepl(words[[number]], tolower(trimws(text[other])))]] <- number
  }
  text
}

# `text`: values that pass `is_value_text()`.
text_values <- function(text) {
  distinct <- unique(text)
  values <- text_numbers(distinct)
  flags <- toupper(distinct) %in% c("TRUE", "FALSE")
  values[flags] <- toupper(distinct[flags]) == "TRUE"
  values[match(text, distinct)]
}

is_value_text <- function(text) {
  !is.na(text_numbers(text)) | toupper(text) %in% c(NA, "", "NA", "NAN", "TRUE", "FALSE")
}

# Turn ties with any values into links (`value` 1) and unknown ties (`NA`), and drop the rest. With
# `threshold` or `valued`, the values of a tie's repeats are added up, and a tie without a value
# counts as 1. With `valued` that sum is the `weight`, which is unknown if any of its terms is.
# The attribute "unlinked" counts the values that were dropped.
reduce_ties <- function(ties, spec, undirected = FALSE) {
  repeats <- 1L
  if (uses_amounts(spec) && length(ties$from) > 0L) {
    ties$value <- ties$value %||% rep(1, length(ties$from))
    ties <- sort_ties(if (undirected) lower_first(ties) else ties)
    run <- tie_runs(ties)
    total <- run_totals(as.double(ties$value), run)
    # Unknown values sort last, so the last repeat shows whether there is one.
    repeats <- tabulate(run)
    ties <- take(ties, cumsum(repeats))
    if (isTRUE(spec$valued)) {
      ties$weight <- replace(total, is.na(ties$value), NA)
    }
    # The tolerance keeps a sum such as 0.7 + 0.1 from missing 0.8 by rounding.
    reached <- total >= (spec$threshold %||% 0) * (1 - 1e-14) & total > 0
    ties$value <- ifelse(reached, 1, ties$value * 0)
  } else if (isTRUE(spec$valued)) {
    ties$weight <- double()
  }
  if (is.null(ties$value)) {
    return(ties)
  }
  kept <- is.na(ties$value) | ties$value != 0
  structure(take(ties, kept), unlinked = sum(repeats * !kept))
}

# The sum of the known values in each run. Most runs have one value, and `rowsum()` is slow for
# millions of groups, so it gets only the others.
run_totals <- function(values, run) {
  values[is.na(values)] <- 0
  sizes <- tabulate(run)
  totals <- values[cumsum(sizes)]
  repeated <- sizes[run] > 1L
  totals[sizes > 1L] <- rowsum(values[repeated], run[repeated], reorder = FALSE)
  totals
}

# Whether the values of ties may be any amounts, and not only 0 and 1.
uses_amounts <- function(spec) {
  !is.null(spec$threshold) || isTRUE(spec$valued)
}

# Refuse values other than 0, 1 and `NA`, unless they are weights or there is a threshold to apply.
# `remedy`: a function that gives further remedies.
check_tie_values <- function(value, spec, place, remedy, matrices = FALSE) {
  if (isTRUE(spec$valued)) {
    return(check_weights(value, spec, place))
  }
  bad <- if (is.null(spec$threshold)) which(value != 0 & value != 1)
  if (length(bad) > 0L) {
    fail(
      "A tie must be 0, 1 or NA, but %s is %s.",
      place(bad[1L]),
      show_value(value[bad[1L]]),
      remedy = c(
        code_remedy(tie_codes(value), spec, matrices),
        amount_remedies(value),
        remedy()
      )
    )
  }
}

# Of the two ways to use amounts, those that would give links from these values.
amount_remedies <- function(value) {
  most <- max(value, 0, na.rm = TRUE)
  c(
    if (most > 0 && most < Inf && !any(value < 0, na.rm = TRUE)) {
      "Set `valued = TRUE` to keep the values as the weights of the links."
    },
    if (most > 0) {
      sprintf(
        "Set `threshold` to the least value that counts as a link, such as `threshold = %s`.",
        show_value(if (most >= 1) 1 else 10^floor(log10(most)))
      )
    }
  )
}

check_weights <- function(value, spec, place) {
  bad <- which(value < 0 | value == Inf)
  if (length(bad) > 0L) {
    fail(
      "A weight must be finite and not negative, but %s is %s.",
      place(bad[1L]),
      show_value(value[bad[1L]]),
      remedy = c(
        code_remedy(intersect(value[bad], missing_codes), spec),
        "Correct the value, or make it NA if it is unknown.",
        "To keep only whether each pair is linked, set `threshold` in place of `valued`."
      )
    )
  }
}

# The usual codes for a missing value that lie well outside the range of the other numbers.
suspect_codes <- function(numbers, codes = missing_codes) {
  # Such a code is the least or the greatest number, which is quick to rule out.
  if (!any(c(min(numbers, 0, na.rm = TRUE), max(numbers, 0, na.rm = TRUE)) %in% codes)) {
    return(double())
  }
  coded <- match(numbers, codes)
  codes <- codes[tabulate(coded, length(codes)) > 0L]
  rest <- range(0, numbers[is.na(coded)], na.rm = TRUE)
  codes[ifelse(codes < 0, rest[1L] == 0, rest[2L] <= codes * 2 / 3)]
}

# Siena adds 10 for a tie that cannot exist, and 11 for one that must.
tie_codes <- function(values) {
  setdiff(suspect_codes(values, c(missing_codes, 10, 11)), 11)
}

# `role`: the roles to which the codes are to be confined.
code_remedy <- function(codes, spec, matrices = FALSE, role = NULL) {
  structural <- matrices && 10 %in% codes
  codes <- setdiff(codes, if (structural) 10)
  all <- c(spec$na, unlist(lapply(codes, function(code) rlang::rep_named(role %||% "", code))))
  c(
    if (length(codes) > 0L) {
      sprintf("To read %s as missing, set `na = %s`.", show_value(codes), show_code(all))
    },
    if (structural) {
      "If 10 marks ties that cannot exist, as in Siena files, set `structural_zero = 10`."
    }
  )
}

# Say that numbers which look like codes for a missing value are read as ordinary numbers.
# `as`: what they are taken as.
report_codes <- function(codes, as, spec, ...) {
  if (length(codes) > 0L && !identical(spec$na, double())) {
    note(
      "Taken as %s, though often a code for a missing value: %s.",
      as,
      show_value(codes),
      remedy = c(code_remedy(codes, spec, ...), "If the data have no such codes, set `na = FALSE`.")
    )
  }
}

# The codes in `na` that apply to one role. A code such as 9 may well be an id or a time too.
# `has_values`: whether the ties have values.
role_codes <- function(na, role, has_values = TRUE) {
  if (length(na) == 0L) {
    return(NULL)
  }
  number <- text_numbers(as.character(na))
  plain <- switch(
    role,
    weight = TRUE,
    from = ,
    to = !has_values,
    number >= 9999
  )
  names <- rlang::names2(na)
  na[names == role | names == "" & (is.na(number) | number < 0 | plain)]
}

is_code <- function(x, codes) {
  if (length(codes) == 0L) {
    return(logical(length(x)))
  }
  distinct <- unique(x)
  text <- as.character(distinct)
  numbers <- stats::na.omit(text_numbers(as.character(codes)))
  (text %in% codes | text_numbers(text) %in% numbers)[match(x, distinct)]
}

# Events with the user's codes made `NA`, and without the rows whose node or time is such a code.
without_codes <- function(events, na) {
  if (length(na) == 0L) {
    return(events)
  }
  has_values <- any(c("weight", "change") %in% names(events$columns))
  lost <- FALSE
  for (role in names(events$columns)) {
    coded <- is_code(events$columns[[role]], role_codes(na, role, has_values))
    events$columns[[role]][coded] <- NA
    lost <- lost | coded & role %in% c("from", "to", "time", "change")
  }
  if (any(lost)) {
    rows <- count_of(sum(lost), "row")
    left_out("Left out %s whose node, time or change is a code in `na`.", rows)
  }
  take_events(events, which(!lost))
}

# Some of the events. `kept` says which rows of the input they are.
take_events <- function(events, rows) {
  place <- events$place
  events$columns <- take(events$columns, rows)
  events$place <- function(role) function(k) place(role)(rows[k])
  events$kept <- events$kept[rows] %||% rows
  events
}

# The `na` that leaves out the rows with these `blanks`, if `others` rows would be left.
blank_remedy <- function(blanks, na, others) {
  if (others > 0L) {
    codes <- c(na, unique(if (all(is.na(blanks))) NA else as.character(blanks)))
    sprintf("To leave out all such rows, set `na = %s`.", show_code(codes))
  }
}
