# The sparse `dynamic_network` class: its fields and its constructor.
#
# A valued network has one more field, `weights`: a double for each link, in the order of `links`.
# A weight is positive and finite, or `NA` where the link is known to exist but its weight is not
# known. A pair with weight zero has no link, and an unknown tie (in `missing`) has no weight.
# `links` has the same three columns in every network, so code that needs only the links can ignore
# the weights. Code that drops, reorders or replaces links must keep the two fields in step, by
# reading them with `weighted_links()` and writing them with `set_links()`.
#
# Two fields are optional. A valued network that was read with a positive `threshold` keeps it, as
# the least weight that a link can have. network-impossible.R describes `impossible`.

# The version of the saved format. A binary network has no `weights` field and keeps version 1, so
# that releases which know nothing of weights can still open it.
network_formats <- c(binary = 1L, valued = 2L)
network_kinds <- c("directed", "undirected", "two-mode")

# Assemble a `dynamic_network` from parts that are already clean.
# `nodes` (character): node names. A two-mode network lists its first mode first.
# `time` (numeric, Date, POSIXct or character): the start or the name of each period.
# `links` (list): integer vectors `from`, `to` and `period`, sorted by period, then `from`, then
#   `to`, with no repeat and no loop. Unless the network is directed, `from < to`. A fourth
#   vector, `weight`, makes the network valued.
# `kind` (string): "directed", "undirected" or "two-mode".
# `first_mode` (integer): the size of the first mode; 0 unless the network is two-mode.
# `missing` (list): unknown ties, laid out like `links`. None is also a link.
# `absent` (list): integer vectors `node`, `first` and `last`: the longest spans of periods in which
#   a node is absent, sorted by node, then period. No link or unknown tie falls in one.
# `node_data` (named list): node attributes: a vector with one value per node, or a nodes by periods
#   matrix where they vary in time.
# `synthetic` (flag): whether the data are simulated.
# `step` (list or `NULL`): the length of a period: a `count` of one `unit`, which is "number",
#   "second", "day" or "month". `NULL` where periods are named or unevenly spaced.
new_dynamic_network <- function(
  nodes,
  time,
  links,
  kind = "directed",
  first_mode = 0L,
  missing = no_ties(),
  absent = no_absences(),
  node_data = list(),
  synthetic = FALSE,
  step = infer_step(time)
) {
  network <- structure(
    list(
      format = network_formats[["binary"]],
      nodes = nodes,
      time = plain_time(time),
      kind = kind,
      first_mode = first_mode,
      links = links,
      missing = missing,
      absent = absent,
      node_data = node_data,
      synthetic = synthetic,
      step = step
    ),
    class = "dynamic_network"
  )
  set_links(set_reading(network, NULL), links)
}

# Attach the record of how a network was read (see `new_reading()`), or `NULL`.
# Every form of the same data must give identical networks, and identical fits, although each form
# is read differently. So the record is kept where R keeps the origin of a function: in the "srcref"
# of an empty one, which `saveRDS()` saves and `identical()` ignores. The record itself is plain
# data, and nothing that is computed from a network may depend on it.
set_reading <- function(network, reading) {
  attr(network, "reading") <- structure(as.function(list(NULL), baseenv()), srcref = reading)
  network
}

is_valued <- function(network) {
  !is.null(network[["weights"]])
}

# The links as parallel vectors `from`, `to`, `period` and, if the network is valued, `weight`.
weighted_links <- function(network) {
  links <- network$links
  links$weight <- network[["weights"]]
  links
}

# The network with other links, which must be sorted. It is valued if they have a `weight`.
set_links <- function(network, links) {
  network$links <- links[c("from", "to", "period")]
  network$weights <- links[["weight"]]
  network$threshold <- if (is_valued(network)) network[["threshold"]]
  network$format <- format_of(network)
  network
}

# The network with `move` applied to each of its lists of ties.
move_ties <- function(network, move) {
  fields <- intersect(c("missing", "impossible"), names(network))
  network[fields] <- lapply(unclass(network)[fields], move)
  set_links(network, move(weighted_links(network)))
}

without_weights <- function(network) {
  set_links(network, network$links)
}

format_of <- function(network) {
  network_formats[[if (is_valued(network)) "valued" else "binary"]]
}

# Store equal times in one way, so that equal networks are identical.
plain_time <- function(time) {
  if (inherits(time, "Date")) {
    .Date(as.double(time))
  } else if (inherits(time, "POSIXct")) {
    .POSIXct(as.double(time), time_zone(time))
  } else if (is.numeric(time) && isTRUE(all(time == round(time) & abs(time) < 2^31))) {
    as.integer(time)
  } else {
    as.vector(time)
  }
}

# The node names of each mode: a list of one or two vectors.
node_modes <- function(x) {
  if (x$kind != "two-mode") {
    return(list(x$nodes))
  }
  first <- seq_len(x$first_mode)
  list(x$nodes[first], x$nodes[-first])
}

# Structural validation of a `dynamic_network`, which users can edit and files can corrupt.

# Refuse a network whose fields are not as `new_dynamic_network()` describes them.
check_network <- function(x) {
  if (!inherits(x, "dynamic_network")) {
    fail(
      "Expected a <dynamic_network>, not %s.",
      show_value(x),
      remedy = "Make one with as_dynamic_network() or read_dynamic_network()."
    )
  }
  require_field(is.list(x) && is_number(x[["format"]]), "format")
  if (x$format > max(network_formats)) {
    fail(
      "This network has format %s, but this version of fusednet reads only formats up to %s.",
      show_value(x$format),
      max(network_formats),
      remedy = "Update fusednet."
    )
  }
  # Each rule may rely on those before it.
  rules <- list(
    format = function(x) x$format %in% network_formats,
    kind = function(x) rlang::is_string(x$kind, network_kinds),
    first_mode = valid_first_mode,
    nodes = valid_nodes,
    time = valid_time,
    step = valid_step,
    synthetic = function(x) rlang::is_bool(x$synthetic),
    absent = valid_absent,
    node_data = valid_node_data,
    links = function(x) valid_ties(x$links, x),
    missing = valid_missing
  )
  for (field in names(rules)) {
    require_field(field %in% names(x), field)
  }
  for (field in names(rules)) {
    require_field(rules[[field]](x), field)
  }
  require_field(x$format == format_of(x) && valid_weights(x), "weights")
  threshold <- x[["threshold"]]
  require_field(is.null(threshold) || is_number(threshold) && threshold > 0, "threshold")
  require_field(valid_impossible(x), "impossible")
  x
}

require_field <- function(valid, field) {
  if (!isTRUE(valid)) {
    fail(
      "This <dynamic_network> was edited or is corrupt: its `%s` field is not valid.",
      field,
      remedy = "Make it again from the data with as_dynamic_network() or read_dynamic_network()."
    )
  }
}

valid_first_mode <- function(x) {
  range <- if (x$kind == "two-mode") c(1L, max(length(x$nodes), 2L) - 1L) else c(0L, 0L)
  length(x$first_mode) == 1L && valid_index(x$first_mode, range[2L], range[1L])
}

valid_nodes <- function(x) {
  rlang::is_bare_character(x$nodes) &&
    length(x$nodes) >= 2L &&
    length(x$nodes) <= max_nodes &&
    !anyNA(x$nodes) &&
    all(vapply(node_modes(x), anyDuplicated, 0L) == 0L)
}

valid_time <- function(x) {
  time <- x$time
  if (!all(length(time) >= 1L, length(time) <= max_periods, is.null(dim(time)))) {
    return(FALSE)
  }
  if (is.character(time)) {
    return(!anyNA(time) && !anyDuplicated(time))
  }
  value <- if (is_dated(time)) unclass(time) else time
  is.numeric(value) && all(is.finite(value)) && !is.unsorted(value, strictly = TRUE)
}

valid_step <- function(x) {
  step <- x$step
  units <- if (is_dated(x$time)) c("second", "day", "month") else "number"
  is.null(step) ||
    is.list(step) &&
      all(
        !is.character(x$time),
        rlang::is_string(step[["unit"]], units),
        is_number(step[["count"]]) && step[["count"]] > 0
      )
}

valid_absent <- function(x) {
  spans <- x$absent
  periods <- length(x$time)
  valid_columns(spans, c(node = length(x$nodes), first = periods, last = periods)) &&
    identical(merge_spans(spans), take(spans, TRUE)) ||
    identical(spans, no_absences())
}

valid_node_data <- function(x) {
  fits <- function(values) {
    shape <- dim(values) %||% c(length(values), length(x$time))
    is.atomic(values) && identical(shape, c(length(x$nodes), length(x$time)))
  }
  is.list(x$node_data) && all(nzchar(rlang::names2(x$node_data)), vapply(x$node_data, fits, NA))
}

valid_weights <- function(x) {
  weights <- x[["weights"]]
  is.null(weights) ||
    is.double(weights) &&
      is.null(attributes(weights)) &&
      length(weights) == length(x$links$from) &&
      min(weights, 1, na.rm = TRUE) > 0 &&
      max(weights, 1, na.rm = TRUE) < Inf
}

valid_missing <- function(x) {
  if (!valid_ties(x$missing, x)) {
    return(FALSE)
  }
  if (length(x$missing$from) == 0L) {
    return(TRUE)
  }
  both <- stack_columns(list(x$links, x$missing))
  max(tie_runs(sort_ties(both))) == length(both$from)
}

valid_impossible <- function(x) {
  ties <- x[["impossible"]]
  is.null(ties) ||
    valid_ties(ties, replace(x, "absent", list(no_absences()))) && !any(among_ties(ties, x$links))
}

valid_ties <- function(ties, x) {
  # The core checks the values, in one pass.
  is_plain <- function(column) rlang::is_bare_integer(column) && is.null(dim(column))
  if (
    !is.list(ties) || !identical(names(ties), names(no_ties())) || !all(vapply(ties, is_plain, NA))
  ) {
    return(FALSE)
  }
  network <- core_network(x, ties = FALSE)
  network$links <- ties
  run_core(core_ties_in_order, network = network) &&
    (length(x$absent$node) == 0L || !any(touches_absent(ties, x$absent)))
}

# `limits`: the name and the largest value of each.
valid_columns <- function(columns, limits) {
  is.list(columns) &&
    identical(names(columns), names(limits)) &&
    all(lengths(columns) == length(columns[[1L]]), mapply(valid_index, columns, limits))
}

valid_index <- function(index, most, least = 1L) {
  rlang::is_bare_integer(index) &&
    is.null(dim(index)) &&
    !anyNA(index) &&
    min(index, least) >= least &&
    max(index, most) <= most
}

# A network as the core reads it.
# `ties`: whether the ties are needed, or only who is present when.
core_network <- function(network, ties = TRUE) {
  list(
    nodes = length(network$nodes),
    periods = length(network$time),
    kind = network$kind,
    first_mode = network$first_mode,
    absent = network$absent,
    links = if (ties) network$links else no_ties(),
    missing = if (ties) network$missing else no_ties()
  )
}

# The senders, the receivers and the times.
# `x`: the network, of which only these fields are checked.
list_sides <- function(x) {
  require_field(is.list(x) && rlang::is_string(x[["kind"]], network_kinds), "kind")
  require_field(valid_first_mode(x), "first_mode")
  c(rep_len(node_modes(x), 2L), list(x$time))
}
