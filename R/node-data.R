# Node attributes: a vector by node, or a nodes by periods matrix where they change.

#' @param values (vector or matrix) An attribute.
#' @param index (integer) The nodes to take; `NA` gives a missing value.
#' @noRd
take_nodes <- function(values, index) {
  if (is.matrix(values)) unname(unclass(values)[index, , drop = FALSE]) else unname(values[index])
}

#' An attribute in one period
#' @inheritParams take_nodes
#' @param period (count) The period's position.
#' @noRd
values_at <- function(values, period) {
  if (is.matrix(values)) values[, period] else values
}

#' Join the attributes of the modes. One that a mode lacks is `NA` there.
#' @param parts (list) The named attributes of each mode.
#' @param sizes (integer) The size of each mode.
#' @noRd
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

#' One attribute from its values period by period: a vector unless some node's value changes, or
#' becomes known after the node has appeared without it
#' @param read (function) Gives a period's `node` positions and their `values`, which may be `NULL`.
#' @param nodes,periods (count) The size of the network.
#' @param name (string) The attribute's name.
#' @noRd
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

#' @inheritParams gather_attribute
#' @noRd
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

#' @inheritParams gather_attribute
#' @noRd
check_attribute_memory <- function(nodes, periods, name) {
  check_memory(
    8 * nodes * periods,
    sprintf("The changing node attribute %s", show_value(name)),
    "Remove the attribute from the data."
  )
}

#' Values that a matrix can hold: factors and dates become text
#' @inheritParams take_nodes
#' @noRd
plain_values <- function(values) {
  if (is.factor(values) || is_dated(values)) as.character(values) else unclass(values)
}
