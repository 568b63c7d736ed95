#' Network terms and covariates
#'
#' With `terms`, [fit_fused_network()] adds a second stage that pools information across pairs. It
#' is a logistic regression of each recent period's links on the fused model's forecast of that
#' period and on terms computed from earlier periods, like a temporal exponential random graph model
#' whose statistics are all lagged (Hanneke, Fu and Xing, 2010). `vignette("effects")` has a worked
#' example, and `vignette("methods")` the equations.
#'
#' `terms = "auto"` uses every built-in group that suits the network. A formula picks groups and
#' adds covariates, as in `~ auto + edgecov(distance)`. `-` takes a group away, as in
#' `~ auto - walks`, and `- fused` leaves out the fused forecast.
#'
#' @section Built-in groups:
#' | Group | What it measures |
#' |---|---|
#' | `memory` | How often and how recently the link was present |
#' | `delrecip` | Delayed reciprocity: the same for the reverse link, in a directed network |
#' | `memory(1)`, `delrecip(1)` | The link, and its reverse, in the last period alone |
#' | `sender`, `receiver` | The node's recent degrees and new partners; `activity` gives both |
#' | `partners` | Shared partners; a two-mode network has none |
#' | `walks` | Walks of two to four steps (Katz, 1953), which tell apart pairs that never linked |
#' | `weights` | How heavy the link and its reverse have been, in a valued network |
#' | `season` | The link one cycle ago, and its average at that point of the cycle |
#'
#' In a coefficient's name, `slow`, `middle` and `fast` are moving averages with a long, a medium
#' and a short memory. `untried:` marks an interaction with the link never having been seen, and
#' `familiar:` one with how often it has been. A term of the same period, such as `mutual` or
#' `gwesp`, cannot enter a forecast. Its error names the group to use instead.
#'
#' @section Seasons and trends:
#' All log odds are shifted so that the links add up to a forecast of their number. That pools the
#' terms' own sum with exponential smoothing of the past numbers, which follows trends and steps,
#' and lets a shock fade. [summary()] calls it `level`.
#'
#' With `season`, the level and each pair may also have cycles, which `print()` names. They are the
#' local calendar's day, week and year, once the data have completed them, and any other that the
#' number of links shows. Where times are plain numbers, a period of 60 or more is read as seconds.
#' `season(12)` gives the length yourself.
#'
#' @section Covariates:
#' The terms have the meanings and the names that ergm gives them (Morris, Handcock and Hunter,
#' 2008). Join them with `:` for an interaction, or with `*` for that and its main effects.
#'
#' | Term | Value for the link from i to j |
#' |---|---|
#' | `nodecov(x)` | \eqn{x_i + x_j} |
#' | `nodeocov(x)`, `nodeicov(x)` | \eqn{x_i}; \eqn{x_j} |
#' | `absdiff(x, pow = 1)` | The absolute difference of \eqn{x_i} and \eqn{x_j}, to that power |
#' | `nodematch(x)` | 1 if \eqn{x_i = x_j}. With `diff = TRUE`, a term for each level |
#' | `nodefactor(x)` | For each level but the first, how many of the two nodes have it |
#' | `nodeofactor(x)`, `nodeifactor(x)` | The same for the sender; for the receiver |
#' | `nodemix(x)` | For each two levels but the first two, 1 if the nodes have them |
#' | `edgecov(m)` | \eqn{m_{ij}} |
#' | `timecov(m, minimum, maximum, transform)` | `transform(t)` in those periods t, times any `m` |
#'
#' `x` is the name of a node attribute in quotes, a formula of attributes such as `~ log(gdp)`, a
#' vector with a value for each node, or a nodes by periods matrix. Dates count as days. `levels`,
#' or `levels2` in `nodemix()`, chooses levels by name or by position, and `TRUE` keeps them all.
#'
#' `m` is a matrix, sparse or dense, or one for each period as a list, an array or a
#' [dynamic_network], whose weights are then its values. For an undirected network it may fill just
#' one triangle. Names, where there are any, are matched to the nodes and the periods.
#'
#' A covariate that varies in time enters with its value in the period *before* the one forecast. If
#' you know a value in advance, shift it one period earlier, and rename its periods. Values for
#' periods after the network's are used further ahead, but never in a [backtest()]. Beyond its last
#' value a covariate stays as it is, or if it changes often, moves toward its own average.
#'
#' An unknown value is replaced by the nearest known one, earlier if there is any, or else by the
#' mean. An unknown category matches nobody. No forecast depends on a covariate's origin or units,
#' unless it is in an interaction. Coefficients are in their own units, and the intercept is at the
#' covariates' means.
#'
#' @section What a covariate's coefficient means:
#' A link's history has already absorbed the past effects of a covariate. So a covariate that
#' *varies* gets its own history as three helper terms (Mundlak, 1978), and its coefficient is the
#' effect of a change in it. A *fixed* covariate's coefficient is only what remains once the pair's
#' history is known. That fades as the history grows, which one helper term allows for, and the
#' coefficient is that of the next period. [summary()][summary.fused_fit] says which kind each is.
#' `coef()` and `tidy()` show the helper terms if you set `helpers = TRUE`.
#'
#' A history measures a pair only roughly. In simulations that left the effect of a change up to a
#' tenth too small or too large, so its standard error includes 7% of the estimate.
#'
#' @section The plain model:
#' With `- fused` and no built-in group but `memory(1)` and `delrecip(1)`, the fit is an ordinary
#' logistic regression of all the periods, with no penalty, helper terms or level. Its coefficients
#' are those of btergm (Leifeld, Cranmer and Desmarais, 2018) for the same formula and the same
#' lagged covariates, and its intercept is btergm's `edges`. As there, a lagged link must have been
#' observed in the period before. Above about 4 million rows, it is fitted to a weighted sample.
#'
#' @section Reading a fit:
#' The built-in terms are strongly correlated, so a single one of their coefficients says little.
#' [summary()][summary.fused_fit] and `plot(fit, "importance")` show how much each group lowers the
#' log loss, and [`predict(fit, type = "terms", pairs = )`][predict.fused_fit] what it adds to a
#' link's forecast. [average_effects()] gives effects on the scale of probability.
#'
#' Standard errors and intervals allow for dependence between links that share a node (Aronow, Samii
#' and Assenova, 2015) and, given six training periods, for effects that differ between periods.
#' `vignette("evidence")` has their measured error rates and power. A fit that was saved by version
#' 0.2.1 or earlier keeps its narrower intervals, with a warning.
#'
#' @references
#' Aronow, P. M., Samii, C. and Assenova, V. A. (2015). Cluster-robust variance estimation for
#' dyadic data. *Political Analysis*, 23, 564--577.
#'
#' Hanneke, S., Fu, W. and Xing, E. P. (2010). Discrete temporal models of social networks.
#' *Electronic Journal of Statistics*, 4, 585--605.
#'
#' Katz, L. (1953). A new status index derived from sociometric analysis. *Psychometrika*, 18,
#' 39--43.
#'
#' Leifeld, P., Cranmer, S. J. and Desmarais, B. A. (2018). Temporal exponential random graph models
#' with btergm. *Journal of Statistical Software*, 83(6), 1--36.
#'
#' Morris, M., Handcock, M. S. and Hunter, D. R. (2008). Specification of exponential-family random
#' graph models: terms and computational aspects. *Journal of Statistical Software*, 24(4), 1--24.
#'
#' Mundlak, Y. (1978). On the pooling of time series and cross section data. *Econometrica*, 46,
#' 69--85.
#' @examples
#' net <- as_dynamic_network(football_matches[-4], directed = FALSE, nodes = football_teams)
#' recent <- window(net, start = 2016)
#' fit <- fit_fused_network(recent, lambda = 1, terms = ~ memory + nodematch("confederation"))
#' summary(fit)
#' predict(fit, type = "terms", pairs = c("England", "Scotland"))
#' @name network_terms
NULL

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
  env <- environment(terms)
  products <- unique(formula_products(terms[[2L]]))
  is_covariate <- vapply(products, is_covariate_product, NA)
  calls <- lapply(products[!is_covariate], `[[`, 1L)
  seasons <- Filter(function(call) rlang::is_call(call, "season") && length(call) > 1L, calls)
  covariates <- lapply(products[is_covariate], resolve_covariates, env, network)
  covariates <- c(list(), unlist(covariates, recursive = FALSE))
  names <- make.unique(vapply(covariates, `[[`, "", "name"))
  covariates <- Map(replace, covariates, "name", names)
  lapply(covariates, covariate_timeline, network, length(network$time) + 1L)
  report_unknown_values(covariates, network)
  list(
    groups = group_flags(calls, env, network),
    covariates = covariates,
    seasons = vapply(seasons, given_season, 0L, env),
    names_season = "season" %in% vapply(calls, term_name, "")
  )
}

has_fused_term <- function(terms) {
  !isFALSE(terms$groups[["fused"]])
}

# An ordinary logistic regression, with no past but the last period.
is_plain_model <- function(terms) {
  used <- names(Filter(isTRUE, terms$groups))
  !is.null(terms) && !has_fused_term(terms) && all(used %in% c("last_link", "last_reverse"))
}
