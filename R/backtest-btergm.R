#' A temporal exponential random graph model, for a backtest
#'
#' Fits the real `btergm::btergm()` to the periods so far, and forecasts the next one. If the terms
#' are dyad-independent, apart from `mutual`, the link probabilities are exact. Otherwise they are
#' the links' frequencies in `nsim` simulated networks, with half a link added.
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
#' `"degsqrt"`. So that no forecast sees its own period, these, and an `edgecov()` or `dyadcov()`
#' with one matrix for each period, all enter with their values in the period before.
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
    control = control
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

# Takes the pair covariates out of the formula, so that they can be cut and lagged.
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
  options$env <- environment(formula)
  options$terms <- summands(rlang::f_rhs(formula))
  for (k in which(vapply(options$terms, rlang::is_call, NA, c("edgecov", "dyadcov")))) {
    term <- options$terms[[k]]
    name <- paste0("covariate", k)
    options$covariates[[name]] <- lapply(
      pair_matrices(
        eval(term[[2L]], options$env),
        deparse1(term),
        network,
        if (length(term) > 2L) eval(term[[3L]], options$env)
      ),
      function(values) {
        in_node_order(as.matrix(values), deparse1(term), network)
      }
    )
    options$terms[[k]] <- as.call(list(term[[1L]], as.name(name)))
  }
  # The formula's other variables go with it, to any worker.
  used <- mget(
    all.vars(sum_formula(options$terms, baseenv())),
    options$env,
    ifnotfound = list(NULL),
    inherits = TRUE
  )
  options$env <- list2env(
    Filter(function(x) !is.null(x) && !is.function(x), used),
    parent = globalenv()
  )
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
  prob <- join_forecasts(links, past, nodes, known$prob, function(links) {
    run_btergm(options, past)$prob(links)
  })
  list(prob = prob, tuned = known$coefficients)
}

# The `coefficients`, and a function that gives the `prob` of some links.
run_btergm <- function(options, past) {
  data <- btergm_data(options, past)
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
  others <- Filter(
    function(term) !identical(term, quote(mutual)) && !rlang::is_call(term, "mutual"),
    summands(data$ahead[[3L]])
  )
  prob <- if (
    ergm::is.dyad.independent(sum_formula(others, environment(data$ahead), data$ahead[[2L]]))
  ) {
    exact_dyads(data$ahead, coefficients, past)
  } else {
    simulated_dyads(data$ahead, coefficients, past, options)
  }
  keys <- pair_keys(all_links(past))
  list(coefficients = coefficients, prob = function(links) prob[match(pair_keys(links), keys)])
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

# A term's levels can differ between periods, so the next period's statistics are found by name. One
# that btergm has not seen is `NA`.
in_ergm_order <- function(coefficients, formula) {
  wanted <- ergm::param_names(ergm::ergm_model(formula), canonical = TRUE)
  names <- gsub("[[i]]", "", names(coefficients), fixed = TRUE)
  place <- match(make.unique(wanted), make.unique(names))
  rlang::set_names(coefficients[place], ifelse(is.na(place), wanted, names(coefficients)[place]))
}

# Link probabilities from the change statistics of the empty and the full network.
exact_dyads <- function(formula, coefficients, past) {
  links <- all_links(past)
  logits <- function(tie) {
    start <- eval(formula[[2L]], environment(formula))
    basis <- statnet_period(array(tie, dim(past)[1:2]), past, statnet_attributes(start))
    changes <- ergm::ergmMPLE(formula, basis = basis, output = "dyadlist")$predictor
    rows <- match(
      pair_keys(links),
      pair_keys(list(from = changes[, "tail"], to = changes[, "head"]))
    )
    c(changes[rows, -(1:2), drop = FALSE] %*% coefficients)
  }
  alone <- logits(0)
  if (past$kind != "directed") {
    return(stats::plogis(alone))
  }
  reverse <- match(pair_keys(reverse_ties(links)), pair_keys(links))
  link_probabilities(rbind(alone, alone[reverse], logits(1) - alone))[1L, ]
}

simulated_dyads <- function(formula, coefficients, past, options) {
  drawn <- ergm::simulate_formula(
    formula,
    nsim = options$nsim,
    # ergm matches named coefficients to its own names, which are not btergm's.
    coef = unname(coefficients),
    output = "edgelist",
    simplify = FALSE,
    control = options$control %||% ergm::control.simulate.formula()
  )
  drawn <- do.call(
    rbind,
    lapply(drawn[[1L]], function(links) matrix(unlist(links[, 1:2]), ncol = 2L))
  )
  links <- all_links(past)
  counts <- tabulate(
    match(pair_keys(list(from = drawn[, 1L], to = drawn[, 2L])), pair_keys(links)),
    length(links$from)
  )
  report_degeneracy(
    sum(counts) / options$nsim,
    utils::tail(tabulate(past$links$period, length(past$time)), 10L)
  )
  (counts + 0.5) / (options$nsim + 1)
}

report_degeneracy <- function(simulated, recent) {
  if (simulated > 2 * max(recent) + 1 || simulated < min(recent) / 2) {
    caution(
      "btergm's simulations are degenerate: %s links, where recent periods have %s to %s.",
      show_count(round(simulated)),
      show_count(min(recent)),
      show_count(max(recent)),
      remedy = "btergm_model(\"independent\") has no dependent terms, and cannot degenerate."
    )
  }
}
