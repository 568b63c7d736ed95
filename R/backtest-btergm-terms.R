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

# `signature`: a function whose arguments are the term's, or `NULL` to leave them as they are named.
term_arguments <- function(term, signature, env) {
  tryCatch(
    {
      call <- if (is.call(term)) term else as.call(list(term))
      lapply(as.list(if (is.null(signature)) call else match.call(signature, call))[-1L], eval, env)
    },
    error = function(condition) {
      label <- show_value(deparse1(term))
      fail("The term %s cannot be evaluated: %s", label, conditionMessage(condition))
    }
  )
}

btergm_matrices <- function(value, label, network, attribute = NULL) {
  lapply(pair_matrices(value, label, network, attribute), function(values) {
    in_node_order(as.matrix(values), label, network)
  })
}

# What `timecov()` multiplies its covariate by in each period.
time_trend <- function(arguments, label, periods) {
  time <- seq_len(periods)
  transform <- arguments$transform %||% identity
  trend <- if (is.function(transform)) transform(time)
  if (!(is.numeric(trend) || is.logical(trend)) || !length(trend) %in% c(1L, periods) ||
        !all(is.finite(trend))) {
    fail(
      "`transform` in the term %s must be a function that gives a finite number for each period.",
      show_value(label)
    )
  }
  first <- check_number(arguments$minimum %||% 1, "minimum")
  last <- check_number(arguments$maximum %||% periods, "maximum")
  c(trend) * (time >= first & time <= last)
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
