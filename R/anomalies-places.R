# Links in unexpected places, given how many there are. vignette("methods") has the
# equations.

places_test <- function(scene, log, level) {
  links <- surprises(scene)
  excess <- node_surprises(links, length(scene$arrival))
  # The links of the two wildest nodes are left out, so that a burst is not also a rewiring.
  wild <- utils::head(order(excess$expected - excess$observed), 2L)
  links <- lapply(links, function(links) take(links, !links$from %in% wild & !links$to %in% wild))
  count <- length(links$seen$from)
  forecast <- links$forecast
  # With every possible link there, none can be out of place.
  if (!scene$trained || count == 0L || count >= sum(forecast$multiplicity)) {
    return(NULL)
  }
  logits <- stats::qlogis(forecast$prob)
  prob <- stats::plogis(logits + matching_shift(logits, forecast$multiplicity, count))
  expected <- sum(forecast$multiplicity * prob * forecast$surprise)
  spread <- forecast$multiplicity * prob * (1 - prob)
  variance <- sum(spread * (forecast$surprise - stats::weighted.mean(forecast$surprise, spread))^2)
  # The square root tames the skew of a sum in which a few links count for most.
  note <- list(
    score = sqrt(sum(links$seen$surprise) / count) - sqrt(expected / count),
    noise = variance / (4 * expected * count) + 1e-6
  )
  unit <- stats::weighted.mean(forecast$surprise, forecast$multiplicity)
  in_links <- function(score) count * pmax(sqrt(expected / count) + score, 0)^2 / unit
  series_test(scene, log, level, note, "unexpected links", in_links)
}

# The scene's `seen` and `forecast` links, each with its `surprise`. A node's very first links have
# no forecast, and are taken to be a tenth as likely as the average pair.
surprises <- function(scene) {
  density <- stats::weighted.mean(scene$forecast$prob, scene$forecast$multiplicity)
  lapply(scene[c("seen", "forecast")], function(links) {
    prob <- replace(links$prob, is.na(links$prob), density / 10)
    c(links, list(surprise = log1p(anomaly_settings$misplaced_odds * density / prob)))
  })
}

# Each node's `observed` and `expected` total surprise.
node_surprises <- function(links, nodes) {
  forecast <- links$forecast
  share <- forecast$multiplicity *
    forecast$prob *
    length(links$seen$from) /
    expected_count(forecast)
  list(
    observed = node_totals(links$seen, links$seen$surprise, nodes),
    expected = node_totals(forecast, share * forecast$surprise, nodes)
  )
}

# The sum of the links' `values` at each of their ends.
# `shift`: where the receivers' sums begin, if they are kept apart.
node_totals <- function(links, values, nodes, shift = 0L) {
  total_weights(rep(as.double(values), 2L), c(links$from, links$to + shift), nodes + shift)
}
