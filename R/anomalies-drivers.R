# The links and nodes behind a finding, for change_drivers().

anomaly_drivers <- function(anomalies, period, top) {
  watch <- anomaly_watch(anomalies)
  finding <- leading_finding(finding_rows(anomalies), period, watch$network)
  roster <- in_order_of_arrival(watch$network)
  network <- roster$network
  scene <- period_scene(roster, finding$period, watch, resolve_threads(NULL))
  drivers <- if (finding$test %in% link_tests) link_drivers else weight_drivers
  drivers <- drivers(scene, finding, network)
  leading <- function(labels, rows) {
    kept <- utils::head(order(-rows$lead), min(top, sum(rows$lead > 0)))
    values <- take(rows[c("expected", "observed")], kept)
    data.frame(take(labels, kept), values, change = values$observed - values$expected)
  }
  list(
    pairs = leading(pair_frame(drivers$links, network), drivers$links),
    nodes = leading(list(node = network$nodes), drivers$nodes)
  )
}

# The most significant of the findings, or of those in a `period`.
leading_finding <- function(rows, period, network) {
  if (length(rows$period) == 0L) {
    fail("There is no finding to show.")
  }
  position <- resolve_periods(period, network, "period")
  if (!is.null(period) && (length(position) != 1L || !position %in% rows$period)) {
    fail(
      "`period` must be one period with a finding, not %s.",
      show_value(without_mark(period)),
      remedy = sprintf("The findings are at positions %s.", show_value(unique(rows$period), 20L))
    )
  }
  rows <- take(rows, rows$period %in% position)
  take(rows, which.min(rows$p_value))
}

# This and `weight_drivers()` give `links` and `nodes`, each with what was `expected` and
# `observed`, and as `lead` how far it went the way of the finding.
link_drivers <- function(scene, finding, network) {
  # A link may be outside the sample of pairs, and a node's very first links have no forecast.
  first <- take(scene$seen, !pair_keys(scene$seen) %in% pair_keys(scene$forecast))
  first[c("multiplicity", "prob")] <- list(
    0 * first$from,
    replace(first$prob, is.na(first$prob), 0)
  )
  links <- stack_columns(list(scene$forecast, first))
  links$expected <- links$prob
  links$observed <- as.double(pair_keys(links) %in% pair_keys(scene$seen))
  way <- sign(finding$observed - finding$expected)
  links$lead <- way * (links$observed - links$expected)
  totals <- function(values) node_totals(links, values, length(network$nodes))
  nodes <- list(
    expected = totals(links$multiplicity * links$prob),
    observed = totals(links$observed)
  )
  nodes$lead <- way * (nodes$observed - nodes$expected)
  if (finding$test == "places") {
    surprise <- node_surprises(surprises(scene), length(network$nodes))
    nodes$lead <- surprise$observed - surprise$expected
  } else if (finding$test == "nodes") {
    # The two modes may share a name.
    in_mode <- (seq_along(network$nodes) <= network$first_mode) == (finding$degree == "first_mode")
    own <- which(network$nodes == finding$node & in_mode)
    sent <- links$from == own & finding$degree != "in_degree"
    received <- links$to == own & finding$degree != "out_degree"
    links$lead[!sent & !received] <- 0
    nodes$lead[own] <- Inf
  }
  list(links = links, nodes = nodes)
}

weight_drivers <- function(scene, finding, network) {
  links <- usual_weight_errors(scene)
  moved <- if (finding$test == "weight_level") log(finding$observed / finding$expected) else 0
  links[c("expected", "observed")] <- list(links$usual * exp(-moved), links$weight)
  links$lead <- sign(moved) *
    (links$error + moved) +
    (moved == 0) * abs(links$error - stats::median(links$error))
  if (finding$test == "single_weight") {
    links$lead[-which.max(links$lead)] <- 0
  }
  totals <- function(values) node_totals(links, values, length(network$nodes))
  list(links = links, nodes = lapply(links[c("expected", "observed", "lead")], totals))
}
