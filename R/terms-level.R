# The level of the terms' forecasts: one shift of all log odds, which makes them expect as many
# links as `forecast_count()` does.

# The forecast of the number of links, for a stage of the period `lead` ahead. Fits saved by version
# 0.3.0 or earlier have no `implied` numbers, and no `cycles`.
stage_count <- function(fit, lead, implied = fit$stage$implied) {
  exposures <- period_exposures(fit$network, fit$observed)
  cycles <- fit$stage$cycles %||% term_cycles(fit$settings$terms, fit$network, exposures)
  # The series cannot know what a covariate that varies will do. The terms' own sum is centred on
  # the training periods with hindsight, which flatters it further ahead.
  used <- c("series", "implied", "corrected")
  if (!is.null(implied)) {
    used <- used[c(!has_varying_covariate(fit), lead == 1L, TRUE)]
  }
  if (!is.null(implied) && is_plain_model(fit$settings$terms)) {
    used <- "implied"
  }
  implied <- implied %||% rep(NA, length(exposures) + 1L)
  counts <- link_counts(fit$network)
  count <- forecast_count(counts, exposures, implied, fit$network, lead, cycles, used)
  c(count, list(exposures = exposures))
}

has_varying_covariate <- function(fit) {
  any(vapply(stage_profiles(fit), `[[`, NA, "varies"))
}

# Those older fits have their one-step level in the intercept, and in any `season`.
level_shift <- function(fit) {
  shifts <- c(fit$stage$shift, fit$stage[["season"]])
  if (length(shifts) > 0L) shifts[length(fit$observed) %% length(shifts) + 1L] else 0
}

# The shift of some links' `logits` at which they expect `count` links. No period is certain to be
# empty or full, so a twentieth of a link is kept on each side.
matching_shift <- function(logits, weights, count) {
  if (length(logits) == 0L) {
    return(0)
  }
  wanted <- log_odds(min(max(count, 0.05), sum(weights) - 0.05) / sum(weights))
  excess <- function(x) log_odds(stats::weighted.mean(stats::plogis(logits + x), weights)) - wanted
  stats::uniroot(excess, wanted - rev(range(logits)) + c(-1, 1), tol = 1e-8)$root
}

# How much the level lowered the log loss of the training periods' numbers of links.
level_gain <- function(fit, count) {
  periods <- fit$stage$periods
  possible <- fit$observed[periods] * (1 + (fit$network$kind == "directed"))
  loss <- function(expected) {
    prob <- pmin((expected[periods] + 0.05) / possible, 1 - 1e-9)
    -stats::dbinom(link_counts(fit$network)[periods], possible, prob, log = TRUE)
  }
  gains <- loss(fit$stage$implied) - loss(count$past^2 * count$exposures)
  max(sum(term_period_weights(periods) * gains, na.rm = TRUE), 0)
}

# The lines of `print()` on the season and the level.
level_lines <- function(fit) {
  cycles <- c(fit$stage$cycles, setdiff(length(fit$stage[["season"]]), 0L))
  c(
    if (length(cycles) > 0L) {
      paste("Season:", paste(cycles, collapse = " and "), "periods")
    } else if (isTRUE(fit$settings$terms$names_season)) {
      "Season: not used, as none was found; give its length, as in season(12)"
    },
    if ("series" %in% names(fit$stage$shares)) {
      sprintf("Level: %.0f%% from the series of the number of links", 100 * fit$stage$shares[[1L]])
    }
  )
}
