# One note on the columns of an edge list: which are used for what, and which are not.

# Names of columns that cannot change what a row means.
remark_names <- "^(memo|notes?|comments?|remarks?|description|subject|label|(edge|row)?id|version)$"

# Names of columns whose 1 and -1 mean friend and foe.
valence_names <- "(^|_)(sign|valence|sentiment|polarity|rating|vote|trust)($|_)"

# What an unused column may be. `fits` takes its name in snake case and some of its values, as text
# and as numbers. A hint is not given if an argument in `unless` is set or its column is found.
# It is tried before it is given, with the column in the argument that `sets` begins with.
# A hint with `valued` is given only if weights are kept (`TRUE`), or only if they are not.
# After a hint with `again`, a column of 1 and -1 may get a second one.
column_hints <- list(
  list(
    fits = function(name, text, numbers) {
      any(text %in% c("undirected", "mutual")) || name == "directed" && 0 %in% numbers
    },
    unless = c("directed", "two_mode"),
    hint = "Links are read as directed. If they are not, as %1$s says, set `directed = FALSE`."
  ),
  list(
    fits = function(name, text, numbers) names_spell(name, "end") && !all(numbers %in% 0:1),
    unless = c("terminus", "duration", "change"),
    sets = list("terminus"),
    hint = "Each row is read as an event. If %1$s holds the end of a spell, set `terminus = %1$s`."
  ),
  list(
    fits = function(name, text, numbers) names_spell(name, "length") && !anyNA(numbers),
    unless = c("terminus", "duration", "change"),
    sets = list("duration"),
    hint = "Each row is read as an event. If %1$s is the length of a spell, set `duration = %1$s`."
  ),
  list(
    fits = function(name, text, numbers) {
      signs <- number_text(text, words = change_words)
      name %in% c("increment", "replace") ||
        setequal(text_numbers(signs), c(1, -1)) && !grepl(valence_names, name)
    },
    unless = c("terminus", "duration", "change"),
    sets = list("change"),
    again = TRUE,
    hint = "Every row counts as a link. If %1$s starts and ends ties, set `change = %1$s`."
  ),
  list(
    fits = function(name, text, numbers) holds_amounts(name, numbers),
    valued = TRUE,
    sets = list("weight"),
    unless = c("weight", "change"),
    hint = paste(
      "The weight of a link is its number of rows or edges.",
      "If %1$s holds the weights, set `weight = %1$s<na>`."
    )
  ),
  list(
    fits = function(name, text, numbers) {
      codes <- if (!holds_signs(name, numbers)) tie_codes(numbers)
      all(numbers %in% c(0, 1, codes, if (length(codes) > 0L) 11)) && any(numbers != 1)
    },
    unless = "weight",
    sets = list("weight", threshold = 0),
    hint = paste(
      "Every row counts as a link; the 0/1 column %1$s is not used.",
      "If it marks the links, set `weight = %1$s<na>`."
    )
  ),
  list(
    fits = function(name, text, numbers) {
      holds_signs(name, numbers) || !anyNA(numbers) && any(setdiff(numbers, tie_codes(numbers)) < 0)
    },
    unless = "weight",
    sets = list("weight", threshold = 0),
    hint = paste(
      "Every row counts as a link, even where %1$s is negative.",
      "To keep only the positive ties, set `weight = %1$s, threshold = 0`."
    )
  ),
  list(
    fits = function(name, text, numbers) !anyNA(numbers) && any(numbers <= 0),
    unless = "weight",
    sets = list("weight", valued = TRUE),
    hint = paste(
      "Every row counts as a link, even where %1$s is not above 0.",
      "If such rows are not links, set `weight = %1$s, threshold = 0<na>`.",
      "To keep the amounts as weights too, add `valued = TRUE`."
    )
  ),
  list(
    fits = function(name, text, numbers) length(numbers) > 1L && holds_amounts(name, numbers),
    valued = FALSE,
    sets = list("weight", valued = TRUE),
    unless = c("weight", "change", "valued"),
    hint = "To keep %1$s as the weights of the links, set `weight = %1$s, valued = TRUE<na>`."
  )
)

# Whether -1 is the opposite of 1 in a column, and no code for a missing value.
holds_signs <- function(name, numbers) {
  setequal(numbers, c(1, -1)) || setequal(numbers, -1:1) && grepl(valence_names, name)
}

# Whether a column could hold weights: numbers other than 0 and 1, under a name with no other role.
holds_amounts <- function(name, numbers) {
  !anyNA(numbers) &&
    !all(numbers %in% 0:1) &&
    column_roles(name) %in% c(NA, "weight") &&
    !grepl(paste0(remark_names, "|", year_names), column_keys(name)) &&
    !grepl("(^|_)id$", name)
}

# `found`: the columns of each role (see `named_columns()`).
# `own`: the roles whose columns the package has added.
report_columns <- function(table, found, spec, own = NULL) {
  unused <- table[setdiff(seq_along(table), unlist(found))]
  guessed <- isTRUE(attr(found, "guessed"))
  if (length(unused) == 0L && !guessed) {
    return()
  }
  unused <- unused[!is_bookkeeping(unused, found, spec) & !numbers_periods(unused, table, found)]
  hints <- if (length(unused) > 0L) {
    c(time_hint(table, found), unused_hints(unused, found, spec, table))
  }
  constant <- vapply(unused, function(x) is.atomic(x) && length(x) > 1L && is_constant(x), NA)
  telling <- !constant & !grepl(remark_names, column_keys(names(unused)))
  if (!any(guessed, telling, length(hints) > 0L)) {
    return()
  }
  found <- found[lengths(found) > 0L & !names(found) %in% own]
  used <- vapply(found, function(k) show_columns(names(table)[k]), "")
  note(
    "Using %s.%s",
    toString(sprintf("%s as `%s`", used, names(found))),
    if (length(unused) > 0L) sprintf(" Not used: %s.", show_value(names(unused), 20L)) else "",
    remedy = hints
  )
}

is_constant <- function(x) {
  length(column_sample(x)) <= 1L && length(unique(x)) == 1L
}

# Row numbers, what networkDynamic adds to its spells, and a column that the user switched off.
is_bookkeeping <- function(unused, found, spec) {
  keys <- column_keys(names(unused))
  pattern <- "^([.]{3}1|x|v1|unnamed: 0|index|idx|id|edge.id)?$"
  numbering <- grepl(pattern, names(unused), ignore.case = TRUE, useBytes = TRUE)
  numbering[numbering] <- vapply(unused[numbering], FUN.VALUE = NA, function(column) {
    isTRUE(all(diff(text_numbers(column_sample(column))) >= 1)) && !anyDuplicated(column)
  })
  numbering |
    grepl("censor(ed)?$", keys) |
    keys == "duration" & length(found$terminus) > 0L |
    column_roles(names(unused)) %in% names(Filter(isFALSE, spec))
}

# A column `period` that says no more than the time does, as `as.data.frame()` writes it.
numbers_periods <- function(unused, table, found) {
  follows_time <- function(column) {
    time <- table[[found$time]]
    is.numeric(column) && identical(match(column, column), match(time, time))
  }
  named <- names(unused) %in% "period" & length(found$time) == 1L
  replace(named, named, vapply(unused[named], follows_time, NA))
}

# The first column that fits each of `column_hints`, with the argument that would use it.
# `table`: all the columns, where the hints may concern times.
unused_hints <- function(unused, found, spec, table = NULL) {
  settled <- c(names(found)[lengths(found) > 0L], names(Filter(Negate(is.null), spec)))
  text <- lapply(unused, function(column) tolower(column_sample(column)))
  numbers <- lapply(text, function(text) text_numbers(number_text(text, spec$dec)))
  names <- snake_case(names(unused))
  # If the end of a spell is split into day, month and year, the hint should name the year.
  open <- intersect(order(grepl("day|month", names)), which(lengths(text) > 0L))
  signed <- function(k) setequal(numbers[[k]], c(1, -1)) && names[k] != "increment"
  hints <- NULL
  for (rule in Filter(function(rule) !isFALSE(rule$valued == isTRUE(spec$valued)), column_hints)) {
    fits <- function(k) {
      rule$fits(names[k], text[[k]], numbers[[k]]) &&
        hint_works(rule$sets, unused[k], tie_codes(numbers[[k]]), table, found, spec)
    }
    k <- if (!any(rule$unless %in% settled)) Find(fits, open)
    if (!is.null(k)) {
      codes <- tie_codes(numbers[[k]])
      na <- if (length(codes) > 0L) paste(", na =", show_code(codes)) else ""
      hint <- sub("<na>", na, rule$hint, fixed = TRUE)
      hints <- c(hints, sprintf(hint, show_value(names(unused)[k])))
      open <- setdiff(open, if (!isTRUE(rule$again) || !signed(k)) k)
      settled <- c(settled, intersect(rule$unless, "weight"))
    }
  }
  hints
}

# Whether following a hint would give links, and no error.
# `sets`: the argument that would name the column, and then any others.
# `column`: a list of the one column.
# `codes`: those for a missing value that the hint adds.
hint_works <- function(sets, column, codes, table, found, spec) {
  if (is.null(sets)) {
    return(TRUE)
  }
  role <- sets[[1L]]
  spec[names(sets)[-1L]] <- sets[-1L]
  if (role == "weight") {
    values <- unique(labelled_ties(column[[1L]]))
    values[is_code(values, c(codes, role_codes(spec$na, role)))] <- NA
    return(any(on_trial(event_values(values, toString, spec)) > 0, na.rm = TRUE))
  }
  rows <- spread_rows(length(column[[1L]]), 1000L)
  if (role == "change") {
    words <- c(change_words, tie_words)
    changes <- on_trial(column_numbers(column[[1L]][rows], toString, spec, words = words))
    return(length(changes) > 0L && !anyNA(changes))
  }
  roles <- rlang::set_names(list(seq_along(found$time) + 1L, 1L), c("time", role))
  # Spells need a period, which the user is asked for next.
  spec$period <- spec$period %||% new_step("number", 1)
  !is.null(on_trial({
    events <- event_columns(take(c(column, table[found$time]), rows), roles, toString, spec)
    # So is the meaning of an end such as -9.
    ends <- events$columns[[role]]
    events$columns[[role]][is_code(ends, c(0, missing_codes[missing_codes < 0]))] <- NA
    event_times(without_codes(events, spec$na), spec, NULL)
  }))
}

time_hint <- function(table, found) {
  parts <- time_parts(table, setdiff(seq_along(table), unlist(found[names(found) != "time"])))
  if (length(found$time) == 1L && found$time %in% parts) {
    sprintf(
      "If the time is spread over columns, set `time = %s`.",
      show_code(names(table)[parts])
    )
  }
}
