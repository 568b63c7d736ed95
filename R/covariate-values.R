# A covariate's values as they were known in one period.

#' A node covariate's values so far, newest first, in the order of the network's nodes
#' @param covariate (list) From `resolve_covariate()`.
#' @inheritParams resolve_covariate
#' @param period (count) The last period known.
#' @noRd
node_history <- function(covariate, network, period) {
  if (is.null(covariate$attribute)) {
    order <- match(seq_along(network$nodes), match_modes(covariate$nodes, node_modes(network)))
    return(lapply(rev(covariate$values[seq_len(covariate_period(covariate, period))]), `[`, order))
  }
  if (!covariate$attribute %in% names(network$node_data)) {
    fail(
      "The term %s names a node attribute that the network lacks.",
      show_value(covariate$label),
      remedy = sprintf(
        "Its attributes are: %s.",
        if (length(network$node_data)) show_value(names(network$node_data), 20L) else "none"
      )
    )
  }
  values <- network$node_data[[covariate$attribute]]
  if (is.matrix(values)) lapply(period:1L, values_at, values = values) else list(values)
}

#' @inheritParams node_history
#' @noRd
covariate_period <- function(covariate, period) {
  if (length(covariate$values) > 1L && length(covariate$values) < period) {
    fail(
      "The term %s ends at period %d, before the network does.",
      show_value(covariate$label),
      length(covariate$values),
      remedy = "Give update() the `terms` again, with values for the new periods."
    )
  }
  min(period, length(covariate$values))
}

#' @inheritParams node_history
#' @noRd
report_unknown_values <- function(covariate, network) {
  periods <- length(network$time)
  history <- node_history(covariate, network, periods)
  known <- unlist(history)
  if (
    covariate$kind != "nodematch" &&
      !(is.numeric(known) || is.logical(known)) ||
      any(is.infinite(known))
  ) {
    fail(
      "The term %s needs finite numbers, not %s.",
      show_value(covariate$label),
      show_value(history[[1L]]),
      remedy = "Use nodematch() for categories."
    )
  }
  unknown <- vapply(
    seq_along(history),
    function(back) {
      length(setdiff(
        which(is.na(history[[back]])),
        if (length(history) > 1L) absent_at(network, periods + 1L - back)
      ))
    },
    0L
  )
  if (sum(unknown) > 0L) {
    note(
      "The term %s has %s, filled in as ?network_terms describes.",
      show_value(covariate$label),
      count_of(sum(unknown), "unknown value")
    )
  }
}

#' A covariate as the core reads it
#' @inheritParams node_history
#' @noRd
covariate_at <- function(covariate, network, period) {
  if (covariate$kind == "edgecov") {
    cells <- covariate$values[[covariate_period(covariate, period)]]
    position <- match_modes(covariate$nodes, node_modes(network))
    cells[c("from", "to")] <- list(position[cells$from], position[cells$to])
    return(c(take(cells, order(cells$from, cells$to, na.last = NA, method = "radix")), kind = "edgecov"))
  }
  values <- last_known(node_history(covariate, network, period))
  # NA matches nothing, itself included.
  values <- if (covariate$kind == "nodematch") {
    match(values, values, incomparables = NA)
  } else {
    mean_filled(values)
  }
  list(values = as.double(values), kind = covariate$kind)
}

#' @param history (list) The nodes' values in each period, newest first.
#' @noRd
last_known <- function(history) {
  Reduce(function(newer, older) replace(newer, is.na(newer), older[is.na(newer)]), history)
}

#' @param values (numeric) The nodes' values.
#' @noRd
mean_filled <- function(values) {
  if (anyNA(values)) {
    replace(values, is.na(values), if (all(is.na(values))) 0 else mean(values, na.rm = TRUE))
  } else {
    values
  }
}
