#' Forecast links
#'
#' The mode carries each pair's last parameters forward, so its forecast is the same at every
#' horizon. A posterior averages over the parameters and over the Laplace steps still to come, so
#' its forecasts become less extreme as the horizon grows.
#'
#' @section Ties that cannot exist or were never observed:
#' A tie that `structural_zero` marked, and that has not been known since, has probability 0 and
#' weight 0. A data frame has it only if you name it in `pairs` and do not set `top`. A link whose
#' pair was unknown or absent in every period gets the mean forecast of the observed links, with or
#' without terms. For both, `type = "terms"` puts all of the log odds in the first column.
#'
#' @section Weights:
#' For a fit of a valued network, `type = "weight"` gives each link's median weight, given that the
#' link is there. If all the weights so far are whole numbers, so are the forecasts. No forecast,
#' interval or drawn weight is below the `threshold` with which the network was read. A data frame
#' has that `weight`, the link's `prob`, and its `expected` weight, which is `prob` times the mean
#' weight. `top` gives the links of largest expected weight. Above 100,000 pairs it seeks them among
#' the links seen so far and the 100,000 likeliest others.
#'
#' With `interval = TRUE`, `lower` and `upper` are the predictive interval of the weight, ends
#' included, given that the link is there. They come from the model's past errors, so they need no
#' posterior, and there is a warning where those are too few. `vignette("weights")` has the method
#' and its measured coverage.
#'
#' @param object (`fused_fit`) From [fit_fused_network()].
#' @param horizon (count) How many periods after the last.
#' @param type (string) `"prob"` or `"response"` for probabilities, `"logit"` for their log odds, or
#'   `"link"` for 1 where the probability is above `threshold` and 0 elsewhere. Unlike in [glm()],
#'   `"link"` means a link of the network. `"terms"` splits the log odds of the links in `pairs` or
#'   `top` among the groups of [network_terms]. For `"weight"`, see below.
#' @param threshold (number) From 0 to 1.
#' @param pairs (matrix, data frame or `NULL`) Two columns of nodes, by
#'   [name or position][by_position]: the senders and receivers of the links to forecast.
#' @param top (count or `NULL`) Forecast only this many of the likeliest links. It leaves out the
#'   nodes that have left: those absent from the last period that was observed.
#' @param interval (flag) Whether to add credible intervals of the probabilities. This needs a
#'   posterior. With network terms, a link's interval is moved in log odds as far as the terms move
#'   its forecast. There is a warning where they cannot be trusted: see `vignette("error-rates")`.
#' @param level (number) The intervals' probability.
#' @inheritParams fit_fused_network
#' @param ... Passed to [as_dynamic_network()] with `newdata`.
#' @param newdata (network or `NULL`) Periods that have been observed since the fit, which is first
#'   brought up to date as by [update()][update.fused_fit]. A data frame of just `from` and `to` is
#'   taken as `pairs`.
#' @param new (flag) Whether to forecast only links that have never been seen, as a data frame. Use
#'   it with `top`, and with network terms: without them all pairs that have never linked tie.
#' @return A matrix with senders in rows, receivers in columns and a zero diagonal (`-Inf` for
#'   log odds). With `pairs`, `top` or `interval`, a data frame of `from`, `to` and `prob`, and
#'   where they apply `link` or `logit`, and `lower` and `upper`, which are log odds if `logit` is
#'   there. `pairs` and `top` never build the matrix, so they suit large networks. `top` is exact:
#'   it skips only the pairs whose forecast has an upper bound below the top ones.
#'
#'   `type = "terms"` gives a matrix as [predict.glm()] does, with a row for each link. Its columns
#'   are the fused model's forecast, each group of terms and each covariate. An entry is what that
#'   column adds to the link's log odds, compared with its average over all possible links. The
#'   level is in the constant. A row's sum plus the attribute `"constant"` is the link's
#'   log odds. The groups are correlated, so an entry describes the forecast and not a cause.
#' @examples
#' net <- simulate_fused_network(6, 40, lambda = 4, seed = 1)
#' fit <- fit_fused_network(net, lambda = 2)
#' round(predict(fit), 2)
#' predict(fit, top = 3)
#' predict(update(fit, terms = "auto"), type = "terms", pairs = cbind(1, 2:3))
#'
#' posterior <- fit_fused_network(net, "ep")
#' predict(posterior, horizon = 4, pairs = cbind(1, 2:3), interval = TRUE)
#' @export
predict.fused_fit <- function(
  object,
  horizon = 1,
  type = "prob",
  threshold = 0.5,
  pairs = NULL,
  top = NULL,
  interval = FALSE,
  level = 0.95,
  threads = NULL,
  ...,
  newdata = NULL,
  new = FALSE
) {
  check_fit(object)
  horizon <- check_horizon(horizon)
  type <- check_choice(type, "type", c("prob", "response", "logit", "link", "terms", "weight"))
  check_cutoff(threshold)
  check_interval(object, interval, level, type)
  report_unused(c(threshold = threshold != 0.5 && type != "link"), "without `type = \"link\"`")
  report_unused(c(level = level != 0.95 && !interval), "without `interval = TRUE`")
  if (is.null(pairs) && is.data.frame(newdata) && setequal(names(newdata), c("from", "to"))) {
    pairs <- newdata
    newdata <- NULL
  }
  if (is.null(newdata)) {
    check_no_dots(...)
  } else {
    object <- update.fused_fit(object, newdata, threads = threads, ...)
  }
  wanted <- list(pairs = pairs, top = top, new = check_flag(new, "new"))
  if (type == "terms") {
    check_contributions(object, wanted, interval)
  }
  predict_links(object, horizon, type, threshold, wanted, if (interval) level, threads)
}

# `level` is `NULL` for no intervals.
predict_links <- function(fit, horizon, type, threshold, wanted, level, threads) {
  threads <- resolve_threads(threads)
  table <- forecast_on_threads(fit, horizon, threads)
  report_excess_links(table, fit, horizon)
  forecast <- fit_forecaster(fit, horizon, threads, table)
  if (type == "weight") {
    return(predict_weights(fit, forecast, horizon, wanted, level, threads))
  }
  predict_probabilities(fit, forecast, table, horizon, type, threshold, wanted, level)
}

predict_probabilities <- function(fit, forecast, table, horizon, type, threshold, wanted, level) {
  top <- wanted$top
  network <- fit$network
  left_out <- if (wanted$new) distinct_links(network) else no_ties()
  links <- wanted_links(forecast, wanted$pairs, top, left_out, network)
  if (wanted$new) {
    links <- take(links, !among_links(links, left_out, network))
  }
  prob <- forecast$prob(links)
  on_scale <- if (type == "logit") stats::qlogis else identity
  if (is.null(wanted$pairs %||% top %||% level) && !wanted$new) {
    return(on_scale(link_matrix(if (type == "link") prob > threshold else prob, links, network)))
  }
  kept <- if (is.null(top)) seq_along(prob) else likeliest(prob, links, top)
  links <- take(links, kept)
  report_departed_nodes(network, wanted)
  if (type == "terms") {
    return(forecast$contributions(links))
  }
  result <- forecast_frame(links, prob[kept], type, threshold, network)
  if (is.null(level)) {
    return(result)
  }
  cbind(result, on_scale(link_intervals(fit, links, result$prob, table, horizon, level)))
}

forecast_frame <- function(links, prob, type, threshold, network) {
  result <- cbind(pair_frame(links, network), prob = prob)
  result$link <- if (type == "link") as.integer(prob > threshold)
  result$logit <- if (type == "logit") stats::qlogis(prob)
  result
}

check_contributions <- function(fit, wanted, interval) {
  required_stage(fit, "`type = \"terms\"`")
  if (is.null(wanted$pairs %||% wanted$top)) {
    fail("`type = \"terms\"` needs some links.", remedy = "Choose them with `pairs =` or `top =`.")
  }
  report_unused(c(interval = interval), "with `type = \"terms\"`")
}

# Where a link's forecast `prob` is not that of its path, its interval moves as far in log odds. It
# keeps its width: the terms are functions of the same past, and so are no further information.
link_intervals <- function(fit, links, prob, table, horizon, level) {
  report_doubtful_intervals(fit)
  bounds <- forecast_intervals(fit, links, horizon, level)
  shift <- log_odds(prob) - log_odds(look_up_links(table, links, fit$network))
  moved <- shift != 0
  bounds[moved, ] <- stats::plogis(log_odds(bounds[moved, ]) + shift[moved])
  bounds * (prob > 0)
}

# Other models take their new data second.
check_horizon <- function(horizon) {
  if (is.list(horizon) || is.array(horizon)) {
    fail(
      "`horizon` must be a number of periods, not %s.",
      show_value(horizon),
      remedy = "Name new data as `newdata =`, and links to forecast as `pairs =`."
    )
  }
  check_count(horizon, "horizon")
}

check_cutoff <- function(threshold) {
  if (!is_number(threshold) || threshold < 0 || threshold > 1) {
    fail("`threshold` must be a number from 0 to 1, not %s.", show_value(threshold))
  }
}

check_interval <- function(fit, interval, level, type) {
  check_number(level, "level", above = 0, below = 1)
  check_flag(interval, "interval")
  if (type == "weight") {
    require_weights(fit$network, "`type = \"weight\"`")
  } else if (interval) {
    require_posterior(fit, "`interval = TRUE`")
  }
}
