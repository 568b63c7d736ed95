# Edge lists: one row for each event or spell.

# `x`: the edge list. A file's table has the attribute "file_lines".
draft_from_edges <- function(x, spec) {
  table <- as.list(x)
  lines <- attr(x, "file_lines")
  row <- function(k) {
    if (is.null(lines)) paste("row", show_count(k)) else paste("line", show_count(lines[k]))
  }
  check_not_adjacency(x, spec)
  found <- find_columns(table, spec)
  events <- event_columns(table, found, row)
  report_unused_flags(table[-found[!is.na(found)]], found)
  two_mode <- isTRUE(spec$two_mode)
  ends <- lapply(c("from", "to"), function(role) {
    edge_ends(events$columns[[role]], events$place(role), events$names[[role]])
  })
  labels <- lapply(ends, `[[`, "labels")
  modes <- lapply(if (two_mode) labels else list(unlist(labels)), function(mode) {
    sort_labels(unique(mode))
  })
  if (!is.null(lines)) {
    lapply(modes, report_odd_names)
  }
  from <- match(labels[[1L]], modes[[1L]])
  to <- match(labels[[2L]], modes[[length(modes)]]) + two_mode * length(modes[[1L]])
  ties <- list(from = from[ends[[1L]]$index], to = to[ends[[2L]]$index])
  kind <- if (two_mode) "two-mode" else final_kind("directed", spec$directed)
  placed <- place_events(ties, events, spec, kind)
  new_draft(modes, kind, placed$ties, placed$grid)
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

# The `columns` in use by role, their `names`, and a `place` function for each role.
# `row`: says where the row at a position came from.
event_columns <- function(table, found, row) {
  found <- found[!is.na(found)]
  names <- lapply(found, function(k) paste("column", show_value(names(table)[k])))
  columns <- lapply(rlang::set_names(names(found)), function(role) {
    column <- table[[found[role]]]
    if (inherits(column, "POSIXlt")) {
      column <- as.POSIXct(column)
    }
    if (!is.atomic(column) || NCOL(column) != 1L) {
      fail("`%s` needs one plain value in each row, which %s does not have.", role, names[[role]])
    }
    column
  })
  place <- function(role) function(k) sprintf("%s of %s", row(k), names[[role]])
  list(columns = columns, names = names, place = place)
}

# One end of every edge, as the `labels` that occur and an `index` into them.
edge_ends <- function(ids, place, what) {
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

# A table of all pairs with a 0/1 column would otherwise pass for a complete network.
report_unused_flags <- function(unused, found) {
  is_flag <- function(column) {
    top <- if (is.atomic(column)) as.character(utils::head(column, 1000L))
    all(top %in% c("0", "1", "FALSE", "TRUE", "NA", "", NA)) && any(top %in% c("0", "FALSE"))
  }
  flags <- names(unused)[vapply(unused, is_flag, NA)]
  flags <- flags[!grepl("censored$", flags) & !column_roles(flags) %in% "weight"]
  if (is.na(found["weight"]) && length(flags) > 0L) {
    note(
      "Every row counts as a link; the 0/1 column %s is not used.",
      show_value(flags[1L]),
      remedy = sprintf("If it marks the links, set `weight = %s`.", show_value(flags[1L]))
    )
  }
}

# Point out names in a file that may be slips: one name typed in two ways, or "n/a" among numbers.
report_odd_names <- function(labels) {
  words <- is.na(text_numbers(labels))
  if (any(words) && mean(words) <= 0.25) {
    caution(
      "Most node ids are numbers, but not %s. Each is kept as a node.",
      show_value(labels[words]),
      remedy = "If they mark missing or faulty values, correct or remove their rows."
    )
  }
  keys <- sub("[.]0*$", "", utf8::utf8_normalize(labels, map_case = TRUE, map_compat = TRUE))
  second <- anyDuplicated(keys)
  if (second > 0L) {
    caution(
      "%s and %s look alike, but are kept as two nodes.",
      show_value(labels[match(keys[second], keys)]),
      show_value(labels[second]),
      remedy = "If they are one node, spell it in one way."
    )
  }
}

# From time-stamped events and spells to ties in periods.

# The `ties` of each period and the `grid` of periods.
# `ties`: the nodes `from` and `to` of each event, and perhaps a `value` (1 or `NA`).
# `observed`: the stretch of time watched, where the input records it.
place_events <- function(ties, events, spec, kind, observed = NULL) {
  if (!is.null(events$columns$weight)) {
    weight <- event_values(events$columns$weight, events$place("weight"), spec$threshold)
    ties$value <- weight * (ties$value %||% 1)
  }
  timing <- event_times(events, spec, observed)
  step <- event_step(timing$onset, timing$clock, spec$period)
  grid <- new_grid(timing$span, step, timing$clock, spec)
  if (is.null(timing$until)) {
    ties$period <- findInterval(timing$onset, grid$breaks)
    outside <- which(ties$period == 0L | timing$onset > grid$end)
    if (length(outside) > 0L) {
      ties <- take(ties, -outside)
    }
  } else {
    spans <- periods_between(grid, timing$onset, timing$until)
    outside <- which(spans$first > spans$last)
    ties <- spread_spells(ties, spans)
  }
  if (length(outside) > 0L) {
    note("Left out %s before `start` or after `end`.", count_of(length(outside), "row"))
  }
  report_empty_periods(ties$period, grid, spec)
  list(ties = binary_ties(ties, spec$threshold, kind == "undirected"), grid = grid)
}

event_values <- function(value, place, threshold) {
  ignore <- "To count every row as a link, set `weight = FALSE`."
  value <- if (is.numeric(value) || is.logical(value)) {
    as.double(value)
  } else {
    text_values(as.character(value), place, ignore)
  }
  check_tie_values(value, threshold, place, ignore)
  # A spreadsheet's error cells arrive as blanks too.
  if (anyNA(value)) {
    note(
      "Taken as unknown ties: %s with no value. The first is %s.",
      count_of(sum(is.na(value)), "row"),
      place(which(is.na(value))[1L])
    )
  }
  value
}

# Ties' values from text. Blanks are unknown ties.
text_values <- function(text, place, remedy = NULL) {
  distinct <- unique(text)
  bad <- which(!is_value_text(distinct))
  if (length(bad) > 0L) {
    fail(
      "The value in %s is %s, which is not a number.",
      place(match(distinct[bad[1L]], text)),
      show_value(distinct[bad[1L]]),
      remedy = c("Write a plain number with a decimal point, or NA for an unknown tie.", remedy)
    )
  }
  values <- text_numbers(distinct)
  flags <- toupper(distinct) %in% c("TRUE", "FALSE")
  values[flags] <- toupper(distinct[flags]) == "TRUE"
  values[match(text, distinct)]
}

is_value_text <- function(text) {
  !is.na(text_numbers(text)) | toupper(text) %in% c(NA, "", "NA", "NAN", "TRUE", "FALSE")
}

# The events' `clock`, their `onset`, the inclusive `until` of spells, and the `span` of it all.
event_times <- function(events, spec, observed) {
  time <- events$columns$time
  place <- events$place("time")
  spells <- !is.null(events$columns$terminus)
  if (spells && is.null(spec$period)) {
    fail(
      "Spells, which end in %s, need a time grid.",
      events$names$terminus,
      remedy = "Set `period` to the length of a period, and perhaps `start` and `end`."
    )
  }
  check_times_given(time, which(is_blank(time)), place)
  read <- read_event_times(if (length(time)) time else no_times(spec), spec, place)
  onset <- clock_values(read$time)[seq_along(time)]
  clock <- clock_of(read$time, spec$tz, read$format)
  until <- if (spells) spell_ends(onset, events, clock)
  check_times_given(time, if (!spells) which(is.infinite(onset)), place)
  span <- if (clock$scale == "label") {
    c(1, length(clock$levels))
  } else {
    watched <- on_clock(observed, clock, function(k) "the observation period")
    time_span(onset, until, watched)
  }
  list(clock = clock, onset = onset, until = until, span = span)
}

# A stand-in of the right type for a column of times with no rows.
no_times <- function(spec) {
  if (is.null(spec$start)) .Date(0) else spec$start[1L]
}

# The `time` read and the `format` that it was in.
read_event_times <- function(time, spec, place) {
  format <- spec$date_format
  time <- read_times(time, format, spec$tz, place)
  if (is.numeric(time)) {
    format <- guess_number_format(time[is.finite(time)], spec$period)
    time <- dated_numbers(time, format, spec$tz, place)
  }
  list(time = time, format = format)
}

check_times_given <- function(time, bad, place) {
  if (length(bad) > 0L) {
    fail(
      "The time in %s is %s; every row needs one.",
      place(bad[1L]),
      show_value(time[bad[1L]]),
      remedy = "Fill it in or remove the row."
    )
  }
}

# The last moment of each spell. One with no end goes on; one of no length is an event.
spell_ends <- function(onset, events, clock) {
  terminus <- on_clock(events$columns$terminus, clock, events$place("terminus"))
  backward <- which(terminus < onset)
  if (length(backward) > 0L) {
    fail(
      "The spell in %s ends before it begins.",
      events$place("terminus")(backward[1L]),
      remedy = "Correct the row, or check `time` and `terminus`."
    )
  }
  pmax(onset, just_before(replace(terminus, is.na(terminus), Inf)))
}

# The earliest and latest finite times, widened to the stretch watched.
# `watched`: the start and the exclusive end of observation, if known.
time_span <- function(onset, until, watched) {
  times <- onset
  if (!is.null(until)) {
    # A spell with no known onset still shows the moment before its end.
    times <- c(onset, until, if (length(watched)) c(watched[1L], just_before(watched[2L])))
    times <- times[is.finite(times)]
  }
  if (length(times) == 0L) c(NA_real_, NA_real_) else as.double(c(min(times), max(times)))
}

# Repeat each spell's tie in every period that it touches.
spread_spells <- function(ties, spans) {
  sizes <- pmax(spans$last - spans$first + 1L, 0L)
  total <- sum(as.double(sizes))
  check_memory(
    60 * total,
    sprintf("Spreading the spells into %s", count_of(total, "link")),
    "Set a longer `period`, or set `start` and `end`."
  )
  ties <- take(ties, rep.int(seq_along(sizes), sizes))
  ties$period <- sequence(sizes, spans$first)
  ties
}

# Mostly empty periods of a length that nobody chose suggest that it is the wrong length.
report_empty_periods <- function(period, grid, spec) {
  empty <- tabulate(period, length(grid$time)) == 0L
  if (is.null(spec$period) && !is.null(grid$step) && length(period) > 0L && mean(empty) > 0.4) {
    note(
      "%s of the %s have no rows.",
      show_count(sum(empty)),
      count_of(length(empty), "period"),
      remedy = sprintf("If periods should be longer than %s, set `period`.", show_step(grid$step))
    )
  }
}
