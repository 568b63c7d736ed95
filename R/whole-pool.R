# Pools each statistic's drawn values with the forecast of its own series, by their past scores.

# How a statistic grows with the exposure, as a power of it. Strengths grow as degrees do.
exposure_powers <- c(links = 1, total_weight = 1, reciprocity = 0, transitivity = 0)

# What is pooled: the statistics, and then any strengths.
pooled_rows <- function(described, network) {
  degrees <- seq_len(length(degree_names(network)) * length(network$nodes))
  rbind(described$statistics, described$degrees[-degrees, , drop = FALSE])
}

# For each step of a `plan`, the series' forecasts of the square roots: their `centre`, the `scale`
# of their errors and their `share` in the pool, with the `powers` of the exposure.
series_pools <- function(fit, plan, horizons, threads) {
  record <- plan$record
  network <- fit$network
  observed <- pooled_rows(record$observed, network)
  powers <- exposure_powers[rownames(observed)]
  powers <- unname(replace(powers, is.na(powers), 0.5))
  exposures <- exp(outer(powers, log(record$exposures)))
  roots <- sqrt(observed / exposures)
  totals <- asplit(roots[rownames(roots) %in% c("links", "total_weight"), , drop = FALSE], 1L)
  cycles <- unique(unlist(lapply(totals, series_cycles, network)))
  forecast <- function(horizon) forecast_series(roots, network, horizon, cycles, threads = threads)
  leads <- vapply(horizons, judged_lead, 0L, length(record$periods))
  shares <- lapply(unique(leads), function(lead) {
    made <- forecast(lead)
    targets <- record$periods + lead - 1L
    known <- which(targets %in% record$periods & !is.na(made$past[1L, pmin(targets, ncol(roots))]))
    if (length(known) == 0L) {
      return(0)
    }
    targets <- targets[known]
    drawn <- redraw_past(fit, plan, known, lead, threads)
    own <- series_draws(c(made$past[, targets]), error_scale(made), error_quantiles(20L))
    own <- crps_of_draws(own * c(exposures[, targets]), c(observed[, targets]))
    drawn <- period_crps(utils::head(drawn, nrow(observed)), observed[, targets, drop = FALSE])
    pool_shares(list(drawn, array(own, dim(drawn))), lead, 1:2)[, 2L]
  })
  Map(horizons, shares[match(leads, unique(leads))], f = function(horizon, share) {
    made <- forecast(horizon)
    scale <- error_scale(made)
    share <- share * !is.na(made$ahead + scale)
    list(centre = made$ahead, scale = scale, share = share, powers = powers)
  })
}

series_draws <- function(centre, scale, errors) {
  pmax(centre + outer(rep_len(scale, length(centre)), errors), 0)^2
}

# Draws from the record's forecasts at some `places`, of the periods `lead` ahead. Each has a number
# of links from the predictive distribution of that time.
redraw_past <- function(fit, plan, places, lead, threads) {
  record <- plan$record
  count <- record_count(fit, record, lead)
  forecasts <- Map(record$forecasts[places], record$periods[places], f = function(own, first) {
    errors <- sample(error_quantiles(whole_settings$levels), record$draws, TRUE)
    centre <- stats::na.omit(c(count$past[first + lead - 1L], sqrt(expected_from(own$logits))))[1L]
    own$counts <- series_draws(centre, count$scale, errors) * record$exposures[first + lead - 1L]
    own
  })
  copula <- list(dependence = plan$dependence, levels = plan$steps[[1L]]$levels)
  drawn <- draw_matched(
    record, forecasts, copula, record$draws, resolve_seed(NULL), threads,
    links = has_known_weights(fit$network)
  )
  origins <- rep(record$periods[places], each = record$draws)
  batch <- with_drawn_weights(drawn$batch, fit$network, fit$weight_model, lead, threads, origins)
  pooled_rows(with_weight_totals(drawn, batch, fit$network), fit$network)
}

# Some `described` draws of one period, pooled. The pool is a mixture, whose values take the ranks
# of the draws, so that statistics and periods keep their dependence.
# `exposure`: that of the period, if it is not the one that the `pool` was made for.
pool_described <- function(described, pool, network, exposure = 1) {
  values <- pooled_rows(described, network)
  nodes <- length(network$nodes)
  links <- total_pairs(network) * (1 + (network$kind == "directed"))
  counted <- c(links = links, max_degree = nodes - 1, active_nodes = nodes)
  most <- c(counted, reciprocity = 1, transitivity = 1)[rownames(values)]
  for (row in which(pool$share > 0)) {
    places <- order(values[row, ], stats::runif(ncol(values)), na.last = NA)
    count <- round((1 - pool$share[row]) * length(places))
    kept <- places[ceiling((seq_len(count) - 0.5) * length(places) / count)]
    own <- series_draws(pool$centre[row], pool$scale[row], error_quantiles(length(places) - count))
    own <- pmin(own * exposure^pool$powers[row], most[row], na.rm = TRUE)
    own <- if (rownames(values)[row] %in% names(counted)) round(own) else own
    values[row, places] <- sort(c(values[row, kept], own))
  }
  statistics <- seq_len(nrow(described$statistics))
  described$statistics[] <- values[statistics, ]
  strengths <- seq_len(nrow(values))[-statistics]
  if (length(strengths) > 0L) {
    described$degrees[length(strengths) + seq_along(strengths), ] <- values[strengths, ]
  }
  described
}
