# Fits the model of a link's weight, given that the link is there. vignette("methods") has the
# equations.

# A fit of a valued network gets its `weight_model`, which is pooled if the fit has terms.
add_weight_model <- function(fit, threads) {
  if (is_valued(fit$network)) {
    fit$weight_model <- fit_weight_model(fit$network, !is.null(fit$settings$terms), threads)
  }
  fit
}

# Gives the paths' `lambda`; whether the weights are `whole` numbers; whether the model is `pooled`;
# if so its `coefficients`; and any `threshold` that a weight must reach.
fit_weight_model <- function(network, pooled, threads) {
  whole <- all(network$weights == trunc(network$weights), na.rm = TRUE)
  network <- without_levels(network, weight_levels(network))
  lambda <- choose_weight_lambda(network, threads)
  model <- list(lambda = lambda, whole = whole, pooled = FALSE, levelled = TRUE)
  model$threshold <- network[["threshold"]]
  links <- if (pooled) learning_links(network)
  if (length(links$from) >= weight_settings$fewest_pooled) {
    model$pooled <- TRUE
    terms <- weight_terms(network, model, links, threads = threads)
    model$coefficients <- pooled_weight_coefficients(terms, links)
  }
  model
}

# The regression of the errors of the links' paths on their other `terms`.
pooled_weight_coefficients <- function(terms, links) {
  median_regression(terms[, -1L], links$log_weight - terms[, 1L], links$importance)
}

choose_weight_lambda <- function(network, threads) {
  spread <- stats::sd(log(network$weights), na.rm = TRUE)
  spread <- if (isTRUE(spread > 1e-8)) spread else 1
  errors <- run_core(
    core_weight_penalties,
    network = core_network(network),
    link_weights = network$weights,
    lambdas = spread * weight_settings$penalties,
    first = min(learning_periods(known_weights(network)), length(network$time)),
    most = weight_settings$most_rows,
    threads = threads
  )
  # If no link has two weights, there is nothing to choose by.
  spread * c(weight_settings$penalties[which.min(errors)], 1)[1L]
}

# Least absolute deviations by iteratively reweighted least squares, with a ridge penalty. The floor
# keeps an exact fit, which is common with counts, from counting infinitely.
median_regression <- function(x, y, importance, steps = 10L) {
  typical <- max(mean(abs(y)), 1e-8)
  weight <- importance
  for (step in seq_len(steps)) {
    ridge <- diag(weight_settings$ridge, ncol(x))
    coefficients <- solve(crossprod(x * sqrt(weight)) + ridge, crossprod(x, y * weight))
    weight <- importance / pmax(abs(y - c(x %*% coefficients)) / typical, 0.03)
  }
  coefficients[, 1L]
}

# The fitted path of some links: a row for each of their known weights, with the `link`'s place in
# the list, the `period`, the `weight` and the `path`, which is in the weights' own units.
weight_paths <- function(network, model, links) {
  links <- if (network$kind == "undirected") lower_first(links) else links
  link <- match(pair_keys(network$links), pair_keys(links))
  rows <- which(!is.na(link + network$weights))
  rows <- rows[order(link[rows])]
  path <- run_core(
    core_weight_paths,
    network = core_network(network),
    link_weights = network$weights,
    links = links,
    lambda = model$lambda
  )
  data.frame(
    link = link[rows],
    period = network$links$period[rows],
    weight = network$weights[rows],
    path = exp(path)
  )
}

valid_weight_model <- function(model) {
  all(
    is_number(model$lambda) && model$lambda > 0,
    rlang::is_bool(model$whole),
    is_number(model$threshold %||% 0),
    rlang::is_bool(model$pooled),
    if (model$pooled) are_numbers(model$coefficients) else is.null(model$coefficients)
  )
}
