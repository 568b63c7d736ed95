# Fits the model of a link's weight, given that the link is there. vignette("weights") has the
# equations and the reasons for the constants.

# The penalties to try, in standard deviations of the log weights, and about how many weights to
# try them on.
weight_penalties <- 2^c(-5, -3:2)
penalty_sample_size <- 20000L
# The ridge penalties of a coefficient and of a period's own intercept.
weight_ridge <- c(terms = 20, periods = 10)
# The pooled stage is left out unless it has this many past weights.
fewest_pooled_rows <- 200L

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
  model <- list(
    lambda = choose_weight_lambda(network, threads),
    whole = all(network$weights == trunc(network$weights), na.rm = TRUE),
    pooled = FALSE
  )
  model$threshold <- network[["threshold"]]
  links <- if (pooled) learning_links(network)
  if (length(links$from) >= fewest_pooled_rows) {
    model$pooled <- TRUE
    terms <- weight_terms(network, model, links, threads = threads)
    model$coefficients <- median_regression(terms[, -1L], links$log_weight - terms[, 1L], links)
  }
  model
}

choose_weight_lambda <- function(network, threads) {
  spread <- stats::sd(log(network$weights), na.rm = TRUE)
  spread <- if (isTRUE(spread > 1e-8)) spread else 1
  errors <- run_core(
    core_weight_penalties,
    network = core_network(network),
    link_weights = network$weights,
    lambdas = spread * weight_penalties,
    first = min(learning_periods(known_weights(network)), length(network$time)),
    most = penalty_sample_size,
    threads = threads
  )
  # If no link has two weights, there is nothing to choose by.
  spread * c(weight_penalties[which.min(errors)], 1)[1L]
}

# Least absolute deviations by iteratively reweighted least squares, with a ridge penalty. Each
# period has an intercept of its own, so that a shock to all its weights is not put down to the
# terms. Their mean joins the first coefficient, which is the common intercept.
# `links`: the `period` and the `importance` of each row.
median_regression <- function(x, y, links, steps = 10L) {
  period <- match(links$period, unique(links$period))
  typical <- max(mean(abs(y)), 1e-8)
  weight <- links$importance
  for (step in seq_len(steps)) {
    root <- sqrt(weight)
    scaled <- x * root
    totals <- c(rowsum(weight, period)) + weight_ridge[["periods"]]
    x_sums <- rowsum(x * weight, period)
    y_means <- c(rowsum(y * weight, period)) / totals
    coefficients <- solve(
      crossprod(scaled) - crossprod(x_sums / sqrt(totals)) + diag(weight_ridge[["terms"]], ncol(x)),
      crossprod(scaled, y * root) - crossprod(x_sums, y_means)
    )
    levels <- y_means - c(x_sums %*% coefficients) / totals
    errors <- y - c(x %*% coefficients) - levels[period]
    weight <- links$importance / pmax(abs(errors) / typical, 0.03)
  }
  coefficients[1L] <- coefficients[1L] + stats::weighted.mean(levels[period], links$importance)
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
