# Synthetic networks of 100 periods with known breaks, or with none. The first five are those of
# Kei, Li, Chen and Madrid Padilla (2025, Transactions on Machine Learning Research).

scenario_periods <- 100L
scenario_breaks <- c(26L, 51L, 76L)

regime_of <- function(period, breaks) {
  1L + sum(period >= breaks)
}

# An array of the networks that `advance` makes, each from the one before.
unroll <- function(first, advance) {
  states <- Reduce(advance, seq_len(scenario_periods), first, accumulate = TRUE)
  simplify2array(states[-1L])
}

# Each link is kept with chance `memory`, but never in the periods `resets`, and is otherwise drawn
# with the chances that `chance_at(period)` gives.
sticky_links <- function(n, chance_at, memory, resets = integer()) {
  force(memory)
  unroll(matrix(FALSE, n, n), function(last, period) {
    kept <- stats::runif(n^2) < memory * !period %in% c(1L, resets)
    drawn <- stats::runif(n^2) < chance_at(period)
    (kept & last | !kept & drawn) & !diag(n)
  })
}

# Three blocks, whose chances within and between alternate at the breaks.
block_scenario <- function(n, memory, breaks = scenario_breaks, resets = breaks) {
  block <- rep(1:3, c(n %/% 3L, n %/% 3L, n - 2L * (n %/% 3L)))
  together <- outer(block, block, "==")
  chances <- list(0.3 + 0.2 * together, 0.2 + 0.25 * together)
  sticky_links(n, function(period) chances[[2L - regime_of(period, breaks) %% 2L]], memory, resets)
}

# Five Gibbs sweeps over the `free` links, under terms for edges, mutual pairs and triangles. A
# sweep is a round-robin tournament, since links with no node in common can be drawn together.
ergm_sweeps <- function(ties, free, terms) {
  n <- nrow(ties)
  either <- ties + t(ties)
  for (sweep in 1:5) {
    seats <- sample.int(n)
    for (round in seq_len(2L * (n - 1L))) {
      seats[-1L] <- seats[c(3:n, 2L)]
      from <- if (round < n) seats[1:(n / 2)] else seats[n:(n / 2 + 1)]
      to <- if (round < n) seats[n:(n / 2 + 1)] else seats[1:(n / 2)]
      open <- free[from + n * (to - 1L)]
      cells <- (from + n * (to - 1L))[open]
      back <- (to + n * (from - 1L))[open]
      odds <- terms[1L] + terms[2L] * ties[back]
      if (terms[3L] != 0) {
        odds <- odds + terms[3L] * crossprod(either[, from[open]] * either[, to[open]], rep(1, n))
      }
      ties[cells] <- stats::rlogis(length(cells)) < odds
      either[c(cells, back)] <- ties[cells] + ties[back]
    }
  }
  ties == 1
}

# A separable temporal ERGM on an even number of nodes. Each list has the two regimes' terms.
stergm_scenario <- function(n, links, formation, persistence) {
  first <- matrix(FALSE, n, n)
  first[sample(which(!diag(n)), links)] <- TRUE
  unroll(first, function(last, period) {
    regime <- 2L - regime_of(period, scenario_breaks) %% 2L
    formed <- ergm_sweeps(last + 0, !last, formation[[regime]])
    formed & !last | ergm_sweeps(last + 0, last, persistence[[regime]])
  })
}

# Positions after a `share` of the nodes have each taken the place of another.
swap_nodes <- function(n, share) {
  moved <- sample.int(n, share * n)
  replace(seq_len(n), moved, moved[seq_along(moved) %% length(moved) + 1L])
}

# About 3% dense, with hubs, and a memory of its own for each link. `bend` takes the usual chances,
# and gives a function of the period.
hub_scenario <- function(n, bend) {
  chances <- tcrossprod(stats::rlnorm(n, sdlog = 0.7)) * stats::rgamma(n^2, 0.2)
  chance_at <- bend(pmin(chances * 0.035 / mean(chances), 0.9))
  sticky_links(n, chance_at, stats::rbeta(n^2, 2, 2))
}

swapped_scenario <- function(n, share) {
  hub_scenario(n, function(chances) {
    swap <- function(chances, period) {
      place <- swap_nodes(n, share)
      chances[place, place]
    }
    regimes <- Reduce(swap, scenario_breaks, chances, accumulate = TRUE)
    function(period) regimes[[regime_of(period, scenario_breaks)]]
  })
}

# All chances are multiplied by the period's element of `levels`.
scaled_scenario <- function(n, levels) {
  hub_scenario(n, function(chances) function(period) chances * levels[period])
}

break_scenarios <- list(
  sbm0 = function(n) block_scenario(n, 0),
  sbm5 = function(n) block_scenario(n, 0.5),
  sbm9 = function(n) block_scenario(n, 0.9),
  stergm4 = function(n) {
    stergm_scenario(n, 5 * n, list(c(-1, -2, 0), c(-1, 1, 0)), list(c(-1, -2, 0), c(-1, -1, 0)))
  },
  stergm6 = function(n) {
    links <- c(`50` = 500, `100` = 1400)[[as.character(n)]]
    stergm_scenario(n, links, list(c(-2, 2, -2), c(-1.5, 1, -1)), list(c(-1, 2, 1), c(2, 1, 1.5)))
  },
  carry9 = function(n) block_scenario(n, 0.9, resets = integer()),
  sparse30 = function(n) swapped_scenario(n, 0.3),
  sparse10 = function(n) swapped_scenario(n, 0.1)
)

calm_scenarios <- list(
  null0 = function(n) block_scenario(n, 0, integer()),
  null5 = function(n) block_scenario(n, 0.5, integer()),
  null9 = function(n) block_scenario(n, 0.9, integer()),
  nullsparse = function(n) scaled_scenario(n, rep(1, scenario_periods)),
  rewire = function(n) {
    hub_scenario(n, function(chances) {
      place <- sample.int(n)
      function(period) chances + (chances[place, place] - chances) * period / scenario_periods
    })
  },
  grow = function(n) scaled_scenario(n, 2^(seq_len(scenario_periods) / scenario_periods)),
  shock = function(n) scaled_scenario(n, stats::rlnorm(scenario_periods, sdlog = 0.3)),
  burst = function(n) {
    hub_scenario(n, function(chances) {
      mood <- stats::rnorm(n)
      function(period) {
        mood <<- 0.7 * mood + stats::rnorm(n, sd = sqrt(1 - 0.7^2))
        chances * tcrossprod(exp(0.5 * mood))
      }
    })
  },
  week = function(n) scaled_scenario(n, rep_len(c(1, 1, 1, 1, 1, 0.1, 0.1), scenario_periods)),
  season = function(n) scaled_scenario(n, exp(0.5 * sinpi(seq_len(scenario_periods) / 13))),
  idle = function(n) {
    ties <- block_scenario(n, 0.5, integer())
    ties[, , sample.int(scenario_periods - 5L, 1L) + 0:5] <- FALSE
    for (period in sample.int(scenario_periods, 6L)) {
      ties[, , period] <- ties[, , period] & stats::runif(n^2) < 0.1
    }
    ties
  },
  leaver = function(n) {
    ties <- scaled_scenario(n, rep(1, scenario_periods))
    hub <- which.max(rowSums(ties))
    ties[hub, , 51:scenario_periods] <- ties[, hub, 51:scenario_periods] <- FALSE
    ties
  }
)
