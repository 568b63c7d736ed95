# Draws the weights of drawn links. Each has its predictive distribution, and a Gaussian copula ties
# them together as the past errors were. vignette("methods") has the equations.

# The weights of a `batch` of networks, which has each draw's periods at some `horizons` in turn.
# `origins`: for each network, the first period that its forecast has not seen, if not the next.
draw_weights <- function(batch, network, model, horizons, threads, origins = NULL) {
  steps <- length(horizons)
  origins <- origins %||% rep(length(network$time) + 1L, length(batch$sizes))
  check_memory(
    (16 + 200 / steps) * length(batch$from),
    paste("Drawing", count_of(length(batch$from), "weight")),
    "Lower `nsim` or the horizon."
  )
  place <- rep(seq_along(batch$sizes) - 1L, batch$sizes)
  weights <- numeric(length(place))
  effects <- list()
  for (step in seq_len(steps)) {
    errors <- weight_errors(network, model, horizons[step], threads)
    if (step == 1L) {
      own <- error_shares(errors$links, network)
    }
    shares <- (1 - errors$level$share) * own + c(errors$level$share, 0, 0, 0)
    rows <- which(place %% steps == step - 1L)
    links <- take(batch[c("from", "to")], rows)
    keys <- effect_keys(links, place[rows] %/% steps, network)
    persistence <- if (step > 1L) error_persistence(errors$links, errors$level$network) else 0
    effects <- Map(renew_effects, keys, effects[names(keys)], persistence)
    links$period <- origins[place[rows] + 1L]
    key <- match(pair_keys(links), pair_keys(links)) + as.double(length(rows)) * links$period
    forecasts <- weight_forecasts(model, errors, take(links, !duplicated(key)), threads)
    forecasts <- take(forecasts, match(key, unique(key)))
    share <- stats::pnorm(copula_scores(effects, shares))
    weights[rows] <- weight_at_share(forecasts, share, errors, model)
  }
  weights
}

weight_at_share <- function(forecasts, share, errors, model) {
  share <- pmin(pmax(share, 0.5 / weight_settings$points), 1 - 0.5 / weight_settings$points)
  weight_at_rank(forecasts, ceiling(share * errors$sizes[forecasts$class]), errors, model)
}

# For each kind of effect, numbers that are equal where links share one. `node` has the senders and
# then the receivers.
effect_keys <- function(links, draw, network) {
  nodes <- as.double(length(network$nodes))
  receiver <- links$to + if (network$kind == "undirected") 0 else nodes
  in_draw <- function(pairs) (draw * nodes + pairs$from) * nodes + pairs$to
  list(
    period = draw,
    node = c(links$from, receiver) + 2 * nodes * draw,
    pair = in_draw(lower_first(links)),
    link = in_draw(links)
  )
}

# A standard normal value for each key, with this `correlation` to any that it had `before`. It does
# not depend on which other keys there are, so scenarios share it.
renew_effects <- function(keys, before, correlation) {
  values <- run_core(core_keyed_normals, keys = as.double(keys), seed = resolve_seed(NULL))
  old <- match(keys, before$keys)
  kept <- which(!is.na(old))
  values[kept] <- correlation * before$values[old[kept]] + sqrt(1 - correlation^2) * values[kept]
  list(keys = keys, values = values)
}

copula_scores <- function(effects, shares) {
  nodes <- matrix(effects$node$values, ncol = 2L)
  parts <- cbind(effects$period$values, nodes, effects$pair$values, effects$link$values)
  c(parts %*% sqrt(c(shares, max(1 - sum(shares), 0))))
}

# The shares of the variance of the errors' normal scores that belong to the `period`, the `sender`,
# the `receiver` and the `pair`, from the mean products of the scores that share each.
error_shares <- function(links, network) {
  score <- stats::ave(links$error, links$class, FUN = function(error) {
    stats::qnorm((rank(error) - 0.5) / length(error))
  })
  # The sum of the products within the groups, and their number.
  products <- function(group, score) {
    sums <- rowsum(cbind(score, 1), group, reorder = FALSE)
    c(sum(sums[, 1L]^2) - sum(score^2), sum(sums[, 2L]^2) - length(score))
  }
  keys <- effect_keys(links, links$period, network)
  ends <- if (network$kind == "undirected") {
    rep(list(products(keys$node, c(score, score)) / 2), 2L)
  } else {
    lapply(split(keys$node, rep(1:2, each = length(score))), products, score)
  }
  sums <- cbind(products(keys$period, score), ends[[1L]], ends[[2L]], products(keys$pair, score))
  sums[, 1L] <- sums[, 1L] - rowSums(sums[, -1L])
  means <- pmax(sums[1L, ] / pmax(sums[2L, ], 1), 0)
  shares <- c(means[1L], pmax(means[-1L] - means[1L], 0))
  rlang::set_names(shares / max(sum(shares), 1), c("period", "sender", "receiver", "pair"))
}

# The correlation of the errors with those that the same forecasts had one period earlier, from
# Spearman's as for a normal pair.
error_persistence <- function(links, network) {
  rows <- period_rows(network$links$period, min(links$period) - 1L, max(links$period) - 1L)
  earlier <- take(network$links, rows)
  key <- function(own, period) {
    match(pair_keys(own), pair_keys(links)) + as.double(length(links$from)) * period
  }
  place <- match(key(links, links$period - 1L), key(earlier, earlier$period))
  errors <- stats::na.omit(cbind(links$error, log(network$weights[rows[place]]) - links$location))
  if (nrow(errors) < 3L || any(apply(errors, 2L, stats::sd) == 0)) {
    return(0)
  }
  min(max(2 * sin(stats::cor(errors, method = "spearman")[1L, 2L] * pi / 6), 0), 1)
}

# Networks of the observed periods, with weights for their links. Each is drawn on its own, from the
# forecast that the earlier observed periods give.
with_redrawn_weights <- function(drawn, network, model) {
  if (!has_known_weights(network)) {
    return(drawn)
  }
  errors <- weight_errors(network, model, 1L, 1L)
  earliest <- which.max(known_weights(network) > 0L) + 1L
  lapply(drawn, function(own) {
    links <- replace(own$links, "period", list(pmax(own$links$period, earliest)))
    forecasts <- weight_forecasts(model, errors, links, 1L)
    weight <- weight_at_share(forecasts, stats::runif(length(links$from)), errors, model)
    set_links(own, c(own$links, list(weight = weight)))
  })
}
