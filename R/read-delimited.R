# From lines of delimited text to rows of cells. Lines are counted here and handed to `fread()`
# in groups of one width, so that it has nothing to guess and can skip nothing.

separators <- c("\t", ";", ",", "|", " ")

# The rows (see `new_rows()`), and the `sep` that was used.
text_rows <- function(lines, reading) {
  records <- list(text = lines, line = seq_along(lines))
  records <- take(records, records$line > reading$skip & grepl("[^\\h\\x1a]", lines, perl = TRUE))
  # Excel reads a first line such as "sep=;" as naming the separator.
  stated <- capture(records$text[1L], "^ *\"?sep=(?<sep>[\t;,| ])\"?$")$sep
  if (!is.na(stated)) {
    records <- take(records, -1L)
  }
  comments <- is_comment(records$text, reading$comment)
  marked <- is.null(reading$comment) & grepl("^ *[#%]", records$text, perl = TRUE)
  sep <- reading$sep %||% if (!is.na(stated)) stated
  sep <- sep %||% find_separator(records$text[if (all(marked)) !comments else !comments & !marked])
  if (is.null(reading$comment)) {
    comments <- default_comments(records$text, sep, comments, marked)
    report_comments(records, which(comments & marked & cumsum(!comments) > 0L))
  }
  records <- take(records, !comments)
  if (sep == " ") {
    records$text <- tidy_spaces(records$text)
  }
  records <- join_quoted_lines(records, sep)
  fields <- count_fields(records$text, sep)
  c(new_rows(split_fields(records, fields, sep), fields, records$line), sep = sep)
}

is_comment <- function(text, comment) {
  if (is.null(comment)) {
    return(grepl("^ *([#%]+(\\h|$)|```)", text, perl = TRUE))
  }
  nzchar(comment) & startsWith(trimws(text, "left"), comment)
}

# Comments when the user names no mark. A node may be called "#1", and a header may be a comment.
# `marked`: the lines that begin with `#` or `%`.
default_comments <- function(text, sep, comments, marked) {
  if (!any(marked)) {
    return(comments)
  }
  plain <- text[!comments & !marked]
  width <- commonest(count_fields(sample_lines(if (length(plain)) plain else text), sep))
  comments[marked] <- comments[marked] | count_fields(text[marked], sep) != width
  doubtful <- which(!comments & grepl("^ *#", text, perl = TRUE))
  doubtful <- doubtful[!vapply(text[doubtful], names_columns, NA, sep)]
  if (length(doubtful) > 0L) {
    note(
      "%s beginning with # read as data, such as %s.",
      count_of(length(doubtful), "line"),
      show_line(text[doubtful[1L]]),
      remedy = "Set `comment = \"#\"` to skip such lines, or `comment = \"\"` to confirm."
    )
  }
  # A header such as "# time from to" is kept, without its mark, by `edge_table()`.
  last <- match(FALSE, comments, 1L) - 1L
  if (last > 0L && marked[last] && names_columns(text[last], sep, width)) {
    comments[last] <- names_columns(text[last + 1L], sep)
  }
  comments
}

# Below the top of a file, what looks like a comment might be a row that the user wants.
report_comments <- function(records, skipped) {
  if (length(skipped) > 0L) {
    left_out(
      "Skipped %s, from line %s (%s).",
      count_of(length(skipped), "comment"),
      show_count(records$line[skipped[1L]]),
      show_line(records$text[skipped[1L]])
    )
  }
}

# Whether a line is a header with the usual column names.
names_columns <- function(line, sep, width = NULL) {
  line <- sub("^ *[#%]+ *", "", line)
  names <- strsplit(if (sep == " ") tidy_spaces(line) else line, sep, fixed = TRUE)[[1L]]
  is_usual_header(names) && length(names) == (width %||% length(names))
}

# The separator that gives most lines one width.
find_separator <- function(text) {
  text <- sample_lines(text)
  counts <- lapply(separators, count_fields, text = text)
  widths <- vapply(counts, function(count) commonest(count[count > 1L]), 0L)
  share <- mapply(function(count, width) mean(count == width), counts, widths)
  last <- vapply(counts, function(count) c(0L, count)[length(count) + 1L], 0L)
  # Names, dates and titles hold spaces, so any other separator that fits goes first.
  fits <- widths > 1L & (share >= 0.5 | last == widths)
  separators[order(!fits, widths < 3L, separators == " ", -share)[1L]]
}

sample_lines <- function(text) {
  text[unique(round(seq_len(min(length(text), 200L)) * max(1, length(text) / 200)))]
}

# One space between fields, and none between a date and its time of day.
tidy_spaces <- function(text) {
  loose <- grepl("\t|  |^ | $", text, perl = TRUE)
  text[loose] <- trimws(gsub("\"[^\"]*\"(*SKIP)(*F)|[ \t]+", " ", text[loose], perl = TRUE))
  stamp <- "(?<![^ ])([0-9]{4}-[0-9]{2}-[0-9]{2}) (?=[0-9]{1,2}:[0-9]{2})"
  gsub(paste0("\"[^\"]*\"(*SKIP)(*F)|", stamp), "\\1T", text, perl = TRUE)
}

# Lines with each quoted field reduced to one letter.
mask_quoted <- function(text, sep) {
  quoted <- grepl("\"", text, fixed = TRUE)
  pad <- if (sep == " ") "" else " *"
  field <- sprintf("(?<![^\\%1$s])%2$s\"(?:[^\"]++|\"\")*+\"%2$s(?![^\\%1$s])", sep, pad)
  replace(text, quoted, gsub(field, "q", text[quoted], perl = TRUE))
}

count_fields <- function(text, sep) {
  text <- mask_quoted(if (sep == " ") tidy_spaces(text) else text, sep)
  nchar(gsub(sprintf("[^\\%s]+", sep), "", text, perl = TRUE), "bytes") + 1L
}

# Join the lines of records that have a line break within quotes.
# `records`: the `text` and the `line` number of each line.
join_quoted_lines <- function(records, sep) {
  opening <- sprintf("(?<![^\\%s]) *\"", sep)
  is_open <- function(text) grepl(opening, mask_quoted(text, sep), perl = TRUE)
  quoted <- which(grepl("\"", records$text, fixed = TRUE))
  keep <- rep(TRUE, length(records$text))
  for (start in which(is_open(records$text[quoted]))) {
    first <- quoted[start]
    if (!keep[first]) {
      next
    }
    joined <- function(last) paste(records$text[first:last], collapse = "\n")
    closers <- quoted[start + seq_len(min(100L, length(quoted) - start))]
    last <- Find(function(last) !is_open(joined(last)), closers)
    if (is.null(last)) {
      fail(
        "A quote on line %s is not closed: %s.",
        show_count(records$line[first]),
        show_line(records$text[first]),
        remedy = "Close it at the end of its field. Write a quote within quotes twice."
      )
    }
    records$text[first] <- joined(last)
    keep[(first + 1L):last] <- FALSE
  }
  take(records, keep)
}

# Every cell, trimmed, row after row.
split_fields <- function(records, fields, sep) {
  cells <- character(sum(as.double(fields)))
  offset <- cumsum(as.double(fields)) - fields
  for (width in unique(fields)) {
    group <- which(fields == width)
    columns <- split_group(take(records, group), width, sep)
    cells[rep(offset[group], each = width) + seq_len(width)] <- tidy_cells(columns)
  }
  cells
}

# Columns as cells, row after row, trimmed and with doubled quotes made single.
tidy_cells <- function(columns) {
  cells <- do.call(rbind, unname(as.list(columns)))
  dim(cells) <- NULL
  distinct <- unique(cells)
  loose <- distinct[grepl("^[\\h\\v]|[\\h\\v]$|\"\"", distinct, perl = TRUE)]
  if (length(loose) > 0L) {
    at <- which(cells %in% loose)
    cells[at] <- gsub("\"\"", "\"", trimws(cells[at], whitespace = "[\\h\\v]"), fixed = TRUE)
  }
  cells
}

split_group <- function(records, width, sep) {
  if (width == 1L) {
    return(list(sub("(?s)^ *\"(.*)\" *$", "\\1", records$text, perl = TRUE)))
  }
  table <- fread_cells(width, sep, function(file) writeLines(records$text, file, useBytes = TRUE))
  if (!identical(dim(table), c(length(records$text), width))) {
    first <- min(NROW(table) + 1L, length(records$text))
    fail(
      "Line %s cannot be split into %d fields at %s: %s.",
      show_count(records$line[first]),
      width,
      show_value(sep),
      show_line(records$text[first]),
      remedy = "Check its quotes, or set `sep`."
    )
  }
  table
}

# Split lines with `fread()`. The caller must check that the result has a row for each line.
# `write`: writes the lines to a connection.
fread_cells <- function(width, sep, write) {
  path <- tempfile()
  on.exit(unlink(path))
  connection <- file(path, "wb")
  # A header of our own keeps `fread()` from reading anything into the first bytes.
  writeLines(paste(rep("x", width), collapse = sep), connection)
  tryCatch(write(connection), finally = close(connection))
  suppressWarnings(tryCatch(
    error = function(cause) NULL,
    data.table::fread(
      file = path,
      sep = sep,
      dec = ".",
      header = TRUE,
      skip = 0L,
      colClasses = "character",
      na.strings = NULL,
      encoding = "UTF-8",
      showProgress = FALSE,
      data.table = FALSE,
      nThread = 1L
    )
  ))
}

# The fast way through a long, regular text file. Making a string of every line is what takes the
# time, so only the top is read line by line, and the rest goes to `fread()` whole.

top_bytes <- 2^16

# The same rows as `text_rows()` gives, or `NULL` if anything below the top is irregular.
bulk_rows <- function(bytes, reading) {
  ends <- grepRaw("\n", bytes, fixed = TRUE, all = TRUE)
  cut <- ends[ends > top_bytes][1L]
  if (is.na(cut) || cut > length(bytes) - top_bytes || !validUTF8(rawToChar(bytes))) {
    return(NULL)
  }
  lines <- text_lines(bytes[seq_len(cut)], NULL)
  top <- tryCatch(text_rows(lines, reading), condition = function(cause) NULL)
  if (length(top$line) < 2L) {
    return(NULL)
  }
  width <- commonest(top$fields)
  count <- sum(ends > cut) + (ends[length(ends)] < length(bytes))
  rest <- regular_cells(bytes[(cut + 1L):length(bytes)], count, width, top$sep, reading$comment)
  if (is.null(rest)) {
    return(NULL)
  }
  rest <- new_rows(rest, rep(width, count), length(lines) + seq_len(count))
  rest$offset <- rest$offset + length(top$cells)
  c(stack_columns(list(top[names(rest)], rest)), top["sep"])
}

# The cells of lines that all have one width and need no care, or `NULL`.
regular_cells <- function(bytes, count, width, sep, comment) {
  holds <- function(text) length(grepRaw(text, bytes, fixed = TRUE)) > 0L
  # See `tidy_spaces()` for the tab and the colon.
  if (width < 2L || any(vapply(c("\\\"", if (sep == " ") c("\t", ":")), holds, NA))) {
    return(NULL)
  }
  table <- fread_cells(width, sep, function(file) writeBin(bytes, file))
  if (!identical(dim(table), c(count, width))) {
    return(NULL)
  }
  first <- unique(table[[1L]])
  quoted <- holds("\"") && any(vapply(table, function(cells) any(startsWith(cells, "\"")), NA))
  if (!quoted && !any(grepl("^[#%`]", first), is_comment(first, comment))) tidy_cells(table)
}
