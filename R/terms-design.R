# The terms as the core takes them.

# A fit's covariates through time, as far as the period `horizon` after the last. A backtest never
# sees their future values.
fit_timelines <- function(fit, horizon = 1L, scenario = NULL) {
  covariates <- fit$settings$terms$covariates
  if (length(covariates) > 0L) {
    check_count(horizon, "horizon", max = max_periods)
  }
  if (!is.null(scenario)) {
    covariates <- apply_scenario(covariates, scenario, fit$network, horizon)
  }
  last <- length(fit$observed) + as.double(horizon)
  lapply(covariates, covariate_timeline, fit$network, last, !isTRUE(fit$settings$forecast_only))
}

stage_profiles <- function(fit) {
  fit$stage$profiles %||% saved_profiles(fit$settings$terms$covariates, fit$stage$centres)
}

# What all origins share.
term_request <- function(fit, timelines, scaled = FALSE, network = fit$network) {
  groups <- fit$settings$terms$groups
  list(
    network = core_network(network),
    groups = groups,
    link_weights = if (isTRUE(groups$weights)) network[["weights"]],
    covariates = core_covariates(timelines, stage_profiles(fit), scaled)
  )
}

# What is known after the periods of a forecast `table`, about the period `lead` later.
term_origin <- function(table, fit, timelines, lead = 1L) {
  origin <- table$periods
  periods <- length(fit$observed)
  list(
    periods = origin,
    base = if (has_fused_term(fit$settings$terms)) table,
    alike = lapply(fit$stage$cycles, alike_periods, fit$network, origin, lead),
    readings = Map(covariate_reading, timelines, stage_profiles(fit), origin, lead, periods)
  )
}

# The fused forecasts from some origins, as `past_forecasts()` gives them. Terms that leave them out
# need only the origins.
term_tables <- function(fit, origins, previous, threads) {
  if (has_fused_term(fit$settings$terms)) {
    past_forecasts(fit, origins, previous, threads)
  } else {
    list(tables = lapply(origins, function(origin) list(periods = origin)))
  }
}

# The covariate to which each of a stage's last coefficients belongs.
coefficient_owners <- function(fit) {
  fit$stage$owners %||%
    utils::tail(names(fit$stage$coefficients), length(fit$settings$terms$covariates))
}

# Whether each coefficient is that of a covariate's helper term.
is_helper <- function(fit) {
  names <- names(fit$stage$coefficients)
  owners <- coefficient_owners(fit)
  c(logical(length(names) - length(owners)), utils::tail(names, length(owners)) != owners)
}
