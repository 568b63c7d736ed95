# The user's `newdata` joined to a fit's network, with each period counted once.

extend_network <- function(network, newdata, ...) {
  if (rlang::is_formula(newdata)) {
    fail("`newdata` is a formula.", remedy = "To change the terms, use update(fit, terms = ~ ...).")
  }
  options <- list(...)
  form <- input_form(newdata, "newdata", options)
  new <- read_newdata(newdata, form, network, options)
  if (new$kind != network$kind) {
    return(append_periods(network, new))
  }
  repeats <- if (form == "edges" && !is.null(network$step)) {
    repeated_links(network, new, has_spells(newdata, options), has_changes(options))
  } else {
    repeated_periods(network, new, has_times(newdata, form, options))
  }
  check_agreement(repeats, network)
  first <- max(repeats$new, 0L) + 1L
  if (first > length(new$time)) {
    note("`newdata` has no period after the fit's, so none is added.")
    return(network)
  }
  if (first > 1L && any(repeats$linked)) {
    note("Added only the %s after the fit's.", count_of(length(new$time) - first + 1L, "period"))
  }
  new <- slice_periods(new, first, length(new$time))
  if (isTRUE(repeats$by_position)) {
    new$time <- seq_along(new$time)
  }
  append_periods(network, new)
}

read_newdata <- function(newdata, form, network, options) {
  new <- if (form == "dynamic_network") {
    rlang::exec(as_dynamic_network, newdata, !!!options)
  } else if (form == "edges") {
    later_links(newdata, network, options)
  } else {
    rlang::exec(as_dynamic_network, newdata, !!!utils::modifyList(kind_options(network), options))
  }
  if (new$kind == network$kind) {
    new <- with_joint_doubts(new, network, form, options)
  }
  lists_links <- form %in% c("edges", "tables") && !"nodes" %in% names(options)
  if (lists_links) with_known_nodes(new, network) else new
}

kind_options <- function(network) {
  kind <- if (network$kind == "two-mode") {
    list(two_mode = TRUE)
  } else {
    list(directed = network$kind == "directed")
  }
  c(kind, if (is_valued(network)) list(valued = TRUE), threshold = network[["threshold"]])
}

# Links on the network's own grid from its first period, so that old rows can be checked.
later_links <- function(links, network, options) {
  step <- network$step
  # A few new rows may well have no node that both sends and receives.
  defaults <- utils::modifyList(list(two_mode = FALSE), kind_options(network))
  if (!is.null(step)) {
    defaults$period <- if (step$unit == "number") step$count else paste(step$count, step$unit)
    defaults$start <- network$time[1L]
  }
  zone <- reading_of(network)$zone
  defaults$tz <- if (isTRUE(zone$given)) zone$name
  if (NROW(links) == 0L && !is.null(step)) {
    modes <- node_modes(network)
    defaults$nodes <- if (length(modes) == 2L) modes else modes[[1L]]
    defaults$end <- future_time(network, 1L)
    if (NCOL(links) == 0L) {
      links <- data.frame(from = character(), to = character(), time = network$time[0L])
    }
  }
  rlang::exec(as_dynamic_network, links, !!!replace(defaults, names(options), options))
}

# A list of links cannot name the nodes that have none.
with_known_nodes <- function(new, network) {
  modes <- Map(union, node_modes(network), node_modes(new))
  moved <- moved_network(new, modes, 0L)
  unobserved <- setdiff(seq_along(new$time), latest_waves(new, length(new$time)))
  whole <- new_dynamic_network(
    unlist(modes),
    new$time,
    moved$links,
    new$kind,
    if (length(modes) == 2L) length(modes[[1L]]) else 0L,
    moved$missing,
    merge_spans(unobserved_spans(unobserved, sum(lengths(modes)))),
    step = new$step
  )
  set_reading(whole, reading_of(new))
}

has_spells <- function(links, options) {
  found <- if (NCOL(links) > 0L) named_columns(as.list(as.data.frame(links)), options)
  length(unlist(found[spell_roles])) > 0L
}

has_changes <- function(options) {
  !isFALSE(options[["change"]] %||% FALSE)
}

# Whether times of 1, 2, ... may have come from the user, and are not just our default numbering.
has_times <- function(newdata, form, options) {
  names <- if (form == "array") dimnames(newdata)[[3L]] else names(newdata)
  !form %in% c("array", "list", "tables") || !is.null(options[["time"]] %||% names)
}

# Links say nothing of a period in which they have no row. Spells, and a log that is cut inside its
# first period, hold only some of a period's links.
# `changes`: whether rows start and end ties. Such a log must be whole, or lasting ties are lost.
repeated_links <- function(network, new, spells, changes) {
  repeats <- compare_periods(network, new, place_by_time(network, new), links_only = TRUE)
  if (changes && !all(repeats$same)) {
    fail(
      "With `change`, `newdata` must give the fit's own periods as they are, but it does not.",
      remedy = "Give the whole log of changes, from its first row."
    )
  }
  has_rows <- repeats$new %in% c(new$links$period, new$missing$period)
  partial <- spells | cumsum(has_rows) == 1L & repeats$old > 1L
  repeats$same <- !has_rows | repeats$same | partial & !repeats$adds
  repeats$linked <- has_rows
  repeats
}

repeated_periods <- function(network, new, timed) {
  by_time <- compare_periods(network, new, place_by_time(network, new))
  periods <- length(network$time)
  runs_on <- all(timed, periods %in% by_time$old, !length(new$time) %in% by_time$new)
  if (runs_on || !is_positions(new$time)) {
    return(by_time)
  }
  if (timed || length(new$time) >= periods) {
    by_position <- compare_periods(network, new, match(new$time, seq_len(periods)))
    mostly_same <- function(repeats) isTRUE(mean(repeats$same[repeats$linked]) >= 0.5)
    repeats <- Find(mostly_same, list(by_time, c(by_position, by_position = TRUE)))
    if (!is.null(repeats)) {
      return(repeats)
    }
  }
  if (all(timed, length(by_time$old) > 0L)) {
    note(
      "The new periods are numbered from 1 and differ from the fit's, so are taken to follow them.",
      remedy = "To correct earlier periods, fit again with fit_fused_network()."
    )
  }
  compare_periods(network, new, NA)
}

# For each period that both have: its `old` and `new` position, whether it is the `same`, whether
# the new one `adds` a link or weight, and whether either is `linked`.
compare_periods <- function(network, new, place, links_only = FALSE) {
  shared <- list(old = place[!is.na(place)], new = which(!is.na(place)))
  modes <- Map(union, node_modes(network), node_modes(new))
  parts <- if (length(shared$old) > 0L) lapply(list(network, new), moved_network, modes, 0L)
  compare <- function(old, later) {
    keys <- function(field) {
      Map(parts, c(old, later), f = function(part, period) {
        pair_keys(take(part[[field]], period_rows(part[[field]]$period, period)))
      })
    }
    links <- keys("links")
    unknown <- keys("missing")
    weights <- Map(parts, c(old, later), f = function(part, period) {
      part$links$weight[period_rows(part$links$period, period)]
    })
    change <- weight_change(weights[[1L]][match(links[[2L]], links[[1L]])], weights[[2L]])
    c(
      same = identical(links[[1L]], links[[2L]]) && all(change == 0) &&
        (links_only || identical(unknown[[1L]], unknown[[2L]])) &&
        (links_only || same_nodes(parts[[1L]], parts[[2L]], old, later)),
      adds = !all(links[[2L]] %in% links[[1L]], change <= 0),
      linked = sum(lengths(links)) > 0L
    )
  }
  found <- vapply(
    seq_along(shared$old),
    function(k) compare(shared$old[k], shared$new[k]),
    c(same = NA, adds = NA, linked = NA)
  )
  c(shared, as.list(as.data.frame(t(found))))
}

# The sign of the change in each weight, ignoring rounding. A weight that is known on one side only
# counts as an increase. The result is empty unless both sides have weights.
weight_change <- function(old, new) {
  if (is.null(old) || is.null(new)) {
    return(double())
  }
  change <- sign(new - old) * (abs(new - old) > 1e-10 * old)
  ifelse(is.na(change), is.na(old) != is.na(new), change)
}

# Whether the fit's nodes have the same presence and attributes in a period. One that had yet to
# join the fit may be present without links in the new data, as an edge list makes it.
same_nodes <- function(old, new, old_period, new_period) {
  waiting <- old$absent$node[old$absent$first == 1L & old$absent$last >= old_period]
  known <- setdiff(intersect(old$position, new$position), waiting)
  value <- function(part, name, period) {
    plain_values(values_at(part$node_data[[name]], period))[match(known, part$position)]
  }
  differs <- function(name) {
    any(value(old, name, old_period) != value(new, name, new_period), na.rm = TRUE)
  }
  identical(known %in% absent_at(old, old_period), known %in% absent_at(new, new_period)) &&
    !any(vapply(intersect(names(old$node_data), names(new$node_data)), differs, NA))
}

check_agreement <- function(repeats, network) {
  differing <- repeats$old[!repeats$same]
  if (length(differing) > 0L) {
    fail(
      "The periods of `newdata` overlap the fit's, and differ from them in %s: %s.",
      count_of(length(differing), "period"),
      show_value(time_labels(network$time[differing])),
      remedy = c(
        "To use the changed periods, fit again with fit_fused_network().",
        "To keep the fit's, give only the later ones: use window(), or `start` for links.",
        "If they are all new, give them later times with `time`."
      )
    )
  }
}
