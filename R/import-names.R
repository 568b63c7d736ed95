# Cells of an edge list that name several nodes, and names that are spelt in several ways.

# The names in each cell, without the brackets and quotes in which programs write a list.
split_names <- function(cells, mark) {
  several <- grepl(mark, cells, fixed = TRUE)
  cells[several] <- sub("^ *c?[(]([^()]*)[)] *$", "\\1", cells[several], perl = TRUE)
  cells <- sub("^ *[{]([^{}]*)[}] *$", "\\1", cells, perl = TRUE)
  pieces <- strsplit(gsub("^ *\\[|\\] *$", "", cells), mark, fixed = TRUE)
  names <- sub("^(['\"])(.*)\\1$", "\\2", trimws(unlist(pieces)), perl = TRUE)
  owner <- factor(rep(seq_along(cells), lengths(pieces)), seq_along(cells))
  names <- unname(split(names[nzchar(names)], owner[nzchar(names)]))
  # A cell with no name is still a row, whose node is missing.
  replace(names, lengths(names) == 0L, list(""))
}

# Events with a row for each sender and each receiver that their cells list.
split_events <- function(events, mark) {
  for (role in if (rlang::is_string(mark)) c("from", "to")) {
    ids <- events$columns[[role]]
    if (is.character(ids) || is.factor(ids)) {
      distinct <- unique(as.character(ids))
      text <- replace(distinct, is.na(distinct), "")
      names <- split_names(utf8_labels(text, events$names[[role]]), mark)
      names[is.na(distinct)] <- list(NA_character_)
      names <- names[match(ids, distinct)]
      events <- take_events(events, rep(seq_along(ids), lengths(names)))
      events$columns[[role]] <- as.character(unlist(names))
    }
  }
  events
}

# What is left of names without their letter case, their spacing, any quotes around them, and the
# zeros that spreadsheets add to numbers or take from them.
name_keys <- function(names) {
  # Most ids are their own keys, which one pattern shows faster than the rest can.
  odd <- which(grepl("[^a-z0-9]|^0.", names, perl = TRUE))
  keys <- utf8::utf8_normalize(
    names[odd],
    map_case = TRUE,
    map_compat = TRUE,
    map_quote = TRUE,
    remove_ignorable = TRUE
  )
  loose <- grepl("[\\s_.]|^[0'\"<]", keys, perl = TRUE)
  tidy <- gsub("^\\s+|[\\s.]+$", "", keys[loose], perl = TRUE)
  tidy <- sub("^['\"<](.+)['\">]$", "\\1", tidy, perl = TRUE)
  tidy <- sub("^0*([0-9]+)([.]0+)?$", "\\1", tidy, perl = TRUE)
  keys[loose] <- gsub("[\\s_]+", " ", tidy, perl = TRUE)
  replace(names, odd, keys)
}

# The Latin letters with accents, in lower case, under the plain ones that are typed for them.
accented_letters <- c(
  a = "\u00e0\u00e1\u00e2\u00e3\u00e4\u00e5\u0101\u0103\u0105",
  c = "\u00e7\u0107\u010d",
  d = "\u010f\u0111",
  e = "\u00e8\u00e9\u00ea\u00eb\u0113\u0117\u0119\u011b",
  g = "\u011f",
  i = "\u00ec\u00ed\u00ee\u00ef\u012b\u0131",
  l = "\u013e\u0142",
  n = "\u00f1\u0144\u0148",
  o = "\u00f2\u00f3\u00f4\u00f5\u00f6\u00f8\u014d\u0151",
  r = "\u0159",
  s = "\u015b\u015f\u0161\u0219",
  t = "\u0163\u0165\u021b",
  u = "\u00f9\u00fa\u00fb\u00fc\u016b\u016f\u0171",
  y = "\u00fd\u00ff",
  z = "\u017a\u017c\u017e"
)

# The `keys` from `name_keys()`, without accents and without the punctuation inside them. A mark
# between two digits stays, as "1.11" is not "11.1", and so does a sign at either end.
loose_keys <- function(keys) {
  odd <- which(grepl("[^a-z0-9]", keys, perl = TRUE))
  marks <- "(?<=[^0-9 .,'-])[ .,'-]++(?=.)|(?<=[0-9])[ .,'-]++(?=[^0-9])"
  keys[odd] <- gsub(marks, "", keys[odd], perl = TRUE)
  accented <- odd[grepl("[^ -~]", keys[odd], perl = TRUE)]
  plain <- paste(strrep(names(accented_letters), nchar(accented_letters)), collapse = "")
  replace(keys, accented, chartr(paste(accented_letters, collapse = ""), plain, keys[accented]))
}

# Those of `names` that may share their `loose_keys()` with another. For most names, one pattern
# gives a key that is looser still, in a fraction of the time.
possible_twins <- function(names) {
  keys <- names
  odd <- which(grepl("[^a-z0-9]|^0.", names, perl = TRUE))
  unusual <- odd[grepl("[^ -~]|^[^A-Za-z]*$", names[odd], perl = TRUE)]
  keys[unusual] <- loose_keys(name_keys(names[unusual]))
  keys[odd] <- gsub("([A-Z]+)|[ -/:-@[-`{-~]+", "\\L\\1", keys[odd], perl = TRUE)
  if (length(odd) > 0L) names[keys %in% keys[duplicated(keys)]] else character()
}

# The ends of the edges, with the names that share a key spelt in their commonest way.
# `ends`: from `edge_ends()`, for the columns of one mode.
merge_ends <- function(ends, loose) {
  labels <- unlist(lapply(ends, `[[`, "labels"))
  uses <- unlist(lapply(ends, function(end) tabulate(end$index, length(end$labels))))
  uses <- rowsum(uses, labels, reorder = FALSE)[, 1L]
  names <- unique(labels)
  names <- names[order(names != trimws(names), -uses, nchar(names), names, method = "radix")]
  keys <- if (loose) loose_keys(name_keys(names)) else name_keys(names)
  kept <- names[match(keys, keys)]
  merged <- which(kept != names)
  if (length(merged) > 0L) {
    note(
      "Merged %s with another, such as %s with %s.",
      count_of(length(merged), "name"),
      show_value(names[merged[1L]]),
      show_value(kept[merged[1L]])
    )
  }
  lapply(ends, function(end) list(labels = kept[match(end$labels, names)], index = end$index))
}
