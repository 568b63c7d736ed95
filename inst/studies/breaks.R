# How well find_breaks() finds and dates breaks, and how often it raises a false alarm. It needs
# breaks-scenarios.R and real-data.R. The method was not tuned on these seeds.

study_seeds <- function(draws) {
  9000L + seq_len(draws)
}

# The breaks' periods in each draw. `make` draws a network.
found_in_draws <- function(make, draws) {
  lapply(study_seeds(draws), function(seed) {
    set.seed(seed)
    fusednet::find_breaks(make())$period
  })
}

# Each true regime's best Jaccard overlap with a found one, averaged over the periods. As in Kei
# and others, finding nothing scores 0.
break_coverage <- function(found, truth, periods) {
  regimes <- function(breaks) split(seq_len(periods), findInterval(seq_len(periods), breaks))
  best <- vapply(regimes(truth), FUN.VALUE = 0, function(true) {
    overlap <- function(own) length(intersect(true, own)) / length(union(true, own))
    length(true) * max(vapply(regimes(found), overlap, 0))
  })
  if (length(found) == 0L) 0 else sum(best) / periods
}

by_scenario <- function(scenarios, draws, summarise) {
  cases <- expand.grid(nodes = c(50L, 100L), scenario = names(scenarios), stringsAsFactors = FALSE)
  rows <- Map(cases$scenario, cases$nodes, f = function(scenario, nodes) {
    found <- found_in_draws(function() scenarios[[scenario]](nodes), draws)
    data.frame(scenario, nodes, draws, summarise(found))
  })
  do.call(rbind, unname(rows))
}

breaks_coverage <- function(draws = 15L) {
  by_scenario(break_scenarios, draws, function(found) {
    list(
      count_error = mean(abs(lengths(found) - length(scenario_breaks))),
      coverage = mean(vapply(found, break_coverage, 0, scenario_breaks, scenario_periods))
    )
  })
}

breaks_false_alarms <- function(draws = 50L) {
  alarms <- function(found) list(alarms = sum(lengths(found) > 0L))
  paper <- found_in_draws(function() fusednet::simulate_fused_network(71, 201, lambda = 12), draws)
  rbind(
    by_scenario(calm_scenarios, draws, alarms),
    data.frame(scenario = "Simulation 1", nodes = 71L, draws, alarms(paper))
  )
}

# From period `first`, 15% of the nodes of each mode trade places.
plant_break <- function(ties, first, two_mode = FALSE) {
  rows <- swap_nodes(nrow(ties), 0.15)
  columns <- if (two_mode) swap_nodes(ncol(ties), 0.15) else rows
  later <- first:dim(ties)[3L]
  ties[, , later] <- ties[rows, columns, later]
  ties
}

# Each real network untouched, with its periods shuffled, and with a break planted in a random
# period of its middle half.
breaks_real <- function(draws = 50L) {
  others <- c(
    "manufacturing_by_day", "senate", "fao_trade", "us_flights", "school", "alliances", "football"
  )
  networks <- setdiff(names(real_files), others)
  rows <- lapply(networks, function(name) {
    net <- read_real_network(name)
    ties <- unname(as.array(net))
    periods <- dim(ties)[3L]
    two_mode <- net$kind == "two-mode"
    rebuild <- function(ties) {
      directed <- if (!two_mode) net$kind == "directed"
      fusednet::as_dynamic_network(ties, directed = directed, two_mode = two_mode)
    }
    shuffled <- found_in_draws(function() rebuild(ties[, , sample.int(periods)]), draws)
    planted <- vapply(study_seeds(draws), FUN.VALUE = c(error = 0, datable = 0), function(seed) {
      set.seed(seed)
      first <- sample(max(ceiling(periods / 4), 4):min(floor(3 * periods / 4), periods - 2), 1L)
      swapped <- plant_break(ties, first - 1L, two_mode)
      # Otherwise the same swap on a neighbouring date gives the very same network.
      moves <- function(period) any(swapped[, , period] != ties[, , period])
      datable <- moves(first - 1L) && moves(first)
      swapped[, , first - 1L] <- ties[, , first - 1L]
      c(min(abs(fusednet::find_breaks(rebuild(swapped))$period - first), Inf), datable)
    })
    data.frame(
      network = name,
      periods,
      breaks = nrow(fusednet::find_breaks(net, seed = 1)),
      draws,
      shuffled_alarms = sum(lengths(shuffled) > 0L),
      planted_datable = sum(planted["datable", ]),
      planted_exact = sum(planted["error", ] == 0),
      planted_within_2 = sum(planted["error", ] <= 2)
    )
  })
  do.call(rbind, rows)
}

# The breaks of the two networks whose events are known.
breaks_known_events <- function() {
  rows <- lapply(c("mit_phone", "hospital"), function(name) {
    found <- fusednet::tidy(fusednet::find_breaks(read_real_network(name), seed = 1))
    time <- format(found$time)
    if (name == "hospital") {
      # Its clock counts seconds from 13:00 on the first day.
      hours <- 13 + found$time / 3600
      time <- sprintf("day %d, %02d:00", hours %/% 24 + 1, hours %% 24)
    }
    data.frame(network = name, time, found[c("kind", "size", "p_value")])
  })
  do.call(rbind, rows)
}
