# Adjacency matrices and arrays, as snapshots.

# One period's matrix as a snapshot (see `new_snapshot()`).
matrix_snapshot <- function(x, what, spec) {
  check_size(nodes = max(dim(x)))
  ties <- matrix_cells(x, what)
  ties$impossible <- if (!is.null(spec$structural_zero)) ties$value %in% spec$structural_zero
  ties$value[ties$value %in% c(spec$structural_zero, role_codes(spec$na, "weight"))] <- NA
  place <- function(k) sprintf("row %d, column %d of %s", ties$from[k], ties$to[k], what)
  check_tie_values(ties$value, spec, place, matrices = TRUE, remedy = function() {
    if (ncol(x) %in% 3:5 && nrow(x) != ncol(x)) {
      paste(
        "If each row is an edge, name its columns, as in `from = 1, to = 2, time = 3`.",
        "Leave `time` out if each matrix is a period."
      )
    } else if (ncol(x) == 2L && is.null(rownames(x))) {
      "If each matrix is an edge list, set `from = 1, to = 2`."
    }
  })
  names <- lapply(1:2, function(side) {
    names <- dimnames(x)[[side]]
    if (!is.null(names)) {
      distinct_labels(names, sprintf("the %s names of %s", c("row", "column")[side], what))
    }
  })
  ties$period <- rep(1L, length(ties$from))
  snapshot <- new_snapshot(names[[1L]], names[[2L]], dim(x), reduce_ties(ties, spec))
  c(snapshot, list(values = if (uses_amounts(spec)) unique(ties$value)))
}

# The cells that are not zero, as `from`, `to` and `value`.
matrix_cells <- function(x, what) {
  if (isS4(x)) {
    # This route fills in the implied half of a symmetric matrix and a unit diagonal.
    for (class in c("dMatrix", "generalMatrix", "CsparseMatrix")) {
      x <- methods::as(x, class)
    }
    cells <- Matrix::mat2triplet(x)
    return(list(from = cells$i, to = cells$j, value = cells$x))
  }
  if (!is.numeric(x) && !is.logical(x)) {
    fail(
      "The matrix of %s holds values of type %s, not numbers.",
      what,
      typeof(x),
      remedy = "Use 0, 1 and NA. If each row is an edge, set `from`, `to` and `time`."
    )
  }
  x <- unclass(x)
  cells <- unname(which(is.na(x) | x != 0))
  where <- arrayInd(cells, dim(x))
  list(from = as.integer(where[, 1L]), to = as.integer(where[, 2L]), value = as.double(x[cells]))
}

draft_from_array <- function(x, spec) {
  along <- spec$time_dim %||% find_time_dim(x, spec)
  check_size(periods = dim(x)[along])
  snapshots <- lapply(seq_len(dim(x)[along]), function(period) {
    slice <- switch(along, x[period, , ], x[, period, ], x[, , period])
    slice <- array(slice, dim(x)[-along], dimnames(x)[-along])
    matrix_snapshot(slice, paste("period", period), spec)
  })
  draft_from_snapshots(snapshots, dimnames(x)[[along]], spec)
}

# The dimension that counts periods: the last, unless the array says otherwise.
find_time_dim <- function(x, spec) {
  # `table()` and `xtabs()` name the dimensions after their variables.
  named <- which(column_roles(names(dimnames(x))) %in% "time")
  if (length(named) != 1L) {
    return(time_dim_by_shape(x, spec))
  }
  if (named != 3L) {
    note("The dimension named %s is taken as time.", show_value(names(dimnames(x))[named]))
  }
  named
}

time_dim_by_shape <- function(x, spec) {
  size <- dim(x)
  if (size[2L] != size[3L] || isTRUE(spec$two_mode) || any(size == 0L)) {
    return(3L)
  }
  fits <- plausible_time_dims(x)
  if (identical(fits, 3L) || reads_alike(x)) {
    return(3L)
  }
  if (identical(fits, 1L)) {
    note("The array is %s, so its first dimension is taken as time.", show_dim(size))
    return(1L)
  }
  fail(
    "The array is %s, so time could be its first dimension or its last.",
    show_dim(size),
    remedy = "Set `time_dim = 3` for nodes x nodes x periods, or `time_dim = 1` for periods first."
  )
}

# Which of dimensions 1 and 3 could be time, where the last two are of one size. Rows and columns
# share their names, and have no links on their diagonal.
plausible_time_dims <- function(x) {
  named <- c(same_names(dimnames(x)[2:3]), same_names(dimnames(x)[1:2]))
  if (sum(named) == 1L) {
    return(c(1L, 3L)[named])
  }
  if (dim(x)[1L] != dim(x)[2L]) {
    return(if (is_hollow(x, 1L)) 1L)
  }
  # If all three sizes are equal, an empty diagonal can confirm that time is last, but it is too
  # little evidence that time is first.
  if (is_hollow(x, 3L) && !is_hollow(x, 1L)) 3L else c(1L, 3L)
}

same_names <- function(names) {
  !is.null(names[[1L]]) && setequal(names[[1L]], names[[2L]])
}

# Whether no period has a link on its diagonal.
is_hollow <- function(x, along) {
  node <- seq_len(dim(x)[2L])
  period <- rep(seq_len(dim(x)[along]), each = length(node))
  cells <- if (along == 1L) cbind(period, node, node) else cbind(node, node, period)
  !any(x[cells] != 0, na.rm = TRUE)
}

# Whether an array gives the same matrices whether time is first or last.
reads_alike <- function(x) {
  dim(x)[1L] == dim(x)[2L] && identical(unname(x), unname(aperm(x, c(2L, 3L, 1L))))
}
