# The user's own questions about a period: the links between groups of nodes, and any function of
# the network. They become further rows of its statistics.

# Gives `NULL`, or the `functions` by name, and for groups each node's `group` and the `cells`.
new_measures <- function(by, statistics, network) {
  check_statistics(statistics)
  if (is.null(by) && length(statistics) == 0L) {
    return(NULL)
  }
  measures <- c(list(functions = statistics), if (!is.null(by)) node_groups(by, network))
  # A function that fails does so before any fitting.
  last <- c(latest_waves(network, 1L), 1L)[1L]
  frame <- slice_periods(network, last, last)
  Map(own_statistic, statistics, names(statistics), list(frame))
  measures
}

check_statistics <- function(statistics) {
  names <- rlang::names2(statistics)
  is_sound <- rlang::is_bare_list(statistics) && all(vapply(statistics, is.function, NA))
  if (!is.null(statistics) && (!is_sound || !all(nzchar(names)) || anyDuplicated(names))) {
    fail(
      "`statistics` must be a list of functions with distinct names, not %s.",
      show_value(statistics),
      remedy = "For example: list(mean_degree = function(x) mean(rowSums(as.array(x))))."
    )
  }
  taken <- names[names %in% built_in_statistics | grepl("\r", names, fixed = TRUE)]
  if (length(taken) > 0L) {
    fail("The name %s is taken by a built-in statistic.", show_value(taken), remedy = "Rename it.")
  }
}

built_in_statistics <- c(
  "links",
  "reciprocity",
  "transitivity",
  "max_degree",
  "active_nodes",
  "degree_sd",
  "total_weight"
)

# A node is in the group that it was last known to have. Those with none form the group `NA`.
node_groups <- function(by, network) {
  label <- paste("by =", if (rlang::is_string(by)) by else "...")
  values <- if (rlang::is_string(by)) {
    node_timeline(list(attribute = by, label = label), network)
  } else {
    carried_values(node_values(by, label, network))
  }
  values <- values[[length(values)]]
  group <- addNA(
    factor(values, sort(unique(values), method = if (is.character(values)) "radix" else "auto")),
    TRUE
  )
  check_memory(
    2e4 * nlevels(group)^2,
    paste("Forecasting", count_of(nlevels(group), "group")),
    "Merge some."
  )
  second <- seq_along(group) > network$first_mode
  codes <- function(nodes) sort(unique(as.integer(group)[nodes]))
  cells <- expand.grid(to = codes(second), from = codes(!second | all(second)))[2:1]
  cells <- cells[network$kind != "undirected" | cells$from <= cells$to, ]
  place <- matrix(NA_integer_, nlevels(group), nlevels(group))
  place[as.matrix(cells)] <- seq_len(nrow(cells))
  if (network$kind == "undirected") {
    place[as.matrix(cells[2:1])] <- seq_len(nrow(cells))
  }
  cells <- data.frame(from = levels(group)[cells$from], to = levels(group)[cells$to])
  list(group = as.integer(group), place = place, cells = cells)
}

# The `measures` for a batch whose networks are in these `periods` of a `network`, which give the
# user's functions their nodes, attributes and time.
in_periods_of <- function(measures, network, periods) {
  if (length(measures$functions) > 0L) {
    frames <- lapply(unique(periods), function(period) slice_periods(network, period, period))
    measures$frames <- frames[match(periods, unique(periods))]
  }
  measures
}

# Some `described` networks of a `batch`, with a row for each of the `measures`.
with_measures <- function(described, batch, measures) {
  count <- length(batch$sizes)
  rows <- if (length(measures$functions) > 0L) {
    starts <- cumsum(batch$sizes) - batch$sizes
    links <- batch[names(batch) != "sizes"]
    values <- vapply(seq_len(count), FUN.VALUE = numeric(length(measures$functions)), function(k) {
      own <- c(take(links, starts[k] + seq_len(batch$sizes[k])), list(sizes = batch$sizes[k]))
      frame <- with_batch(measures$frames[[(k - 1L) %% length(measures$frames) + 1L]], own)
      unlist(Map(own_statistic, measures$functions, names(measures$functions), list(frame)))
    })
    matrix(values, ncol = count, dimnames = list(names(measures$functions), NULL))
  }
  described$statistics <- rbind(described$statistics, rows, group_totals(batch, measures))
  described
}

own_statistic <- function(statistic, name, network) {
  if (length(absent_at(network, 1L)) == length(network$nodes)) {
    return(NA_real_)
  }
  value <- tryCatch(statistic(network), error = function(condition) {
    fail("The statistic %s failed: %s", show_value(name), conditionMessage(condition))
  })
  if (!(is.numeric(value) || is.logical(value)) || length(value) != 1L) {
    fail("The statistic %s must give one number, not %s.", show_value(name), show_value(value))
  }
  if (is.finite(value)) as.double(value) else NA_real_
}

# The rows of the groups are named by their statistic and their cell.
group_totals <- function(batch, measures) {
  cells <- NROW(measures$cells)
  if (cells == 0L) {
    return(NULL)
  }
  size <- cells * length(batch$sizes)
  place <- measures$place[cbind(measures$group[batch$from], measures$group[batch$to])] +
    cells * (batch_places(batch) - 1L)
  totals <- list(links = tabulate(place, size))
  if (!is.null(batch[["weight"]])) {
    totals$total_weight <- replace(
      total_weights(batch$weight, place, size),
      place[is.na(batch$weight)],
      NA
    )
  }
  rows <- do.call(rbind, lapply(totals, matrix, cells))
  `rownames<-`(rows, paste0(rep(names(totals), each = cells), "\r", seq_len(cells)))
}

is_group_row <- function(names) {
  grepl("\r", names, fixed = TRUE)
}

# The statistic of a row, without any cell.
row_statistic <- function(names) {
  sub("\r.*", "", names)
}

# Of a table with a column `statistic`, the rows of the groups, with their `from` and `to` before
# it.
group_table <- function(rows, measures) {
  rows <- rows[is_group_row(rows$statistic), ]
  cells <- measures$cells[as.integer(sub(".*\r", "", rows$statistic)), ]
  rows$statistic <- row_statistic(rows$statistic)
  before <- seq_len(match("statistic", names(rows)) - 1L)
  data.frame(rows[before], cells, rows[setdiff(seq_along(rows), before)], row.names = NULL)
}
