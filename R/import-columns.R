# Which columns of an edge list hold the sender, the receiver, the time and the value.

column_synonyms <- list(
  from = c(
    "from",
    "source",
    "src",
    "sender",
    "origin",
    "tail",
    "ego",
    "seller",
    "exporter",
    "caller",
    "i",
    "u",
    "node1",
    "id1",
    "actor1",
    "nodea",
    "vertex1"
  ),
  to = c(
    "to",
    "target",
    "dst",
    "dest",
    "tgt",
    "destination",
    "receiver",
    "recipient",
    "head",
    "alter",
    "buyer",
    "importer",
    "callee",
    "j",
    "v",
    "node2",
    "id2",
    "actor2",
    "nodeb",
    "vertex2"
  ),
  time = c(
    "time",
    "date",
    "datetime",
    "timestamp",
    "ts",
    "t",
    "when",
    "period",
    "wave",
    "year",
    "quarter",
    "month",
    "week",
    "day",
    "onset",
    "start",
    "begin",
    "starttime",
    "startdate"
  ),
  terminus = c("terminus", "end", "until", "stop", "endtime", "enddate"),
  weight = c("weight", "value", "count", "link", "tie")
)

# Column names without letter case, spaces and punctuation.
column_keys <- function(names) {
  tolower(gsub("[^A-Za-z0-9]", "", names, useBytes = TRUE))
}

# The role that each name suggests, or `NA`.
column_roles <- function(names) {
  keys <- column_keys(names)
  roles <- rep(names(column_synonyms), lengths(column_synonyms))
  role <- roles[match(keys, unlist(column_synonyms))]
  stem <- roles[match(sub("(nodeid|node|id|name)$", "", keys), unlist(column_synonyms))]
  role[is.na(role) & stem %in% c("from", "to")] <- stem[is.na(role) & stem %in% c("from", "to")]
  role[is.na(role) & grepl("(date|time|timestamp)$|^(date|time)", keys)] <- "time"
  for (pair in column_pairs) {
    if (all(pair %in% keys) && !any(role[!keys %in% pair] %in% c("from", "to"))) {
      role[match(pair, keys)] <- c("from", "to")
    }
  }
  role
}

# Names of a sender and a receiver that count only together, and only if no others do.
column_pairs <- list(c("u", "i"), c("orig", "dest"), c("userid", "itemid"))

# Names that only look like that of a time.
false_times <- paste0(
  "(candi|man|^up|vali)date$|^time(s|zone|outs?|r|spent)($|_)|^time_(zone|spent)|",
  "^(life|over|full|part|on|first|run|down|up|mari|wait|travel|response)_?time$"
)

# Roles that no name suggests, because they change what every row means.
chosen_roles <- c("duration", "change")

# The columns of each role, as a list. The attribute "guessed" says whether any was a guess.
# `roles`: those to look for, if the user has not set them.
named_columns <- function(table, spec, roles = names(column_synonyms)) {
  found <- given_columns(names(table), spec)
  suggested <- column_roles(names(table))
  free <- function() setdiff(seq_along(table), unlist(found))
  roles <- setdiff(roles, c(names(found), if (any(chosen_roles %in% names(found))) "terminus"))
  for (role in setdiff(roles, c("time", if (!is.null(found$change)) "weight"))) {
    named <- intersect(which(suggested == role), free())
    parts <- if (length(named) > 1L) time_parts(table, named, ends = TRUE)
    found[[role]] <- parts %||% named_column(role, named, names(table))
  }
  if (!"time" %in% roles) {
    return(found)
  }
  time <- find_time(table, free())
  found$time <- time$time
  paired <- all("terminus" %in% roles, is.null(found$terminus), length(time$terminus) > 0L)
  found$terminus <- if (paired) time$terminus else found$terminus
  structure(found, guessed = paired || length(time$time) > 1L)
}

# The columns that the user chose, by role; none for a role that is switched off.
given_columns <- function(names, spec) {
  given <- Filter(Negate(is.null), spec[c(names(column_synonyms), chosen_roles)])
  found <- Map(given, names(given), f = function(choice, role) {
    several <- role %in% c("time", "terminus") && is.atomic(choice) && length(choice) > 1L
    unlist(lapply(if (several) choice else list(choice), given_column, role, names), FALSE, FALSE)
  })
  columns <- unlist(found)
  twice <- columns[anyDuplicated(columns)]
  if (length(twice) > 0L) {
    roles <- rep(names(found), lengths(found))[columns == twice]
    fail(
      "`%s` and `%s` are both column %s.",
      roles[1L],
      roles[2L],
      show_value(names[twice]),
      remedy = "Give each its own column."
    )
  }
  found
}

# The columns of the `time`, and of the `terminus` where the two are plainly a pair.
find_time <- function(table, free) {
  named <- time_candidates(table, free)
  one <- usual_choice("time", named, names(table))
  if (length(one) == 1L && (length(free) == 1L || !holds_times_of_day(table[[one]]))) {
    return(list(time = one))
  }
  spell <- find_spell(table, free, named)
  if (!is.null(spell)) {
    return(spell)
  }
  parts <- time_parts(table, free)
  if (length(named) > 0L && all(named %in% parts)) {
    return(list(time = parts))
  }
  list(time = named_column("time", named, names(table), parts))
}

# A `time` and a `terminus` that use all the columns which are `named` like a time, or `NULL`.
find_spell <- function(table, free, named) {
  free <- free[names_spell(names(table)[free], "start") | names_spell(names(table)[free], "end")]
  # "Start Station" is named like a start, so columns with other signs of a time go first.
  is_timed <- function(column, name) {
    any(holds_dates(column), !is.na(time_unit(column, name)), grepl("_(at|on)$", snake_case(name)))
  }
  timed <- Filter(function(k) k %in% named || is_timed(table[[k]], names(table)[k]), free)
  spells <- lapply(list(timed, free), function(columns) {
    lapply(c(time = "start", terminus = "end"), spell_columns, table, columns)
  })
  Find(function(spell) all(lengths(spell) > 0L, named %in% unlist(spell)), spells)
}

# The column, or the parts, of the "start" or the "end" of a spell.
spell_columns <- function(part, table, free) {
  columns <- free[names_spell(names(table)[free], part)]
  columns <- Filter(function(k) all(is_time_text(column_sample(table[[k]], 1L))), columns)
  if (length(columns) == 1L) columns else time_parts(table, columns, part == "end")
}

# The columns named like a time. Where "date" or "time" is only part of a word, values must agree.
time_candidates <- function(table, free) {
  named <- free[column_roles(names(table)[free]) %in% "time"]
  usual <- column_keys(names(table)[named]) %in% column_synonyms$time
  if (all(usual)) {
    return(named)
  }
  names <- snake_case(names(table)[named])
  false <- grepl(false_times, names)
  words <- "(^|_)((date|unix|event|epoch)?time(stamp|step|point|slice|period)?|date)($|_)"
  whole <- usual | grepl(words, names) & !false
  if (all(whole)) {
    return(named)
  }
  dated <- free[vapply(table[free], holds_dates, NA)]
  numbered <- vapply(
    table[named],
    function(column) !all(number_text(column_sample(column)) %in% 0:1),
    NA
  )
  named[whole | named %in% dated | numbered & !false & !any(whole, length(dated) > 0L)]
}

# Like `named_columns()`, for a table that must have a `from`, a `to` and a `time`.
find_columns <- function(table, spec) {
  found <- named_columns(table, spec)
  needed <- c("from", "to", "time")
  guessed <- !all(needed %in% names(found))
  if (guessed) {
    free <- setdiff(seq_along(table), unlist(found))
    free <- free[!column_roles(names(table)[free]) %in% c("terminus", "weight")]
    found <- guess_columns(table, found, setdiff(needed, names(found)), free)
  }
  # An end that is a time of day shares the start's date.
  if (length(found$terminus) == 1L && holds_times_of_day(table[[found$terminus]])) {
    found$terminus <- c(utils::head(found$time, -1L), found$terminus)
  }
  guessed <- guessed || isTRUE(attr(found, "guessed"))
  structure(found[union(needed, names(found))], guessed = guessed)
}

given_column <- function(choice, role, names) {
  if (isFALSE(choice) && !role %in% c("from", "to", "time")) {
    return(integer())
  }
  found <- if (rlang::is_string(choice)) {
    exact <- which(names == choice)
    if (length(exact)) exact else which(tolower(trimws(names)) == tolower(trimws(choice)))
  } else if (is_number(choice)) {
    which(seq_along(names) == choice)
  }
  if (length(found) != 1L) {
    fail(
      "`%s` must be the name or the position of one column, not %s.",
      role,
      show_value(choice),
      remedy = sprintf("The columns are %s.", show_user_columns(names))
    )
  }
  found
}

# `parts`: columns that would do together.
named_column <- function(role, candidates, names, parts = NULL) {
  candidates <- usual_choice(role, candidates, names)
  if (length(candidates) > 1L) {
    example <- parts %||% candidates[1L]
    fail(
      "More than one column could be `%s`: %s.",
      role,
      show_value(names[candidates]),
      remedy = sprintf("Choose, as in `%s = %s`.", role, show_code(names[example]))
    )
  }
  if (length(candidates) == 1L) candidates
}

# The candidate that has the role's own name, or else all of them.
usual_choice <- function(role, candidates, names) {
  keys <- column_keys(names[candidates])
  # Beside a "date", a column called "time" is the time of day.
  if (sum(keys == role) == 1L && !"date" %in% keys) candidates[keys == role] else candidates
}

# Fill the `open` roles, which names did not settle, from the columns that are left.
guess_columns <- function(table, found, open, free) {
  dated <- free[vapply(table[free], holds_dates, NA)]
  if ("time" %in% open && length(dated) == 1L) {
    found$time <- dated
    free <- setdiff(free, dated)
    open <- setdiff(open, "time")
  }
  if (length(open) > 0L) {
    if (length(free) != length(open) || length(open) == 3L && ids_lie_elsewhere(table[free])) {
      fail(
        "Cannot tell which column is %s among %s.",
        toString(sprintf("`%s`", open)),
        show_user_columns(names(table)),
        remedy = sprintf(
          "Set %s to a column's name or position.",
          toString(sprintf("`%s`", open))
        )
      )
    }
    found[open] <- free
  }
  found
}

# The column that we add to tables which are a period each.
position_column <- "(position)"

show_user_columns <- function(names) {
  show_value(names[!names %in% position_column], 20L)
}

show_columns <- function(names) {
  paste(if (length(names) > 1L) "columns" else "column", show_value(names))
}

# Whether the third of three columns shares far more values with another than the first two share.
ids_lie_elsewhere <- function(columns) {
  values <- lapply(columns, function(column) as.character(unique(column)))
  shared <- function(a, b) {
    length(intersect(values[[a]], values[[b]])) / max(1L, length(union(values[[a]], values[[b]])))
  }
  max(shared(1L, 3L), shared(2L, 3L)) > max(0.5, 2 * shared(1L, 2L))
}

# Whether cells hold at least two of the usual column names, and no number or date.
is_usual_header <- function(cells) {
  sum(c("from", "to", "time") %in% column_roles(cells)) >= 2L && !any(is_time_text(cells))
}

is_time_text <- function(cells) {
  !is.na(text_numbers(cells)) | looks_dated(cells)
}
