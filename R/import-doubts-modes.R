# Signs that two kinds of node were read as one.

# Senders that hardly ever receive. If directions were random, `m` pairs in `c` connected groups
# would keep the two apart once in 2^(m - c) times, and there are no more groups than nodes on
# either side. A name that happens to be on both sides may touch a tenth of those `m - c` pairs.
find_separate_ends <- function(case) {
  network <- case$network
  rows <- case$source$written_ties %||% network$links
  ends <- lapply(rows[c("from", "to")], function(nodes) which(tabulate(nodes) > 0L))
  sizes <- lengths(ends)
  shared <- intersect(ends$from, ends$to)
  if (network$kind == "two-mode" || min(sizes) < 2L || length(shared) > min(sizes) / 4) {
    return(NULL)
  }
  pairs <- length(distinct_links(network)$from)
  surplus <- pairs - min(sizes)
  touched <- take(rows[c("from", "to")], rows$from %in% shared | rows$to %in% shared)
  telling <- pairs >= max(sum(sizes), least_telling_pairs) || surplus >= telling_count
  if (telling && length(unique_links(touched)$from) <= surplus / 10) {
    finding(
      if (length(shared) == 0L) "None" else paste("Only", show_count(length(shared))),
      count_of(sizes[[1L]], "sender"),
      if (length(shared) > 1L) "are" else "is",
      count_of(sizes[[2L]], "receiver"),
      settings = if (case$source$form == "edges") list(list(two_mode = TRUE))
    )
  }
}

# Two kinds of node that are each numbered from 0 or 1 seem to overlap. The names of the columns
# may tell, or the numbering itself.
find_named_kinds <- function(case) {
  columns <- c(case$source$columns$from, case$source$columns$to)
  if (length(columns) < 2L || case$network$kind == "two-mode") {
    return(NULL)
  }
  keys <- sub("s?(id|name|no)?$", "", column_keys(columns))
  named <- any(keys %in% actor_words) && any(keys %in% object_words)
  if (named || are_numbered_apart(case$source, columns)) {
    settings <- list(list(two_mode = TRUE))
    finding(show_value(columns[1L]), show_value(columns[2L]), settings = settings)
  }
}

actor_words <- c("user", "customer", "member", "author", "person", "actor", "student", "director")
object_words <- c(
  "item", "product", "movie", "committee", "paper", "page", "bill", "group", "event", "forum",
  "topic", "course", "board"
)

# Whether one column holds just the lowest ids, and the other half as many again. A survey that
# numbers its respondents first does so too, but it has names such as "ego", and no loops.
are_numbered_apart <- function(source, columns) {
  sizes <- lengths(source$ids)
  fewer <- source$ids[[which.min(sizes)]]
  lowest <- function(first) setequal(fewer, seq_along(fewer) - 1L + first)
  min(sizes) >= 3L &&
    max(sizes) >= max(1.5 * min(sizes), min(sizes) + telling_count) &&
    (lowest(0L) || lowest(1L)) &&
    (!has_end_columns(columns) || any(source$written_ties$from == source$written_ties$to))
}

# A network with no cycle of odd length, as a two-mode one is whichever way its links are written.
# Each pair beyond those of a spanning forest closes a cycle, which is odd half of the time.
find_two_sides <- function(case) {
  network <- case$network
  forest <- if (network$kind != "two-mode") bipartite_forest_size(network)
  if (length(forest) > 0L) {
    pairs <- unique_links(lower_first(network$links[c("from", "to")]))
    if (length(pairs$from) - forest >= telling_count) finding()
  }
}

# The pairs in a spanning forest of the links; empty if they are not bipartite.
bipartite_forest_size <- function(network) {
  run_core(core_bipartite_forest_size, network = core_network(network))
}
