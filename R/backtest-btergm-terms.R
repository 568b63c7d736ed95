# The terms of a btergm formula, with their arguments evaluated. btergm rebuilds a formula from its
# text: it finds only global variables, reads its own terms' arguments only as literals, and lets a
# list's matrix of one period explain that same period.

# The arguments of the terms that btergm reads for itself.
btergm_signatures <- list(
  edgecov = function(x, attrname) NULL,
  dyadcov = function(x, attrname) NULL,
  timecov = function(x, minimum, maximum, transform) NULL,
  memory = function(type, lag) NULL,
  delrecip = function(mutuality, lag) NULL
)

# Gives the rewritten `terms`, and what they name: the `covariates`, each a list of matrices still
# to be lagged; the `trends` that multiply some of those; and the other `values`.
resolve_btergm_terms <- function(formula, network) {
  found <- rlang::env(covariates = list(), trends = list(), values = list())
  terms <- summands(rlang::f_rhs(formula))
  if (any(vapply(terms, rlang::is_call, NA, c("(", "-", "*")))) {
    terms <- summands(rlang::f_rhs(stats::terms(formula, simplify = TRUE)))
  }
  resolve <- function(term, k) {
    if (rlang::is_call(term, "offset", n = 1L)) {
      return(call("offset", resolve(term[[2L]], k)))
    }
    if (rlang::is_call(term, ":")) {
      check_not_nested(all.names(term[-1L]), names(btergm_signatures), deparse1(term))
      return(call(":", resolve(term[[2L]], k), resolve(term[[3L]], k)))
    }
    name <- if (rlang::is_call_simple(term)) rlang::call_name(term) else deparse1(term)
    label <- deparse1(term)
    arguments <- term_arguments(term, btergm_signatures[[name]], environment(formula))
    switch(
      name,
      edgecov = ,
      dyadcov = {
        own <- paste0("covariate", k)
        found$covariates[[own]] <- btergm_matrices(arguments$x, label, network, arguments$attrname)
        call(name, as.name(own))
      },
      timecov = {
        own <- paste0("timecov", length(found$trends) + 1L)
        found$trends[[own]] <- time_trend(arguments, label, length(network$time))
        x <- arguments$x %||% array(1, dim(network)[1:2])
        found$covariates[[own]] <- btergm_matrices(x, label, network)
        call("edgecov", as.name(own))
      },
      memory = ,
      delrecip = lagged_term(name, arguments),
      if (is.call(term)) as.call(c(term[[1L]], lapply(arguments, as_text, label, found))) else term
    )
  }
  terms <- Map(resolve, terms, seq_along(terms))
  c(list(terms = terms), as.list(found))
}

# Unknown values are filled in as for our own terms.
btergm_matrices <- function(value, label, network, attribute = NULL) {
  matrices <- by_period(pair_matrices(value, label, attribute), label, network)
  values <- utils::head(pair_values(matrices, label, network), length(network$time))
  source <- list(kind = "edgecov", label = label, values = values, nodes = node_modes(network))
  report_unknown_values(list(source), network)
  lapply(carried_values(values), function(cells) {
    dense <- replace(array(0, dim(network)[1:2]), link_cells(cells, network), cells$values)
    replace(dense, is.na(dense), mean(dense, na.rm = TRUE))
  })
}

# The terms of `a + b + c`.
summands <- function(code) {
  if (rlang::is_call(code, "+")) unlist(lapply(as.list(code)[-1L], summands)) else list(code)
}

# `memory()` or `delrecip()`, with each argument named and literal.
lagged_term <- function(name, arguments) {
  # Their first argument is never a number, so one in that place is the lag.
  first <- arguments$type %||% arguments$mutuality
  if (is.numeric(first)) {
    arguments <- list(lag = arguments$lag %||% first)
    first <- NULL
  }
  lag <- as.double(check_count(arguments$lag %||% 1, "lag"))
  if (name == "delrecip") {
    return(call(name, mutuality = check_flag(first %||% FALSE, "mutuality"), lag = lag))
  }
  types <- c("stability", "autoregression", "innovation", "loss")
  call(name, type = check_choice(first %||% "stability", "type", types), lag = lag)
}

# An argument of one of ergm's terms, as a literal or as a name for it in `found$values`.
as_text <- function(value, label, found) {
  parts <- if (rlang::is_bare_list(value) || inherits(value, "network.list")) value
  is_period <- function(x) is_adjacency(x) || inherits(x, c("network", "igraph"))
  if (length(dim(value)) == 3L || any(vapply(parts, is_period, NA))) {
    fail(
      "The term %s has a network for each period, which cannot be lagged there.",
      show_value(label),
      remedy = "Give it to edgecov(), dyadcov() or timecov(), or give this term one fixed matrix."
    )
  }
  inner <- unlist(lapply(Filter(rlang::is_formula, c(list(value), parts)), all.names))
  check_not_nested(inner, c("edgecov", "dyadcov", "timecov"), label)
  # btergm takes any term whose text has one of its own terms' names for that term.
  misleads <- function(text) grepl(paste(names(btergm_signatures), collapse = "|"), text)
  if (rlang::is_syntactic_literal(value) && !any(misleads(value))) {
    return(value)
  }
  name <- paste0("fusednet_value", length(found$values) + 1L)
  found$values[[name]] <- value
  as.name(name)
}

check_not_nested <- function(names, terms, label) {
  nested <- intersect(names, terms)
  if (length(nested) > 0L) {
    fail(
      "The term %s has %s() inside it, where it cannot be lagged.",
      show_value(label),
      nested[1L],
      remedy = "Compute the matrices that you want, and give them to an edgecov() of their own."
    )
  }
}
