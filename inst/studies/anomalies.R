# How often find_anomalies() flags ordinary periods, and what it finds when one is planted. It needs
# breaks-scenarios.R, error-rates.R and real-data.R. The method was developed with the real
# networks and their planted cases in view.

anomaly_seeds <- function(draws) {
  70000L + seq_len(draws)
}

# No p-value depends on `alpha`, so one search gives the periods flagged at both levels.
flagged_periods <- function(net, kept = TRUE) {
  found <- suppressWarnings(fusednet::find_anomalies(net, alpha = 0.05))
  periods <- fusednet::tidy(found, "periods")
  judged <- periods$period[periods$status == "judged" & kept]
  at <- function(alpha) sum(judged %in% found$period[found$p_value <= alpha])
  c(periods = nrow(periods), judged = length(judged), at_0.01 = at(0.01), at_0.05 = at(0.05))
}

# Sums over the draws. `search` draws a network and gives its `flagged_periods()`.
flagged_in_draws <- function(search, draws) {
  counts <- vapply(anomaly_seeds(draws), FUN.VALUE = numeric(4L), function(seed) {
    set.seed(seed)
    search()
  })
  data.frame(draws, as.list(rowSums(counts)))
}

anomalies_calm <- function(draws = 3L) {
  searches <- lapply(calm_scenarios, function(make) function(nodes) flagged_periods(make(nodes)))
  # This scenario empties or thins twelve periods, which are calm only to a search for breaks.
  searches$`idle, its other periods` <- function(nodes) {
    ties <- calm_scenarios$idle(nodes)
    links <- colSums(ties, dims = 2L)
    flagged_periods(ties, links > stats::median(links) / 2)
  }
  cases <- expand.grid(nodes = c(50L, 100L), scenario = names(searches), stringsAsFactors = FALSE)
  rows <- Map(cases$scenario, cases$nodes, f = function(scenario, nodes) {
    data.frame(scenario, nodes, flagged_in_draws(function() searches[[scenario]](nodes), draws))
  })
  paper <- function() flagged_periods(fusednet::simulate_fused_network(71, 201, lambda = 12))
  paper <- data.frame(scenario = "Simulation 1", nodes = 71L, flagged_in_draws(paper, draws))
  stack_rows(c(rows, list(paper)))
}

# Independent links with chances of their own, whose mean is about `density`.
steady_ties <- function(nodes, periods, density) {
  chances <- stats::rbeta(nodes^2, 0.5, 0.5 / density - 0.5) * !diag(nodes)
  array(stats::rbinom(nodes^2 * periods, 1L, chances), c(nodes, nodes, periods))
}

anomalies_extremes <- function(draws = 4L) {
  valued <- function(draw) {
    ties <- steady_ties(40, 80, 0.1)
    fusednet::as_dynamic_network(ties * draw(length(ties), stats::rlnorm(40^2)), valued = TRUE)
  }
  makers <- list(
    `5 nodes` = function() steady_ties(5, 100, 0.3),
    `three links a period` = function() steady_ties(40, 100, 0.002),
    `95% dense` = function() steady_ties(30, 100, 0.95),
    `15 periods` = function() steady_ties(40, 15, 0.1),
    `500 periods` = function() steady_ties(20, 500, 0.1),
    `1,000 nodes` = function() steady_ties(1000, 25, 0.001),
    `two-mode` = function() {
      fusednet::as_dynamic_network(steady_ties(40, 100, 0.1)[1:15, , ], two_mode = TRUE)
    },
    `a tenth of the ties unknown` = function() {
      ties <- steady_ties(40, 100, 0.1)
      replace(ties, stats::runif(length(ties)) < 0.1 & c(!diag(40)), NA)
    },
    `a fifth of the nodes absent` = function() {
      ties <- steady_ties(40, 100, 0.1)
      dimnames(ties) <- list(1:40, 1:40, NULL)
      lapply(1:100, function(period) {
        present <- stats::runif(40) > 0.2
        ties[present, present, period]
      })
    },
    `log-normal weights` = function() valued(function(n, usual) usual * stats::rlnorm(n)),
    `counts as weights` = function() valued(function(n, usual) 1 + stats::rpois(n, usual))
  )
  rows <- Map(names(makers), makers, f = function(scenario, make) {
    times <- switch(scenario, `15 periods` = 15L * draws, `500 periods` = 2L, draws)
    data.frame(scenario, flagged_in_draws(function() flagged_periods(make()), times))
  })
  stack_rows(rows)
}

anomalies_real <- function() {
  weighted <- setdiff(names(real_files), c("enron", "colab", "facebook", "mit_phone", "alliances"))
  cases <- data.frame(network = c(names(real_files), weighted))
  cases$valued <- duplicated(cases$network)
  counts <- Map(cases$network, cases$valued, f = function(name, valued) {
    flagged_periods(read_real_network(name, valued))
  })
  cbind(cases, stack_rows(counts))
}

# The findings of the flights from 2020 and the refugees from 2022, each from data that end there.
anomalies_known_events <- function() {
  ends <- list(us_flights = as.Date("2020-04-01"), refugees = 2022)
  rows <- Map(names(ends), ends, f = function(network, end) {
    net <- stats::window(read_real_network(network), end = end)
    found <- fusednet::tidy(fusednet::find_anomalies(net))
    found <- found[found$period > length(net$time) - 12L, ]
    data.frame(network, time = format(found$time), found[c("kind", "description", "p_value")])
  })
  do.call(rbind, c(unname(rows), make.row.names = FALSE))
}

# Each plant takes the `ties` up to the newest period, and gives that period's matrix. Where a node
# must be named, that is its attribute "node". `NULL` means that there is no room for the plant.
link_plants <- function(kind) {
  newest <- function(ties) ties[, , dim(ties)[3L]]
  usual <- function(ties) rowSums(ties[, , dim(ties)[3L] - 1:10]) / 10
  mirrored <- function(ties, node) {
    if (kind == "undirected") {
      ties[, node] <- ties[node, ]
    }
    structure(ties, node = rownames(ties)[node])
  }
  swap <- function(share) {
    function(ties) {
      rows <- swap_nodes(nrow(ties), share)
      columns <- if (kind == "two-mode") swap_nodes(ncol(ties), share) else rows
      `dimnames<-`(newest(ties)[rows, columns], dimnames(ties)[1:2])
    }
  }
  list(
    untouched = newest,
    `15% swapped` = swap(0.15),
    `30% swapped` = swap(0.3),
    burst = function(ties) {
      links <- pmax(ceiling(10 * usual(ties)), 20)
      able <- which(links < ncol(ties))
      if (length(able) == 0L) {
        return(NULL)
      }
      node <- able[sample.int(length(able), 1L)]
      others <- setdiff(seq_len(ncol(ties)), if (kind != "two-mode") node)
      ties <- newest(ties)
      ties[node, ] <- seq_len(ncol(ties)) %in% sample(others, links[node])
      mirrored(ties, node)
    },
    `busiest node silent` = function(ties) {
      node <- which.max(usual(ties))
      ties <- newest(ties)
      ties[node, ] <- 0
      mirrored(ties, node)
    },
    `half the links lost` = function(ties) {
      kept <- matrix(stats::runif(nrow(ties) * ncol(ties)) < 0.5, nrow(ties))
      newest(ties) * if (kind == "undirected") kept == t(kept) else kept
    }
  )
}

weight_plants <- function(kind) {
  reweigh <- function(change) {
    function(ties) {
      ties <- ties[, , dim(ties)[3L]]
      replace(ties, ties > 0, change(ties[ties > 0]))
    }
  }
  list(
    untouched = reweigh(identity),
    `weights doubled` = reweigh(function(weights) 2 * weights),
    `weights shuffled` = reweigh(function(weights) weights[sample.int(length(weights))]),
    `one weight times 1,000` = reweigh(function(weights) {
      weights * ifelse(seq_along(weights) == sample.int(length(weights), 1L), 1000, 1)
    })
  )
}

# A row for each plant in each of the last `periods`, which is then the newest: whether it was
# `found`, and any `peer` score of the ties.
planted_anomalies <- function(net, plants, periods, draws, peer = function(ties) NA_real_) {
  valued <- !is.null(net$weights)
  ties <- as.array(net, weights = valued)
  dimnames(ties)[3L] <- list(NULL)
  two_mode <- net$kind == "two-mode"
  as_period <- function(ties) {
    directed <- if (!two_mode) net$kind == "directed"
    attr(ties, "node") <- NULL
    fusednet::as_dynamic_network(
      list(ties),
      directed = directed,
      two_mode = two_mode,
      valued = valued
    )
  }
  periods <- utils::tail(seq_along(net$time), periods)
  so_far <- suppressWarnings(fusednet::find_anomalies(utils::head(net, periods[1L] - 1L)))
  rows <- list()
  for (period in periods) {
    for (plant in names(plants)) {
      for (seed in anomaly_seeds(if (plant == "untouched") 1L else draws)) {
        set.seed(seed + 100L * period)
        changed <- ties[, , seq_len(period)]
        newest <- plants[[plant]](changed)
        if (is.null(newest)) {
          next
        }
        changed[, , period] <- newest
        found <- stats::update(so_far, as_period(newest))
        nodes <- found$node[found$period == period]
        node <- attr(newest, "node")
        found <- if (is.null(node)) length(nodes) > 0L else node %in% nodes
        rows <- c(rows, list(data.frame(plant, found, peer = peer(changed))))
      }
    }
    so_far <- stats::update(so_far, as_period(ties[, , period]))
  }
  rows <- do.call(rbind, rows)
  rows$plant <- factor(rows$plant, names(plants))
  rows
}

planted_networks <- c("manufacturing", "eu_email", "refugees", "mit_phone", "us_flights")

by_plant <- function(cases, summarise) {
  groups <- split(cases, cases$plant, drop = TRUE)
  rows <- lapply(groups, function(own) data.frame(cases = nrow(own), summarise(own)))
  data.frame(plant = names(groups), do.call(rbind, rows), row.names = NULL)
}

anomalies_planted <- function(periods = 28L, draws = 4L) {
  study <- function(network, plants, valued, periods) {
    net <- read_real_network(network, valued)
    cases <- planted_anomalies(net, plants(net$kind), periods, draws)
    data.frame(network, valued, by_plant(cases, function(own) list(found = sum(own$found))))
  }
  weighted <- c("manufacturing", "refugees", "fao_trade")
  do.call(rbind, c(
    lapply(planted_networks, study, link_plants, FALSE, periods),
    lapply(weighted, study, weight_plants, TRUE, periods %/% 2L)
  ))
}

# oddnet's outlier probability of the newest period. Ties are broken by its leave-one-out density.
# `fast` leaves out only the connectivity, which is 0 wherever a node has no link.
oddnet_score <- function(ties, two_mode) {
  snapshots <- lapply(seq_len(dim(ties)[3L]), function(period) {
    own <- unname(ties[, , period])
    if (two_mode) rbind(cbind(0 * tcrossprod(own), own), cbind(t(own), 0 * crossprod(own))) else own
  })
  peer <- getExportedValue("oddnet", "anomalous_networks")
  fitted <- suppressWarnings(peer(snapshots, na_action = 0, fast = TRUE))
  last <- length(snapshots)
  fitted$outlier_probability[[last]] + 1e-9 * fitted$lookde[[last]] / max(fitted$lookde)
}

# oddnet at its default level, and at the most lenient threshold that flags no more of the network's
# untouched periods than find_anomalies() does. That threshold is chosen with hindsight.
anomalies_oddnet <- function(periods = 12L) {
  rows <- lapply(planted_networks, function(network) {
    net <- read_real_network(network)
    peer <- function(ties) oddnet_score(ties, net$kind == "two-mode")
    cases <- planted_anomalies(net, link_plants(net$kind)[-3L], periods, 1L, peer)
    calm <- cases[cases$plant == "untouched", ]
    threshold <- c(sort(calm$peer), Inf)[sum(calm$found) + 1L]
    data.frame(network, by_plant(cases, function(own) {
      list(
        fusednet = sum(own$found),
        oddnet_matched = sum(own$peer < threshold),
        oddnet_default = sum(own$peer < 0.05)
      )
    }))
  })
  do.call(rbind, rows)
}
