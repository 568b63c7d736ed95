# What the rows and columns of snapshots stand for: one set of nodes or two, and which.

#' @param snapshots (list) The periods, from `new_snapshot()`.
#' @param spec (list) The user's options.
#' @noRd
snapshot_kind <- function(snapshots, spec) {
  kinds <- vapply(snapshots, `[[`, "", "kind")
  declared <- which(!is.na(kinds))
  if (length(declared) == 0L) {
    two_mode <- spec$two_mode %||% infer_two_mode(snapshots)
    return(if (two_mode) "two-mode" else "directed")
  }
  kind <- kinds[declared[1L]]
  other <- declared[kinds[declared] != kind]
  if (length(other) > 0L) {
    fail(
      "Period %d is %s, but period %d is %s.",
      declared[1L],
      kind,
      other[1L],
      kinds[other[1L]],
      remedy = "Make all periods the same kind of network."
    )
  }
  check_graph_modes(kind, spec$two_mode)
}

#' @param kind (string) The kind that a graph declares.
#' @param two_mode (flag or `NULL`) The user's choice.
#' @noRd
check_graph_modes <- function(kind, two_mode) {
  if (!is.null(two_mode) && two_mode != (kind == "two-mode")) {
    fail(
      "`two_mode` is %s, but the graph is %s.",
      two_mode,
      kind,
      remedy = "A graph declares its modes in `bipartite` (network) or a logical `type` (igraph)."
    )
  }
  kind
}

#' Whether matrices have two modes, where their shapes and names leave no doubt
#' @inheritParams snapshot_kind
#' @noRd
infer_two_mode <- function(snapshots) {
  square <- vapply(snapshots, function(one) one$size[1L] == one$size[2L], NA)
  matched <- square & vapply(snapshots, names_agree, NA)
  if (all(matched)) {
    return(FALSE)
  }
  first <- which(!matched)[1L]
  shape <- show_dim(snapshots[[first]]$size)
  side <- function(name) unlist(unique(lapply(snapshots, `[[`, name)))
  if (all(square) || any(side("rows") %in% side("columns"))) {
    names <- snapshots[[first]][c("rows", "columns")]
    odd <- setdiff(unlist(names), intersect(names$rows, names$columns))
    fail(
      "The rows and columns of period %d (%s) do not name the same nodes.",
      first,
      shape,
      remedy = c(
        if (length(odd) > 0L) sprintf("On one side only: %s.", show_value(odd)),
        "Set `two_mode = TRUE` if rows and columns are different kinds of node.",
        "Set `two_mode = FALSE` if they are one kind."
      )
    )
  }
  check_snapshot_names(snapshots)
  note("Period %d is %s, so the network is read as two-mode.", first, shape)
  TRUE
}

#' Whether a square matrix's rows and columns are plainly the same nodes
#' @param snapshot (list) One period.
#' @noRd
names_agree <- function(snapshot) {
  is.null(snapshot$rows) ||
    is.null(snapshot$columns) ||
    setequal(snapshot$rows, snapshot$columns) ||
    has_mangled_columns(snapshot)
}

#' Whether the column names are those that `read.table()` makes up or repairs
#' @inheritParams names_agree
#' @noRd
has_mangled_columns <- function(snapshot) {
  identical(snapshot$columns, paste0("V", seq_len(snapshot$size[2L]))) ||
    identical(snapshot$columns, make.names(snapshot$rows))
}

#' Refuse periods that cannot be matched, and say whether nodes are matched by position
#' @inheritParams snapshot_kind
#' @noRd
check_snapshot_names <- function(snapshots) {
  remedy <- "Name the nodes in every period, so that they can be matched."
  # A period with no nodes has none to name.
  empty <- vapply(snapshots, function(one) all(one$size == 0L), NA)
  numbered <- vapply(snapshots, `[[`, NA, "numbered") | empty
  unnamed <- vapply(snapshots, function(one) is.null(c(one$rows, one$columns)), NA) & !empty
  if (any(unnamed) && !all(numbered)) {
    fail(
      "Period %d has node names, but period %d has none.",
      which(!numbered)[1L],
      which(unnamed)[1L],
      remedy = remedy
    )
  }
  sizes <- vapply(snapshots, function(one) show_dim(one$size), "")
  # Without row names, made-up column names say no more than positions do.
  sides <- vapply(snapshots, function(one) is.null(one$rows) && has_mangled_columns(one), NA)
  ragged <- which(sizes != sizes[1L])
  if (all(numbered | sides) && length(ragged) > 0L) {
    fail(
      "Period 1 is %s and period %d is %s, but their nodes have no names.",
      sizes[1L],
      ragged[1L],
      sizes[ragged[1L]],
      remedy = remedy
    )
  }
  all(numbered | sides)
}

#' A period's node names by mode (`modes`), and where its `columns` stand among them
#' @inheritParams names_agree
#' @param period (count) Its position.
#' @param two_mode (flag) Whether the network has two modes.
#' @noRd
snapshot_modes <- function(snapshot, period, two_mode) {
  size <- snapshot$size
  numbers <- function(side) as.character(seq_len(size[side]))
  if (two_mode) {
    modes <- list(snapshot$rows %||% numbers(1L), snapshot$columns %||% numbers(2L))
    return(list(modes = modes, columns = size[1L] + seq_len(size[2L])))
  }
  rows <- snapshot$rows
  columns <- snapshot$columns
  square <- size[1L] == size[2L]
  if (square && positional_modes(snapshot)) {
    return(list(modes = list(rows %||% columns %||% numbers(1L)), columns = seq_len(size[2L])))
  }
  if (is.null(rows) || is.null(columns)) {
    fail(
      "Period %d is %s, but a one-mode matrix without row and column names must be square.",
      period,
      show_dim(size),
      remedy = "Name its rows and columns, or set `two_mode = TRUE`."
    )
  }
  names <- union(rows, columns)
  list(modes = list(names), columns = match(columns, names))
}

#' Whether the columns of a square one-mode matrix follow its rows whatever they are called
#' @inheritParams names_agree
#' @noRd
positional_modes <- function(snapshot) {
  shared <- snapshot$columns %in% snapshot$rows
  !any(shared) || !all(shared) && has_mangled_columns(snapshot)
}
