# Node ids are labels, whatever type they come in.

# Ids as text.
node_labels <- function(ids, what) {
  if (!is.atomic(ids)) {
    fail("Node names in %s must be numbers or text, not %s.", what, show_value(ids))
  }
  if (is.double(ids) && !inherits(ids, c("integer64", "Date", "POSIXct"))) {
    inexact <- which(abs(ids) >= 2^53)
    if (length(inexact) > 0L) {
      fail(
        "The id %s in %s is too large to be held exactly as a number.",
        show_value(ids[inexact[1L]]),
        what,
        remedy = "Read the ids as text."
      )
    }
    return(number_labels(as.vector(ids)))
  }
  labels <- utf8_labels(as.character(ids), what)
  # R spells 100000 as "1e+05" in dimnames, factors and files.
  rounded <- grepl("^[1-9]([.][0-9]+)?e[+](0[5-9]|1[0-5])$", labels, perl = TRUE)
  labels[rounded] <- number_labels(as.double(labels[rounded]))
  labels
}

utf8_labels <- function(labels, what) {
  bad <- which(!utf8::utf8_valid(labels))
  if (length(bad) > 0L) {
    fail(
      "The node name %s in %s is not valid text.",
      show_value(labels[bad[1L]]),
      what,
      remedy = "Read the data again with the right encoding, or convert the names with iconv()."
    )
  }
  # An accent may be stored within its letter or after it; both spell one name.
  utf8::utf8_normalize(labels)
}

# Labels that name each node once.
# `remedy`: what else to do if one is repeated.
distinct_labels <- function(ids, what, remedy = NULL) {
  labels <- complete_labels(ids, what)
  repeated <- anyDuplicated(labels)
  if (repeated > 0L) {
    fail(
      "The node name %s is repeated in %s, at positions %d and %d.",
      show_value(labels[repeated]),
      what,
      match(labels[repeated], labels),
      repeated,
      remedy = c("Give each node its own name.", remedy)
    )
  }
  labels
}

# Labels of which none is missing.
complete_labels <- function(ids, what) {
  unnamed <- if (is.atomic(ids)) which(is_unnamed(ids))
  if (length(unnamed) > 0L) {
    fail("Node %d in %s has no name.", unnamed[1L], what, remedy = "Give every node a name.")
  }
  node_labels(ids, what)
}

is_unnamed <- function(ids) {
  if (is.character(ids) || is.factor(ids)) as.character(ids) %in% c(NA, "") else is.na(ids)
}

# Sort labels as numbers if all are numbers, else by code point, which no locale changes.
sort_labels <- function(labels) {
  numbers <- text_numbers(labels)
  if (anyNA(numbers)) {
    numbers <- integer(length(labels))
  }
  labels[order(numbers, labels, method = "radix")]
}

# Where the nodes of `modes` stand among those of `target`.
match_modes <- function(modes, target) {
  offsets <- c(0L, length(target[[1L]]))
  unlist(lapply(seq_along(modes), function(k) match(modes[[k]], target[[k]]) + offsets[k]))
}

# Node attributes: a vector by node, or a nodes by periods matrix where they change.

# `index`: the nodes to take; `NA` gives a missing value.
take_nodes <- function(values, index) {
  if (is.matrix(values)) unname(unclass(values)[index, , drop = FALSE]) else unname(values[index])
}

# An attribute in one period.
values_at <- function(values, period) {
  if (is.matrix(values)) values[, period] else values
}

# Join the attributes of the modes. One that a mode lacks is `NA` there.
stack_node_data <- function(parts, sizes) {
  if (length(parts) == 1L) {
    return(parts[[1L]])
  }
  lapply(rlang::set_names(as.character(unique(unlist(lapply(parts, names))))), function(name) {
    values <- lapply(parts, `[[`, name)
    lacking <- vapply(values, is.null, NA)
    values[lacking] <- lapply(sizes[lacking], function(size) {
      take_nodes(values[!lacking][[1L]], rep(NA_integer_, size))
    })
    if (identical(class(values[[1L]]), class(values[[2L]])) && !is.matrix(values[[1L]])) {
      return(do.call(c, values))
    }
    periods <- max(vapply(values, NCOL, 0L))
    drop(do.call(rbind, Map(matrix, lapply(values, plain_values), sizes, periods)))
  })
}

# One attribute from its values period by period: a vector unless some node's value changes, or
# becomes known after the node has appeared without it.
# `read`: gives a period's `node` positions and their `values`, which may be `NULL`.
gather_attribute <- function(read, nodes, periods, name) {
  fixed <- NULL
  appeared <- logical(nodes)
  for (period in seq_len(periods)) {
    part <- read(period)
    fixed <- fixed %||% part$values[rep(NA_integer_, nodes)]
    known <- which(!is.na(part$values))
    late <- any(appeared[part$node[known]] & is.na(fixed[part$node[known]]))
    appeared[part$node] <- TRUE
    if (length(known) == 0L) {
      next
    }
    if (!identical(attributes(fixed), attributes(part$values))) {
      fixed <- plain_values(fixed)
      part$values <- plain_values(part$values)
    }
    if (late || any(fixed[part$node[known]] != part$values[known], na.rm = TRUE)) {
      return(attribute_matrix(read, nodes, periods, name))
    }
    fixed[part$node[known]] <- part$values[known]
  }
  fixed
}

attribute_matrix <- function(read, nodes, periods, name) {
  check_attribute_memory(nodes, periods, name)
  values <- matrix(NA, nodes, periods)
  for (period in seq_len(periods)) {
    part <- read(period)
    if (!is.null(part$values)) {
      values[part$node, period] <- plain_values(part$values)
    }
  }
  values
}

check_attribute_memory <- function(nodes, periods, name) {
  check_memory(
    8 * nodes * periods,
    sprintf("The changing node attribute %s", show_value(name)),
    "Remove the attribute from the data."
  )
}

# Values that a matrix can hold: factors and dates become text.
plain_values <- function(values) {
  if (is.factor(values) || is_dated(values)) as.character(values) else unclass(values)
}

# The last periods in which any node was present, newest first.
latest_waves <- function(network, count) {
  sizes <- lengths(node_modes(network))
  waves <- which(rowSums(present_counts(network$absent, sizes, length(network$time))) > 0L)
  rev(utils::tail(waves, count))
}

# The nodes that have left, and that every forecast takes to stay away: those absent from the last
# wave. Counting them in would overstate a network whose members turn over.
departed_nodes <- function(network) {
  absent_at(network, c(latest_waves(network, 1L), length(network$time))[1L])
}
