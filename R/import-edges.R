# Edge lists: one row for each event or spell.

# `x`: the edge list. A file's table has the attributes "file_lines" and "sep", and one that was
# bound from several has "parts" (see `bind_tables()`).
draft_from_edges <- function(x, spec) {
  table <- as.list(x)
  spec$sep <- attr(x, "sep")
  check_not_adjacency(x, spec)
  found <- find_columns(table, spec)
  parts <- attr(x, "parts")
  # Where each table is a period, the column of times is our own.
  own <- if (!is.null(parts$grid)) "time"
  report_columns(table, found, spec, own)
  events <- event_columns(table, found, row_places(x), spec)
  events <- without_codes(split_events(events, spec$split), spec$na)
  if (!is.null(parts) && !is.null(events$kept)) {
    parts$index <- parts$index[events$kept]
  }
  years <- year_parts(table[-unlist(found)], events$kept)
  columns <- lapply(found[lengths(found) == 1L], function(k) table[[k]])
  timed <- label_times(events, columns, spec)
  if (isTRUE(spec$restart)) {
    timed <- continued_times(timed$events, parts, years, events$used$time, timed$spec)
  }
  two_mode <- isTRUE(spec$two_mode)
  ends <- named_ends(events, columns[c("from", "to")], spec)
  labels <- lapply(ends, `[[`, "labels")
  modes <- lapply(if (two_mode) labels else list(unlist(labels)), function(mode) {
    sort_labels(unique(mode))
  })
  from <- match(labels[[1L]], modes[[1L]])
  to <- match(labels[[2L]], modes[[length(modes)]]) + two_mode * length(modes[[1L]])
  ties <- list(from = from[ends[[1L]]$index], to = to[ends[[2L]]$index])
  kind <- if (two_mode) "two-mode" else final_kind("directed", spec$directed)
  placed <- place_events(ties, timed$events, timed$spec, kind)
  is_plain <- function(ids) is.numeric(ids) && !is.object(ids)
  source <- list(
    form = "edges",
    columns = events$used[setdiff(names(events$used), own)],
    from_file = !is.null(attr(x, "file_lines")),
    # The ids in each column, and the two nodes of each row in the order in which they are written.
    ids = labels,
    written_ties = ties,
    numbered = is.null(spec$nodes) && all(vapply(columns[c("from", "to")], is_plain, NA)),
    parts = parts,
    years = years
  )
  grid <- parts$grid %||% placed$grid
  new_draft(modes, kind, placed$ties, grid, source = c(source, placed$source))
}

# A function that says where the row at a position came from.
row_places <- function(x) {
  lines <- attr(x, "file_lines")
  parts <- attr(x, "parts")
  function(k) {
    paste0(
      if (is.null(lines)) "row " else "line ",
      show_count((lines %||% parts$row)[k] %||% k),
      if (!is.null(parts)) sprintf(" (%s)", parts$shown[parts$index[k]])
    )
  }
}

# The senders and the receivers, each as `edge_ends()` gives them, by their final names.
named_ends <- function(events, columns, spec) {
  ends <- lapply(c("from", "to"), function(role) {
    edge_ends(events$columns[[role]], events$place(role), events$names[[role]], spec$na)
  })
  ends <- label_ends(ends, columns, spec$nodes)
  if (isFALSE(spec$merge_names %||% FALSE)) {
    return(ends)
  }
  modes <- if (isTRUE(spec$two_mode)) list(ends[1L], ends[2L]) else list(ends)
  do.call(c, lapply(modes, merge_ends, loose = identical(spec$merge_names, "loose")))
}

# A square table of 0 and 1 could pass for edges between the nodes "0" and "1".
check_not_adjacency <- function(x, spec) {
  square <- nrow(x) == length(x) && is.null(spec$from) && !is_usual_header(names(x))
  if (square && all(unlist(x) %in% c(0, 1, NA))) {
    fail(
      "`x` is a %s data frame of 0 and 1, not a list of edges.",
      show_dim(dim(x)),
      remedy = "Give adjacency matrices in a list, with one for each period."
    )
  }
}

# One end of every edge, as the `labels` that occur and an `index` into them.
edge_ends <- function(ids, place, what, na) {
  if (is.factor(ids) || inherits(ids, "integer64")) {
    ids <- as.character(ids)
  }
  coded <- code_ids(ids)
  distinct <- coded$distinct
  index <- coded$index
  check_size(nodes = length(distinct))
  unnamed <- which(is_unnamed(distinct))
  if (length(unnamed) > 0L) {
    fail(
      "The node in %s is missing.",
      place(match(unnamed[1L], index)),
      remedy = c(
        "Fill it in or remove the row.",
        blank_remedy(distinct[unnamed], na, length(ids) - sum(index %in% unnamed)),
        if (is.na(distinct[unnamed[1L]])) {
          "If the node is named \"NA\", read_dynamic_network() keeps that name."
        }
      )
    )
  }
  list(labels = node_labels(distinct, what), index = index)
}

# The `distinct` ids and each id's `index` among them.
code_ids <- function(ids) {
  # Counting small integers is several times faster than hashing them.
  if (valid_index(ids, length(ids))) {
    used <- tabulate(ids, length(ids)) > 0L
    return(list(distinct = which(used), index = cumsum(used)[ids]))
  }
  distinct <- unique(ids)
  list(distinct = distinct, index = match(ids, distinct))
}
