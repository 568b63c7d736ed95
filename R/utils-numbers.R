# Numbers that are written as text.

currency_pattern <- paste0(
  "[A-Z]{0,3}\\p{Sc}|USD|EUR|GBP|CHF|JPY|CNY|RMB|CAD|AUD|NZD|HKD|SGD|SEK|NOK|DKK|PLN|CZK|",
  "HUF|RUB|TRY|INR|KRW|BRL|MXN|ZAR|(?:[Kk]r|Fr|Ft|Rs)[.]?|z\u0142|K\u010d|[\u5143\u5186]"
)

# Numbers in text with a decimal point, and with no grouping marks or currency. Without `dec`, the
# mark is the one that fits them all. If both do, "1.250" is a decimal and "1,250" stays as it is.
decimal_points <- function(text, dec = NULL) {
  marked <- grepl("[^-0-9.]|[.].*[.]", text, perl = TRUE, useBytes = TRUE)
  if (!any(marked, dec == ",")) {
    return(text)
  }
  bare <- bare_amounts(text)
  fits <- lapply(c("," = ",", "." = "."), is_written_with, bare)
  dec <- dec %||% names(fits)[c(all(fits[[1L]] >= fits[[2L]]), all(fits[[2L]] >= fits[[1L]]))]
  if (length(dec) != 1L) {
    dec <- "."
    fits[[dec]] <- fits[[dec]] & !grepl(",", bare, fixed = TRUE)
  }
  plain <- gsub(if (dec == ",") "[. ]" else "[, ]", "", bare[fits[[dec]]])
  replace(text, fits[[dec]], chartr(",", ".", plain))
}

# Text with spaces for the marks that can only group digits, and without the currency if the amounts
# have just one.
bare_amounts <- function(text) {
  text <- gsub("[\\h'\u2019]", " ", trimws(valid_text(text)), perl = TRUE)
  if (length(currencies_of(text)) != 1L) {
    return(text)
  }
  sub(sprintf("^([-+]?)(?:%1$s) *| *(?:%1$s)$", currency_pattern), "\\1", text, perl = TRUE)
}

currencies_of <- function(text) {
  pattern <- "^[-+]?(?<before>%1$s)?\\h*-?[.,]?[0-9][0-9.,\\h'\u2019]*(?<after>%1$s)?$"
  setdiff(unlist(capture(valid_text(text), sprintf(pattern, currency_pattern))), c(NA, ""))
}

# Whether each text is a number with this decimal mark. Groups of two are Indian lakhs and crores.
is_written_with <- function(dec, text) {
  grouped <- "[1-9][0-9]{0,2}([%s ])([0-9]{2}\\2)*[0-9]{3}(\\2[0-9]{3})*"
  pattern <- paste0("^[-+]?(?=.?[0-9])([0-9]*|", grouped, ")([%s][0-9]+)?([eE][-+]?[0-9]+)?$")
  grepl(sprintf(pattern, chartr(",.", ".,", dec), dec), text, perl = TRUE)
}

# Say so if every point in these numbers could as well mark thousands. Numbers that all have three
# decimals raise no doubt in a file with commas or spaces between its fields, as programs write it.
# `sep`: the file's separator, if they came from one.
report_points <- function(text, dec, sep) {
  pointed <- grepl("[0-9][.][0-9]", text, perl = TRUE, useBytes = TRUE)
  grouped <- grepl("[1-9][0-9]*[.][0-9]{3}(?![0-9.,])", text, perl = TRUE, useBytes = TRUE)
  if (!is.null(dec) || !any(grouped) || any(pointed & !grouped)) {
    return()
  }
  read <- lapply(list(NULL, ","), function(dec) text_numbers(decimal_points(text, dec)))
  numbers <- which(read[[1L]] != 0)
  doubtful <- (read[[1L]] != read[[2L]])[numbers] %in% TRUE
  alike <- all(doubtful) && isTRUE(sep %in% c(",", " "))
  if (any(doubtful) && identical(doubtful, pointed[numbers]) && !alike) {
    note(
      "Values such as %s are read as decimals, but the point could mark thousands.",
      show_value(text[numbers][doubtful][1L]),
      remedy = c("If it does, set `dec = \",\"`.", "If the reading is right, set `dec = \".\"`."),
      about = list(topic = "doubts")
    )
  }
}

# Decimal numbers in text, and `NA` for anything else.
text_numbers <- function(text) {
  plain <- grepl("^[-+]?(([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][-+]?[0-9]+)?|Inf)$", text, perl = TRUE)
  numbers <- rep(NA_real_, length(text))
  numbers[plain] <- as.double(text[plain])
  numbers
}

# Big integers as the doubles that they equal. R's own functions would read their bits.
exact_numbers <- function(values) {
  if (!inherits(values, "integer64")) {
    return(values)
  }
  check_installed("bit64", "Reading integer64 values")
  shape <- attributes(values)[intersect(c("dim", "dimnames", "names"), names(attributes(values)))]
  `attributes<-`(suppressWarnings(bit64::as.double.integer64(values)), shape)
}
