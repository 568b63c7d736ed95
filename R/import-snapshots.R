# Snapshots, one for each period, joined into one network.

# One period, in the same shape whatever it came from.
# `rows`, `columns`: the names of senders and receivers, or of the modes.
# `size`: how many there are of each.
# `ties`: `from` (a row), `to` (a column), `period`, `value` (1 or `NA`), and perhaps `weight` and
#   whether each is `impossible`.
# `kind`: the kind of a graph; a matrix does not say.
# `data`: node attributes, with the first mode first.
# `numbered`: whether the names are only the positions that a graph gives by default.
new_snapshot <- function(
  rows,
  columns,
  size,
  ties,
  kind = NA_character_,
  data = list(),
  numbered = is.null(rows) && is.null(columns)
) {
  list(
    rows = rows,
    columns = columns,
    size = size,
    ties = ties[intersect(c("from", "to", "period", "value", "weight", "impossible"), names(ties))],
    kind = kind,
    data = data,
    numbered = numbered
  )
}

is_adjacency <- function(x) {
  is.matrix(x) || isS4(x) && methods::is(x, "Matrix")
}

# `snapshots`: `NULL` for a period that was not observed. Each may have the distinct `values` of its
# ties, and the edge attributes that are `unused`.
draft_from_snapshots <- function(snapshots, names, spec) {
  periods <- length(snapshots)
  unobserved <- lengths(snapshots) == 0L
  if (all(unobserved)) {
    fail("`x` has no periods.", remedy = "Give at least one matrix or graph.")
  }
  report_snapshot_values(snapshots[!unobserved], spec)
  if (isTRUE(spec$valued)) {
    report_unweighted_graphs(snapshots)
  }
  stand_in <- snapshots[[which.min(unobserved)]]
  stand_in[c("ties", "data")] <- list(take(stand_in$ties, 0L), list())
  snapshots[unobserved] <- list(stand_in)
  order <- snapshot_order(names, periods, spec)
  snapshots <- snapshots[order]
  grid <- grid_of(snapshot_times(names[order], periods, spec))
  kind <- snapshot_kind(snapshots, spec)
  positional <- check_snapshot_names(snapshots)
  members <- Map(snapshot_modes, snapshots, seq_len(periods), kind == "two-mode")
  modes <- lapply(seq_along(members[[1L]]$modes), function(mode) {
    sets <- lapply(members, function(member) member$modes[[mode]])
    unique(c(sets[[which.max(lengths(sets))]], unlist(unique(sets))))
  })
  size <- sum(lengths(modes))
  check_size(nodes = size)
  positions <- lapply(members, function(member) match_modes(member$modes, modes))
  positions[unobserved[order]] <- list(integer())
  ties <- stack_columns(lapply(seq_len(periods), function(period) {
    ties <- snapshots[[period]]$ties
    ties$from <- positions[[period]][ties$from]
    ties$to <- positions[[period]][members[[period]]$columns[ties$to]]
    ties$period[] <- period
    if (!is.null(spec$structural_zero)) {
      ties$impossible <- ties$impossible %||% logical(length(ties$from))
    }
    ties
  }))
  if (kind == "directed" && isFALSE(spec$directed)) {
    report_asymmetry(ties, spec)
  }
  isolated <- identical(spec$unlisted, "isolated")
  observed <- which(!unobserved[order])
  everyone <- replace(positions, observed, list(seq_len(size)))
  source <- list(
    form = "snapshots",
    graphs = !is.na(snapshots[[1L]]$kind),
    written_times = spec$time %||% names,
    # The observed periods that do not list a node, by their positions among the observed ones.
    unlisted = snapshot_absences(positions[observed], size),
    waves = length(observed),
    listings = sum(lengths(positions)),
    ties = ties
  )
  new_draft(
    modes,
    kind,
    ties,
    grid,
    snapshot_absences(if (isolated) everyone else positions, size),
    snapshot_data(snapshots, positions, size),
    positional,
    listed = !isolated,
    source = source
  )
}

report_snapshot_values <- function(snapshots, spec) {
  values <- unlist(lapply(snapshots, `[[`, "values"))
  report_codes(tie_codes(values), "a tie's value", spec, is.na(snapshots[[1L]]$kind))
  unused <- unlist(lapply(snapshots, function(one) lapply(one$unused, column_sample)), FALSE)
  hints <- if (length(unused) > 0L) {
    unused <- lapply(split(unused, names(unused)), unlist, use.names = FALSE)
    unused_hints(unused, list(), replace(spec, c("directed", "terminus"), FALSE))
  }
  if (length(hints) > 0L) {
    note("The graphs' edge attributes are not used.", remedy = hints)
  }
}

# The edges of a graph with no weights are counted, which is probably a mistake if others have them.
report_unweighted_graphs <- function(snapshots) {
  linked <- vapply(snapshots, function(one) !all(is.na(one$ties$value)), NA)
  weighted <- vapply(snapshots, function(one) length(one$values) > 0L, NA)
  if (any(weighted) && any(linked & !weighted)) {
    caution(
      "Period %d has weights, but period %d has none, so each of its edges counts as 1.",
      which(weighted)[1L],
      which(linked & !weighted)[1L],
      remedy = "Give every graph the edge attribute that holds the weights."
    )
  }
}

snapshot_absences <- function(positions, size) {
  if (all(lengths(positions) == size)) {
    return(no_absences())
  }
  period <- rep(seq_along(positions), lengths(positions))
  present <- list(node = unlist(positions), first = period, last = period)
  invert_spans(present, size, length(positions))
}

snapshot_data <- function(snapshots, positions, size) {
  names <- as.character(unique(unlist(lapply(snapshots, function(one) names(one$data)))))
  lapply(rlang::set_names(names), function(name) {
    read <- function(k) list(node = positions[[k]], values = snapshots[[k]]$data[[name]])
    gather_attribute(read, size, length(snapshots), name)
  })
}

report_asymmetry <- function(ties, spec) {
  if (!identical(unique_ties(ties), unique_ties(reverse_ties(ties)))) {
    note(
      "Not every period is symmetric; a link in either direction makes an undirected link.",
      remedy = if (isTRUE(spec$valued)) {
        "It gets the larger of the two weights. For their sum, add each matrix to its transpose."
      }
    )
  }
}

# The order of the periods. Those that the user gave a `time` stay where they are.
snapshot_order <- function(names, periods, spec) {
  if (is.character(spec$time) && length(spec$time) == periods) {
    names <- spec$time
  }
  if (is.null(names)) {
    return(seq_len(periods))
  }
  numbers <- function() {
    time <- if (is.null(spec$time)) period_times(names, spec) else names
    if (is.character(time)) name_numbers(names) else list(as.double(time))
  }
  remedy <- "Covariates with no period names must follow it. To keep the order given, set `time`."
  period_order(names, remedy, numbers(), move = is.null(spec$time))
}

# The periods' times: the user's `time`, else their names, else their positions.
snapshot_times <- function(names, periods, spec) {
  time <- spec$time %||% names %||% seq_len(periods)
  remedy <- "Give `time` one increasing number or date, or one distinct name, for each period."
  if (length(time) != periods || !is.atomic(time) && !is_dated(time)) {
    fail(
      "There are %s, but `time` is %s.",
      count_of(periods, "period"),
      show_value(time),
      remedy = remedy
    )
  }
  written <- if (is.factor(time)) as.character(time) else time
  time <- period_times(written, spec)
  bad <- if (is.character(time)) {
    is_unnamed(time) | duplicated(time)
  } else {
    !is.finite(time) | c(FALSE, diff(as.double(time)) <= 0)
  }
  if (any(bad)) {
    first <- which(bad)[1L]
    fail(
      "The time of period %d is %s, which is missing, repeated or out of order.",
      first,
      show_value(time[first]),
      remedy = c(
        century_remedy(if (!anyNA(time)) likely_first_year(time, written, spec$date_format)),
        "Put the periods in order.",
        remedy
      )
    )
  }
  plain_time(time)
}

# Read names as numbers or dates if all of them are.
period_times <- function(time, spec) {
  if (anyNA(time)) {
    return(time)
  }
  if (is.character(time) && is.null(spec$date_format)) {
    if (!all(validEnc(time)) || anyNA(text_numbers(time)) && !all(looks_dated(time))) {
      return(time)
    }
  }
  place <- function(k) paste("period", k)
  time <- read_times(time, spec$date_format, spec$tz, place, spec$first_year)
  if (is.factor(time)) as.character(time) else time
}

# What the rows and columns of snapshots stand for: one set of nodes or two, and which.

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

# Whether matrices have two modes, where their shapes and names leave no doubt.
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

# Whether a square matrix's rows and columns are plainly the same nodes.
names_agree <- function(snapshot) {
  is.null(snapshot$rows) ||
    is.null(snapshot$columns) ||
    setequal(snapshot$rows, snapshot$columns) ||
    has_mangled_columns(snapshot)
}

# Whether the column names are those that `read.table()` makes up or repairs.
has_mangled_columns <- function(snapshot) {
  identical(snapshot$columns, paste0("V", seq_len(snapshot$size[2L]))) ||
    identical(snapshot$columns, make.names(snapshot$rows))
}

# Refuse periods that cannot be matched, and say whether nodes are matched by position.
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

# A period's node names by mode (`modes`), and where its `columns` stand among them.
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

# Whether the columns of a square one-mode matrix follow its rows whatever they are called.
positional_modes <- function(snapshot) {
  shared <- snapshot$columns %in% snapshot$rows
  !any(shared) || !all(shared) && has_mangled_columns(snapshot)
}
