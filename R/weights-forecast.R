# The predictive distribution of a link's weight: its forecast log weight, plus one of the errors
# that like forecasts have lately had. vignette("methods") has the method.

# The model's errors `horizon` periods ahead, or as far ahead as the network is long enough to show.
# Gives the past `links` with their `error` and `class`; the `coefficients` of a forecast's location
# and of its spread; the `cuts` between the classes; and the `sorted` errors of one class after
# another, with the classes' `sizes`; and the forecast of the `level`.
weight_errors <- function(network, model, horizon, threads) {
  level <- forecast_weight_level(network, model, horizon)
  network <- level$network
  seen <- which(known_weights(network) > 0L)
  # With one period, the weights' spread about their mean has to stand for the errors.
  horizon <- min(horizon, diff(range(seen)))
  links <- learning_links(network, horizon)
  origins <- replace(links, "period", list(links$period - max(horizon - 1L, 0L)))
  terms <- weight_terms(network, model, origins, threads = threads)
  location <- c(1, model$coefficients %||% numeric(ncol(terms) - 1L))
  if (length(location) != ncol(terms)) {
    fail_corrupt("weight_model")
  }
  if (horizon > 1L && model$pooled && length(links$from) >= weight_settings$fewest_pooled) {
    location[-1L] <- pooled_weight_coefficients(terms, links)
  }
  links$location <- c(terms %*% location)
  links$error <- links$log_weight - links$location
  x <- terms[, -1L, drop = FALSE]
  spread <- c(0, solve(crossprod(x) + diag(ncol(x)), crossprod(x, abs(links$error))))
  links$spread <- c(terms %*% spread)
  cuts <- list(bands = class_cuts(links$location, weight_settings$band_shares))
  bands <- split(links$spread, findInterval(links$location, cuts$bands))
  cuts$spreads <- lapply(bands, class_cuts, weight_settings$spread_shares)
  links$class <- error_class(links, cuts)
  links$error <- links$error - chance_bias(links)[links$class]
  # The level's error is added to each link's own, from across its distribution.
  common <- error_quantiles(weight_settings$points)
  common <- common[ceiling(length(common) * evenly(seq_along(links$error)))]
  errors <- links$error + level$scale * common
  level$share <- 1 - min(stats::var(links$error) / stats::var(errors), 1, na.rm = TRUE)
  list(
    level = level,
    links = links,
    coefficients = cbind(location, spread),
    cuts = cuts,
    sorted = errors[order(links$class, errors)],
    sizes = tabulate(links$class),
    horizon = horizon
  )
}

# The median error of each class, or 0 if its sign is steady from period to period, by a sign test.
# A shock to one period moves all its weights, so many links alone do not show a lasting bias.
chance_bias <- function(links) {
  vapply(unname(split(seq_along(links$class), links$class)), FUN.VALUE = 0, function(own) {
    bias <- stats::quantile(links$error[own], 0.5, type = 1L, names = FALSE)
    agrees <- bias * vapply(split(links$error[own], links$period[own]), stats::median, 0) > 0
    if (2 * stats::pbinom(sum(!agrees), length(agrees), 0.5) < 0.05) 0 else bias
  })
}

# The quantiles of some values at those of the `shares` that leave no class too small.
class_cuts <- function(values, shares) {
  cuts <- numeric()
  # The margin keeps together the values that differ only by rounding.
  for (cut in stats::quantile(values, shares, names = FALSE) + 1e-7) {
    sizes <- tabulate(findInterval(values, c(cuts, cut)) + 1L, length(cuts) + 2L)
    cuts <- c(cuts, if (min(sizes) >= weight_settings$smallest_class) cut)
  }
  cuts
}

error_class <- function(forecasts, cuts) {
  band <- findInterval(forecasts$location, cuts$bands) + 1L
  class <- cumsum(c(1L, lengths(cuts$spreads, FALSE) + 1L))[band]
  for (k in seq_along(cuts$spreads)) {
    own <- which(band == k)
    class[own] <- class[own] + findInterval(forecasts$spread[own], cuts$spreads[[k]])
  }
  class
}

# The `location` and the `class` of the forecast of each link, from the periods before its `period`.
weight_forecasts <- function(model, errors, links, threads) {
  values <- weight_terms(errors$level$network, model, links, errors$coefficients, threads)
  class <- error_class(list(location = values[, 1L], spread = values[, 2L]), errors$cuts)
  list(location = unname(values[, 1L]) + errors$level$from[links$period], class = class)
}

# The weight that follows if each forecast has the error of this `rank` in its class.
weight_at_rank <- function(forecasts, rank, errors, model) {
  rank <- pmin(pmax(rank, 1), errors$sizes[forecasts$class])
  error <- errors$sorted[cumsum(c(0L, errors$sizes))[forecasts$class] + rank]
  pmax(as_weight(forecasts$location + error, model$whole), least_weight(model))
}

# Anything lighter would be no link.
least_weight <- function(model) {
  if (model$whole) ceiling(model$threshold %||% 1) else model$threshold %||% 0
}

median_weights <- function(forecasts, errors, model) {
  weight_at_rank(forecasts, ceiling(errors$sizes[forecasts$class] / 2), errors, model)
}

# Duan's smearing estimate.
mean_weights <- function(forecasts, errors, model, points = weight_settings$points) {
  ranks <- ceiling(outer(errors$sizes, (seq_len(points) - 0.5) / points))
  factors <- exp(errors$sorted[cumsum(errors$sizes) - errors$sizes + ranks])
  factors <- matrix(factors, ncol = points)
  base <- as_weight(forecasts$location, FALSE)
  least <- least_weight(model)
  if (least == 0) {
    return(pmin(base * rowMeans(factors)[forecasts$class], .Machine$double.xmax))
  }
  total <- 0
  for (k in seq_len(points)) {
    weight <- base * factors[forecasts$class, k]
    total <- total + pmax(if (model$whole) round(weight) else weight, least)
  }
  pmin(total / points, .Machine$double.xmax)
}

# A matrix of `lower` and `upper`. Whole numbers leave less than half of the misses below an
# interval, and none below the least, so the rest go above it.
weight_intervals <- function(forecasts, errors, model, level) {
  places <- errors$sizes[forecasts$class] + 1
  below <- floor(places * (1 - level) / 2)
  lower <- weight_at_rank(forecasts, below, errors, model)
  if (model$whole) {
    by_class <- split(errors$sorted, rep(seq_along(errors$sizes), errors$sizes))
    edge <- ifelse(lower > least_weight(model), log(lower - 0.5) - forecasts$location, -Inf)
    for (own in split(seq_along(edge), forecasts$class)) {
      below[own] <- findInterval(edge[own], by_class[[forecasts$class[own[1L]]]])
    }
  }
  upper <- weight_at_rank(forecasts, below + ceiling(places * level), errors, model)
  median <- median_weights(forecasts, errors, model)
  # A weight that never changes must not fall outside by rounding.
  slack <- 1 + 1e-12
  ends <- cbind(lower = pmin(lower, median) / slack, upper = pmax(upper, median) * slack)
  if (model$whole) round(ends) else pmax(ends, least_weight(model))
}

report_doubtful_weights <- function(errors, horizon, level = 0.9) {
  periods <- if (errors$horizon == horizon) length(unique(errors$links$period)) else 0L
  if (periods < weight_settings$fewest_periods) {
    caution(
      "The spread of the weights rests on %s, so their intervals may miss often.",
      paste(count_of(periods, "past forecast"), "of", count_of(horizon, "period"), "ahead"),
      remedy = "Shorter periods would give more."
    )
  } else if (min(errors$sizes) * (1 - level) < weight_settings$fewest_outside - 1e-9) {
    caution(
      "The spread of the weights rests on as few as %s, so %s%% intervals may miss often.",
      count_of(min(errors$sizes), "past error"),
      100 * level,
      remedy = "A lower `level` needs fewer."
    )
  }
}
