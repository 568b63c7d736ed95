# Joining later periods onto a network.

# `x` followed by `new`, with nodes matched by name. New nodes go at the end of their mode. A node
# is absent from the periods of a network that does not list it.
append_periods <- function(x, new) {
  if (x$kind != new$kind) {
    fail(
      "The new periods are %s, but the network is %s.",
      new$kind,
      x$kind,
      remedy = "Convert them with the same `directed` and `two_mode` as the network."
    )
  }
  check_same_values(x, new)
  before <- length(x$time)
  check_size(periods = before + length(new$time))
  step <- x$step %||% if (before == 1L && !is_positions(new$time)) new$step
  time <- plain_time(joined_times(x, new, step))
  modes <- Map(union, node_modes(x), node_modes(new))
  size <- sum(lengths(modes))
  check_size(nodes = size)
  new <- if (is_valued(x)) new else without_weights(new)
  parts <- list(moved_network(x, modes, 0L), moved_network(new, modes, before))
  join <- function(field) stack_columns(lapply(parts, `[[`, field))
  joined <- new_dynamic_network(
    unlist(modes),
    time,
    join("links"),
    x$kind,
    if (x$kind == "two-mode") length(modes[[1L]]) else 0L,
    join("missing"),
    merge_spans(join("absent")),
    joined_node_data(parts, size),
    x$synthetic || new$synthetic,
    step %||% infer_step(time)
  )
  joined <- set_threshold(joined, joined_threshold(x, new))
  joined <- join_impossible(joined, x, new, join("impossible"))
  set_reading(joined, joined_reading(x, new, joined))
}

check_same_values <- function(x, new) {
  if (is_valued(x) && !is_valued(new)) {
    fail(
      "The network has weights, but the new periods have none.",
      remedy = "Convert the new periods with `valued = TRUE`."
    )
  }
  if (is_valued(new) && !is_valued(x)) {
    note(
      "The weights of the new periods are not used, because the network has none.",
      remedy = "To use weights, convert all the periods with `valued = TRUE` and fit again."
    )
  }
}

# The position in `network` of each new period, or `NA`.
place_by_time <- function(network, new) {
  if (is_dated(network$time) && is_dated(new$time)) {
    clock <- clock_of(network$time)
    times <- on_clock(new$time, clock, function(k) paste("new period", k))
    return(match(times, clock_values(network$time)))
  }
  match(time_labels(new$time), time_labels(network$time))
}

# A network's fields, renumbered for its place in a larger one.
moved_network <- function(x, modes, shift) {
  position <- match_modes(node_modes(x), modes)
  move <- function(ties) {
    ties[c("from", "to")] <- list(position[ties$from], position[ties$to])
    ties$period <- ties$period + shift
    if (!is.unsorted(position)) {
      return(ties)
    }
    sort_ties(if (x$kind == "undirected") lower_first(ties) else ties)
  }
  unlisted <- setdiff(seq_len(sum(lengths(modes))), position)
  absent <- stack_columns(list(
    list(node = position[x$absent$node], first = x$absent$first, last = x$absent$last),
    whole_spans(unlisted, 1L, length(x$time))
  ))
  absent[c("first", "last")] <- list(absent$first + shift, absent$last + shift)
  list(
    links = move(weighted_links(x)),
    missing = move(x$missing),
    impossible = move(x[["impossible"]] %||% no_ties()),
    absent = absent,
    node_data = x$node_data,
    position = position,
    periods = length(x$time)
  )
}

joined_node_data <- function(parts, size) {
  names <- union(names(parts[[1L]]$node_data), names(parts[[2L]]$node_data))
  if (length(names) == 0L) {
    return(list())
  }
  before <- parts[[1L]]$periods
  lapply(rlang::set_names(names), function(name) {
    read <- function(period) {
      part <- parts[[1L + (period > before)]]
      within <- if (period > before) period - before else period
      list(node = part$position, values = values_at(part$node_data[[name]], within))
    }
    gather_attribute(read, size, before + parts[[2L]]$periods, name)
  })
}

joined_times <- function(x, new, step) {
  before <- length(x$time)
  added <- before + seq_along(new$time)
  if (is.character(x$time)) {
    return(joined_names(x$time, time_labels(if (is_positions(new$time)) added else new$time)))
  }
  clock <- clock_of(x$time)
  earlier <- clock_values(x$time)
  expected <- if (!is.null(step)) advance(earlier[1L], added - 1L, step, clock$tz)
  if (is_positions(new$time) && (!is.null(step) || is.numeric(x$time))) {
    return(clock_times(c(earlier, expected %||% (earlier[before] + seq_along(added))), clock))
  }
  if (is.character(new$time) || is_dated(new$time) != is_dated(x$time)) {
    fail(
      "The new periods (%s) and the network's (%s) have different types of time.",
      show_time_range(new$time),
      show_time_range(x$time),
      remedy = "Set `time` in as_dynamic_network() so that they match."
    )
  }
  later <- on_clock(new$time, clock, function(k) paste("new period", k))
  check_follows_on(x, new, c(earlier[before], later), expected, step)
  clock_times(c(earlier, later), clock)
}

joined_names <- function(earlier, later) {
  repeated <- intersect(later, earlier)
  if (length(repeated) > 0L) {
    fail(
      "The new periods overlap the network's: both have %s.",
      show_value(repeated),
      remedy = "Give only the later periods; window() selects them."
    )
  }
  c(earlier, later)
}

# `values`: the network's last time and then the new times, on its clock.
check_follows_on <- function(x, new, values, expected, step) {
  later <- values[-1L]
  due <- if (!is.null(step)) time_labels(clock_times(expected[1L], clock_of(x$time)))
  on_time <- is.null(step) || same_times(later[1L], expected[1L])
  if (later[1L] <= values[1L] || !on_time) {
    early <- later[1L] <= max(values[1L], expected[1L])
    fail(
      "The new periods (%s) %s the network's (%s).",
      show_time_range(new$time),
      if (early) "overlap" else "leave a gap after",
      show_time_range(x$time),
      remedy = if (is.null(step)) {
        "Give only the later periods; window() selects them."
      } else {
        sprintf("The next period begins at %s: set `start` to that.", due)
      }
    )
  }
  if (!is.null(step) && !(same_times(later, expected) && same_length(step, new$step, later))) {
    fail(
      "The new periods are not %s long, as the network's are.",
      show_step(step),
      remedy = "Convert them with the same `period` as the network."
    )
  }
}

# Whether a single new period has the network's length, which its start alone cannot show.
same_length <- function(step, other, later) {
  length(later) > 1L || is.null(other) || isTRUE(all.equal(step, other))
}

# The `count` periods after the last, with no links. The nodes of the last wave are present, and
# keep their last attributes. Periods that have no regular length are named "+1", "+2" and so on.
future_periods <- function(x, count) {
  before <- length(x$time)
  check_size(periods = count)
  time <- paste0("+", seq_len(count))
  step <- x$step %||% if (identical(x$time, 1L)) new_step("number", 1)
  if (!is.null(step)) {
    clock <- clock_of(x$time)
    later <- advance(clock_values(x$time)[1L], before - 1L + seq_len(count), step, clock$tz)
    time <- clock_times(later, clock)
  }
  future <- new_dynamic_network(
    x$nodes,
    time,
    no_ties(),
    x$kind,
    x$first_mode,
    absent = merge_spans(whole_spans(departed_nodes(x), 1L, as.integer(count))),
    node_data = lapply(x$node_data, values_at, before),
    synthetic = TRUE,
    step = step
  )
  impossible <- if (!is.null(x[["impossible"]])) in_periods(impossible_links(x), seq_len(count))
  set_impossible(future, impossible)
}
