#' Read a dynamic network from a file
#'
#' Reads an edge list, or a series of adjacency matrices or graphs, from one file or several.
#' The separator, the header and the columns are found from the content. Where that is ambiguous,
#' the error names the argument to set. No line of data is left out without a message.
#'
#' @section Text:
#' Fields may be separated by commas, semicolons, tabs, bars or spaces, and may be in double quotes.
#' Files may have any line ends, titles above the table, comment lines and blank rows. They may be
#' compressed with gzip, bzip2 or xz, or be the one data file in a zip archive. UTF-8, UTF-16 and
#' UTF-32 are recognised; other text is read as Windows-1252, with a warning. Node names are read as
#' text, so `007` and `NA` are names. A file may hold up to 2 GiB of text.
#'
#' @section Matrices:
#' With `layout = "stacked"`, the matrices follow one another down the file, with or without blank
#' lines between them. They may have row names and column names, and a one-cell title above each
#' matrix names its period. With `layout = "flat"`, each line is one period's n x n matrix, perhaps
#' after the period's name. Square matrices are recognised without `layout` if they hold only 0, 1,
#' `NA` and Siena's codes, or if they hold weights and have 0 or `NA` on the diagonal. Rectangular
#' ones need `layout = "stacked"`, and blank lines, titles or headers between periods.
#'
#' @section Other formats:
#' The format is detected from the content. Excel workbooks need the readxl package, Stata and SPSS
#' files need haven (their value labels name the nodes and the waves, and Stata's monthly, quarterly
#' and half-yearly dates become dates), and Pajek, GraphML and GML files need igraph. A graph whose
#' edges have no times is one period. A KONECT header, such as `% bip unweighted`, gives the columns
#' and the kind of network; if you set `from` and `to`, set `directed` too.
#'
#' An RDS file may hold anything that [as_dynamic_network()] takes. As with [readRDS()], read only
#' those that you trust. For Parquet, JSON and some other formats, the error says how to read them.
#'
#' @section Several files:
#' Edge lists with a time column are read as one. Otherwise each file is a period, or `NA` for a
#' matrix or graph that was not observed. Their times are `time`, else the names of `file`, else the
#' numbers or dates in which the paths differ. A date may be a day, or a year with its half,
#' quarter, month or week, as in `2016Q1`, `Q1-2016`, `2016_H2`, `Jan2016` or `2016-W05`. Paths in
#' alphabetical order, as [list.files()] gives them, are put in the order of their times.
#'
#' @param file The path of a file, or the paths of several.
#' @param from,to The columns that hold the sender and the receiver, by name or position.
#' @param time The column that holds the time. For matrices, or a file for each period, the time or
#'   name of each period.
#' @param ... Further arguments of [as_dynamic_network()], such as `period`, `start`, `end`,
#'   `nodes`, `directed`, `valued`, `weight`, `na`, `date_format` and `tz`.
#' @param layout `"edges"`, `"stacked"` or `"flat"`; found from the content by default.
#' @param by_row For flat matrices: `TRUE` if each line runs along the rows of its matrix, `FALSE`
#'   if down the columns, as `as.vector()` writes it. Needed unless the matrices are symmetric.
#' @param sep The one character between fields. `" "` means any run of spaces and tabs.
#' @param header Whether the first row of an edge list names its columns.
#' @param skip The number of lines or rows to skip at the top.
#' @param comment The text with which comment lines begin, or `""` for none. By default a line that
#'   begins with `#` or `%` is a comment unless it has the shape of a row of data.
#' @param encoding The text's encoding, as [iconv()] names it, such as `"CP1251"`.
#' @param sheet The name or position of a workbook's sheet. Needed if several could hold the data.
#' @return A [dynamic_network].
#' @examples
#' # A synthetic file
#' file <- tempfile(fileext = ".csv")
#' writeLines(c(
#'   "Trades in January",
#'   "Date;Seller;Buyer",
#'   "02.01.2024;Ann;Bo",
#'   "09.01.2024;Bo;Cy",
#'   "17.01.2024;Cy;Ann"
#' ), file)
#' read_dynamic_network(file, period = "week")
#'
#' # Two 3 x 3 matrices, one below the other
#' writeLines(c("0 1 0", "0 0 1", "0 0 0", "", "0 1 1", "0 0 0", "1 0 0"), file)
#' as.array(read_dynamic_network(file))
#' unlink(file)
#' @export
read_dynamic_network <- function(
  file,
  from = NULL,
  to = NULL,
  time = NULL,
  ...,
  layout = NULL,
  by_row = NULL,
  sep = NULL,
  header = NULL,
  skip = 0,
  comment = NULL,
  encoding = NULL,
  sheet = NULL
) {
  reading <- check_reading(list(
    layout = layout,
    by_row = by_row,
    sep = sep,
    header = header,
    skip = skip,
    comment = comment,
    encoding = encoding,
    sheet = sheet
  ))
  options <- c(list(from = from, to = to, time = time), rlang::list2(...))
  check_codes(options[["na"]] %||% FALSE, "na", snapshots = FALSE)
  read <- with_notes_kept({
    input <- if (is.character(file) && length(file) > 1L) {
      join_files(file, read_files(file, reading, options), options)
    } else {
      list(x = read_file(check_file(file), reading, options), options = options)
    }
    declared_options(input$x, input$options)
  })
  network <- rlang::exec(function(...) as_dynamic_network(input$x, ...), !!!read$value)
  if (inherits(input$x, "dynamic_network")) {
    return(network)
  }
  record <- reading_of(network)
  record$files <- basename(file[!is.na(file)])
  record$notes <- c(read$notes, record$notes)
  set_reading(network, record)
}

# What each of several files holds; `NA` for a wave that has no file.
read_files <- function(files, reading, options) {
  # With a file for each period, `time` may be their times and not a column.
  options["time"] <- list(if (length(options$time) != length(files)) options$time)
  lapply(files, function(file) {
    if (is.na(file)) {
      return(list(NA))
    }
    path <- check_file(file)
    tryCatch(
      read_file(path, reading, options, alone = FALSE),
      fusednet_error = function(cause) fail("In %s: %s", show_value(file), conditionMessage(cause))
    )
  })
}

# A file's edge list, its list of matrices or graphs, or its graph with times.
# `alone`: whether it is the only file.
read_file <- function(path, reading, options, alone = TRUE) {
  type <- file_type(path)
  if (type == "zip" && !is_workbook(path)) {
    path <- unzip_member(path, withr::local_tempdir())
    type <- file_type(path)
  }
  bytes <- if (type %in% c("text", compressions)) file_bytes(path, type)
  if (is_rds(bytes)) {
    refuse_options(reading, setdiff(names(reading), "skip"), "an RDS file")
    return(read_rds(bytes, alone))
  }
  if (!is.null(bytes)) {
    check_format_read(bytes)
    bytes <- text_bytes(bytes, reading$encoding)
  }
  top <- top_text(bytes)
  format <- foreign_format(type, top)
  if (!is.na(format)) {
    refuse_options(reading, setdiff(names(reading), "skip"), sprintf("a %s file", format))
    return(read_foreign(path, bytes, format, options, alone))
  }
  rows <- read_rows(path, type, bytes, reading)
  if (length(rows$line) == 0L) {
    fail("%s holds no data.", show_value(path), remedy = "Check the file, `skip` and `comment`.")
  }
  content_of(rows, konect_header(top), reading, options, alone)
}

content_of <- function(rows, konect, reading, options, alone) {
  edges <- !is.null(c(options$from, options$to, options[["period"]], konect))
  layout <- reading$layout
  if (identical(layout, "edges") || is.null(layout) && (edges || !holds_matrices(rows, options))) {
    refuse_options(reading, "by_row", "an edge list")
    wanted <- unlist(Filter(is.character, options[c("from", "to", "time")]))
    return(structure(edge_table(rows, reading$header, wanted), konect = konect, sep = rows$sep))
  }
  refuse_options(reading, "header", "matrices")
  if (isTRUE(options[["valued"]])) {
    check_blank_diagonal(rows)
  }
  stacked <- if (!alone && is.null(reading$by_row)) "stacked"
  matrices_in(plain_cells(rows, options), layout %||% stacked, reading$by_row)
}

check_reading <- function(reading) {
  text <- function(x, arg, pattern, wanted) {
    if (!rlang::is_string(x) || !grepl(pattern, x)) {
      fail("`%s` must be %s, not %s.", arg, wanted, show_value(x))
    }
  }
  checks <- list(
    layout = function(x, arg) check_choice(x, arg, c("edges", "stacked", "flat")),
    by_row = check_flag,
    header = check_flag,
    sep = function(x, arg) text(x, arg, "^[][ \t!#-,/:-@^-`{-~]$", "one character, such as \";\""),
    comment = function(x, arg) text(x, arg, "", "one string, such as \"#\""),
    encoding = function(x, arg) text(x, arg, ".", "the name of an encoding, such as \"CP1252\"")
  )
  for (arg in names(checks)) {
    if (!is.null(reading[[arg]])) checks[[arg]](reading[[arg]], arg)
  }
  reading$skip <- check_count(reading$skip, "skip", min = 0)
  reading
}

# The file's full path, which R cannot mistake for a URL or for the clipboard.
check_file <- function(file) {
  if (!rlang::is_string(file)) {
    fail(
      "`file` must be the paths of one or more files, not %s.",
      show_value(file),
      remedy = "For data that is already in R, use as_dynamic_network()."
    )
  }
  if (!utils::file_test("-f", file) || !can_open(file)) {
    fail(
      "`file` is %s, which is not a file that can be read.",
      show_value(file),
      remedy = sprintf("Check the path. The working directory is %s.", show_value(getwd()))
    )
  }
  normalizePath(file)
}

# Only trying will tell, as the permissions that Windows reports for a network share may be wrong.
can_open <- function(path) {
  opened <- try(suppressWarnings(close(file(normalizePath(path), "rb"))), silent = TRUE)
  !inherits(opened, "try-error")
}

read_rows <- function(path, type, bytes, reading) {
  if (type == "xls" || type == "zip" && is_workbook(path)) {
    refuse_options(reading, c("sep", "encoding"), "a workbook")
    return(workbook_rows(path, type, reading))
  }
  if (type == "zip") {
    fail("The zip archive holds another zip archive.", remedy = "Unpack it with unzip().")
  }
  refuse_options(reading, "sheet", "a text file")
  bulk_rows(bytes, reading) %||% text_rows(text_lines(bytes, reading$encoding), reading)
}
