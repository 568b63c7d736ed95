# The predictive distribution of a link's weight: its forecast log weight, plus one of the errors
# that like forecasts have lately had. vignette("weights") has the method and its measured coverage.

# A class of forecasts has at least this many past errors, if there are as many in all.
smallest_error_class <- 200L
# Where the forecasts are cut into bands. The heaviest links make most of any total, so the bands
# narrow toward the top.
band_shares <- c(1 / 4, 1 - 2^-(1:6))
# Where each band is cut by the expected size of the error.
spread_shares <- 1:3 / 4

# The model's errors `horizon` periods ahead, or as far ahead as the network is long enough to show.
# Gives the past `links` with their `error` and `class`; the `coefficients` of a forecast's location
# and of its spread; the `cuts` between the classes; and the `sorted` errors of one class after
# another, with the classes' `sizes`.
weight_errors <- function(network, model, horizon, threads) {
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
  links$location <- c(terms %*% location)
  links$error <- links$log_weight - links$location
  x <- terms[, -1L, drop = FALSE]
  spread <- c(0, solve(crossprod(x) + diag(ncol(x)), crossprod(x, abs(links$error))))
  links$spread <- c(terms %*% spread)
  cuts <- list(bands = class_cuts(links$location, band_shares))
  bands <- split(links$spread, findInterval(links$location, cuts$bands))
  cuts$spreads <- lapply(bands, class_cuts, spread_shares)
  links$class <- error_class(links, cuts)
  links$error <- links$error - chance_bias(links)[links$class]
  list(
    links = links,
    coefficients = cbind(location, spread),
    cuts = cuts,
    sorted = links$error[order(links$class, links$error)],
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
    cuts <- c(cuts, if (min(sizes) >= smallest_error_class) cut)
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
weight_forecasts <- function(network, model, errors, links, threads) {
  values <- weight_terms(network, model, links, errors$coefficients, threads)
  forecasts <- list(location = unname(values[, 1L]), spread = values[, 2L])
  list(location = forecasts$location, class = error_class(forecasts, errors$cuts))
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

as_weight <- function(log_weight, whole) {
  weight <- pmin(pmax(exp(log_weight), .Machine$double.xmin), .Machine$double.xmax)
  if (whole) pmax(round(weight), 1) else weight
}

median_weights <- function(forecasts, errors, model) {
  weight_at_rank(forecasts, ceiling(errors$sizes[forecasts$class] / 2), errors, model)
}

# Duan's smearing estimate, over evenly spaced errors of each class: the very largest would sway it.
mean_weights <- function(forecasts, errors, model, points = 100L) {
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

# With fewer past periods than this, or fewer past errors expected outside an interval, the
# intervals missed too often in the study of vignette("weights").
fewest_weight_periods <- 4L
fewest_outside <- 5

report_doubtful_weights <- function(errors, horizon, level = 0.9) {
  periods <- if (errors$horizon == horizon) length(unique(errors$links$period)) else 0L
  if (periods < fewest_weight_periods) {
    caution(
      "The spread of the weights rests on %s, so their intervals may miss often.",
      paste(count_of(periods, "past forecast"), "of", count_of(horizon, "period"), "ahead"),
      remedy = "Shorter periods would give more."
    )
  } else if (min(errors$sizes) * (1 - level) < fewest_outside - 1e-9) {
    caution(
      "The spread of the weights rests on as few as %s, so %s%% intervals may miss often.",
      count_of(min(errors$sizes), "past error"),
      100 * level,
      remedy = "A lower `level` needs fewer."
    )
  }
}
