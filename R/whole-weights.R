# The weights of drawn networks, and their totals.

# A `batch` of networks with a `weight` for each link, if the `model` can forecast them.
# `...`: as for `draw_weights()`.
with_drawn_weights <- function(batch, network, model, ...) {
  if (!is.null(model) && has_known_weights(network)) {
    batch$weight <- draw_weights(batch, network, model, ...)
  }
  batch
}

# A data frame of some links with their median `weight`, or with no column if there is none.
weight_column <- function(fit, links, horizon, threads) {
  network <- fit$network
  if (!has_known_weights(network)) {
    return(data.frame(row.names = seq_along(links$from)))
  }
  errors <- weight_errors(network, fit$weight_model, horizon, threads)
  ahead <- links_ahead(links, network)
  forecasts <- weight_forecasts(fit$weight_model, errors, ahead, threads)
  data.frame(weight = median_weights(forecasts, errors, fit$weight_model))
}
