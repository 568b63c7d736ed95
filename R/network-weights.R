# The weights of a valued network: asking for them, adding them up and describing them.

# Check an argument `weights`, which asks for the weights in place of 0 and 1.
check_weights_flag <- function(weights, network) {
  if (check_flag(weights, "weights") && !is_valued(network)) {
    fail(
      "`weights` is TRUE, but the network has no weights.",
      remedy = "Make it from the data with `valued = TRUE`."
    )
  }
  weights
}

# The network with the least weight that a link can have, if it has weights and there is one.
set_threshold <- function(network, threshold) {
  network$threshold <- if (is_valued(network) && isTRUE(threshold > 0)) as.double(threshold)
  network
}

# The threshold of `x` followed by `new`: that of `x`, unless the new periods go below it.
joined_threshold <- function(x, new) {
  min(x[["threshold"]] %||% 0, new[["threshold"]], new[["weights"]], na.rm = TRUE)
}

# The sum of the known weights in each of the groups 1 to `groups`.
total_weights <- function(weights, group, groups) {
  totals <- double(groups)
  totals[unique(group)] <- rowsum(weights, group, reorder = FALSE, na.rm = TRUE)
  totals
}

# The sum of the known weights in each period.
period_weights <- function(network) {
  total_weights(network$weights, network$links$period, length(network$time))
}

# The total and the quartiles of the known weights, and how many weights are unknown.
weight_summary <- function(network) {
  weights <- network$weights
  quartiles <- stats::quantile(weights, na.rm = TRUE, names = FALSE)
  c(
    total = sum(weights, na.rm = TRUE),
    rlang::set_names(quartiles, c("min", "q1", "median", "q3", "max")),
    unknown = sum(is.na(weights))
  )
}

# "Weights: 1 to 40, median 2, total 1,250".
weight_line <- function(network) {
  weights <- weight_summary(network)
  known <- if (is.na(weights[["median"]])) {
    "Weights: none known"
  } else {
    spread <- spread_line("Weights", weights[c("min", "median", "max")])
    paste0(spread, ", total ", show_weight(weights[["total"]]))
  }
  unknown <- weights[["unknown"]]
  paste0(known, if (unknown > 0) paste("; unknown for", count_of(unknown, "link")))
}

spread_line <- function(title, weights) {
  shown <- show_weight(c(range(weights), stats::median(weights)))
  sprintf("%s: %s to %s, median %s", title, shown[1L], shown[2L], shown[3L])
}

# Each weight with all its whole digits and at least four significant ones.
show_weight <- function(weights) {
  vapply(weights, format, "", digits = 4L, big.mark = ",", scientific = 10L)
}
