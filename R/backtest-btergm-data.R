# A network's past as btergm takes it.

# Two formulas with their data: `training` for btergm, and `ahead` for ergm, of the next period.
btergm_data <- function(options, past) {
  periods <- length(past$time)
  require_periods(periods, 2L, "btergm", remedy = "Hold out fewer periods.")
  ties <- lapply(seq_len(periods), function(period) unname(period_matrix(past, period)))
  known <- lapply(ties, function(values) replace(values, is.na(values), 0L))
  # The period after the last holds a copy of it, which is where simulations start. The first has
  # nothing before it, and is never a response.
  lagged <- c(1L, seq_len(periods))
  attributes <- lapply(lagged, function(period) lagged_attributes(known[[period]], past, period))
  series <- Map(statnet_period, c(known, known[periods]), list(past), attributes)
  covariates <- lapply(options$covariates, function(values) values[pmin(lagged, length(values))])
  for (name in names(options$trends)) {
    covariates[[name]] <- Map(`*`, covariates[[name]], options$trends[[name]][seq_along(lagged)])
  }
  formula <- function(terms, data) {
    sum_formula(terms, list2env(data, parent = options$env), quote(networks))
  }
  own_terms <- function(kept) {
    formula(options$terms, lapply(c(covariates, list(networks = series)), `[`, kept))
  }
  # btergm turns its temporal terms into one matrix for each period that has all its lags. It does
  # so itself in training, unless the responses have unknown ties that the lags must not see.
  lag <- longest_lag(options$terms)
  whole <- is.na(lag) || lag >= periods || any(vapply(ties, anyNA, NA))
  expanded <- btergm::tergmprepare(
    own_terms(seq(if (whole) 1L else periods - lag, periods + 1L)),
    offset = FALSE,
    verbose = FALSE
  )
  steps <- min(expanded$time.steps, periods)
  data <- lapply(expanded[expanded$covnames], utils::tail, steps)
  terms <- lapply(gsub("[[i]]", "", expanded$rhs.terms, fixed = TRUE), str2lang)
  ahead <- formula(terms, lapply(data, `[[`, steps))
  if (!whole) {
    return(list(training = own_terms(seq(1L + (lag == 0L), periods)), ahead = ahead))
  }
  responses <- utils::tail(seq_len(periods), steps - 1L)
  for (k in which(vapply(ties[responses], anyNA, NA))) {
    values <- ties[[responses[k]]]
    unknown <- is.na(if (past$kind == "directed") values + t(values) else values)
    data$networks[[k]] <- statnet_period(
      replace(values, unknown, NA),
      past,
      attributes[[responses[k]]]
    )
  }
  list(training = formula(terms, lapply(data, utils::head, -1L)), ahead = ahead)
}

# How many periods back btergm's temporal terms look; `NA` if one needs the whole series.
longest_lag <- function(terms) {
  lag_of <- function(term) {
    name <- deparse1(if (is.call(term)) term[[1L]] else term)
    if (!grepl("memory|delrecip|timecov", deparse1(term))) {
      return(0)
    }
    lag <- (if (is.call(term)) term$lag) %||% 1
    if (name %in% c("memory", "delrecip") && is_number(lag)) lag else NA
  }
  max(vapply(terms, lag_of, 0))
}

lagged_attributes <- function(ties, past, period) {
  roots <- list(sqrt(rowSums(ties)), sqrt(colSums(ties)))
  degrees <- switch(
    past$kind,
    directed = list(
      odegsqrt = roots[[1L]],
      idegsqrt = roots[[2L]],
      degsqrt = sqrt(rowSums(ties) + colSums(ties))
    ),
    undirected = list(degsqrt = roots[[1L]]),
    list(degsqrt = unlist(roots))
  )
  # ergm takes no unknown attribute.
  filled <- lapply(past$node_data, function(values) {
    history <- lapply(seq_len(min(period, NCOL(values))), values_at, values = values)
    values <- plain_values(carried_values(history)[[length(history)]])
    fill <- if (is.character(values)) "(unknown)" else sum(mean(values, na.rm = TRUE), na.rm = TRUE)
    if (anyNA(values)) replace(values, is.na(values), fill) else values
  })
  utils::modifyList(filled[!names(filled) %in% c("vertex.names", "na")], degrees)
}

# A `network` object with the nodes numbered, not named, so that btergm keeps their order.
statnet_period <- function(ties, past, attributes) {
  graph <- network::network.initialize(
    length(past$nodes),
    directed = past$kind == "directed",
    bipartite = if (past$kind == "two-mode") past$first_mode else FALSE
  )
  possible <- switch(
    past$kind,
    directed = row(ties) != col(ties),
    undirected = upper.tri(ties),
    TRUE
  )
  cells <- which((is.na(ties) | ties == 1) & possible, arr.ind = TRUE)
  if (nrow(cells) > 0L) {
    graph <- network::add.edges(graph, cells[, 1L], cells[, 2L] + past$first_mode)
    graph <- network::set.edge.attribute(graph, "na", is.na(ties[cells]))
  }
  for (name in names(attributes)) {
    graph <- network::set.vertex.attribute(graph, name, attributes[[name]])
  }
  graph
}

statnet_attributes <- function(graph) {
  names <- setdiff(network::list.vertex.attributes(graph), c("vertex.names", "na"))
  lapply(rlang::set_names(names), network::get.vertex.attribute, x = graph)
}

sum_formula <- function(terms, env, response = NULL) {
  rlang::new_formula(response, Reduce(function(left, right) call("+", left, right), terms), env)
}
