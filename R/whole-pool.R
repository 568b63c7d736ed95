# Pools each statistic's drawn values with the forecast of its own series, by their past scores.

# How a statistic grows with the exposure, as a power of it. Strengths grow as degrees do.
exposure_powers <- c(links = 1, total_weight = 1, reciprocity = 0, transitivity = 0)

# What is pooled: the statistics, and then any strengths.
pooled_rows <- function(described, network) {
  degrees <- seq_len(length(degree_names(network)) * length(network$nodes))
  rbind(described$statistics, described$degrees[-degrees, , drop = FALSE])
}

# For each row of the `observed` values: the `power` of the exposure, the `offset` that keeps it
# positive, the `most` that it can be, and whether it is `whole`. A user's statistic is taken to
# have the bounds and the steps that it has shown.
row_scales <- function(observed, network) {
  names <- row_statistic(rownames(observed))
  nodes <- length(network$nodes)
  links <- total_pairs(network) * (1 + (network$kind == "directed"))
  counted <- c(links = links, max_degree = nodes - 1, active_nodes = nodes)
  scales <- list(
    power = unname(ifelse(names %in% names(exposure_powers), exposure_powers[names], 0.5)),
    offset = numeric(length(names)),
    most = unname(c(counted, reciprocity = 1, transitivity = 1)[names]),
    whole = names %in% names(counted)
  )
  for (row in which(nzchar(names) & !names %in% built_in_statistics)) {
    values <- c(stats::na.omit(observed[row, ]), 0)
    scales$power[row] <- 0
    scales$offset[row] <- whole_settings$signed_offset * diff(range(values)) * any(values < 0)
    scales$most[row] <- if (all(values >= 0 & values <= 1)) 1 else NA
    scales$whole[row] <- all(values == round(values))
  }
  scales
}

# For each of the `horizons`, the series' forecasts of the square roots: their `centre`, the `scale`
# of their errors and their `share` in the pool, with the `row_scales()`.
series_pools <- function(outlook, plan, horizons) {
  record <- plan$record
  network <- record$network
  observed <- pooled_rows(record$observed, network)
  scales <- row_scales(observed, network)
  observed <- observed + scales$offset
  exposures <- exp(outer(scales$power, log(record$exposures)))
  roots <- sqrt(observed / exposures)
  forecast <- statistic_forecaster(roots, network, outlook$threads)
  leads <- vapply(horizons, judged_lead, 0L, length(record$periods))
  shares <- lapply(unique(leads), function(lead) {
    made <- forecast(lead)
    targets <- record$periods + lead - 1L
    known <- which(targets %in% record$periods & !is.na(made$past[1L, pmin(targets, ncol(roots))]))
    if (length(known) == 0L) {
      return(0)
    }
    targets <- targets[known]
    drawn <- utils::head(redraw_past(outlook, plan, known, lead), nrow(observed)) + scales$offset
    own <- series_draws(c(made$past[, targets]), error_scale(made), error_quantiles(20L))
    own <- crps_of_draws(own * c(exposures[, targets]), c(observed[, targets]))
    drawn <- crps_of_draws(drawn, observed[, targets, drop = FALSE], fair = TRUE)
    pool_shares(list(drawn, array(own, dim(drawn))), lead, 1:2)[, 2L]
  })
  # The series of a total cannot know what a covariate that varies will do.
  usable <- scales$power == 0 | !has_varying_covariate(outlook$fit)
  Map(horizons, shares[match(leads, unique(leads))], f = function(horizon, share) {
    made <- forecast(horizon)
    scale <- error_scale(made)
    share <- share * (usable & !is.na(made$ahead + scale))
    c(scales, list(centre = made$ahead, scale = scale, share = share))
  })
}

# A function of the horizon that gives `forecast_series()` of the `roots`. Every row tries the
# totals' cycles, and a statistic also its own: teams meet other continents every fourth year.
statistic_forecaster <- function(roots, network, threads) {
  statistics <- which(nzchar(rownames(roots)))
  found <- lapply(statistics, function(row) series_cycles(roots[row, ], network))
  shared <- unique(unlist(found[rownames(roots)[statistics] %in% c("links", "total_weight")]))
  own <- split(statistics, vapply(found, function(cycles) c(setdiff(cycles, shared), NA)[1L], 0))
  function(horizon) {
    made <- forecast_series(roots, network, horizon, shared, threads = threads)
    for (cycle in names(own)) {
      rows <- own[[cycle]]
      cycles <- c(shared, as.integer(cycle))
      again <- forecast_series(roots[rows, ], network, horizon, cycles, made$lead, threads)
      made$past[rows, ] <- again$past
      made$ahead[rows] <- again$ahead
    }
    made
  }
}

series_draws <- function(centre, scale, errors) {
  pmax(centre + outer(rep_len(scale, length(centre)), errors), 0)^2
}

# Draws from the record's forecasts at some `places`, of the periods `lead` ahead. Each has a number
# of links from the predictive distribution of that time.
redraw_past <- function(outlook, plan, places, lead) {
  record <- plan$record
  network <- record$network
  threads <- outlook$threads
  count <- record_count(outlook, record, lead)
  forecasts <- Map(record$forecasts[places], record$periods[places], f = function(own, first) {
    errors <- sample(error_quantiles(ahead_settings$errors), record$draws, TRUE)
    centre <- stats::na.omit(c(count$past[first + lead - 1L], sqrt(expected_from(own$logits))))[1L]
    own$counts <- series_draws(centre, count$scale, errors) * record$exposures[first + lead - 1L]
    own
  })
  with_links <- has_known_weights(network) || !is.null(record$measures)
  drawn <- draw_matched(
    record,
    forecasts,
    plan,
    record$draws,
    resolve_seed(NULL),
    threads,
    with_links
  )
  origins <- rep(record$periods[places], each = record$draws)
  batch <- with_drawn_weights(
    drawn$batch,
    network,
    outlook$fit$weight_model,
    lead,
    threads,
    origins
  )
  measures <- in_periods_of(record$measures, network, origins)
  pooled_rows(with_measures(with_weight_totals(drawn, batch, network), batch, measures), network)
}

# Some `described` draws of one period, pooled. The pool is a mixture, whose values take the ranks
# of the draws, so that statistics and periods keep their dependence.
# `exposure`: that of the period, if it is not the one that the `pool` was made for.
# `baseline`: if the draws are of a scenario, those without it. The series know nothing of the
#   scenario, so each draw moves as far as its baseline does.
pool_described <- function(described, pool, network, exposure = 1, baseline = described) {
  values <- pooled <- pooled_rows(baseline, network)
  drawn <- pooled_rows(described, network)
  for (row in which(pool$share > 0)) {
    places <- order(values[row, ], stats::runif(ncol(values)), na.last = NA)
    count <- round((1 - pool$share[row]) * length(places))
    kept <- places[ceiling((seq_len(count) - 0.5) * length(places) / count)]
    own <- series_draws(pool$centre[row], pool$scale[row], error_quantiles(length(places) - count))
    own <- own * exposure^pool$power[row] - pool$offset[row]
    pooled[row, places] <- sort(c(values[row, kept], if (pool$whole[row]) round(own) else own))
    moved <- pooled[row, places] + (drawn[row, places] - values[row, places])
    least <- min(-pool$offset[row], drawn[row, ], na.rm = TRUE)
    most <- max(if (is.na(pool$most[row])) Inf else pool$most[row], drawn[row, ], na.rm = TRUE)
    drawn[row, places] <- pmin(pmax(moved, least), most)
  }
  statistics <- seq_len(nrow(described$statistics))
  described$statistics[] <- drawn[statistics, ]
  strengths <- seq_len(nrow(drawn))[-statistics]
  if (length(strengths) > 0L) {
    described$degrees[length(strengths) + seq_along(strengths), ] <- drawn[strengths, ]
  }
  described
}
