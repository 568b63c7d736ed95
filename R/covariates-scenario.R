# A scenario: other values of some covariates, from the last observed period on.

# The `covariates`, with the `scenario` of each factor that it changes.
# `horizon`: how many periods it must reach.
apply_scenario <- function(covariates, scenario, network, horizon) {
  factors <- unlist(lapply(covariates, factors_of), recursive = FALSE)
  check_scenario(scenario, unique(unlist(lapply(factors, factor_variables, network))))
  read <- list()
  changed <- function(factor) {
    given <- scenario[intersect(names(scenario), factor_variables(factor, network))]
    if (length(given) == 0L) {
      return(factor)
    }
    # The levels of a category share their source, which is read once.
    if (is.null(read[[factor$label]])) {
      given <- if (is.null(factor[["values"]])) given else list(scenario_value(factor, given))
      read[[factor$label]] <<- lapply(given, scenario_path, factor, network, horizon)
    }
    factor$scenario <- read[[factor$label]]
    unseen <- if (!is.null(factor[["levels"]])) {
      new_levels(factor, node_timeline(factor, network, Inf))
    }
    if (length(unseen) > 0L) {
      fail("`scenario` gives %s the new level %s.", show_value(factor$label), show_value(unseen))
    }
    factor
  }
  lapply(covariates, function(own) replace(own, "factors", list(lapply(factors_of(own), changed))))
}

# The names by which a scenario can set a factor.
factor_variables <- function(factor, network) {
  if (is.null(factor[["values"]])) {
    return(factor_attributes(factor, network))
  }
  union(sub(paste0("^", factor$kind, "[.]"), "", factor$name), all.vars(factor[["code"]]))
}

check_scenario <- function(scenario, variables) {
  names <- rlang::names2(scenario)
  if (!is.list(scenario) || !all(nzchar(names)) || anyDuplicated(names)) {
    fail("`scenario` must be a list with distinct names, not %s.", show_value(scenario))
  }
  if (!all(names %in% variables)) {
    fail(
      "`scenario` names %s, which the fit's terms do not use.",
      show_value(setdiff(names, variables)),
      remedy = if (length(variables) > 0L) sprintf("They use %s.", show_value(variables, 20L))
    )
  }
}

# A term such as edgecov(log(distance)) is evaluated again, from the values that are `given`.
scenario_value <- function(factor, given) {
  variables <- all.vars(factor[["code"]])
  whole <- setdiff(names(given), variables)
  if (length(whole) > 0L) {
    return(given[[whole]])
  }
  if (!all(variables %in% names(given))) {
    fail(
      "`scenario` must give all of %s, since the fit keeps only the values of %s.",
      show_value(variables),
      show_value(factor$label),
      remedy = sprintf("Or give those values, under the name %s.", show_value(factor$name))
    )
  }
  evaluate <- function(...) evaluate_term(factor$label, eval(factor$code, list(...), globalenv()))
  # A list is a path, unless the expression takes a part of it.
  is_path <- vapply(given, rlang::is_bare_list, NA) &
    !any(c("$", "[[", "[") %in% all.names(factor$code))
  if (any(is_path)) {
    do.call(Map, c(evaluate, given[is_path], list(MoreArgs = given[!is_path])))
  } else {
    do.call(evaluate, given)
  }
}

# A list of the values in the last observed period and in those after it.
scenario_path <- function(value, factor, network, horizon) {
  label <- paste(factor$label, "in `scenario`")
  is_bare <- is.atomic(value) && is.null(dim(value)) && is.null(names(value)) && length(value) > 0L
  if (factor$kind != "edgecov") {
    value <- if (is_bare && length(value) == 1L) rep(value, length(network$nodes)) else value
    values <- node_values(value, label, network, partial = TRUE)
  } else if (is_bare) {
    if (anyNA(value)) {
      fail("The term %s has no value.", show_value(label))
    }
    everywhere <- function(x) c(no_cells(), list(usual = x))
    values <- lapply(covariate_numbers(value, label), everywhere)
  } else {
    matrices <- pair_matrices(value, label)
    values <- pair_values(matrices, label, network, rep(Inf, length(matrices)))
    values <- if (network$kind == "undirected") symmetric_values(values, label) else values
  }
  places <- if (length(values) == 1L) {
    rep(1L, horizon)
  } else {
    path_places(values, label, network, horizon)
  }
  unname(values)[places]
}

# Which of a path's `values` stand for the last observed period and those after it.
path_places <- function(values, label, network, horizon) {
  periods <- length(network$time)
  places <- if (has_period_names(values)) {
    later_places(names(values), network)
  } else if (length(values) >= periods && length(values) > horizon) {
    note(
      "The term %s is as long as the network, so its values are taken from period %d on.",
      show_value(label),
      periods,
      remedy = "For a path from the last observed period, give one value for each horizon."
    )
    periods:length(values)
  } else {
    seq_along(values)
  }
  # Named periods may leave the last observed one as it was.
  places <- places[seq_len(horizon)]
  if (
    anyNA(places[-1L]) || all(is.na(places)) && all(is.na(later_places(names(values), network)))
  ) {
    fail(
      "The term %s must have one value, or one for each of the %s from the last observed one.",
      show_value(label),
      count_of(horizon, "period"),
      remedy = "A period's value acts on the period after it."
    )
  }
  places
}
