# The `nodes` argument: which nodes there are, their attributes, and when they join and leave.

# Give a draft the user's nodes, in the user's order.
apply_roster <- function(draft, nodes) {
  given <- if (rlang::is_bare_list(nodes)) nodes else list(nodes)
  if (length(given) != length(draft$modes)) {
    fail(
      "`nodes` must be %s.",
      if (draft$kind == "two-mode") {
        "a list of two vectors or data frames, one for each mode"
      } else {
        "a vector of names or a data frame, as this network has one mode"
      }
    )
  }
  rosters <- Map(read_roster, unname(given), draft$modes, draft$positional, list(draft$grid))
  modes <- lapply(rosters, `[[`, "names")
  position <- roster_positions(draft, modes)
  size <- sum(lengths(modes))
  periods <- length(draft$grid$time)
  draft$ties[c("from", "to")] <- list(position[draft$ties$from], position[draft$ties$to])
  draft$absent$node <- position[draft$absent$node]
  unlisted <- if (draft$listed) setdiff(seq_len(size), position) else integer()
  absences <- Map(
    function(roster, offset) {
      roster$absent$node <- roster$absent$node + offset
      roster$absent
    },
    rosters,
    c(0L, length(modes[[1L]]))[seq_along(modes)]
  )
  draft$absent <- stack_columns(c(list(draft$absent, whole_spans(unlisted, 1L, periods)), absences))
  draft$node_data <- lapply(draft$node_data, take_nodes, match(seq_len(size), position))
  attributes <- stack_node_data(lapply(rosters, `[[`, "data"), lengths(modes))
  draft$node_data[names(attributes)] <- attributes
  draft$modes <- modes
  draft
}

# Where each of the draft's nodes stands in the roster.
roster_positions <- function(draft, modes) {
  position <- match_modes(draft$modes, modes)
  if (!anyNA(position) && !(draft$positional && sum(lengths(modes)) > length(position))) {
    return(position)
  }
  if (!draft$positional) {
    fail(
      "`nodes` lacks %s of the data: %s.",
      count_of(sum(is.na(position)), "node"),
      show_value(unlist(draft$modes)[is.na(position)]),
      remedy = c(
        "Add them to `nodes`, or remove them from the data.",
        "If a data frame has them in another column, call that column \"node\"."
      )
    )
  }
  if (!identical(lengths(modes), lengths(draft$modes))) {
    fail(
      "`nodes` has %s names, but the data have %s unnamed nodes.",
      paste(lengths(modes), collapse = " + "),
      paste(lengths(draft$modes), collapse = " + "),
      remedy = "Give one name for each row, in order."
    )
  }
  seq_along(position)
}

# One mode's `names`, `data` and `absent` spans.
# `used`: the data's own nodes.
# `positional`: whether those have no names.
read_roster <- function(nodes, used, positional, grid) {
  if (!is.data.frame(nodes)) {
    return(list(names = distinct_labels(nodes, "`nodes`"), data = list(), absent = no_absences()))
  }
  columns <- unlabel_roster(nodes, used)
  keys <- column_keys(names(columns))
  id <- roster_id_column(nodes, keys[seq_along(nodes)], positional)
  if (!positional) {
    id <- matching_column(columns, id, rownames(nodes), used)
  }
  ids <- if (id > 0L) columns[[id]] else rownames(nodes)
  stays <- match(c("join", "leave"), keys)
  free <- setdiff(seq_along(columns), c(id, stays))
  panel <- panel_column(columns, ids, free)
  timed <- !all(is.na(stays)) || !is.null(panel)
  what <- if (id > 0L) sprintf("column %s of `nodes`", show_value(names(nodes)[id])) else "`nodes`"
  remedy <- if (length(free) > 0L) repeated_row_remedies
  labels <- if (timed) complete_labels(ids, what) else distinct_labels(ids, what, remedy)
  names <- unique(labels)
  node <- match(labels, names)
  data <- lapply(columns[setdiff(free, panel)], attribute_column, length(grid$time))
  data <- if (is.null(panel)) {
    Map(roster_attribute, data, names(data), MoreArgs = list(node, grid$time))
  } else {
    rows <- panel_rows(columns[[panel]], names(columns)[panel], node, grid)
    Map(panel_attribute, data, names(data), MoreArgs = list(node, rows))
  }
  list(names = names, data = data, absent = roster_absences(columns[stays], node, grid))
}

# A matrix of one column, as scale() makes, is one value for each node. Ids that a double cannot
# hold become text.
attribute_column <- function(values, periods) {
  is_id <- inherits(values, "integer64") && any(abs(exact_numbers(values)) >= 2^53, na.rm = TRUE)
  values <- if (is_id) as.character(values) else exact_numbers(values)
  if (is.matrix(values) && ncol(values) == 1L && periods > 1L) as.vector(values) else values
}

# An attribute with the user's codes for missing values as `NA`. If they alone made it text, it
# becomes numbers.
without_attribute_codes <- function(values, name, na) {
  coded <- if (is.atomic(values)) is_code(as.vector(values), role_codes(na, "attribute"))
  if (!any(coded)) {
    return(values)
  }
  note("Read %s of the attribute %s as missing.", count_of(sum(coded), "value"), show_value(name))
  values[coded] <- NA
  numbers <- text_numbers(trimws(as.vector(values)))
  if (!is.numeric(values) && identical(is.na(numbers), is.na(as.vector(values)))) {
    return(`dim<-`(numbers, dim(values)))
  }
  if (is.factor(values)) droplevels(values) else values
}

# For a roster that repeats a node, and has columns that could say why.
repeated_row_remedies <- c(
  "If there is a row for each node and period, call the column of periods `time`.",
  "If there is a row for each stay, call its first and last time `join` and `leave`."
)

# The column that names the nodes, or 0 for the row names.
roster_id_column <- function(nodes, keys, positional) {
  named <- stats::na.omit(match(c("node", "nodeid", "id", "name", "vertexnames"), keys))
  if (length(named) > 0L) {
    return(min(named))
  }
  if (length(keys) == 0L || is.character(attr(nodes, "row.names"))) {
    return(0L)
  }
  if (positional && (is.numeric(nodes[[1L]]) || anyDuplicated(nodes[[1L]]))) 0L else 1L
}

# The column `id` if it holds the data's nodes, or else the one other column that does.
matching_column <- function(columns, id, row_names, used) {
  holds <- function(ids) {
    fit <- is.atomic(ids) && NCOL(ids) == 1L && !any(is_unnamed(ids))
    fit && all(used %in% tryCatch(node_labels(ids, ""), fusednet_error = function(cause) NULL))
  }
  if (length(columns) < 2L - (id == 0L) || holds(if (id > 0L) columns[[id]] else row_names)) {
    return(id)
  }
  keys <- column_keys(names(columns))
  other <- which(vapply(columns, holds, NA) & !keys %in% c("join", "leave"))
  choices <- list(other[keys[other] == "node"], other[grepl("id$|name$|code$", keys[other])], other)
  other <- Find(function(columns) length(columns) == 1L, choices)
  if (!is.null(other)) {
    note("Using column %s of `nodes`, which holds the data's ids.", show_value(names(other)))
  }
  other %||% id
}

# A column of the times at which nodes "join" or "leave", on the grid's clock.
stay_values <- function(column, name, grid) {
  place <- function(k) sprintf("row %s of `nodes$%s`", show_count(k), name)
  if (grid$clock$scale == "date" && !is.na(stata_months(column))) {
    column <- stata_dates(column, stata_months(column))
  }
  if (is_dated(grid$time) && is.numeric(column) && all(column %in% c(1000:2999, NA))) {
    day <- if (name == "leave") "%d-12-31" else "%d-01-01"
    column <- as.Date(sprintf(day, as.integer(column)), "%F")
  }
  open <- if (!is_dated(column)) column %in% setdiff(open_words, grid$clock$levels)
  on_clock(replace(column, open, NA), grid$clock, place, through = name == "leave")
}

roster_absences <- function(stays, node, grid) {
  join <- stay_values(stays[[1L]] %||% rep(NA, length(node)), "join", grid)
  leave <- stay_values(stays[[2L]] %||% rep(NA, length(node)), "leave", grid)
  backward <- which(leave < join)
  if (length(backward) > 0L) {
    fail(
      "In row %s of `nodes`, the node leaves before it joins.",
      show_count(backward[1L]),
      remedy = "For a node that comes back, give one row for each stay."
    )
  }
  present <- c(list(node = node), periods_between(grid, join, leave))
  invert_spans(present, max(node, 0L), length(grid$time))
}

roster_attribute <- function(values, name, node, time) {
  periods <- length(time)
  if (is.matrix(values) && !is.null(colnames(values))) {
    what <- sprintf("Column %s of `nodes`", show_value(name))
    values <- values[, match_periods(colnames(values), ncol(values), time, what), drop = FALSE]
  }
  if (!is.atomic(values) || !nzchar(name) || !is.null(dim(values)) && ncol(values) != periods) {
    fail(
      "Column %s of `nodes` must be a named vector, or a matrix with %s.",
      show_value(name),
      count_of(periods, "column"),
      remedy = "Give one value for each node, or one for each node and period."
    )
  }
  kept <- take_nodes(values, which(!duplicated(node)))
  if (!identical(take_nodes(kept, node), take_nodes(values, seq_along(node)))) {
    fail(
      "Column %s of `nodes` differs between the rows of one node.",
      show_value(name),
      remedy = "For an attribute that changes, use a matrix column with one column per period."
    )
  }
  kept
}
