#' Network terms
#'
#' With `terms`, [fit_fused_network()] adds a second stage that pools information across pairs. It
#' is a logistic regression of each recent period's links on the fused model's forecast of that
#' period and on terms computed from earlier periods. `vignette("terms")` has the equations and
#' their sources. [fused_control()] sets how many periods and rows it is trained on.
#'
#' `terms = "auto"` uses every built-in group that suits the network. A formula picks groups and
#' adds covariates: `~ memory + delrecip + nodematch("dept")`, or `~ auto + edgecov(distance)`.
#'
#' @section Built-in groups:
#' | Group | What it measures |
#' |---|---|
#' | `memory` | How often and how recently the link was present |
#' | `delrecip` | Delayed reciprocity: the same for the reverse link, in a directed network |
#' | `sender`, `receiver` | The node's recent degrees and new partners; `activity` gives both |
#' | `partners` | Shared partners; a two-mode network has none |
#' | `walks` | Walks of two to four steps, which tell apart pairs that have never linked |
#' | `weights` | How heavy the link and its reverse have been, in a valued network |
#' | `season` | The link one cycle ago, and its average at that point of the cycle |
#'
#' In a coefficient's name, `slow`, `middle` and `fast` are moving averages with a long, a medium
#' and a short memory. `untried:` marks an interaction with the link never having been seen, and
#' `familiar:` one with how often it has been.
#'
#' @section Seasons and trends:
#' Whatever the terms, all log odds are shifted so that the links add up to a forecast of their
#' number. That pools the terms' own sum with exponential smoothing of the past numbers, which
#' follows trends and steps, and lets a shock fade: see `vignette("series")`. [summary()] calls it
#' `level`.
#'
#' With `season`, the level and each pair may also have cycles, which `print()` names. They are the
#' local calendar's day, week and year, once the data have completed them, and any other that the
#' number of links shows. Where times are plain numbers, a period of 60 or more is read as seconds.
#' `season(12)` gives the length yourself.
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
#' [dynamic_network]. Names, where there are any, are matched to the nodes and the periods. Names of
#' other periods are refused, so rename values that you shift.
#'
#' A covariate that varies in time enters with its value in the period *before* the one forecast. If
#' you know a value in advance, shift it one period earlier. An unknown node value is replaced by
#' the node's last known one, or else by that period's mean (for `nodematch`, it matches nobody).
#'
#' Covariates are centred and scaled for the fit, so no forecast depends on their origin or units.
#' Their coefficients are reported in their own units, and the intercept is at their means.
#'
#' @section Reading a fit:
#' The built-in terms are strongly correlated, so a single one of their coefficients says little.
#' [summary()][summary.fused_fit] and `plot(fit, "importance")` show how much each group lowers the
#' log loss, and [`predict(fit, type = "terms", pairs = )`][predict.fused_fit] what it adds to a
#' link's forecast. [tidy()][tidy.fused_fit] has every coefficient.
#'
#' Standard errors and intervals allow for dependence between links that share a node.
#' `vignette("error-rates")` has their measured error rates and power. A fit that was saved by
#' version 0.2.1 or earlier keeps its narrower intervals, with a warning.
#'
#' @examples
#' net <- simulate_trading_network(20, 40, links = 80, change = 10, seed = 1)
#' desk <- rep(c("gas", "oil"), 10)
#' fit <- fit_fused_network(net, lambda = 1, terms = ~ memory + nodematch(desk), seed = 1)
#' summary(fit)
#' predict(fit, type = "terms", pairs = c(1, 2))
#' @name network_terms
NULL

term_groups <- c("memory", "delrecip", "sender", "receiver", "partners", "walks", "season")
covariate_kinds <- c("nodematch", "nodecov", "nodeocov", "nodeicov", "absdiff", "edgecov")

# Gives `NULL`, or which `groups` are used, the `covariates`, and any `seasons` that were given.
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
  is_length <- names == "season" & lengths(calls) > 1L
  seasons <- vapply(calls[is_length], given_season, 0L, environment(terms))
  calls[is_length] <- list(quote(season))
  groups <- unlist(Map(named_groups, calls[!is_covariate], names[!is_covariate], list(network)))
  flags <- c(term_groups, if (is_valued(network)) "weights")
  list(
    groups = rlang::set_names(as.list(flags %in% groups), flags),
    covariates = lapply(calls[is_covariate], resolve_covariate, environment(terms), network),
    seasons = seasons,
    names_season = "season" %in% names
  )
}

# The terms of `a + b + c`.
summands <- function(code) {
  if (rlang::is_call(code, "+")) unlist(lapply(as.list(code)[-1L], summands)) else list(code)
}

named_groups <- function(call, name, network) {
  suitable <- setdiff(
    c(term_groups, if (is_valued(network)) "weights"),
    switch(network$kind, undirected = "delrecip", `two-mode` = c("delrecip", "partners"))
  )
  known <- c(
    list(auto = suitable, activity = c("sender", "receiver"), edges = NULL, `1` = NULL),
    as.list(rlang::set_names(c(term_groups, "weights")))
  )
  if (!name %in% names(known) || length(call) > 1L) {
    fail(
      "`terms` has %s, which is not a known term.",
      show_value(deparse1(call)),
      remedy = sprintf(
        "Join these with +: auto, activity, %s, %s.",
        toString(c(term_groups, intersect("weights", suitable))),
        toString(paste0(covariate_kinds, "(x)"))
      )
    )
  }
  if (name == "weights") {
    require_weights(network, "The term `weights`")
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
