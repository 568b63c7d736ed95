# What `predict()` and `summary()` give for the weights of a valued fit.

# Up to this many pairs, `top` looks at all of them. Beyond, it takes those that have linked and
# this many of the likeliest others.
most_weighed_pairs <- 100000L

# `forecast`: from `table_forecaster()`.
# `wanted` and `level`: as `predict_links()` takes them.
predict_weights <- function(fit, forecast, horizon, wanted, level, threads) {
  network <- fit$network
  model <- fit$weight_model
  if (!has_known_weights(network)) {
    fail("No weight is known, so none can be forecast.", remedy = "Give some links a weight.")
  }
  errors <- weight_errors(network, model, horizon, threads)
  links <- weighed_links(forecast, wanted, network)
  forecasts <- weight_forecasts(model, errors, links_ahead(links, network), threads)
  if (is.null(wanted$pairs %||% wanted$top %||% level) && !wanted$new) {
    return(link_matrix(median_weights(forecasts, errors, model), links, network))
  }
  prob <- forecast$prob(links)
  expected <- prob * mean_weights(forecasts, errors, model)
  kept <- if (is.null(wanted$top)) seq_along(prob) else likeliest(expected, links, wanted$top)
  links <- take(links, kept)
  forecasts <- take(forecasts, kept)
  possible <- !among_links(links, impossible_links(network), network)
  result <- cbind(
    pair_frame(links, network),
    prob = prob[kept],
    weight = possible * median_weights(forecasts, errors, model),
    expected = expected[kept]
  )
  if (is.null(level)) {
    return(result)
  }
  report_doubtful_weights(errors, horizon, level)
  cbind(result, possible * weight_intervals(forecasts, errors, model, level))
}

# The links to forecast, or those among which the `top` are sought.
weighed_links <- function(forecast, wanted, network) {
  seen <- if (wanted$new || !is.null(wanted$top)) distinct_links(network)
  if (is.null(wanted$top) || !is.null(wanted$pairs)) {
    links <- wanted_links(forecast, wanted$pairs, wanted$top, no_ties(), network)
  } else {
    top <- max(check_count(wanted$top, "top"), most_weighed_pairs)
    links <- if (total_pairs(network) <= most_weighed_pairs) {
      possible_links(all_links(network), network)
    } else {
      others <- wanted_links(forecast, NULL, top, seen, network)
      stack_columns(list(possible_links(seen, network), without_links(others, seen, network)))
    }
    links <- without_departed(links, network)
  }
  if (wanted$new) take(links, !among_links(links, seen, network)) else links
}

# The line of `print()` for the weights.
weight_model_line <- function(fit) {
  model <- fit$weight_model
  if (is.null(model)) {
    return(NULL)
  }
  sprintf(
    "Weights: paths of log weights with lambda %s%s",
    show_value(signif(model$lambda, 3L)),
    if (model$pooled) {
      sprintf(", pooled by %d coefficients", length(model$coefficients))
    } else if (!is.null(fit$settings$terms)) {
      "; too few weights to pool"
    } else {
      ""
    }
  )
}

# For each recent period's links, or `NULL` if there are none: how far the one-step forecasts were
# from the log weights, beside the same for a forecast of the links' overall median.
weight_accuracy <- function(fit) {
  network <- fit$network
  if (!is_valued(network) || sum(known_weights(network) > 0L) < 2L) {
    return(NULL)
  }
  errors <- weight_errors(network, fit$weight_model, 1L, 1L)
  links <- errors$links
  links$log_weight <- learning_links(network)$log_weight
  forecasts <- weight_forecasts(fit$weight_model, errors, links[c("from", "to", "period")], 1L)
  forecast <- log(median_weights(forecasts, errors, fit$weight_model))
  data.frame(
    periods = length(unique(links$period)),
    links = length(links$period),
    model = mean(abs(links$log_weight - forecast)),
    constant = mean(abs(links$log_weight - stats::median(links$log_weight)))
  )
}
