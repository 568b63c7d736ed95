# A network's record of how it was read. `set_reading()` says where it is kept.

# `files`: the names of the files.
# `columns`: the columns of each role.
# `notes`: what was said, each from `new_entry()`.
# `size`: the network's `dim()` when it was read.
# `ending`: when in their periods its last events fell, by which later data are checked.
# `zone`: the `name` of the time zone in which its times were read, and whether that was `given`.
new_reading <- function(
  files = character(),
  columns = list(),
  notes = list(),
  size = NULL,
  ending = NULL,
  zone = NULL
) {
  list(files = files, columns = columns, notes = notes, size = size, ending = ending, zone = zone)
}

# `text`: a message, and then its remedies.
# `topic`: "left_out", "doubts" or "notes".
# `nodes`, `time`: the names of the nodes and the period that it concerns, if only some.
new_entry <- function(text, topic, nodes = NULL, time = NULL) {
  list(text = unname(text), topic = topic, nodes = nodes, time = time)
}

# The record, or `NULL`. A simulation copies its model's network, but was not read.
reading_of <- function(network) {
  if (!isTRUE(network[["synthetic"]])) attr(attr(network, "reading", exact = TRUE), "srcref")
}

# A network from a release that kept no record, made identical to one that is read today.
with_reading <- function(network) {
  if (is.null(attr(network, "reading", exact = TRUE))) set_reading(network, NULL) else network
}

#' @export
all.equal.dynamic_network <- function(target, current, ...) {
  bare <- function(x) if (inherits(x, "dynamic_network")) `attr<-`(x, "reading", NULL) else x
  all.equal.list(bare(target), bare(current), ...)
}

# The `value` of some code, and the `notes` and warnings that it gave.
with_notes_kept <- function(code) {
  notes <- list()
  keep <- function(condition) {
    about <- condition$about
    topic <- about$topic %||% if (inherits(condition, "warning")) "doubts" else "notes"
    notes[[length(notes) + 1L]] <<- new_entry(condition$text, topic, about$nodes, about$time)
  }
  value <- withCallingHandlers(code, fusednet_message = keep, fusednet_warning = keep)
  list(value = value, notes = notes)
}

# The record of `joined`, which is the network `x` followed by `new`.
joined_reading <- function(x, new, joined) {
  first <- reading_of(x) %||% new_reading()
  second <- reading_of(new) %||% new_reading()
  later <- lapply(second$notes, function(entry) {
    prefix <- sprintf("In the data added for %s: ", show_time_range(new_times(x, joined)))
    replace(entry, "text", list(c(paste0(prefix, entry$text[1L]), entry$text[-1L])))
  })
  new_reading(
    union(first$files, second$files),
    if (length(first$columns) > 0L) first$columns else second$columns,
    c(first$notes, later),
    if (identical(first$size, dim(x))) dim(joined) else first$size,
    if (length(first$ending$earlier$period) > 0L) first$ending else second$ending,
    first$zone %||% second$zone
  )
}

new_times <- function(x, joined) {
  joined$time[-seq_along(x$time)]
}

# The record as `summary()` gives it. A doubt about nodes or a period that have since been cut from
# the network is closed.
reading_summary <- function(network) {
  reading <- reading_of(network) %||% new_reading()
  applies <- function(entry) {
    all(entry$nodes %in% network$nodes) &&
      (is.null(entry$time) || entry$time %in% time_labels(network$time))
  }
  notes <- Filter(applies, reading$notes)
  topics <- rlang::set_names(c("left_out", "doubts", "notes"))
  text <- lapply(topics, function(topic) {
    own <- Filter(function(entry) entry$topic == topic, notes)
    vapply(own, function(entry) paste(entry$text, collapse = " "), "")
  })
  c(reading[c("files", "columns")], text, reading["size"])
}

# `reading`: from `reading_summary()`.
# `size`: the network's `dim()` now.
reading_lines <- function(reading, size) {
  section <- function(title, text) {
    if (length(text) > 0L) {
      c(title, unlist(lapply(paste("*", text), strwrap, getOption("width"), exdent = 2L)))
    }
  }
  columns <- vapply(reading$columns, show_value, "")
  lines <- c(
    if (length(reading$files) > 0L) paste("Read from:", show_value(reading$files)),
    if (length(columns) > 0L) paste("Columns:", toString(paste(names(columns), "=", columns))),
    section("Not in the network:", reading$left_out),
    section("Notes:", reading$notes),
    section("Open doubts:", reading$doubts)
  )
  cut <- if (!is.null(reading$size) && !identical(reading$size, size)) {
    sprintf("This network is part of one that was read as %s.", show_dim(reading$size))
  }
  if (length(lines) > 0L) c("", cut, lines)
}
