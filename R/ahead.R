# An *outlook* holds what one call needs to forecast the periods up to some horizon, and makes each
# regression once. The period T + h has a regression of its own, of period t + h on the terms at t:
# the direct forecast of Marcellino, Stock and Watson (2006).

new_outlook <- function(fit, horizon, threads, scenario = NULL) {
  outlook <- list(fit = fit, horizon = max(horizon), threads = threads, memo = new.env())
  outlook$timelines <- fit_timelines(fit, outlook$horizon)
  if (length(scenario) == 0L && (is.list(scenario) || is.null(scenario))) {
    return(outlook)
  }
  timelines <- fit_timelines(fit, outlook$horizon, scenario)
  replace(outlook, c("timelines", "memo", "baseline"), list(timelines, new.env(), outlook))
}

# The outlook without its scenario. Regressions and levels are the baseline's, so that a scenario
# moves the number of links too.
baseline_of <- function(outlook) {
  outlook$baseline %||% outlook
}

remembered <- function(outlook, key, value) {
  key <- paste(key, collapse = " ")
  if (!exists(key, outlook$memo, inherits = FALSE)) {
    assign(key, value, outlook$memo)
  }
  outlook$memo[[key]]
}

last_table <- function(outlook) {
  remembered(baseline_of(outlook), "table", forecast_on_threads(outlook$fit, 1L, outlook$threads))
}

outlook_links <- function(outlook) {
  remembered(baseline_of(outlook), "links", representative_links(outlook$fit$network))
}

# The paper's forecasts from some origins. With terms, all that the outlook may need are made at
# once, since each starts from the one before.
origin_tables <- function(outlook, origins) {
  outlook <- baseline_of(outlook)
  fit <- outlook$fit
  tables <- remembered(outlook, "tables", {
    leads <- seq_len(min(outlook$horizon, longest_lead(fit)))
    all <- if (outlook$horizon > 1L && !is.null(fit$stage)) lapply(leads, direct_origins, fit = fit)
    term_tables(fit, sort(unique(c(origins, unlist(all)))), fit, outlook$threads)$tables
  })
  more <- setdiff(origins, vapply(tables, `[[`, 0, "periods"))
  if (length(more) > 0L) {
    tables <- outlook$memo$tables <- c(tables, term_tables(fit, more, fit, outlook$threads)$tables)
  }
  tables[match(origins, vapply(tables, `[[`, 0, "periods"))]
}

# Further ahead, the origins would all have a much shorter past than the forecast has.
longest_lead <- function(fit) {
  max(length(fit$observed) %/% 2L, 1L)
}

direct_origins <- function(fit, lead) {
  training_origins(fit, lead, min(fit$settings$control$term_periods, ahead_settings$origins))
}

has_direct_forecast <- function(fit, lead) {
  lead == 1L || lead <= longest_lead(fit) && length(direct_origins(fit, lead)) > 0L
}

# The fit with today's `cycles` and `profiles`, which a saved one may lack.
retrainable_fit <- function(outlook) {
  outlook <- baseline_of(outlook)
  remembered(outlook, "fit", {
    fit <- outlook$fit
    terms <- fit$settings$terms
    if (is.null(fit$stage$profiles)) {
      profiles <- suppressMessages(
        covariate_profiles(
          terms$covariates,
          outlook$timelines,
          fit$network,
          fit$stage$periods,
          TRUE
        )
      )
      cycles <- term_cycles(terms, fit$network, period_exposures(fit$network, fit$observed))
      fit$stage <- list(cycles = cycles, profiles = profiles)
    }
    fit
  })
}

# The fit with the regression of the period `lead` ahead. It starts from the one-step coefficients,
# so that it does not depend on which other horizons a call asks for.
# `...`: as for `regress_terms()`.
regress_ahead <- function(
  outlook,
  lead,
  ...,
  fit = retrainable_fit(outlook),
  tables = origin_tables(outlook, direct_origins(fit, lead)),
  timelines = baseline_of(outlook)$timelines
) {
  known <- fit$stage$coefficients
  start <- if (!is.null(known) && !is_plain_model(fit$settings$terms)) {
    built_in <- utils::head(known, length(known) - length(fit$stage$owners))
    covariates <- numeric(length(coefficient_layout(fit, lead)$names))
    list(coefficients = c(built_in, covariates), intercepts = numeric())
  }
  share <- ahead_settings$row_share
  as_own_fault(regress_terms(
    fit,
    timelines,
    tables,
    outlook$threads,
    lead,
    start = start,
    share = share,
    ...
  ))
}

# The errors of forecasts that `overlap` in time add up.
retreat_of <- function(overlap) {
  retreat <- ahead_settings$retreat
  replace(retreat, "errors", retreat$errors * sqrt(overlap))
}

# The fit with the stage of the period `lead` ahead, and its level.
direct_fit <- function(outlook, lead, variance = FALSE) {
  outlook <- baseline_of(outlook)
  if (lead == 1L) {
    return(outlook$fit)
  }
  remembered(outlook, c("direct", lead, variance), {
    fit <- regress_ahead(outlook, lead, variance = variance, retreat = retreat_of(lead))
    links <- outlook_links(outlook)
    with_level(fit, outlook$threads, lead, outlook$timelines, last_table(outlook), links)
  })
}

# The `table_forecaster()` of the period `lead` ahead, by the stage of a `fit`.
stage_forecaster <- function(outlook, fit, lead, shift = NULL) {
  table_forecaster(fit, last_table(outlook), outlook$threads, lead, shift, outlook$timelines)
}

# The forecast of the number of links `lead` ahead, as from `forecast_count()`. Where there is no
# regression, it is the series' own, times what any scenario did at the last horizon that has one.
count_ahead <- function(outlook, lead, direct = has_direct_forecast(outlook$fit, lead)) {
  remembered(outlook, c("count", lead, direct), {
    if (!is.null(outlook$baseline)) {
      count <- count_ahead(outlook$baseline, lead, direct)
      leads <- seq_len(min(lead, longest_lead(outlook$fit)))
      near <- Find(function(lead) has_direct_forecast(outlook$fit, lead), leads, right = TRUE)
      ratio <- expected_ahead(outlook, near) / expected_ahead(outlook$baseline, near)
      replace(count, "expected", count$expected * ratio)
    } else if (direct) {
      stage_count(direct_fit(outlook, lead), lead)
    } else {
      stage_count(outlook$fit, lead, NULL)
    }
  })
}

expected_ahead <- function(outlook, lead) {
  remembered(outlook, c("expected", lead), {
    links <- outlook_links(outlook)
    sum(links$multiplicity * stage_forecaster(outlook, direct_fit(outlook, lead), lead)$prob(links))
  })
}
