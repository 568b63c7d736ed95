#' Effects on the scale of probability
#'
#' Gives each covariate's average effect on the probability of a link, or the mean change that a
#' scenario brings. The average is over all the links that the forecast period can have.
#'
#' For a covariate with values of 0 and 1 alone, the effect is the mean of
#' \eqn{p_{ij}(1) - p_{ij}(0)}{p_ij(1) - p_ij(0)}. For any other it is the mean slope,
#' \eqn{\beta \, p_{ij} (1 - p_{ij})}{beta p_ij (1 - p_ij)}, per unit of the covariate. The change
#' lasts from the last observed period on. Each term is changed with the others held as they are, so
#' use a scenario for a variable that enters several terms, as in an interaction.
#'
#' The intervals come from the coefficients' node-robust covariance, by the delta method. They take
#' the period's expected number of links as known. `vignette("evidence")` has their coverage.
#'
#' @inheritSection predict.fused_fit Scenarios
#' @param fit (`fused_fit`) From [fit_fused_network()], with covariates among its [network_terms].
#' @inheritParams predict.fused_fit
#' @param horizon,h (count) How many periods after the last, by either name. It may be at most half
#'   the number of periods.
#' @param x,object (`fused_effects`) The result.
#' @param ... Not used.
#' @return A data frame of class `fused_effects`, with `term`, `estimate`, `conf.low` and
#'   `conf.high`. A scenario has one row. `plot()` draws it.
#' @examples
#' net <- as_dynamic_network(football_matches[-4], directed = FALSE, nodes = football_teams)
#' terms <- ~ memory(1) + nodematch("confederation") - fused
#' fit <- fit_fused_network(window(net, start = 2016), lambda = 1, terms = terms)
#' average_effects(fit)
#' plot(average_effects(fit, scenario = list(confederation = c(Australia = "OFC"))))
#' @export
average_effects <- function(
  fit,
  scenario = NULL,
  horizon = 1,
  level = 0.95,
  threads = NULL,
  h = NULL
) {
  if (length(check_fit(fit)$settings$terms$covariates) == 0L) {
    fail(
      "average_effects() needs covariates, and this fit has none.",
      remedy = "See ?network_terms."
    )
  }
  horizon <- either_name(horizon, h, !missing(horizon), c("horizon", "h"))
  horizon <- check_count(horizon, "horizon", max = longest_lead(fit))
  if (!has_direct_forecast(fit, horizon)) {
    fail("No observed period lies %s after another.", count_of(horizon, "period"))
  }
  level <- check_level(level)
  outlook <- new_outlook(fit, horizon, resolve_threads(threads), scenario)
  fit <- direct_fit(outlook, horizon, variance = TRUE)
  links <- outlook_links(outlook)
  check_memory(
    40 * length(links$from) * length(fit$stage$coefficients),
    paste("Averaging over", count_of(length(links$from), "link")),
    "Keep fewer nodes."
  )
  values_in <- function(own) {
    terms_forecaster(fit, last_table(own), own$threads, horizon, 0, own$timelines)$values(links)
  }
  values <- values_in(baseline_of(outlook))
  effect <- effect_estimator(fit, values, proportions(links$multiplicity), level)
  rows <- if (is.null(outlook$baseline)) {
    Map(
      covariate_effect,
      unique(coefficient_owners(fit)),
      stage_profiles(fit),
      list(fit),
      list(values),
      list(effect)
    )
  } else {
    list(data.frame(term = toString(names(scenario)), effect(values_in(outlook), values)))
  }
  about <- list(
    level = level,
    scenario = !is.null(outlook$baseline),
    synthetic = fit$network$synthetic
  )
  structure(stack_frames(rows), about = about, class = c("fused_effects", "data.frame"))
}

# A function of two matrices of the links' terms, which gives the mean difference of their forecasts
# over a `step`, with its interval.
# `values`: the terms as they are, whose forecasts the level holds to their sum.
effect_estimator <- function(fit, values, weights, level) {
  coefficients <- fit$stage$coefficients
  covariance <- term_covariance(fit)
  prob <- function(values) stats::plogis(c(values %*% coefficients) + level_shift(fit))
  slopes <- function(values) weights * prob(values) * (1 - prob(values))
  held <- colSums(values * proportions(slopes(values))) * !is_plain_model(fit$settings$terms)
  gradient <- function(values) colSums(values * slopes(values)) - held * sum(slopes(values))
  function(changed, unchanged, step = 1) {
    estimate <- sum(weights * (prob(changed) - prob(unchanged))) / step
    direction <- (gradient(changed) - gradient(unchanged)) / step
    error <- sqrt(max(sum(direction * covariance %*% direction), 0))
    # The covariate's own coefficient makes most of the variance, so it gives the degrees of
    # freedom.
    freedom <- fit$stage$freedom[which.max(direction^2 * diag(covariance))] %||% Inf
    margin <- error * stats::qt((1 + level) / 2, freedom)
    data.frame(estimate, conf.low = estimate - margin, conf.high = estimate + margin)
  }
}

covariate_effect <- function(name, profile, fit, values, effect) {
  own <- names(fit$stage$coefficients) %in% paste0(name, c("", "[between]"))
  now <- values[, names(fit$stage$coefficients) == name] + profile$centre
  moved <- function(by) values + outer(rep_len(by, nrow(values)), own)
  is_binary <- all(pmin(abs(now), abs(now - 1), abs(now - profile$fill)) < 1e-9) &&
    profile$fill > 0 &&
    profile$fill < 1
  step <- 1e-4 * profile$scale
  rows <- if (is_binary) {
    effect(moved(1 - now), moved(-now))
  } else {
    effect(moved(step), moved(-step), 2 * step)
  }
  data.frame(term = name, rows)
}

#' @rdname average_effects
#' @export
tidy.fused_effects <- function(x, ...) {
  report_dots(...)
  data.frame(unclass(x))
}
