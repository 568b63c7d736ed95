#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

#' @importFrom generics augment
#' @export
generics::augment

#' @importFrom ggplot2 autoplot
#' @export
ggplot2::autoplot

#' A fit as data frames
#'
#' @param x (`fused_fit`) From [fit_fused_network()].
#' @param type,component (string or `NULL`) Which table, by either name: `"paths"` or `"terms"`. The
#'   default is the terms, if the fit has any.
#' @inheritParams coef.fused_fit
#' @param pairs (matrix, data frame or `NULL`) Two columns of nodes, by
#'   [name or position][by_position]. The default is all pairs, except that `tidy()` of a mode or
#'   of `"ep"` leaves out those that never link.
#' @param level,conf.level (number) The probability of the intervals, by either name.
#' @param ... For `as.data.frame()`, its usual arguments.
#' @param conf.int (flag or `NULL`) Whether to give intervals. By default the terms have them, and
#'   the paths do not. The paths have them only in a posterior, where each pair that was not
#'   monitored takes a moment.
#' @param exponentiate (flag) Whether to give estimates and intervals as odds ratios.
#' @return
#' `tidy()` of the paths has `from`, `to`, `period`, `time`, `term` and `estimate`. For a mode there
#' is a row for the first period and for each change; a posterior has every period, and
#' `std.error`. `tidy()` of the terms has `term`, `estimate`, `std.error`, `conf.low` and
#' `conf.high`.
#'
#' `as.data.frame()` is `tidy()`. `glance()` has one row that describes the fit.
#'
#' `augment()` has a row for each possible link in each period: `from`, `to`, `period`, `time`, the
#' observed `link`, `.fitted` and `.resid`.
#' @examples
#' net <- simulate_fused_network(5, 30, lambda = 3, seed = 1)
#' fit <- fit_fused_network(net, lambda = 2)
#' head(tidy(fit))
#' glance(fit)
#' head(augment(fit, pairs = c(1, 2)))
#' @export
tidy.fused_fit <- function(
  x,
  component = NULL,
  pairs = NULL,
  level = 0.95,
  ...,
  conf.int = NULL, # nolint: object_name_linter. These are broom's names.
  conf.level = NULL, # nolint: object_name_linter.
  exponentiate = FALSE,
  type = NULL,
  helpers = FALSE
) {
  report_dots(...)
  component <- either_name(component, type, !is.null(component), c("component", "type"))
  check_flag(helpers, "helpers")
  available <- c(if (!is.null(check_fit(x)$stage)) "terms", "paths")
  component <- component %||% if (is.null(pairs)) available[1L] else "paths"
  of_terms <- check_choice(component, if (is.null(type)) "component" else "type", available) ==
    "terms"
  set <- c(level = !missing(level), conf.level = !is.null(conf.level))
  report_unused(c(level = all(set)), "beside `conf.level`")
  level <- check_level(conf.level %||% level, names(set)[1L + set[2L]])
  intervals <- check_flag(conf.int %||% of_terms, "conf.int")
  report_unused(set & !intervals, "without `conf.int = TRUE`")
  report_unused(c(pairs = of_terms && !is.null(pairs)), "for the terms")
  rows <- if (of_terms) {
    term_table(x, level, helpers)
  } else {
    path_table(x, pairs, if (intervals) level)
  }
  rows <- rows[intervals | !startsWith(names(rows), "conf.")]
  if (check_flag(exponentiate, "exponentiate")) {
    scaled <- intersect(c("estimate", "conf.low", "conf.high"), names(rows))
    rows[scaled] <- exp(rows[scaled])
  }
  rows
}

# `level` is `NULL` for no intervals.
path_table <- function(fit, pairs, level) {
  network <- fit$network
  pairs <- if (is.null(pairs)) listed_pairs(fit) else resolve_pairs(pairs, network, "pairs")
  check_rows(as.double(length(pairs$from)) * length(fit$observed) * length(fit$theta0))
  paths <- pair_paths(fit, pairs)
  cell <- arrayInd(seq_along(paths), dim(paths))
  kept <- has_posterior(fit) | cell[, 1L] == 1L | c(0, diff(c(paths)))[seq_along(paths)] != 0
  rows <- cbind(
    period_frame(take(pairs, cell[kept, 3L]), cell[kept, 1L], network),
    term = parameter_names(fit)[cell[kept, 2L]],
    estimate = c(paths)[kept]
  )
  if (!has_posterior(fit)) {
    report_unused(c(conf.int = !is.null(level)), "for the paths of a mode, which has no intervals")
    return(rows)
  }
  rows[["std.error"]] <- c(pair_paths(fit, pairs, "sd"))
  if (!is.null(level)) {
    report_doubtful_intervals(fit)
    report <- new_progress("Finding intervals", length(pairs$from))
    rows[c("conf.low", "conf.high")] <- stack_columns(lapply(seq_along(pairs$from), function(k) {
      report(k)
      path_intervals(fit, take(pairs, k), level, "theta")[c("lower", "upper")]
    }))
  }
  rows
}

#' @rdname tidy.fused_fit
#' @export
as.data.frame.fused_fit <- function(x, ...) {
  plain_frame(tidy.fused_fit(x), ...)
}

#' @rdname tidy.fused_fit
#' @export
glance.fused_fit <- function(x, ...) {
  report_dots(...)
  likelihood <- logLik(x)
  data.frame(
    method = x$method,
    nodes = length(x$network$nodes),
    periods = length(x$observed),
    links = length(x$network$links$from),
    lambda = x$lambda,
    logLik = c(likelihood),
    df = attr(likelihood, "df"),
    BIC = -paper_bic(c(likelihood), attr(likelihood, "df"), length(x$observed)),
    nobs = nobs.fused_fit(x)
  )
}

#' @rdname tidy.fused_fit
#' @export
augment.fused_fit <- function(x, pairs = NULL, ...) {
  check_no_dots(...)
  network <- check_fit(x)$network
  periods <- seq_along(x$observed)
  links <- if (!is.null(pairs)) resolve_pairs(pairs, network, "pairs")
  check_rows(
    length(periods) *
      if (is.null(pairs)) 2 * total_pairs(network) else as.double(length(links$from))
  )
  links <- links %||% all_links(network)
  read <- path_reader(x, links)
  rows <- period_frame(
    lapply(links, rep, length(periods)),
    rep(periods, each = length(links$from)),
    network
  )
  rows$link <- unlist(lapply(periods, known_ties, network = network, links = links))
  rows[[".fitted"]] <- unlist(lapply(periods, function(period) {
    fitted_probabilities(read, links, network, period)
  }))
  rows[[".resid"]] <- rows$link - rows[[".fitted"]]
  rows
}

period_frame <- function(pairs, period, network) {
  cbind(pair_frame(pairs, network), period = period, time = network$time[period])
}

check_rows <- function(rows) {
  check_memory(150 * rows, paste("A table of", count_of(rows, "row")), "Choose some `pairs`.")
}
