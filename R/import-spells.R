# `networkDynamic` objects, whose edges, vertices and attributes have spells of activity.

draft_from_spells <- function(x, graph, spec) {
  own <- c("time", spell_roles, "change", "inclusive")
  given <- own[!vapply(spec[own], is.null, NA)]
  if (length(given) > 0L) {
    fail("A networkDynamic object has its own times.", remedy = sprintf("Leave `%s` out.", given))
  }
  spec$inclusive <- FALSE
  found <- edge_attributes(graph, spec)
  watch <- network::get.network.attribute(x, "net.obs.period")
  panel <- identical(watch$mode, "discrete") && is_number(watch$time.increment)
  if (panel && is.null(spec$period)) {
    spec$period <- parse_period(watch$time.increment)
  }
  spells <- stack_spells(lapply(statnet_edges(x), function(edge) edge$atl[["active"]]))
  table <- c(take(graph$edges, spells$owner), spells[c("onset", "terminus")])
  lasting <- !is.null(spec$period) || any(spells$terminus > spells$onset)
  found[c("time", "terminus")] <- list(length(table) - 1L, if (lasting) length(table))
  edge <- function(k) paste("edge", show_count(spells$owner[k]))
  events <- event_columns(table, found, edge, spec)
  observed <- if (length(watch$observations) > 0L) range(unlist(watch$observations))
  draft <- draft_from_events(graph, take(graph$ties, spells$owner), events, spec, observed)
  size <- length(x$val)
  present <- spell_periods(stack_spells(lapply(x$val, `[[`, "active")), draft$grid)
  draft$absent <- stack_columns(list(
    invert_spans(present, size, length(draft$grid$time)),
    unwatched_spans(watch$observations, size, draft$grid)
  ))
  changing <- grep("[.]active$", unique(unlist(lapply(x$val, names))), value = TRUE)
  for (name in changing) {
    values <- spell_attribute(lapply(x$val, `[[`, name), name, draft)
    draft$node_data[[sub("[.]active$", "", name)]] <- values
  }
  draft
}

# Spells as vectors `owner`, `onset` and `terminus`.
# `activity`: two-column matrices of spells. `NULL` means always.
stack_spells <- function(activity) {
  activity[lengths(activity) == 0L] <- list(cbind(-Inf, Inf))
  spells <- do.call(rbind, c(list(matrix(0, 0L, 2L)), activity))
  spells <- list(
    owner = rep(seq_along(activity), lengths(activity) %/% 2L),
    onset = spells[, 1L],
    terminus = spells[, 2L]
  )
  # networkDynamic writes "never" as a spell that begins and ends at the same infinity.
  take(spells, spells$onset < Inf & spells$terminus > -Inf)
}

# Spells as spans of periods.
spell_periods <- function(spells, grid) {
  place <- function(k) paste("the spells of vertex", spells$owner[k])
  onset <- on_clock(spells$onset, grid$clock, place)
  until <- pmax(onset, just_before(on_clock(spells$terminus, grid$clock, place)))
  c(list(node = spells$owner), periods_between(grid, onset, until))
}

# Every node is absent from the periods that fall between stretches of observation.
unwatched_spans <- function(observations, size, grid) {
  if (length(observations) < 2L) {
    return(no_absences())
  }
  periods <- length(grid$time)
  watched <- spell_periods(stack_spells(list(do.call(rbind, observations))), grid)
  gaps <- invert_spans(watched, 1L, periods)
  gaps <- take(gaps, gaps$first > 1L & gaps$last < periods)
  spans <- take(gaps, rep(seq_along(gaps$node), each = size))
  spans$node <- rep(seq_len(size), length(gaps$node))
  spans
}

# A changing vertex attribute, at its latest value in each period.
spell_attribute <- function(histories, name, draft) {
  grid <- draft$grid
  known <- which(lengths(histories) == 2L)
  values <- unlist(lapply(histories[known], `[[`, 1L), recursive = FALSE)
  spells <- stack_spells(lapply(histories[known], `[[`, 2L))
  column <- attribute_columns(lapply(values, function(value) list(value = value)))$value
  if (length(column) != length(spells$owner) || !is.atomic(column)) {
    note("Left out the vertex attribute %s, which is not one value at a time.", show_value(name))
    return(NULL)
  }
  spans <- spell_periods(spells, grid)
  gather_attribute(
    function(period) {
      active <- which(spans$first <= period & period <= spans$last)
      active <- active[!duplicated(spans$node[active], fromLast = TRUE)]
      valued <- known[spans$node[active]]
      node <- union(valued, setdiff(seq_along(histories), absent_at(draft, period)))
      list(node = node, values = column[active][match(node, valued)])
    },
    length(histories),
    length(grid$time),
    name
  )
}
