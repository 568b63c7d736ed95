# The edge list in a file's rows: where it begins, and what its columns are called.

# A data frame of text, with each row's line in the attribute "file_lines".
edge_table <- function(rows, header, wanted) {
  named <- if (!isFALSE(header)) find_header(rows, wanted) else NA
  first <- if (is.na(named)) first_table_row(rows) else named
  report_titles(rows, seq_len(first - 1L))
  rows <- take_rows(rows, first:length(rows$line))
  names <- NULL
  if (header %||% (!is.na(named) || begins_with_header(rows))) {
    names <- header_names(rows)
    rows <- take_rows(rows, -1L)
  }
  width <- table_width(rows, names)
  columns <- lapply(seq_len(width), column_cells, rows = rows)
  # An export writes both ids as "12.000", so a single such column may be amounts in thousands.
  thousands <- vapply(columns, function(cells) endsWith(cells[1L], ".000") %in% TRUE, NA)
  exported <- !thousands | sum(thousands) > 1L
  columns[exported] <- lapply(columns[exported], whole_numbers)
  names <- c(names, character(width))[seq_len(width)]
  used <- nzchar(names) | vapply(columns, function(column) any(nzchar(column)), NA)
  names[!nzchar(names)] <- paste0("V", which(!nzchar(names)))
  table <- list2DF(rlang::set_names(columns, names)[seq_len(max(which(used)))])
  structure(table, file_lines = rows$line)
}

# The row near the top that names the columns in a way that we know, or `NA`.
find_header <- function(rows, wanted) {
  is_header <- function(row) {
    cells <- row_cells(rows, row)
    (length(cells) >= 3L || row == 1L && max(rows$filled) == 2L) &&
      is_usual_header(cells) ||
      length(wanted) > 0L && all(tolower(wanted) %in% tolower(cells))
  }
  Position(is_header, seq_len(min(50L, length(rows$line))))
}

# The first row that is as wide as the table.
first_table_row <- function(rows) {
  width <- commonest(rows$fields)
  wide <- rows$fields >= width & rows$filled >= min(3L, commonest(rows$filled))
  match(TRUE, wide & rows$filled <= max(width, commonest(rows$filled)), 1L)
}

report_titles <- function(rows, titles) {
  if (length(titles) > 0L) {
    left_out(
      "Skipped %s of titles, from %s.",
      count_of(length(titles), "line"),
      show_row(rows, titles[1L])
    )
  }
}

# Whether the first row, with names that we do not know, is unlike the rows below it.
begins_with_header <- function(rows) {
  top <- row_cells(rows, 1L)
  if (any(is_time_text(top))) {
    return(FALSE)
  }
  below <- take_rows(rows, -1L)
  if (any(top[nzchar(top)] %in% rows$cells[-seq_len(rows$offset[1L] + rows$fields[1L])])) {
    return(FALSE)
  }
  if (length(below$line) == 0L || !any(is_time_text(row_cells(below, 1L)))) {
    fail(
      "Cannot tell whether %s is a header or a row of data.",
      show_row(rows, 1L),
      remedy = "Set `header = TRUE` or `header = FALSE`, and `sep` if the fields are wrongly split."
    )
  }
  TRUE
}

header_names <- function(rows) {
  names <- row_cells(rows, 1L)
  names[1L] <- sub("^[#%]+ *", "", names[1L])
  if (grepl("^[#%]+$", row_cells(rows, 1L)[1L]) && rows$fields[1L] > commonest(rows$fields)) {
    return(names[-1L])
  }
  # `write.table()` gives the column of row names no name.
  below <- take_rows(rows, -1L)
  numbered <- length(below$line) > 0L &&
    all(below$filled == length(names) + 1L) &&
    all(below$fields > rows$fields[1L]) &&
    !anyDuplicated(column_cells(below, 1L))
  if (numbered && all(grepl("^[0-9]+$", column_cells(below, 1L)))) c("", names) else names
}

# The number of columns, which every row must have.
table_width <- function(rows, names) {
  width <- if (is.null(names)) {
    usual <- rows$fields == commonest(rows$fields)
    max(rows$filled[usual])
  } else {
    length(names)
  }
  bad <- which(rows$filled > width | rows$fields < width)[1L]
  if (!is.na(bad)) {
    fail(
      "The table has %s, but %s has %d.",
      count_of(width, "column"),
      show_row(rows, bad),
      if (rows$fields[bad] < width) rows$fields[bad] else rows$filled[bad],
      remedy = c(
        "Correct or remove the line. A value that holds the separator must be in double quotes.",
        "If the table is misread, set `sep`, `skip` or `comment`."
      )
    )
  }
  width
}

# Undo an export that wrote a whole column of whole numbers as "12.0" or "1.2E+01".
whole_numbers <- function(cells) {
  pointed <- function(text) {
    all(grepl("^-?([0-9]+[.]0+|[0-9]([.][0-9]+)?[eE][+][0-9]{2})$", text, perl = TRUE))
  }
  if (!pointed(utils::head(cells)) || !pointed(cells)) {
    return(cells)
  }
  numbers <- as.double(cells)
  if (all(numbers == round(numbers) & abs(numbers) < 2^53)) number_labels(numbers) else cells
}
