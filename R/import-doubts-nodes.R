# Signs in the nodes' names and absences that a network was misread.

# How programs and people write a missing name, perhaps in brackets. "Na", "Nan" and "Nat" are
# names, so case matters there. "NA NA" is what `paste()` makes of a missing first and last name.
missing_words <- paste0(
  "^ *(\\[\\]|[(<[]?(NA([ _]NA)*|NA_character_|NaN|nan|NAN|NaT|UNK|TB[AD]|\\\\N|",
  "[-\u2013\u2014]+|[.]|[?]{1,3}|#[A-Z/0]+[!?]|",
  "(?i:#?n/a|n[.][ad][.]?|null|nil|none|missing|blank|empty|deleted|anonymous|",
  "un(known|defined|specified|identified)|not[ _](available|applicable|known|specified|given))",
  ")[])>]?) *$"
)

# The names of the nodes, unless they came as numbers, which cannot be misspelt.
written_names <- function(case) {
  if (!isTRUE(case$source$numbered)) case$network$nodes
}

find_missing_names <- function(case) {
  names <- written_names(case)
  words <- missing_names(names)
  words <- setdiff(words, if (length(words) > 0L) words_among_numbers(case))
  numbers <- if (case$source$form == "edges") coded_ids(case$network$nodes)
  if (length(words) + length(numbers) == 0L) {
    return(NULL)
  }
  # A positive code would otherwise apply to the values of the ties.
  roles <- function(code) rlang::rep_named(if (code > 0) c("from", "to") else "", code)
  codes <- c(case$spec$na, if (length(words) > 0L) words, unlist(lapply(numbers, roles)))
  shown <- if (length(words) > 0L) c(words, numbers) else numbers
  finding(show_value(shown), settings = list(list(na = codes)), nodes = as.character(shown[1L]))
}

missing_names <- function(names) {
  words <- unique(names[grepl(missing_words, names, perl = TRUE)])
  # Among codes of two capitals, "NA" is Namibia or North America.
  coded <- "NA" %in% words && length(names) > 2L && mean(grepl("^[A-Z]{2}$", names)) > 0.9
  setdiff(words, if (coded) "NA")
}

coded_ids <- function(names) {
  codes <- setdiff(missing_codes, 9)
  # A code whose predecessor is an id is just one more id.
  labels <- number_labels(c(codes, codes - 1))
  found <- labels %in% names[nchar(names, "bytes") <= max(nchar(labels))]
  alone <- found[seq_along(codes)] & (codes < 0 | !found[-seq_along(codes)])
  if (any(alone)) suspect_codes(text_numbers(names), codes)
}

# What may stand between the names in a list. Some marks are also part of names, so they need more
# `pieces` that are nodes ("Congo, Republic of"), or more such `cells` ("Serbia and Montenegro").
list_marks <- data.frame(
  mark = c(";", "|", "\n", "\t", ",", "+", "/", " & ", " and ", " "),
  pieces = c(1L, 1L, 1L, 1L, 2L, 2L, 2L, 2L, 2L, 2L),
  cells = c(1L, 1L, 1L, 1L, 1L, 1L, 2L, 2L, 2L, 2L)
)

# Names such as "Ann; Bo", whose pieces are nodes or email addresses.
find_listed_names <- function(case) {
  names <- written_names(case)
  spaced <- spaces_separate(names)
  lists <- names[grepl(if (spaced) "[;|,+/\n\t ]" else "[;|,+/&\n\t]| and ", names, perl = TRUE)]
  for (row in if (length(lists) > 0L) which(spaced | list_marks$mark != " ")) {
    rule <- list_marks[row, ]
    marked <- lists[grepl(rule$mark, lists, fixed = TRUE)]
    pieces <- split_names(marked, rule$mark)
    owner <- rep(seq_along(pieces), lengths(pieces))
    piece <- unlist(pieces)
    known <- piece %in% names | is_address(piece)
    several <- marked[lengths(pieces) > 1L & tabulate(owner[known], length(marked)) >= rule$pieces]
    if (length(several) >= rule$cells) {
      settings <- list(list(split = rule$mark))
      return(finding(show_value(several, 3L), settings = settings, nodes = several[1L]))
    }
  }
}

is_address <- function(text) {
  grepl("^[^@ ]+@[^@ ]+$", text)
}

# Spaces are usually part of names, so they count as marks only if most of them join whole names.
spaces_separate <- function(names) {
  spaced <- grep(" ", names, fixed = TRUE, value = TRUE)
  words <- strsplit(spaced[spread_rows(length(spaced), 100L)], " +")
  known <- unlist(words) %in% names | is_address(unlist(words))
  length(words) > 0L && mean(tapply(known, rep(seq_along(words), lengths(words)), all)) > 0.5
}

# Slips such as "n/a" or a repeated header among numeric ids.
find_words_among_numbers <- function(case) {
  words <- words_among_numbers(case)
  if (length(words) > 0L) {
    settings <- if (length(words) <= 5L) list(list(na = c(case$spec$na, words)))
    finding(show_value(words), settings = settings, nodes = words[1L])
  }
}

words_among_numbers <- function(case) {
  if (case$source$form != "edges" || is.null(written_names(case))) {
    return(NULL)
  }
  words <- unlist(lapply(node_modes(case$network), function(names) {
    top <- is.na(text_numbers(names[spread_rows(length(names), 100L)]))
    words <- if (mean(top) < 0.5) names[is.na(text_numbers(names))]
    if (length(words) <= length(names) / 4) words
  }))
  # Lists such as "3;4" have a check of their own.
  unique(words[!grepl("^[0-9]+([;|,] *[0-9]+)+$", words)])
}

find_similar_names <- function(case) {
  for (names in if (!is.null(written_names(case))) node_modes(case$network)) {
    names <- possible_twins(names)
    strict <- name_keys(names)
    keys <- loose_keys(strict)
    repeats <- which(duplicated(keys))
    if (length(repeats) > 0L) {
      merging <- if (sum(duplicated(strict)) == length(repeats)) TRUE else "loose"
      pair <- names[c(match(keys[repeats[1L]], keys), repeats[1L])]
      more <- length(repeats) - 1L
      return(finding(
        show_value(pair[1L]),
        show_value(pair[2L]),
        if (more > 0L) sprintf(" The same holds for %s.", count_of(more, "other name")) else "",
        settings = list(list(merge_names = merging)),
        nodes = if (more == 0L) pair
      ))
    }
  }
}

# Graphs and tables that are made from each period's edges list only the nodes that have links. In a
# network so dense that every node has three, isolates are not to be expected. Matrices are more
# often made from a list of members, so they are doubted only if a node leaves and comes back.
find_unlisted_isolates <- function(case) {
  source <- case$source
  gone <- source$unlisted
  if (length(gone$node) == 0L || !is.null(case$spec$unlisted)) {
    return(NULL)
  }
  ties <- source$ties
  degrees <- rle(sort(node_period_key(c(ties$from, ties$to), rep(ties$period, 2L))))$lengths
  returns <- any(gone$first > 1L & gone$last < source$waves)
  if (length(degrees) == source$listings && (returns || source$graphs && min(degrees) < 3L)) {
    nodes <- count_of(length(unique(gone$node)), "node")
    finding(nodes, settings = list(list(unlisted = "isolated")))
  }
}
