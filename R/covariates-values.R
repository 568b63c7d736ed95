# The one way in for a covariate's values. They become a list with one element if they are fixed, or
# else one for each period, in the order of the network's nodes. Periods may follow the last.

# `partial`: whether names may leave nodes out, which are then unknown.
node_values <- function(value, label, network, partial = FALSE) {
  value <- as_node_vector_or_matrix(value, label)
  names <- if (is.matrix(value)) rownames(value) else names(value)
  optional <- if (partial) network$nodes
  order <- covariate_order(names, NROW(value), network$nodes, label, optional)
  if (partial && !is.null(names) && sum(!is.na(order)) < length(names)) {
    unknown <- names[setdiff(seq_along(names), order)]
    fail(
      "The term %s names nodes that the network lacks: %s.",
      show_value(label),
      show_value(unknown)
    )
  }
  value <- exact_numbers(value)
  if (!is.matrix(value)) {
    return(list(unname(value[order])))
  }
  rlang::set_names(
    lapply(seq_len(ncol(value)), function(k) unname(value[order, k])),
    colnames(value)
  )
}

as_node_vector_or_matrix <- function(value, label) {
  if (is.data.frame(value) && all(vapply(value, is.numeric, NA))) {
    value <- as.matrix(value)
  }
  if (!is.atomic(value) || is.null(value) || length(dim(value)) > 2L) {
    fail(
      "The term %s needs an attribute's name, a vector or a matrix, not %s.",
      show_value(label),
      show_value(value)
    )
  }
  value
}

# Where each node stands among a covariate's values. Names may leave out the `optional` nodes.
covariate_order <- function(names, count, nodes, label, optional = NULL) {
  if (is.null(names) || identical(names, nodes)) {
    if (count != length(nodes)) {
      fail(
        "The term %s has values for %s, not %s.",
        show_value(label),
        count_of(count, "node"),
        length(nodes)
      )
    }
    return(seq_len(count))
  }
  order <- match(nodes, node_labels(names, label))
  wrong <- is.na(order) & !nodes %in% optional | duplicated(order, incomparables = NA)
  if (any(wrong) || anyDuplicated(names)) {
    fail(
      "The names in the term %s must hold each node once; see %s.",
      show_value(label),
      show_value(c(nodes[wrong], names[duplicated(names)]))
    )
  }
  order
}

# Of some `values` by period, those of the network's periods and of any that follow without a gap.
by_period <- function(values, label, network) {
  what <- paste("The term", show_value(label))
  periods <- length(network$time)
  if (length(values) > periods && !has_period_names(values)) {
    note(
      "%s has %s more than the network, taken as its future values.",
      what,
      count_of(length(values) - periods, "period"),
      remedy = "If its first period is not the network's, name its periods by their times."
    )
    return(unname(values))
  }
  places <- match_periods(names(values), length(values), network$time, what)
  later <- if (length(values) > periods) later_places(names(values), network)[-1L]
  unname(values[c(places, later[cumsum(is.na(later)) == 0L])])
}

has_period_names <- function(values) {
  !all(is_blank(names(values))) && !identical(names(values), paste0("V", seq_along(values)))
}

# Where the network's last period and those after it stand among the `names` of some periods.
later_places <- function(names, network) {
  periods <- length(network$time)
  later <- future_periods(network, length(names))$time
  if (is.character(later)) {
    last <- match(time_labels(network$time)[periods], names)
    return(match(last + seq(0L, length(names)), seq_along(names)))
  }
  keys <- period_keys(names, c(network$time, later))
  match(keys$own, keys$given)[periods + seq(0L, length(names))]
}

# A list of matrices, as the user gave them.
pair_matrices <- function(value, label, attribute = NULL) {
  if (inherits(value, "dynamic_network")) {
    return(lapply(
      rlang::set_names(seq_along(value$time), time_labels(value$time)),
      tie_matrix,
      value
    ))
  }
  if (length(dim(value)) == 3L) {
    value <- asplit(exact_numbers(value), 3L)
  } else if (!rlang::is_bare_list(value) && !inherits(value, "network.list")) {
    value <- list(value)
  }
  lapply(unclass(value), function(matrix) {
    if (inherits(matrix, c("network", "dist", "data.frame"))) {
      matrix <- as.matrix(matrix, attrname = attribute)
    }
    is_plain <- is.matrix(matrix) && (is.numeric(matrix) || is.logical(matrix))
    if (!is_plain && !inherits(matrix, "Matrix")) {
      fail("The term %s needs numeric matrices, not %s.", show_value(label), show_value(matrix))
    }
    if (is_plain) unclass(exact_numbers(matrix)) else matrix
  })
}

# One period of a network, with any weights, `NA` for its unknown ties, and who is "absent".
tie_matrix <- function(period, network) {
  own <- slice_periods(network, period, period)
  ties <- stack_columns(list(own$links, own$missing))
  ties$weight <- c(own[["weights"]] %||% rep(1, length(own$links$from)), NA * own$missing$from)
  ties <- if (network$kind == "undirected") both_ways(ties) else ties
  ties <- take(ties, !duplicated(pair_keys(ties)))
  sides <- list_sides(network)[1:2]
  matrix <- Matrix::sparseMatrix(
    ties$from,
    ties$to - network$first_mode,
    x = ties$weight,
    dims = lengths(sides),
    dimnames = sides
  )
  structure(matrix, absent = network$nodes[absent_at(network, period)])
}

# For each of the `matrices`: the sparse cells `from`, `to` and `values`, and the nodes of which it
# says nothing, as `unknown`. A matrix may leave out the nodes that are absent in its period.
# `periods`: the period of each.
pair_values <- function(matrices, label, network, periods = seq_along(matrices)) {
  last <- length(network$time)
  values <- Map(matrices, pmin(periods, last), f = function(matrix, period) {
    optional <- if (length(matrices) > 1L) network$nodes[absent_at(network, period)]
    pair_cells(matrix, label, network, optional)
  })
  if (any(vapply(values, function(cells) any(is.infinite(cells$values)), NA))) {
    fail(
      "The term %s has infinite values.",
      show_value(label),
      remedy = "Replace them with numbers."
    )
  }
  values
}

pair_cells <- function(matrix, label, network, optional) {
  sides <- list_sides(network)[1:2]
  names <- dimnames(matrix) %||% list(NULL, NULL)
  # The rows and the columns of a square matrix are the same nodes, whichever side names them.
  if (network$kind != "two-mode" && nrow(matrix) == ncol(matrix)) {
    names <- list(names[[1L]] %||% names[[2L]], names[[2L]] %||% names[[1L]])
  }
  order <- Map(covariate_order, names, dim(matrix), sides, label, list(optional))
  unknown <- c(which(is.na(order[[1L]])), which(is.na(order[[2L]])) + network$first_mode)
  unknown <- union(unknown, which(network$nodes %in% attr(matrix, "absent")))
  cells <- Matrix::mat2triplet(methods::as(
    Matrix::Matrix(matrix * 1, sparse = TRUE),
    "generalMatrix"
  ))
  from <- match(cells$i, order[[1L]])
  cells <- list(
    from = from,
    to = match(cells$j, order[[2L]]) + network$first_mode,
    values = cells$x
  )
  c(sort_by_ends(take(cells, which(cells$from != cells$to))), list(unknown = unknown))
}

# An undirected network's covariate must be symmetric, or else fill one triangle.
symmetric_values <- function(values, label) {
  halves <- function(cells) {
    upper <- cells$from < cells$to
    cells <- lower_first(cells[c("from", "to", "values")])
    list(take(cells, upper), sort_by_ends(take(cells, !upper)))
  }
  lapply(values, function(cells) {
    both <- halves(cells)
    filled <- vapply(both, function(half) !all(is.na(half$values)), NA)
    if (all(filled) && !isTRUE(all.equal(both[[1L]], both[[2L]]))) {
      fail(
        "The term %s must be symmetric, as the network is undirected.",
        show_value(label),
        remedy = "Choose how to join the two directions, as in (m + t(m)) / 2."
      )
    }
    half <- both[[if (any(filled)) which.max(filled) else 1L]]
    c(sort_by_ends(both_ways(half)), cells["unknown"])
  })
}

# Values by period, in which an unknown one is the last that was known, or else the next.
carried_values <- function(values) {
  if (length(values) < 2L || !anyNA(values, recursive = TRUE)) {
    return(values)
  }
  carry <- function(other, own) (if (is.list(own)) fill_pairs else fill_nodes)(own, other)
  for (k in seq_along(values)[-1L]) {
    values[[k]] <- carry(values[[k - 1L]], values[[k]])
  }
  for (k in rev(seq_along(values))[-1L]) {
    values[[k]] <- carry(values[[k + 1L]], values[[k]])
  }
  values
}

# One period's `own` values, with its unknown ones taken from an `other` period's.
fill_nodes <- function(own, other) {
  if (is.factor(own) && !identical(levels(own), levels(other))) {
    own <- as.character(own)
  }
  other <- if (is.factor(own)) other else as.vector(other)
  if (anyNA(own)) replace(own, is.na(own), other[is.na(own)]) else own
}

fill_pairs <- function(own, other) {
  gaps <- take(own[c("from", "to")], is.na(own$values))
  place <- match(pair_keys(gaps), pair_keys(other))
  usual <- ifelse(gaps$from %in% other$unknown | gaps$to %in% other$unknown, NA, other$usual %||% 0)
  own$values[is.na(own$values)] <- ifelse(is.na(place), usual, other$values[place])
  own
}
