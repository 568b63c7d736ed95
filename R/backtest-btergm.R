#' A temporal exponential random graph model, for a backtest
#'
#' Fits the real `btergm::btergm()` to the periods so far, and forecasts the next one. If the terms
#' are dyad-independent, apart from `mutual`, the link probabilities are exact. Otherwise they are
#' the links' frequencies in `nsim` simulated networks, with half a link added.
#'
#' Whole networks are drawn in the same two ways: exactly, or by ergm's Markov chain. Beyond one
#' step, the periods in between are simulated along ten paths, and the forecasts from those are
#' pooled. Covariates then keep their last known values.
#'
#' The paper's formula often degenerates on real networks: its simulations fill up or empty out. A
#' simulated mean outside half to twice the recent numbers of links is reported. `"independent"`
#' then shows btergm at its best.
#'
#' @section Formulas:
#' For a directed network `"independent"` is `edges`, `mutual`, the square roots of the sender's and
#' the receiver's in- and out-degrees, the lagged network and delayed reciprocity. `"paper"` adds
#' `ttriple`, `ctriple` and `transitiveties`. Other kinds of network get the terms that suit them,
#' with `gwesp` or `gwb1degree` and `gwb2degree` as the dependent ones.
#'
#' Your own formula may use the network's node attributes, and `"idegsqrt"`, `"odegsqrt"` and
#' `"degsqrt"`. So that no forecast sees its own period, these, and an `edgecov()`, `dyadcov()` or
#' `timecov()` with one matrix for each period, all enter with their values in the period before.
#' The `transform`, `minimum` and `maximum` of `timecov()` apply to the number of the period being
#' explained, so `transform` must use only what is known in advance, such as a calendar.
#'
#' Any other term is refused if it is given a network for each period, or has one of those three
#' inside it. So is a curved term, whose decay btergm cannot estimate: write
#' `gwesp(0.5, fixed = TRUE)`. A term's variables are looked up where the formula was written, when
#' the backtest starts.
#'
#' Unobserved pairs are left out of the response, and count as unlinked in the lags.
#'
#' @param formula (string or formula) `"paper"`, `"independent"`, or btergm's terms as a formula,
#'   whose left side is not used.
#' @param nsim (count) How many networks to simulate.
#' @param replications (count) btergm's bootstrap replications. Forecasts do not use them, so the
#'   default is the fewest that it takes.
#' @param control (list or `NULL`) From `ergm::control.simulate.formula()`.
#' @return A model for [backtest()].
#' @examplesIf requireNamespace("btergm", quietly = TRUE)
#' \donttest{
#' net <- simulate_trading_network(15, 15, links = 50, change = 5, seed = 1)
#' backtest(net, list(fused = fused_model(), tergm = btergm_model("independent")), holdout = 2)
#' }
#' @export
btergm_model <- function(formula = "paper", nsim = 1000, replications = 1, control = NULL) {
  if (!rlang::is_formula(formula)) {
    check_choice(formula, "formula", c("paper", "independent"))
  }
  options <- list(
    formula = formula,
    nsim = check_count(nsim, "nsim"),
    replications = check_count(replications, "replications"),
    control = control,
    draws_itself = TRUE
  )
  new_model("btergm", forecast_by_btergm, options, carries = FALSE, prepare = prepare_btergm)
}

standard_formula <- function(name, kind) {
  independent <- switch(
    kind,
    directed = ~ edges +
      mutual +
      nodeicov("idegsqrt") +
      nodeicov("odegsqrt") +
      nodeocov("idegsqrt") +
      nodeocov("odegsqrt") +
      delrecip,
    undirected = ~ edges + nodecov("degsqrt"),
    ~ edges + b1cov("degsqrt") + b2cov("degsqrt")
  )
  dependent <- switch(
    kind,
    directed = ~ ttriple + ctriple + transitiveties,
    undirected = ~ gwesp(0.5, fixed = TRUE),
    ~ gwb1degree(0.5, fixed = TRUE) + gwb2degree(0.5, fixed = TRUE)
  )
  terms <- c(
    summands(independent[[2L]]),
    quote(memory(type = "autoregression")),
    if (name == "paper") summands(dependent[[2L]])
  )
  sum_formula(terms, baseenv())
}

# Takes the variables out of the formula, so that they can be cut, lagged and sent to workers.
prepare_btergm <- function(options, network) {
  check_installed("btergm", "btergm_model()")
  check_all_links(network, "btergm's model", "Keep fewer nodes.", 400)
  if (!nzchar(system.file(package = "speedglm"))) {
    note("btergm may be quicker with the speedglm package, which is not installed.")
  }
  formula <- options$formula
  if (is.character(formula)) {
    formula <- standard_formula(formula, network$kind)
  }
  found <- resolve_btergm_terms(formula, network)
  options[c("terms", "covariates", "trends")] <- found[c("terms", "covariates", "trends")]
  in_lists <- unlist(Filter(rlang::is_bare_list, found$values))
  needs <- if (worker_count() > 0L) worker_needs(c(found$values, in_lists))
  options$env <- list2env(c(list(), needs$globals, found$values), parent = globalenv())
  options$packages <- needs$packages
  options$formula <- NULL
  options
}

forecast_by_btergm <- function(options, past, state, links) {
  nodes <- arrived_nodes(past)
  sides <- list(nodes[nodes <= dim(past)[1L]], nodes[nodes > past$first_mode] - past$first_mode)
  own <- options
  own$covariates <- lapply(options$covariates, lapply, function(values) {
    values[sides[[1L]], sides[[2L]], drop = FALSE]
  })
  known <- run_btergm(own, select_nodes(past, nodes))
  delayedAssign("everyone", run_btergm(options, past))
  prob <- join_forecasts(links, past, nodes, known$prob, function(links) everyone$prob(links))
  batch <- known$batch
  if (!is.null(batch)) {
    batch[c("from", "to")] <- list(nodes[batch$from], nodes[batch$to])
    batch <- if (length(nodes) == length(past$nodes)) batch else everyone$batch
  }
  list(prob = prob, tuned = known$coefficients, batch = batch)
}

# The `coefficients`, a function that gives the `prob` of some links, and a `batch` of draws.
run_btergm <- function(options, past) {
  # btergm looks for a term's variables on the search path, not where the formula was written.
  withr::local_environment(options$env, name = "fusednet_terms")
  for (package in setdiff(options$packages, .packages())) {
    withr::local_package(package)
  }
  data <- btergm_data(options, past)
  check_not_curved(data$ahead)
  graphs <- environment(data$training)$networks
  fit <- withCallingHandlers(
    btergm::btergm(data$training, R = options$replications, verbose = FALSE),
    error = function(condition) report_levels(options$terms, graphs, fail),
    warning = function(condition) {
      # `prepare_btergm()` has said so once.
      if (grepl("'speedglm' package", conditionMessage(condition))) invokeRestart("muffleWarning")
    }
  )
  report_levels(options$terms, graphs, caution)
  coefficients <- in_ergm_order(fit@coef, data$ahead)
  if (anyNA(coefficients)) {
    caution(
      "btergm could not estimate %s, so 0 is used.",
      show_value(names(coefficients)[is.na(coefficients)])
    )
    coefficients[is.na(coefficients)] <- 0
  }
  ahead <- btergm_ahead(data$ahead, coefficients, past, options)
  keys <- pair_keys(all_links(past))
  list(
    coefficients = coefficients,
    prob = function(links) ahead$prob[match(pair_keys(links), keys)],
    batch = if (options$draws > 0L) as_batch(ahead$networks)
  )
}

# btergm would fit one coefficient for each of a curved term's counts, which is another model.
check_not_curved <- function(formula) {
  # ergm warns that it ignores a curved term's decay.
  model <- suppressWarnings(ergm::ergm_model(formula))
  for (term in Filter(function(term) !is.null(term$map), model$terms)) {
    fail(
      "The term %s is curved, and btergm cannot estimate its decay.",
      show_value(deparse1(term$call)),
      remedy = "Fix the decay, as in gwesp(0.5, fixed = TRUE)."
    )
  }
}

# Where a term's levels differ between periods, btergm 1.11 fails in words that do not say why, and
# 1.10 gives other coefficients than with the levels named.
report_levels <- function(terms, graphs, signal) {
  for (term in Filter(function(term) length(term) > 1L && is.null(term$levels), terms)) {
    if (grepl("factor$", deparse1(term[[1L]])) && rlang::is_string(term[[2L]])) {
      levels <- lapply(lapply(graphs, network::get.vertex.attribute, term[[2L]]), unique)
      all <- sort(unique(unlist(levels)))
      rare <- setdiff(all, Reduce(intersect, levels))
      if (length(rare) > 0L) {
        signal(
          "btergm cannot fit %s rightly, because some periods have no node of level %s.",
          deparse1(term),
          show_value(rare),
          remedy = sprintf("Name the levels in the term: `levels = I(%s)`.", deparse1(all[-1L]))
        )
      }
    }
  }
}
