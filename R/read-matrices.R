# Adjacency matrices in a file's rows: stacked one below another, or flat with a period to a row.

# Whether the file ends as no edge list does: in rows of 0, 1, NA and codes, or in a square matrix.
holds_matrices <- function(rows, options) {
  given <- c(options[["na"]], options[["structural_zero"]])
  last <- lapply(utils::tail(which(rows$filled > 1L), 50L), row_cells, rows = rows)
  binary <- vapply(
    last,
    function(cells) {
      # The first cell may be a name, but three numbers such as "7 1 1" are an edge.
      values <- if (length(cells) <= 3L && is_value_text(cells[1L])) cells else cells[-1L]
      values <- values[!values %in% given]
      # In a short row, 9 and 10 are as likely to be nodes.
      known <- c(0, 1, NA, if (length(cells) > 4L) matrix_codes)
      all(is_value_text(values)) && all(text_values(values) %in% known)
    },
    NA
  )
  binary <- length(last) > 0L && binary[length(last)] && mean(binary) >= 0.5
  square <- is_square(rows) || ends_in_matrix(rows, isTRUE(options[["valued"]]))
  any(binary, square) && is.na(find_header(rows, NULL))
}

# Whether the last rows are a matrix with only 0 or NA on its diagonal,
# either stacked or flat, and with or without a first column of names.
ends_in_matrix <- function(rows, valued) {
  # Three columns of numbers are more likely to be an edge list, unless weights are expected.
  least <- if (valued) 3L else 4L
  last <- length(rows$line)
  width <- rows$filled[last]
  is_empty <- function(row, column) {
    all(rows$filled[row] == width) &&
      all(grepl("^(0([.,]0*)?|NA)$", rows$cells[rows$offset[row] + column], useBytes = TRUE))
  }
  fits <- function(names) {
    size <- width - names
    nodes <- sqrt(size)
    size >= least && size <= last && is_empty(last - size + seq_len(size), names + seq_len(size)) ||
      nodes >= 3 && nodes == round(nodes) && is_empty(last, names + seq(1, size, by = nodes + 1))
  }
  fits(0L) || fits(1L)
}

# Whether the rows are a square of numbers. A small one must have zeros on its diagonal.
is_square <- function(rows) {
  size <- length(rows$line)
  all(rows$filled == size) &&
    all(is_value_text(rows$cells)) &&
    (size > 4L || all(rows$cells[rows$offset + seq_len(size)] == "0"))
}

# A matrix of weights with a blank diagonal looks just like a smaller one whose first row and column
# hold numeric node names. Only the names 1, 2, 3, ... leave no doubt.
check_blank_diagonal <- function(rows) {
  top <- match(TRUE, rows$filled > 1L, 1L)
  cells <- row_cells(rows, top)
  blank <- !nzchar(cells[1L]) && identical(column_cells(rows, 2L)[top + 1L], "")
  if (blank && all(is_value_text(cells)) && !identical(cells[-1L], paste(seq_along(cells[-1L])))) {
    fail(
      "The diagonal is blank, so %s could hold either weights or the names of the nodes.",
      show_row(rows, top),
      remedy = "Write 0 or NA on the diagonal."
    )
  }
}

matrix_codes <- c(9, 10, 11, -9)

# Rows with the user's words for a missing value as "NA", and with decimal points.
plain_cells <- function(rows, options) {
  distinct <- unique(rows$cells)
  dec <- options[["dec"]]
  report_points(distinct, dec, rows$sep)
  plain <- decimal_points(distinct, if (rlang::is_string(dec, c(",", "."))) dec)
  plain[plain %in% options[["na"]] & !is_value_text(plain)] <- "NA"
  # An amount that is left as text would pass for a node's name.
  either <- is_value_text(decimal_points(plain, ",")) & is_value_text(decimal_points(plain, "."))
  doubtful <- plain[either & !is_value_text(plain)][1L]
  if (!is.na(doubtful)) {
    remedy <- number_remedy(doubtful, distinct, NULL)
    fail("The comma in %s could mark decimals or thousands.", show_value(doubtful), remedy = remedy)
  }
  if (!identical(plain, distinct)) {
    rows$cells <- plain[match(rows$cells, distinct)]
  }
  rows
}

# The list of matrices.
matrices_in <- function(rows, layout, by_row) {
  body <- matrix_body(rows)
  layout <- layout %||% if (is.null(by_row)) find_layout(body) else "flat"
  if (layout == "flat") {
    report_titles(rows, body$titles)
    return(flat_matrices(body, by_row))
  }
  refuse_options(list(by_row = by_row), "by_row", "stacked matrices")
  stacked_matrices(body, rows)
}

# Sort rows into `titles`, `headers` and data (`rows`), and give the data's `values` and `labels`.
matrix_body <- function(rows) {
  fields <- commonest(rows$fields[rows$filled > 1L])
  width <- max(2L, rows$filled[rows$fields == fields])
  cells <- do.call(cbind, lapply(seq_len(width), column_cells, rows = rows))
  distinct <- unique(c(cells))
  words <- matrix(cells %in% distinct[!is_value_text(distinct)], nrow(cells))
  full <- rows$fields >= width & rows$filled <= width & rows$filled > 1L
  numeric <- full & rowSums(words[, -1L, drop = FALSE]) == 0
  headers <- find_matrix_headers(rows, numeric, width)
  data <- setdiff(which(numeric), headers)
  others <- setdiff(seq_along(numeric), c(data, headers))
  check_matrix_rows(rows, others, data, width)
  first <- cells[data, 1L]
  columns <- if (length(headers) > 0L) header_cells(rows, headers[1L])
  labelled <- any(words[data, 1L]) ||
    length(columns) == width - 1L ||
    is.null(columns) && has_numeric_labels(first, cells[data, -1L])
  values <- cells[data, if (labelled) -1L else TRUE, drop = FALSE]
  list(
    values = matrix(text_values(c(values)), nrow(values)),
    labels = if (labelled) first,
    rows = data,
    headers = headers,
    titles = others
  )
}

# The rows of column names: one just above the first row of values, and its repeats.
find_matrix_headers <- function(rows, numeric, width) {
  names_nodes <- function(row) {
    cells <- header_cells(rows, row)
    if (!length(cells) %in% max(2L, width - 1L):width || anyDuplicated(cells)) {
      return(FALSE)
    }
    # Among numbers, only a gap in the corner or a count from 1 tells names from values.
    corner <- !nzchar(row_cells(rows, row)[1L]) && !all(cells %in% c("0", "1", "NA"))
    !numeric[row] || corner || width > 2L && identical(cells, as.character(seq_len(width)))
  }
  start <- match(TRUE, numeric, 1L)
  first <- Find(names_nodes, setdiff(c(start, start - 1L), 0L))
  if (is.null(first) || is_partial_row(rows, first, width)) {
    return(integer())
  }
  names <- header_cells(rows, first)
  same <- which(rows$filled == rows$filled[first])
  same <- same[utf8::utf8_normalize(column_cells(take_rows(rows, same), 2L)) %in% names]
  same[vapply(same, function(row) setequal(header_cells(rows, row), names), NA)]
}

# Whether a would-be header is a title or a faulty row of values.
is_partial_row <- function(rows, row, width) {
  cells <- header_cells(rows, row)
  all(cells %in% c("0", "1", "NA")) || length(cells) < width && mean(is_value_text(cells)) %% 1 > 0
}

# A row of column names without its empty corner.
header_cells <- function(rows, row) {
  cells <- utf8::utf8_normalize(row_cells(rows, row))
  if (nzchar(cells[1L])) cells else cells[-1L]
}

# Whether a first column of numbers names the rows of a binary matrix.
has_numeric_labels <- function(first, rest) {
  binary <- function(text, codes) text_values(text) %in% c(0, 1, NA, codes)
  all(binary(c(rest), matrix_codes)) && mean(binary(first, intersect(matrix_codes, rest))) <= 0.5
}

# Refuse any row below the first matrix's top that is not values, a header or a one-cell title.
check_matrix_rows <- function(rows, others, data, width) {
  if (length(data) == 0L) {
    fail("The file has no rows of numbers.", remedy = "Check `layout` and `sep`.")
  }
  is_title <- function(row) {
    cells <- row_cells(rows, row)
    values <- mean(is_value_text(cells))
    row < max(data) &&
      (length(cells) == 1L ||
        values <= 0.5 &&
          !is_value_text(cells[1L]) &&
          (row < data[1L] || length(cells) == 2L && width > 3L))
  }
  bad <- Find(Negate(is_title), others)
  if (!is.null(bad)) {
    fail(
      "The rows of the matrices have %d numbers or names, but %s does not fit.",
      width,
      show_row(rows, bad),
      remedy = "Correct it: a tie is a number, or NA if unknown. For other marks, set `na`."
    )
  }
}

find_layout <- function(body) {
  size <- dim(body$values)
  nodes <- sqrt(size[2L])
  fits <- c(stacked = size[1L] %% size[2L] == 0L, flat = nodes == round(nodes))
  if (all(fits)) {
    # The right reading has no links on its diagonals.
    diagonal <- cbind(seq_len(size[1L]), seq_len(size[2L]))
    fits[] <- !c(
      any(body$values[diagonal] != 0, na.rm = TRUE),
      any(body$values[, seq(1, size[2L], by = nodes + 1)] != 0, na.rm = TRUE)
    )
    fits["flat"] <- fits["flat"] && !anyDuplicated(body$labels) && all(diff(body$rows) == 1L)
  }
  if (sum(fits) != 1L) {
    fail(
      "The file has %s of %s, which does not show how its matrices are laid out.",
      count_of(size[1L], "row"),
      count_of(size[2L], "value"),
      remedy = c(
        "Set `layout = \"stacked\"` if they lie one below another.",
        "Set `layout = \"flat\"` if each line is one period, or `layout = \"edges\"` if one link."
      )
    )
  }
  names(which(fits))
}

flat_matrices <- function(body, by_row) {
  nodes <- sqrt(ncol(body$values))
  if (nodes != round(nodes)) {
    fail(
      "Each line has %s, which is not the n x n of a flat matrix.",
      count_of(ncol(body$values), "value"),
      remedy = "Include the diagonal, or check `layout`."
    )
  }
  matrices <- lapply(seq_len(nrow(body$values)), function(period) {
    matrix(body$values[period, ], nodes, byrow = isTRUE(by_row))
  })
  if (is.null(by_row) && !identical(matrices, lapply(matrices, t))) {
    fail(
      "Each line is a flat %s matrix, but nothing shows which way its links point.",
      show_dim(c(nodes, nodes)),
      remedy = c(
        "Set `by_row = TRUE` if a line starts with the ties from node 1.",
        "Set `by_row = FALSE` if it starts with the ties to node 1, as as.vector() writes them."
      )
    )
  }
  rlang::set_names(matrices, body$labels)
}

stacked_matrices <- function(body, rows) {
  blocks <- matrix_blocks(body, rows)
  starts <- body$rows[vapply(blocks, min, 0L)]
  repeated <- length(blocks) == 1L || anyDuplicated(body$labels) > 0L
  matrices <- lapply(seq_along(blocks), function(k) {
    header <- utils::tail(body$headers[body$headers < starts[k]], 1L)
    columns <- if (length(header)) utils::tail(header_cells(rows, header), ncol(body$values))
    values <- body$values[blocks[[k]], , drop = FALSE]
    made_up <- identical(columns, paste0("V", seq_along(columns)))
    # Labels that never repeat number the lines of the file, not the nodes.
    dimnames(values) <- list(if (repeated) body$labels[blocks[[k]]], if (!made_up) columns)
    values
  })
  above <- starts - 1L - (starts - 1L) %in% body$headers
  titled <- all(above %in% body$titles) && length(blocks) > 1L
  report_titles(rows, setdiff(body$titles, if (titled) above))
  if (titled) {
    names(matrices) <- vapply(above, function(row) paste(row_cells(rows, row), collapse = " "), "")
  }
  matrices
}

# The rows of values that make each period.
matrix_blocks <- function(body, rows) {
  size <- dim(body$values)
  lines <- rows$line[body$rows]
  runs <- unname(split(seq_along(lines), cumsum(c(TRUE, diff(lines) > 1L))))
  sizes <- lengths(runs)
  if (length(runs) > 1L && all(sizes == sizes[1L]) && sizes[1L] > 1L) {
    return(runs)
  }
  if (size[1L] %% size[2L] != 0L) {
    fail(
      "The file's %s do not divide into square matrices of %s.",
      count_of(size[1L], "row"),
      count_of(size[2L], "column"),
      remedy = "Look for a missing row. Put a blank line between matrices that are not square."
    )
  }
  inside <- cumsum(sizes)[cumsum(sizes) %% size[2L] != 0L]
  if (length(inside) > 0L && any(sizes > 1L)) {
    caution(
      "The rows are read as %s matrices, so the gap after line %s falls inside one.",
      show_dim(size[c(2L, 2L)]),
      show_count(lines[inside[1L]]),
      remedy = "Check that each matrix has all its rows."
    )
  }
  unname(split(seq_along(lines), (seq_along(lines) - 1L) %/% size[2L]))
}
