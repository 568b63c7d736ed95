# When ties end: at a terminus, after a duration, or with a later row.

spell_roles <- c("terminus", "duration")

change_words <- c(
  "1" = paste0(
    "^([+]|on|up|new)$|",
    "^(add|creat|form|start|beg[aiu]n|follow|friend|join|sign|connect|open|establish|activat)"
  ),
  "-1" = paste0(
    "^(-|off|down|left)$|^(remov|del|drop|dissol|end|stop|un(follow|friend)|leav|termin|",
    "disconnect|clos|expir|withdr|break|broke|cancel|deactivat)"
  )
)

# Ends that mean "still open". So does any date in the year 9999.
open_numbers <- c(9999, 99999, 999912, 999999, 99991231, 99999999)
open_words <- c("present", "Present", "ongoing", "Ongoing", "open", "Open", "current", "Current")

check_spell_options <- function(events, onset, clock, spec) {
  if (isTRUE(spec$inclusive) && is.null(events$names$terminus)) {
    fail("`inclusive` needs the ends of spells.", remedy = "Set `terminus` to their column.")
  }
  ending <- events$names$terminus %||% events$names$duration
  if (!is.null(ending) && is.null(spec$period) && clock$scale != "label") {
    fail(
      "Spells, which end by %s, need a time grid.",
      ending,
      remedy = sprintf(
        "Set `period` to the length of a period, such as `period = %s`.",
        natural_period(onset[is.finite(onset)], clock)
      )
    )
  }
}

# A `period` for spells that begin at these times, which may be years or codes such as 202401.
natural_period <- function(times, clock) {
  unit <- if (clock$scale == "number") coded_times$unit[coded_rows(times)]
  if (length(unit) > 0L) {
    return(show_value(unit[1L]))
  }
  counted <- clock$scale == "number" && all(times == round(times) & abs(times) < 2200)
  fraction <- if (clock$scale == "number" && any(times %% 1 != 0)) fractional_period(times)
  if (counted) "1" else fraction %||% suggested_period(times, clock, 300)
}

# Where each spell ends on the clock; `Inf` if it goes on.
spell_ends <- function(onset, events, clock, spec) {
  role <- intersect(spell_roles, names(events$columns))
  read <- if (role == "terminus") terminus_ends else duration_ends
  ends <- read(events, onset, clock, spec)
  backward <- which(ends < onset)
  if (length(backward) > 0L) {
    values <- text_numbers(as.character(events$columns[[role]][backward]))
    fail(
      "The spell in %s ends before it begins.",
      events$place(role)(backward[1L]),
      remedy = c(
        code_remedy(intersect(values, c(0, missing_codes)), spec, role = role),
        if (is.null(spec$first_year)) {
          times <- clock_times(c(onset, ends)[is.finite(c(onset, ends))], clock)
          century_remedy(likely_first_year(times, events$columns$time, clock$format))
        },
        sprintf("Correct the row, or check `time` and `%s`.", role)
      )
    )
  }
  replace(ends, is.na(ends), Inf)
}

terminus_ends <- function(events, onset, clock, spec) {
  terminus <- events$columns$terminus
  # Among times of its own size, 9999 is a time.
  codes <- open_numbers[clock$scale != "number" | open_numbers >= 3 * max(onset, 0)]
  open <- if (is.numeric(terminus)) {
    large <- which(terminus >= 9999)
    large[terminus[large] %in% codes]
  } else if (!is_dated(terminus)) {
    which(terminus %in% c(number_labels(codes), open_words))
  }
  ends <- on_clock(
    replace(terminus, open, NA),
    clock,
    events$place("terminus"),
    through = isTRUE(spec$inclusive)
  )
  if (clock$scale %in% c("date", "instant")) {
    open <- c(open, which(ends >= month_start((9999 - 1900) * 12) & ends < Inf))
  }
  if (length(open) > 0L) {
    note(
      "Taken as still open: %s ending in %s.",
      count_of(length(open), "spell"),
      show_value(unique(terminus[open]))
    )
  }
  replace(ends, open, NA)
}

# A duration is in the unit that its class or its name gives, or else in that of the times.
duration_ends <- function(events, onset, clock, spec) {
  duration <- events$columns$duration
  units <- c("%Y" = "year", "%Y%q" = "quarter", "%Y%m" = "month", "%G%V" = "week")
  unit <- c(
    if (inherits(duration, "difftime")) "second",
    Filter(function(unit) grepl(unit, tolower(events$names$duration)), period_units$name),
    units[names(units) %in% clock$format],
    if (clock$scale == "date") "day" else "second"
  )[[1L]]
  if (inherits(duration, "difftime")) {
    duration <- as.double(duration, units = "secs")
  }
  duration <- column_numbers(duration, events$place("duration"), spec, words = NULL)
  step <- if (clock$scale %in% c("date", "instant")) parse_period(unit) else new_step("number", 1)
  if (step$unit != "number") {
    note("The durations are taken to be in %ss.", unit)
  }
  if (step$unit == "month" && any((duration * step$count) %% 1 != 0, na.rm = TRUE)) {
    step <- new_step("day", step_width(step) / day_seconds)
  }
  known <- is.finite(duration)
  replace(duration, known, advance(onset[known], duration[known], step, clock$tz))
}

# Rows that start and end ties, as the spells between them: `ties` with an `onset`, an `until` and
# the tie's `weight` during the spell. If the changes are numbers and some are negative, they are
# increments, and the weight is their running total. Otherwise each row gives the tie's new value.
change_spells <- function(ties, onset, events, spec, undirected) {
  place <- events$place("change")
  column <- events$columns$change
  change <- column_numbers(column, place, spec, words = c(change_words, tie_words))
  if (!all(is.finite(change))) {
    bad <- which(!is.finite(change))[1L]
    fail("The change in %s is missing.", place(bad), remedy = "Fill it in or remove the row.")
  }
  ties <- c(if (undirected) lower_first(ties) else ties, list(onset = onset, change = change))
  ties <- take(ties, order(ties$from, ties$to, onset, method = "radix"))
  pair <- data.table::rleidv(ties[c("from", "to")])
  first <- !duplicated(pair)
  level <- ties$change
  before <- as.double(level < 0)
  if (any(change < 0) && !anyNA(text_numbers(number_text(paste(unique(column)), spec$dec)))) {
    level <- stats::ave(level, pair, FUN = cumsum)
    before <- -pmin(stats::ave(level, pair, FUN = min), 0)
    level <- level + before
  }
  ends <- replace(ties$onset[seq_along(pair) + 1L], !duplicated(pair, fromLast = TRUE), Inf)
  early <- which(first & before > 0)
  if (length(early) > 0L) {
    note("Taken to exist from the start: %s with an end only.", count_of(length(early), "tie"))
  }
  lasting <- which(level > 1e-9 & (ends > ties$onset | ties$change > 0))
  spells <- take(ties[setdiff(names(ties), "change")], c(early, lasting))
  spells$onset[seq_along(early)] <- -Inf
  spells$until <- pmax(spells$onset, just_before(c(ties$onset[early], ends[lasting])))
  spells$weight <- c(before[early], level[lasting])
  take(spells, spells$weight >= (spec$threshold %||% 0))
}
