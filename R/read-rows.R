# A file as rows of text cells, whatever its format. Rows may differ in length.

# The rows that are not blank. Gives (list) These, each row's `offset` in `cells`, and the position
# of its last `filled` cell.
# `cells`: every cell, row after row.
# `fields`: how many cells each row has.
# `line`: the line on which each row begins.
new_rows <- function(cells, fields, line) {
  offset <- cumsum(as.double(fields)) - fields
  filled <- fields
  open <- which(filled > 0L)
  while (length(open) > 0L) {
    open <- open[!nzchar(cells[offset[open] + filled[open]])]
    filled[open] <- filled[open] - 1L
    open <- open[filled[open] > 0L]
  }
  rows <- list(cells = cells, fields = fields, line = line, offset = offset, filled = filled)
  take_rows(rows, filled > 0L)
}

take_rows <- function(rows, keep) {
  c(rows["cells"], take(rows[c("fields", "line", "offset", "filled")], keep))
}

# One row, without its trailing empty cells.
row_cells <- function(rows, row) {
  rows$cells[rows$offset[row] + seq_len(rows$filled[row])]
}

# One cell of every row; empty where a row is shorter.
column_cells <- function(rows, column) {
  replace(rows$cells[rows$offset + column], rows$fields < column, "")
}

# "line 3 ("a, b, c")".
show_row <- function(rows, row) {
  sprintf("line %s (%s)", show_count(rows$line[row]), show_line(toString(row_cells(rows, row))))
}

refuse_options <- function(reading, args, content) {
  given <- args[!vapply(reading[args], is.null, NA)]
  if (length(given) > 0L) {
    fail("`%s` does not apply to %s.", given[1L], content, remedy = "Leave it out.")
  }
}

# The commonest count, the later in a tie; 1 if there is none.
commonest <- function(counts) {
  tally <- tabulate(counts)
  best <- which(tally == max(tally))
  if (length(best) == 1L) best else counts[max(which(counts %in% best))]
}
