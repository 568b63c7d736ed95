# Numbers that are written as text.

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
