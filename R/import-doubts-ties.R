# Signs in the ties that a network is of another kind than it was read as.

# Fewer linked pairs than this can line up in any way by chance, as those of small examples do.
least_telling_pairs <- 6L

# Ten tosses of a fair coin all give heads about once in a thousand times, and a Poisson count with
# this mean is zero more rarely still.
telling_count <- 10L

# A look at this many links takes a few milliseconds, and rules out most clean networks.
quick_look_links <- 2e4

link_degrees <- function(network) {
  lapply(network$links[c("from", "to")], tabulate, length(network$nodes))
}

# Pairs that are never linked the other way round, in any period. Either they follow the order of
# the nodes, as in a triangular matrix, or chance alone would have reversed ten of them.
find_one_way_pairs <- function(case) {
  network <- case$network
  if (network$kind != "directed" || has_returned_pair(network)) {
    return(NULL)
  }
  links <- network$links
  nodes <- length(network$nodes)
  telling <- function(pairs) {
    if (is_one_sided(links)) {
      pairs >= least_telling_pairs && pairs > sum(Reduce(`+`, link_degrees(network)) > 0L)
    } else {
      (pairs / nodes)^2 >= telling_count
    }
  }
  if (!telling(length(links$from))) {
    return(NULL)
  }
  pairs <- distinct_links(network)
  if (telling(length(pairs$from)) && !anyDuplicated(pair_keys(lower_first(pairs)))) {
    finding(count_of(length(pairs$from), "linked pair"), settings = list(list(directed = FALSE)))
  }
}

# A quick look at a quarter of the nodes, which in most directed data have a pair linked both ways.
has_returned_pair <- function(network) {
  links <- network$links[c("from", "to")]
  links <- take(links, which(pmax.int(links$from, links$to) <= length(network$nodes) %/% 4L))
  any(among_links(reverse_ties(links), links, network))
}

is_one_sided <- function(links) {
  alike <- function(links) length(unique(links$from < links$to)) == 1L
  alike(take(links, spread_rows(length(links$from), 100L))) && alike(links)
}

# Pairs that are written in either order, but never in both within a period.
find_unreturned_links <- function(case) {
  network <- case$network
  links <- network$links[c("from", "to", "period")]
  if (network$kind != "directed" || length(links$from) < telling_count) {
    return(NULL)
  }
  last <- length(network$nodes) * sqrt(quick_look_links / length(links$from))
  some <- take(links, which(pmax.int(links$from, links$to) <= last))
  if (avoid_returns(some) && avoid_returns(links)) finding(settings = list(list(directed = FALSE)))
}

# Whether no link is returned in its period, although many would be if the links' periods were
# permuted at random.
avoid_returns <- function(links) {
  keys <- pair_keys(links)
  pair <- match(keys, keys)
  reverse <- match(pair_keys(reverse_ties(links)), keys)
  sizes <- as.double(tabulate(links$period))
  same_period <- sum(sizes * (sizes - 1)) / max(1, sum(sizes) * (sum(sizes) - 1))
  opposed <- sum(as.double(tabulate(pair, length(pair))[reverse]), na.rm = TRUE) / 2
  opposed * same_period >= telling_count &&
    !any(node_period_key(reverse, links$period) %in% node_period_key(pair, links$period))
}

# Every link is returned in its period, with the same weight.
find_symmetry <- function(case) {
  network <- case$network
  links <- weighted_links(network)
  input <- if (isTRUE(case$source$graphs)) "the graphs" else form_nouns[[case$source$form]]
  least <- if (input == "matrices") 1L else least_telling_pairs
  if (network$kind != "directed" || length(links$from) < least) {
    return(NULL)
  }
  mirrored <- function(ties) identical(ties, sort_ties(reverse_ties(ties)))
  first <- take(links, period_rows(links$period, links$period[1L]))
  balanced <- sum(first$from < first$to) == length(first$from) / 2
  if (balanced && mirrored(links) && mirrored(network$missing)) {
    finding(input, settings = list(list(directed = FALSE)))
  }
}

form_nouns <- c(edges = "edge lists", snapshots = "matrices")

# A table with a row for every pair, whose column of outcomes was not used.
find_complete_network <- function(case) {
  network <- case$network
  pairs <- total_pairs(network)
  possible <- pairs * (1 + (network$kind == "directed")) * length(network$time)
  large <- pairs >= least_telling_pairs && length(network$time) > 1L
  if (large && !is_valued(network) && length(network$links$from) == possible) finding()
}

# A column that was taken for the ties' values only because of its name.
find_false_weight <- function(case) {
  source <- case$source
  name <- source$columns$weight
  if (is.null(name) || !is.null(case$spec$weight) || !isTRUE(source$unlinked > 0)) {
    return(NULL)
  }
  draws <- column_keys(name) == "tie" && are_contests(source, case$network)
  if (!uses_amounts(case$spec) && (draws || source$unlinked == source$rows)) {
    finding(
      show_value(name),
      show_count(source$unlinked),
      count_of(source$rows, "row"),
      settings = list(list(weight = FALSE)),
      confirm = list(weight = name)
    )
  }
}

# In results of contests a "tie" is a draw. Those tables have a row for few of the possible pairs.
are_contests <- function(source, network) {
  sides <- column_keys(c(source$columns$from, source$columns$to))
  few <- source$rows < total_pairs(network) * length(network$time) / 2 && !"ego" %in% sides
  few || any(grepl("winner|loser|home|away|team|player|white|black|opponent", sides))
}

find_high_threshold <- function(case) {
  threshold <- case$spec$threshold
  if (isTRUE(threshold > 0) && length(case$network$links$from) == 0L) {
    finding(show_value(threshold), settings = list(list(threshold = 0)))
  }
}
