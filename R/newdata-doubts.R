# Signs of a misread that new data show only beside the network that they continue.

# `new`, with these doubts in its record. Without the network's amounts, its weights are unknown.
# `form`, `options`: the form of the user's `newdata`, and the arguments with which it was read.
with_joint_doubts <- function(new, network, form, options) {
  lost <- NULL
  notes <- with_notes_kept({
    if (length(new$links$from) > 0L) {
      lost <- report_lost_columns(network, new, options)
      if (is.null(lost)) {
        report_unit_weights(network, new, options)
      }
      report_new_names(network, new, options)
      report_other_zone(network, new)
      report_gap(network, new, form)
      report_partial_end(network, new, form)
    }
  })$notes
  if (identical(lost, "weight") && is_valued(new)) {
    new$weights[] <- NA_real_
  }
  record <- reading_of(new) %||% new_reading()
  record$notes <- c(record$notes, notes)
  if (length(notes) > 0L) set_reading(new, record) else new
}

# Warn, and give its role, if the new rows lack a column that said what the network's rows meant.
report_lost_columns <- function(network, new, options) {
  old <- reading_of(network)$columns
  used <- c(names(reading_of(new)$columns), names(Filter(isFALSE, options)))
  meanings <- c("weight", "change", spell_roles)
  lost <- intersect(names(old), meanings)
  lost <- setdiff(lost, c(used, if (any(spell_roles %in% used)) spell_roles))
  if ("from" %in% used && length(lost) > 0L) {
    lost <- lost[1L]
    caution(
      "The fit's `%s` came from %s, but `newdata` has none, so each of its rows %s.",
      lost,
      show_columns(old[[lost]]),
      if (lost == "weight" && is_valued(new)) "has an unknown weight" else "is an event",
      remedy = c(
        sprintf("Give the new rows such a column, and name it in `%s`.", lost),
        sprintf("If the reading is right, set `%s = FALSE`.", lost)
      )
    )
    lost
  }
}

# New data that lack their weights count their rows or edges instead. Warn if weights so small would
# come less than once in 1,000 times from the network's own.
report_unit_weights <- function(network, new, options) {
  if (!is_valued(network) || !is_valued(new) || isFALSE(options[["weight"]])) {
    return()
  }
  counted <- function(columns) length(columns) > 0L && is.null(columns$weight %||% columns$change)
  rows <- counted(reading_of(new)$columns) && !counted(reading_of(network)$columns)
  counts <- seq_len(if (rows) max(new$weights, 1, na.rm = TRUE) else 1)
  known <- new$weights[!is.na(new$weights)]
  share <- mean(network$weights[!is.na(network$weights)] %in% counts)
  if (all(known %in% counts) && isTRUE(share^length(known) < 0.001)) {
    caution(
      "Every %s in `newdata` has the weight 1, unlike the links of the fit.",
      if (rows) "row" else "link",
      remedy = "If a column or an edge attribute holds the weights, name it in `weight`."
    )
  }
}

# The checks that compare names, on the nodes of both together.
report_new_names <- function(network, new, options) {
  modes <- Map(union, node_modes(network), node_modes(new))
  if (sum(lengths(modes)) == length(network$nodes)) {
    return()
  }
  both <- network
  both$nodes <- unlist(modes)
  both$first_mode <- if (length(modes) == 2L) length(modes[[1L]]) else 0L
  case <- list(options = options, source = list(form = "edges"))
  for (check in reading_checks()[c("listed_names", "odd_names", "similar_names")]) {
    find <- function(x) run_check(check, c(case, list(network = x)))
    found <- find(both)
    if (!is.null(found) && is.null(find(new)) && !identical(found, find(network))) {
      remedy <- check$otherwise
      rlang::exec(note, check$message, !!!found$shown, remedy = remedy, about = found$about)
    }
  }
}

# Without `tz`, new times are read in their own zone, whose days may not be the network's.
report_other_zone <- function(network, new) {
  old <- reading_of(network)$zone
  later <- reading_of(new)$zone
  if (is.null(old) || !isFALSE(later$given)) {
    return()
  }
  instants <- clock_values(new$time)
  if (any(wall_clock(instants, old$name) != wall_clock(instants, later$name))) {
    code <- function(zone) if (nzchar(zone$name)) show_code(zone$name) else "Sys.timezone()"
    note(
      "The times of `newdata` were read in another time zone than those of the fit.",
      remedy = c(
        sprintf("To read them in the fit's, set `tz = %s`.", code(old)),
        sprintf("If the reading is right, set `tz = %s`.", code(later))
      ),
      about = list(topic = "doubts")
    )
  }
}

# Rows that begin long after the network's end add periods with no links.
report_gap <- function(network, new, form) {
  last <- if (form == "edges") match(length(network$time), place_by_time(network, new))
  later <- new$links$period[new$links$period > last]
  gap <- if (isTRUE(length(later) > 0L && !is.na(last))) min(later) - last - 1L else 0L
  empty <- mean(tabulate(network$links$period, length(network$time)) == 0L)
  if (empty^gap < 0.001) {
    note(
      "`newdata` has no links in the %s after the fit's.",
      count_of(gap, "period"),
      remedy = "If there were some, add their rows or correct the times.",
      about = list(topic = "doubts")
    )
  }
}

# New events that stop early in their last period, by the measure of the network's own. Without that
# measure, they must stop in its first half.
report_partial_end <- function(network, new, form) {
  reading <- reading_of(new)
  ending <- reading$ending
  last <- length(new$time)
  said <- any(vapply(reading$notes, function(entry) identical(entry$time, ending$label), NA))
  current <- identical(ending$label, time_labels(new$time)[last])
  if (!current || said || !is.na(place_by_time(network, new)[last])) {
    return()
  }
  endings <- list(reading_of(network)$ending, ending)
  measure <- Find(function(x) length(x$earlier$period) > 0L, endings)
  early <- ending$distinct >= 3L && ending$left > ending$into
  if (if (is.null(measure)) early else share_after(measure, ending) >= 0.1) {
    note(
      "The data cover the last period, %s, only in part: they stop at %s.",
      ending$label,
      ending$stop,
      remedy = if (form == "edges") {
        c(
          sprintf(reading_checks()$partial_period$remedy, show_setting(ending$without)),
          sprintf("If the reading is right, set %s.", show_setting(ending$with))
        )
      } else {
        "A forecast would take that for a fall in activity. Add the period once it is over."
      },
      about = list(topic = "doubts", time = ending$label)
    )
  }
}
