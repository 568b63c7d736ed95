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
  role
}

# The position of each role's column. `terminus` and `weight` may be `NA`.
find_columns <- function(table, spec) {
  roles <- rlang::set_names(names(column_synonyms))
  found <- vapply(roles, function(role) given_column(spec[[role]], role, names(table)), 0L)
  twice <- which(duplicated(found, incomparables = c(NA, 0L)))
  if (length(twice) > 0L) {
    fail(
      "`%s` and `%s` are both column %s.",
      roles[match(found[twice[1L]], found)],
      roles[twice[1L]],
      show_value(names(table)[found[twice[1L]]]),
      remedy = "Give each its own column."
    )
  }
  suggested <- column_roles(names(table))
  for (role in roles[is.na(found)]) {
    found[role] <- named_column(role, setdiff(which(suggested == role), found), names(table))
  }
  if (anyNA(found[1:3])) {
    free <- setdiff(seq_along(table), found)
    found[1:3] <- guess_columns(table, found[1:3], free[!suggested[free] %in% roles[4:5]])
  }
  replace(found, found %in% 0L, NA)
}

# The column that the user chose: `NA` if none was, 0 if the role is switched off.
given_column <- function(choice, role, names) {
  if (is.null(choice)) {
    return(NA_integer_)
  }
  if (isFALSE(choice) && role %in% c("terminus", "weight")) {
    return(0L)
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
      remedy = sprintf("The columns are %s.", show_value(names, 20L))
    )
  }
  found
}

named_column <- function(role, candidates, names) {
  exact <- candidates[column_keys(names[candidates]) == role]
  # Beside a "date", a column called "time" is the time of day.
  if (length(exact) == 1L && !"date" %in% column_keys(names[candidates])) {
    return(exact)
  }
  if (length(candidates) > 1L) {
    fail(
      "More than one column could be `%s`: %s.",
      role,
      show_value(names[candidates]),
      remedy = sprintf("Choose one, as in `%s = %s`.", role, show_value(names[candidates[1L]]))
    )
  }
  candidates[1L]
}

# Fill the roles that names did not settle from the columns that are left, and say so.
guess_columns <- function(table, found, free) {
  guessed <- names(found)[is.na(found)]
  dated <- free[vapply(table[free], holds_dates, NA)]
  if (is.na(found["time"]) && length(dated) == 1L) {
    found["time"] <- dated
    free <- setdiff(free, dated)
  }
  open <- names(found)[is.na(found)]
  if (length(open) > 0L) {
    if (length(free) != length(open) || length(open) == 3L && ids_lie_elsewhere(table[free])) {
      fail(
        "Cannot tell which column is %s among %s.",
        toString(sprintf("`%s`", open)),
        show_value(names(table), 20L),
        remedy = sprintf(
          "Set %s to a column's name or position.",
          toString(sprintf("`%s`", open))
        )
      )
    }
    found[open] <- free
  }
  shown <- vapply(names(table)[found[guessed]], show_value, "")
  note("Using %s.", toString(sprintf("column %s as `%s`", shown, guessed)))
  found
}

holds_dates <- function(column) {
  if (!is.character(column) && !is.factor(column)) {
    return(is_dated(column))
  }
  text <- iconv(as.character(utils::head(column, 20L)), to = "ASCII", sub = "?")
  isTRUE(mean(looks_dated(text) & is.na(text_numbers(text))) > 0.5)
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
