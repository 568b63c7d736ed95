#' Describe a dynamic network
#'
#' `print()` gives a network's kind, size and times. `summary()` adds its density and reciprocity,
#' and says how much is missing. It also shows how the network was read: the columns used, what was
#' left out and why, and any doubt that is still open.
#'
#' A pair is missing in a period if either node is absent, or if its tie is unknown in either
#' direction. Such pairs add nothing to a fit or a score, and are left out of the density and the
#' reciprocity here.
#'
#' @param object,x A [dynamic_network], or for the last method its summary.
#' @param ... Not used.
#' @return `print()` returns `x`, invisibly. `summary()` returns a list of class
#'   `summary.dynamic_network` with:
#'   * `kind`, `dim`, `links` and `synthetic`;
#'   * `density`: the share of observed ties that are links;
#'   * `reciprocity`: the share of observed links that are reciprocated (`NA` unless directed);
#'   * `unknown_ties` and `absent_node_periods`: counts;
#'   * `missing`: the share of all pair-periods that are missing;
#'   * `attributes`: the names of the node attributes;
#'   * `periods`: a data frame with each period's `time`, `nodes` present, `links`, `unknown` ties,
#'     `density` and share of pairs `missing`;
#'   * `reading`: a list of the `files`, the `columns` of each role, the network's `size` when it
#'     was read, and the messages on what was `left_out`, on open `doubts`, and other `notes`. These
#'     are empty for a network that was simulated, or saved by a release that kept no record.
#'
#' For a valued network, `periods` also has each period's total `weight`, and the element `weights`
#' holds the `total`, `min`, `q1`, `median`, `q3` and `max` of the known weights, and the number of
#' links whose weight is `unknown`.
#' @examples
#' # A synthetic network with one unknown tie
#' ties <- array(0, c(3, 3, 2))
#' ties[1, 2, ] <- 1
#' ties[2, 3, 2] <- NA
#' net <- as_dynamic_network(ties, time_dim = 3)
#' net
#' summary(net)
#' summary(net)$periods
#' @export
summary.dynamic_network <- function(object, ...) {
  x <- check_network(object)
  periods <- length(x$time)
  sizes <- lengths(node_modes(x))
  present <- present_counts(x$absent, sizes, periods)
  all_pairs <- pair_count(rbind(as.double(sizes)))
  directed <- x$kind == "directed"
  gaps <- unique_ties(lower_first(x$missing))
  pairs <- pair_count(present) - tabulate(gaps$period, periods)
  seen <- observed_links(x)
  ratio <- function(part, whole) ifelse(whole > 0, part / whole, NA_real_)
  result <- structure(
    list(
      kind = x$kind,
      dim = dim(x),
      links = length(x$links$from),
      synthetic = x$synthetic,
      density = ratio(length(seen$from), sum(pairs) * (1 + directed)),
      reciprocity = if (directed) ratio(returned_links(seen), length(seen$from)) else NA_real_,
      unknown_ties = length(x$missing$from),
      absent_node_periods = sum(x$absent$last - x$absent$first + 1),
      missing = 1 - sum(pairs) / (all_pairs * periods),
      attributes = as.character(names(x$node_data)),
      periods = data.frame(
        time = x$time,
        nodes = rowSums(present),
        links = tabulate(x$links$period, periods),
        unknown = tabulate(x$missing$period, periods),
        density = ratio(tabulate(seen$period, periods), pairs * (1 + directed)),
        missing = 1 - pairs / all_pairs
      ),
      heading = network_heading(x),
      reading = reading_summary(x)
    ),
    class = "summary.dynamic_network"
  )
  if (is_valued(x)) {
    result$weights <- weight_summary(x)
    result$periods$weight <- period_weights(x)
  }
  result
}

#' @rdname summary.dynamic_network
#' @export
print.dynamic_network <- function(x, ...) {
  check_network(x)
  gaps <- c(
    if (length(x$missing$from) > 0L) count_of(length(x$missing$from), "unknown tie"),
    if (length(x$absent$node) > 0L) {
      paste(count_of(length(unique(x$absent$node)), "node"), "absent at times")
    }
  )
  writeLines(c(network_heading(x), if (length(gaps) > 0L) paste("Missing:", toString(gaps))))
  invisible(x)
}

#' @rdname summary.dynamic_network
#' @export
print.summary.dynamic_network <- function(x, ...) {
  links <- x$periods$links
  writeLines(c(
    x$heading,
    sprintf(
      "Links per period: %s to %s, median %s; %s",
      show_count(min(links)),
      show_count(max(links)),
      show_count(stats::median(links)),
      count_of(sum(links == 0L), "empty period")
    ),
    if (!is.null(x$weights)) spread_line("Total weight per period", x$periods$weight),
    if (!is.na(x$density)) paste("Density:", signif(x$density, 3L)),
    if (!is.na(x$reciprocity)) paste("Reciprocity:", signif(x$reciprocity, 3L)),
    if (x$unknown_ties + x$absent_node_periods == 0) {
      "Missing: none"
    } else {
      sprintf(
        "Missing: %s%% of pair-periods (%s, %s)",
        show_count(signif(100 * x$missing, 3L)),
        count_of(x$unknown_ties, "unknown tie"),
        count_of(x$absent_node_periods, "absent node-period")
      )
    },
    reading_lines(x$reading, x$dim)
  ))
  invisible(x)
}

# The lines that `print()` and `summary()` begin with.
network_heading <- function(x) {
  nodes <- if (x$kind == "two-mode") {
    sprintf("%s + %s nodes", show_count(dim(x)[1L]), show_count(dim(x)[2L]))
  } else {
    count_of(length(x$nodes), "node")
  }
  spaced <- !is.null(x$step) && !identical(x$step, new_step("number", 1))
  c(
    sprintf(
      "<dynamic_network> %s%s: %s, %s, %s",
      if (x$synthetic) "synthetic, " else "",
      paste0(if (is_valued(x)) "valued, ", x$kind),
      nodes,
      count_of(length(x$time), "period"),
      count_of(length(x$links$from), "link")
    ),
    paste0("Periods: ", show_time_range(x$time), if (spaced) paste(", each", show_step(x$step))),
    paste("Nodes:", show_value(x$nodes)),
    if (is_valued(x)) weight_line(x),
    if (length(x$node_data) > 0L) paste("Node attributes:", show_value(names(x$node_data)))
  )
}

# How many directed links are reciprocated in their period.
returned_links <- function(links) {
  2 * (length(links$from) - max(tie_runs(sort_ties(lower_first(links))), 0L))
}

#' Density, reciprocity and transitivity in each period
#'
#' Density is the share of the observed possible links that are present. Reciprocity is the share of
#' links that are reciprocated. Transitivity, the clustering coefficient, is the share of two-step
#' paths whose ends are also linked. A path does not count if the tie between its ends is unknown.
#'
#' @inheritParams fit_fused_network
#' @return A data frame of `period`, `time`, `links`, `density`, `reciprocity` and `transitivity`,
#'   with `NA` where a statistic has no meaning.
#' @examples
#' network_statistics(simulate_fused_network(10, 3, lambda = 5, seed = 1))
#' @export
network_statistics <- function(x, ...) {
  network <- as_dynamic_network(x, ...)
  periods <- seq_along(network$time)
  statistics <- describe_periods(without_weights(network), periods)$statistics
  rates <- link_rates(statistics, observed_pairs(network), network)
  data.frame(period = periods, time = network$time, links = unname(statistics["links", ]), t(rates))
}

# The density, reciprocity and transitivity of some described networks with so many `observed`
# pairs.
link_rates <- function(statistics, observed, network) {
  rows <- match(c("links", "reciprocity", "transitivity"), rownames(statistics))
  rates <- statistics[rows, , drop = FALSE]
  rates[1L, ] <- rates[1L, ] / observed / (1 + (network$kind == "directed"))
  rownames(rates) <- c("density", "reciprocity", "transitivity")
  replace(rates, is.nan(rates), NA)
}
