#' Forecast links
#'
#' Gives the probability of each link in a future period, or in any or all of the periods up to it.
#'
#' With [network_terms], each horizon has a regression of its own. Beyond half the length of the
#' series, the forecast is learnt from drawn paths instead. Without terms the forecasts are the
#' paper's: the mode's is the same at every horizon, and a posterior's grows less extreme.
#'
#' @section When a tie will form or end:
#' `type = "any"` gives the chance of a link in at least one of the next `horizon` periods, and
#' `type = "all"` in every one. So a tie that is absent has formed by then with the first, and one
#' that is present has ended with one less the second. The first never falls as the horizon grows,
#' the second never rises, and each period's probability lies between them. A fit without terms
#' takes its periods to be independent, which overstates the turnover of lasting ties.
#'
#' @section Scenarios:
#' `scenario = list(x = values)` replaces a covariate from the last observed period on, since that
#' period's value acts on the first forecast. Its names are the formula's variables or node
#' attributes, and its values have any form that the covariate may have. One value holds throughout,
#' and a value for each period is a path. A single number stands for every node or pair, and a named
#' vector may give only the nodes that change.
#'
#' The result is a conditional forecast. It is the causal effect of the change only if nothing that
#' the model lacks moves both the covariate and the links, if the links do not in turn move the
#' covariate within the horizon, and if the form of the model holds at the new values. For a fixed
#' covariate it leaves out the effect that the pairs' histories have absorbed: see [network_terms].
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
#' posterior, and there is a warning where those are too few. `vignette("evidence")` has their
#' measured coverage.
#'
#' @param object (`fused_fit`) From [fit_fused_network()].
#' @param horizon (counts) How many periods after the last; `h` works too. With `pairs` or `top` it
#'   may be a vector, and the data frame then has a column `horizon`.
#' @param type (string) `"prob"` or `"response"` for probabilities, `"logit"` for their log odds, or
#'   `"link"` for 1 where the probability is above `threshold` and 0 elsewhere. Unlike in [glm()],
#'   `"link"` means a link of the network. `"terms"` splits the log odds of the links in `pairs` or
#'   `top` among the groups of [network_terms]. For `"any"`, `"all"` and `"weight"`, see below.
#' @param threshold (number) From 0 to 1.
#' @param pairs (matrix, data frame or `NULL`) Two columns of nodes, by
#'   [name or position][by_position]: the senders and receivers of the links to forecast.
#' @param top (count or `NULL`) Forecast only this many of the likeliest links. It leaves out the
#'   nodes that have left: those absent from the last period that was observed.
#' @param interval (flag) Whether to add credible intervals of the probabilities. This needs a
#'   posterior. With network terms, a link's interval is moved in log odds as far as the terms move
#'   its forecast. There is a warning where they cannot be trusted: see `vignette("evidence")`.
#' @param level (number) The intervals' probability.
#' @inheritParams fit_fused_network
#' @param ... Passed to [as_dynamic_network()] with `newdata`.
#' @param newdata (network or `NULL`) Periods that have been observed since the fit, which is first
#'   brought up to date as by [update()][update.fused_fit]. A data frame of just `from` and `to` is
#'   taken as `pairs`.
#' @param new (flag) Whether to forecast only links that have never been seen, as a data frame. Use
#'   it with `top`, and with network terms: without them all pairs that have never linked tie.
#' @param scenario (named list or `NULL`) Future values of some covariates.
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
#' fit <- update(fit, terms = "auto")
#' predict(fit, type = "terms", pairs = cbind(1, 2:3))
#' predict(fit, horizon = 1:3, type = "any", pairs = c(1, 2))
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
  new = FALSE,
  scenario = NULL
) {
  check_fit(object)
  types <- c("prob", "response", "logit", "link", "terms", "weight", "any", "all")
  type <- check_choice(type, "type", types)
  horizon <- check_horizon(horizon, type)
  check_cutoff(threshold)
  level <- check_level(level)
  check_interval(object, interval, type)
  report_unused(c(threshold = threshold != 0.5 & type != "link"), "without `type = \"link\"`")
  report_unused(c(level = level != 0.95 & !interval), "without `interval = TRUE`")
  if (is.null(pairs) && is_frame_of_pairs(newdata)) {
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
  check_several_horizons(horizon, type, pairs %||% top)
  outlook <- new_outlook(object, horizon, resolve_threads(threads), scenario)
  report_departed_nodes(object$network, wanted)
  each <- lapply(horizon, predict_links, outlook, type, threshold, wanted, if (interval) level)
  if (length(horizon) == 1L) {
    return(each[[1L]])
  }
  cbind(horizon = rep(horizon, vapply(each, nrow, 0L)), stack_frames(each))
}

is_frame_of_pairs <- function(x) {
  is.data.frame(x) && setequal(names(x), c("from", "to"))
}

# `level` is `NULL` for no intervals.
predict_links <- function(horizon, outlook, type, threshold, wanted, level) {
  fit <- outlook$fit
  if (horizon == 1L && is.null(fit$stage) && has_posterior(fit)) {
    report_excess_links(last_table(outlook), fit)
  }
  span <- if (type %in% c("any", "all")) type else "prob"
  forecast <- fit_forecaster(fit, horizon, type = span, outlook = outlook)
  if (type == "weight") {
    return(predict_weights(fit, forecast, horizon, wanted, level, outlook$threads))
  }
  # Only intervals read the table.
  predict_probabilities(
    fit, forecast, forecast_on_threads(fit, horizon, outlook$threads), horizon, type, threshold,
    wanted, level
  )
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

# `links`: the `pairs` or the `top` that were asked for.
check_several_horizons <- function(horizon, type, links) {
  if (length(horizon) > 1L && (is.null(links) || type == "terms")) {
    fail(
      "`horizon` must be one number here, not %s.",
      show_value(horizon),
      remedy = "Several horizons give a data frame: ask for it with `pairs =` or `top =`."
    )
  }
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
check_horizon <- function(horizon, type) {
  if (is.list(horizon) || is.array(horizon)) {
    fail(
      "`horizon` must be a number of periods, not %s.",
      show_value(horizon),
      remedy = "Name new data as `newdata =`, and links to forecast as `pairs =`."
    )
  }
  most <- if (type %in% c("any", "all")) ahead_settings$longest_span else .Machine$integer.max
  each <- if (is.numeric(horizon) && length(horizon) > 1L) horizon else list(horizon)
  unname(vapply(each, check_count, 0L, "horizon", max = most))
}

check_cutoff <- function(threshold) {
  if (!is_number(threshold) || threshold < 0 || threshold > 1) {
    fail("`threshold` must be a number from 0 to 1, not %s.", show_value(threshold))
  }
}

check_interval <- function(fit, interval, type) {
  check_flag(interval, "interval")
  if (type == "weight") {
    require_weights(fit$network, "`type = \"weight\"`")
  } else if (interval && type %in% c("any", "all")) {
    fail("`type = \"%s\"` has no intervals.", type, remedy = "Leave `interval` out.")
  } else if (interval) {
    require_posterior(fit, "`interval = TRUE`")
  }
}
