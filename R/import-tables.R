# Several edge lists as one: a table for each period, or a log in parts. They come from a list or
# from files.

# Whether a list holds an edge list for each period, and `NA` for any that was not observed.
is_table_list <- function(x, options) {
  tables <- Filter(function(one) !is.null(one) && !is_unobserved(one) && !is_empty_frame(one), x)
  if (length(tables) == 0L || !all(vapply(tables, is_table, NA))) {
    return(FALSE)
  }
  !is.null(options[["from"]] %||% options[["to"]]) ||
    all(vapply(tables, names_ends, NA)) ||
    are_node_pairs(tables, options) ||
    all(vapply(tables, has_name_columns, NA))
}

# `data.frame()`, which is what many scripts give for a period with no links.
is_empty_frame <- function(x) {
  is.data.frame(x) && length(x) == 0L
}

# An adjacency matrix has at most one column of names.
has_name_columns <- function(table) {
  holds_names <- function(column) {
    (is.character(column) || is.factor(column)) && !all(is_value_text(column_sample(column)))
  }
  is.data.frame(table) && sum(vapply(table, holds_names, NA)) >= 2L
}

is_table <- function(x) {
  is.data.frame(x) || is.matrix(x)
}

is_unobserved <- function(x) {
  rlang::is_na(x) && is.null(dim(x))
}

names_ends <- function(table) {
  if (is.matrix(table)) is_edge_matrix(table, list()) else has_end_columns(names(table))
}

has_end_columns <- function(names) {
  all(c("from", "to") %in% column_roles(names))
}

# Whether a matrix has a row for each edge, as its column names or the user's arguments say.
is_edge_matrix <- function(x, options) {
  named <- has_end_columns(colnames(x)) &&
    nrow(x) != ncol(x) &&
    ncol(x) <= 8L &&
    !all(x %in% c(0, 1, NA))
  named ||
    !is.null(options[["from"]] %||% options[["to"]]) ||
    is.null(rownames(x)) && all(c("from", "to") %in% column_keys(colnames(x)))
}

# Whether tables of two columns hold ids, which cannot be the ties of a two-mode network.
are_node_pairs <- function(tables, options) {
  has_row_names <- function(x) is.character(if (is.matrix(x)) rownames(x) else attr(x, "row.names"))
  alike <- length(unique(lapply(tables, colnames))) == 1L
  if (!alike || any(vapply(tables, ncol, 0L) != 2L, vapply(tables, has_row_names, NA))) {
    return(FALSE)
  }
  cells <- unlist(lapply(tables, function(table) c(as.matrix(table))))
  if (is.character(cells)) {
    return(!all(is_value_text(cells)))
  }
  codes <- c(0, 1, NA, 9:11, options[["na"]], options[["structural_zero"]])
  # Counts have zeros, and their matrices have one size.
  counts <- 0 %in% cells && length(unique(vapply(tables, nrow, 0L))) == 1L
  is.numeric(cells) &&
    !any(uses_amounts(options), counts, all(cells %in% codes)) &&
    isTRUE(all(cells >= 0 & cells %% 1 == 0))
}

# The input `x` and the `options` for a list of edge lists.
join_table_list <- function(x, options) {
  if (any(vapply(x, is.null, NA))) {
    fail(
      "Element %d of the list is NULL.",
      Position(is.null, x),
      remedy = "Give an edge list with no rows if it has no links, or NA if it was not observed."
    )
  }
  observed <- !vapply(x, is_unobserved, NA)
  tables <- lapply(unname(x), function(table) if (is_table(table)) as_edge_table(table))
  blank <- lengths(tables) == 0L
  first <- tables[!blank][[1L]]
  tables[blank] <- list(first[0L, , drop = FALSE])
  names <- names(x)
  shown <- paste("element", if (is.null(names)) seq_along(x) else vapply(names, show_value, ""))
  options <- Filter(Negate(is.null), options)
  if (has_own_times(first, options, length(x))) {
    parts <- names %||% as.character(seq_along(x))
    return(list(x = bind_tables(tables, parts, shown), options = options))
  }
  timing <- period_options(options)
  order <- snapshot_order(names, length(x), timing)
  options$time <- options$time %||% names[order] %||% seq_along(x)
  joined <- as_periods(bind_tables(tables[order], names[order], shown[order]), options)
  attr(joined$x, "parts")$unobserved <- which(!observed[order])
  joined
}

as_edge_table <- function(table) {
  unnamed <- is.null(colnames(table)) && ncol(table) == 2L
  table <- as.data.frame(table)
  if (unnamed) rlang::set_names(table, c("from", "to")) else table
}

has_own_times <- function(table, options, count) {
  if (!is.null(options$time)) {
    return(length(options$time) != count || all(options$time %in% names(table)))
  }
  any(c("period", "start", "end") %in% names(options)) ||
    !is.null(named_columns(as.list(table), options)$time) ||
    any(vapply(table, holds_dates, NA)) ||
    !is.null(attr(table, "konect")) && length(table) > 3L
}

# One table, whose attribute "parts" has the `index` of each row's table, its `row` there, and the
# tables' `names` and how they are `shown` in messages.
bind_tables <- function(tables, names, shown) {
  columns <- lapply(tables, colnames)
  same <- vapply(columns, function(own) identical(sort(own), sort(columns[[1L]])), NA)
  odd <- match(FALSE, same)
  if (!is.na(odd)) {
    fail(
      "There are the columns %s in %s, but %s in %s.",
      show_value(columns[[1L]], 20L),
      shown[1L],
      show_value(columns[[odd]], 20L),
      shown[odd],
      remedy = "Give every edge list the same columns."
    )
  }
  joined <- tryCatch(
    data.table::rbindlist(lapply(tables, lapply, plain_column), use.names = TRUE),
    error = function(cause) {
      fail(
        "The edge lists cannot be joined: %s",
        conditionMessage(cause),
        remedy = "Give each column the same type in all of them."
      )
    }
  )
  joined <- as.data.frame(joined)
  joined[] <- Map(joined, names(joined), f = function(column, name) {
    restore_labels(column, lapply(tables, `[[`, name))
  })
  sizes <- vapply(tables, nrow, 0L)
  index <- rep(seq_along(tables), sizes)
  lines <- lapply(tables, attr, "file_lines")
  structure(
    joined,
    file_lines = if (!any(vapply(lines, is.null, NA))) unlist(lines),
    parts = list(index = index, row = sequence(sizes), names = names, shown = unname(shown)),
    konect = attr(tables[[1L]], "konect"),
    sep = attr(tables[[1L]], "sep")
  )
}

# The input `x` and the `options` with which each part of a bound table is one period.
as_periods <- function(x, options) {
  parts <- attr(x, "parts")
  count <- length(parts$shown)
  name <- make.unique(c(names(x), position_column))[length(x) + 1L]
  x[[name]] <- parts$index
  attr(x, "parts")$grid <- grid_of(snapshot_times(NULL, count, period_options(options)))
  positions <- list(time = length(x), period = 1, start = 1, end = count)
  list(x = x, options = c(options[!names(options) %in% period_arguments], positions))
}

# The arguments that say when the periods are, where each table is one.
period_arguments <- c("time", "date_format", "tz", "first_year")

period_options <- function(options) {
  check_input_options(options[names(options) %in% period_arguments], "list")
}
