# The covariates that a term of a formula stands for, with the meanings and names that ergm gives
# them. A covariate has a `name`, a `label` and the `factors` whose product it is. A factor has the
# `kind` that the core computes, and its source: a node `attribute`; a `formula` of attributes; its
# own `values`, with their `nodes` so that they still apply when nodes are added; or a `trend`.

covariate_signatures <- list(
  nodecov = function(attr) NULL,
  nodeocov = function(attr) NULL,
  nodeicov = function(attr) NULL,
  absdiff = function(attr, pow) NULL,
  nodematch = function(attr, diff, levels) NULL,
  nodefactor = function(attr, levels) NULL,
  nodeofactor = function(attr, levels) NULL,
  nodeifactor = function(attr, levels) NULL,
  nodemix = function(attr, levels2) NULL,
  edgecov = function(x, attrname) NULL,
  timecov = function(x, minimum, maximum, transform) NULL
)

# The covariates of the product of some `calls`.
resolve_covariates <- function(calls, env, network) {
  product <- function(first, second) {
    pairs <- expand.grid(seq_along(first), seq_along(second))
    Map(first[pairs[[1L]]], second[pairs[[2L]]], f = function(one, other) {
      joined <- function(field) paste(one[[field]], other[[field]], sep = ":")
      list(name = joined("name"), label = joined("label"), factors = c(one$factors, other$factors))
    })
  }
  Reduce(product, lapply(calls, call_covariates, env, network))
}

call_covariates <- function(call, env, network) {
  label <- deparse1(call)
  kind <- deparse1(call[[1L]])
  arguments <- term_arguments(call, covariate_signatures[[kind]], env)
  code <- as.list(match.call(covariate_signatures[[kind]], call))
  code <- code[["attr"]] %||% code[["x"]]
  check_covariate_call(kind, code, label, network)
  source <- if (!is.null(code)) covariate_source(kind, arguments, code, label, network)
  covariate <- function(name, ...) list(name = name, label = label, factors = list(...))
  named <- function(prefix, ...) paste(c(prefix, source$name, ...), collapse = ".")
  as_kind <- function(kind, ...) c(source, list(kind = kind, ...))
  if (kind == "timecov") {
    trend <- list(kind = "timecov", label = label, trend = arguments[names(arguments) != "x"])
    trend$trend$transform <- detached(arguments$transform)
    time_trend(trend$trend, label, length(network$time) + 1L)
    own <- if (is.null(code)) list(trend) else list(trend, as_kind("edgecov"))
    return(list(list(name = named(kind), label = label, factors = own)))
  }
  if (grepl("factor|mix", kind) || check_flag(arguments$diff %||% FALSE, "diff")) {
    return(level_covariates(kind, arguments, source, network))
  }
  report_unused(c(levels = !is.null(arguments$levels)), "by nodematch() without `diff = TRUE`")
  power <- check_number(arguments$pow %||% 1, "pow", above = 0)
  list(covariate(named(paste0(kind, if (power != 1) power)), as_kind(kind, power = power)))
}

check_covariate_call <- function(kind, code, label, network) {
  if (is.null(code) && kind != "timecov") {
    fail("The term %s needs its values.", show_value(label), remedy = "See ?network_terms.")
  }
  if (network$kind == "undirected" && grepl("^node[io]", kind)) {
    fail(
      "The term %s has no meaning in an undirected network.",
      show_value(label),
      remedy = sprintf("Use %s().", sub("^node[io]", "node", kind))
    )
  }
}

# `signature`: a function whose arguments are the term's, or `NULL` to leave them as they are named.
term_arguments <- function(term, signature, env) {
  evaluate_term(deparse1(term), {
    call <- if (is.call(term)) term else as.call(list(term))
    lapply(as.list(if (is.null(signature)) call else match.call(signature, call))[-1L], eval, env)
  })
}

covariate_source <- function(kind, arguments, code, label, network) {
  value <- arguments[["attr"]] %||% arguments[["x"]]
  source <- list(name = deparse1(code), label = label)
  if (kind %in% c("edgecov", "timecov")) {
    matrices <- by_period(pair_matrices(value, label, arguments$attrname), label, network)
    values <- pair_values(matrices, label, network)
    values <- if (network$kind == "undirected") symmetric_values(values, label) else values
  } else if (rlang::is_string(value)) {
    return(list(name = value, label = label, attribute = value))
  } else if (rlang::is_formula(value, lhs = FALSE)) {
    formula <- detached(value, names(network$node_data))
    name <- gsub(" ", "", deparse1(value[[2L]]), fixed = TRUE)
    return(list(name = name, label = label, formula = formula))
  } else {
    values <- by_period(node_values(value, label, network), label, network)
  }
  c(source, list(code = code, values = values, nodes = node_modes(network)))
}

# A formula or function that keeps only the objects that it names, so that a fit can be saved.
detached <- function(code, except = character()) {
  home <- environment(code %||% sum)
  if (is.null(home) || isNamespace(home)) {
    return(code)
  }
  used <- setdiff(all.names(if (is.function(code)) body(code) else code), except)
  used <- setdiff(used, if (is.function(code)) names(formals(code)))
  found <- Filter(Negate(is.null), mget(used, home, ifnotfound = list(NULL), inherits = TRUE))
  environment(code) <- list2env(Filter(Negate(is.primitive), found), parent = baseenv())
  if (is.function(code)) utils::removeSource(code) else code
}

# A covariate for each level of a category, or for each two of them.
level_covariates <- function(kind, arguments, source, network) {
  values <- node_timeline(source, network)
  levels_at <- function(nodes) {
    seen <- unique(unlist(lapply(values, `[`, nodes)))
    as.character(sort(seen, method = if (is.character(seen)) "radix" else "auto"))
  }
  levels <- levels_at(TRUE)
  is_level <- function(kind, level, unknown = 0) {
    c(source, list(kind = kind, level = level, levels = levels, unknown = unknown))
  }
  both <- function(first, second) {
    either <- network$kind == "undirected" && first != second
    kinds <- if (either) c("nodecov", "nodecov") else c("nodeocov", "nodeicov")
    unname(Map(is_level, kinds, c(first, second)))
  }
  if (kind == "nodemix") {
    first_mode <- seq_along(network$nodes) <= network$first_mode
    sides <- list(levels_at(first_mode | !any(first_mode)), levels_at(!first_mode))
    cells <- expand.grid(sides, stringsAsFactors = FALSE)
    lower <- match(cells[[1L]], levels) > match(cells[[2L]], levels)
    cells <- cells[network$kind != "undirected" | !lower, ]
    names <- paste(cells[[1L]], cells[[2L]], sep = ".")
    factors <- Map(both, cells[[1L]], cells[[2L]])
  } else {
    names <- levels
    of_ends <- function(level) list(is_level(sub("factor", "cov", kind), level, NA))
    factors <- if (kind == "nodematch") Map(both, levels, levels) else lapply(levels, of_ends)
  }
  given <- intersect(c("levels", "levels2"), names(arguments))
  choice <- if (length(given) > 0L) arguments[[given]] else if (kind != "nodematch") -1
  chosen <- chosen_levels(choice, names, source$label)
  names <- paste(sub("nodemix", "mix", kind), source$name, names, sep = ".")
  unname(Map(list, name = names, label = source$label, factors = factors)[chosen])
}

# As in ergm, numbers are positions unless they are in I().
chosen_levels <- function(choice, names, label) {
  by_value <- is.character(choice) || inherits(choice, "AsIs")
  by_place <- function() seq_along(names)[choice %||% TRUE]
  chosen <- if (by_value) match(choice, names) else evaluate_term(label, by_place())
  if (anyNA(chosen) || length(chosen) == 0L) {
    fail("The term %s must keep some of the levels %s.", show_value(label), show_value(names, 20L))
  }
  if (length(chosen) > covariate_settings$most_levels) {
    fail(
      "The term %s would have %s.",
      show_value(label),
      count_of(length(chosen), "coefficient"),
      remedy = "Merge some levels or choose some. For an amount, use nodecov() or absdiff()."
    )
  }
  chosen
}
