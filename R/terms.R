#' Network terms
#'
#' With `terms`, [fit_fused_network()] adds a second stage that pools what the pairs share. It is a
#' logistic regression of the links of the last 40 periods. Each period is explained by the fused
#' model's forecast of it, made from earlier periods at the fit's \eqn{\lambda}, and by terms
#' computed from earlier periods.
#'
#' `terms = "auto"` uses every built-in group that suits the network. A formula picks groups and
#' adds covariates: `~ memory + delrecip + nodematch("dept")`, or `~ auto + edgecov(distance)`.
#'
#' @section Built-in groups:
#' Moving averages give the newest period a weight of 0.02 (`slow`), 0.1 (`middle`) or 0.4 (`fast`).
#'
#' * `memory`: the `last` link, whether there `ever` was one, the log of the `silence` since, and
#'   the moving averages as they are, square-rooted and logged.
#' * `delrecip`: the same for the reverse link, in a directed network.
#' * `sender` and `receiver`, or `activity` for both: logs of the node's summed moving averages, its
#'   `last` links and its `new` partners, outward and inward.
#' * `partners`: shared partners in the symmetrised `middle` average, as a log count and as the
#'   cosine similarity. A two-mode network has none.
#'
#' Activity and partners also enter times `untried` (1 if the link has never been seen) and times
#' `familiar` (the square root of its `middle` average), since they matter most where a pair has
#' little history of its own.
#'
#' @section Covariates:
#' | Term | Value for the link from i to j |
#' |---|---|
#' | `nodematch(x)` | 1 if \eqn{x_i = x_j} |
#' | `nodecov(x)` | \eqn{x_i + x_j} |
#' | `nodeocov(x)`, `nodeicov(x)` | \eqn{x_i}; \eqn{x_j} |
#' | `absdiff(x)` | The absolute difference of \eqn{x_i} and \eqn{x_j} |
#' | `edgecov(m)` | \eqn{m_{ij}} |
#'
#' `x` is the name of a node attribute in quotes, a vector with a value for each node, or a nodes by
#' periods matrix. `m` is a matrix, sparse or dense, or one for each period as a list, an array or a
#' [dynamic_network]. Names, where there are any, are matched to the nodes.
#'
#' A covariate that varies in time enters with its value in the period *before* the one forecast. If
#' you know a value in advance, shift it one period earlier. An unknown node value is replaced by
#' the node's last known one, or else by that period's mean (for `nodematch`, it matches nobody).
#'
#' @section Reading the coefficients:
#' The terms overlap a good deal: they are there to forecast, and a single built-in coefficient says
#' little. Each has a normal prior, centred on leaving the fused forecast as it is, and a period's
#' weight halves every 20 periods. Each period has a level of its own while the terms are fitted, so
#' that busy and idle ones do not distort them. The result is then shifted and scaled to fit without
#' those levels, since the next one is unknown.
#'
#' [summary()] and [tidy()][tidy.fused_fit] give intervals from 1,000 bootstrap samples of the
#' periods. Each is solved by one Newton step from the estimate, with that shift and scale held.
#'
#' On a large network the rows are a weighted sample (see `term_rows` in [fused_control()]).
#' `predict(top =)` then still scores every pair, in time but not memory proportional to their
#' number.
#'
#' @examples
#' net <- simulate_trading_network(20, 40, links = 80, change = 10, seed = 1)
#' desk <- rep(c("gas", "oil"), 10)
#' fit <- fit_fused_network(net, lambda = 1, terms = ~ memory + nodematch(desk), seed = 1)
#' tail(tidy(fit), 3)
#' @name network_terms
NULL

term_groups <- c("memory", "delrecip", "sender", "receiver", "partners")
covariate_kinds <- c("nodematch", "nodecov", "nodeocov", "nodeicov", "absdiff", "edgecov")

# Gives `NULL`, or which `groups` are used and the `covariates`.
resolve_terms <- function(terms, network) {
  if (is.null(terms)) {
    return(NULL)
  }
  if (identical(terms, "auto")) {
    terms <- ~auto
  }
  if (!rlang::is_formula(terms, lhs = FALSE)) {
    fail(
      "`terms` must be NULL, \"auto\" or a one-sided formula, not %s.",
      show_value(terms),
      remedy = "See ?network_terms."
    )
  }
  calls <- unique(summands(terms[[2L]]))
  names <- vapply(calls, function(call) deparse1(if (is.call(call)) call[[1L]] else call), "")
  is_covariate <- names %in% covariate_kinds
  groups <- unlist(Map(named_groups, calls[!is_covariate], names[!is_covariate], list(network)))
  list(
    groups = rlang::set_names(as.list(term_groups %in% groups), term_groups),
    covariates = lapply(calls[is_covariate], resolve_covariate, environment(terms), network)
  )
}

# The terms of `a + b + c`.
summands <- function(code) {
  if (rlang::is_call(code, "+")) unlist(lapply(as.list(code)[-1L], summands)) else list(code)
}

named_groups <- function(call, name, network) {
  suitable <- setdiff(
    term_groups,
    switch(network$kind, undirected = "delrecip", `two-mode` = c("delrecip", "partners"))
  )
  known <- c(
    list(auto = suitable, activity = c("sender", "receiver"), edges = NULL, `1` = NULL),
    as.list(rlang::set_names(term_groups))
  )
  if (!name %in% names(known) || length(call) > 1L) {
    fail(
      "`terms` has %s, which is not a known term.",
      show_value(deparse1(call)),
      remedy = sprintf(
        "Join these with +: auto, activity, %s, %s.",
        toString(term_groups),
        toString(paste0(covariate_kinds, "(x)"))
      )
    )
  }
  if (!all(known[[name]] %in% suitable)) {
    fail(
      "The term `%s` has no meaning in this %s network.",
      name,
      network$kind,
      remedy = "Leave it out."
    )
  }
  known[[name]]
}
