# Small networks and fits for the tests, and plain computations to hold them to.

read_fixture <- function(name) {
  utils::read.csv(testthat::test_path("fixtures", paste0(name, ".csv")))
}

# An array from histories such as "s0213", one for each pair of nodes i < j in order.
history_array <- function(histories) {
  states <- lapply(strsplit(sub("^s", "", histories), ""), as.integer)
  nodes <- (1 + sqrt(1 + 8 * length(states))) / 2
  pairs <- utils::combn(nodes, 2)
  ties <- array(0L, c(nodes, nodes, length(states[[1]])))
  for (k in seq_along(states)) {
    ties[pairs[1, k], pairs[2, k], ] <- states[[k]] %% 2L
    ties[pairs[2, k], pairs[1, k], ] <- states[[k]] %/% 2L
  }
  ties
}

history_network <- function(histories) {
  fusednet::as_dynamic_network(history_array(histories), directed = TRUE, time_dim = 3)
}

case_theta0 <- function(case) {
  c(case$theta0_1, case$theta0_2, case$theta0_3)
}

# A synthetic network of any kind, sparse enough to have pairs that never link.
test_network <- function(kind = "directed", gaps = FALSE, nodes = 9, periods = 24, seed = 1) {
  directed <- kind == "directed"
  theta0 <- if (directed) c(-3, -3, 3) else -2.5
  ties <- as.array(fusednet::simulate_fused_network(nodes, periods, 2, theta0, directed, seed))
  if (gaps) {
    ties[1, , 1:5] <- ties[, 1, 1:5] <- NA
    ties[nodes, , 8:11] <- ties[, nodes, 8:11] <- NA
    ties[2, , periods] <- ties[, 2, periods] <- NA
    ties[3, 5, c(4, 14, periods - 1)] <- NA
    if (!directed) ties[5, 3, ] <- ties[3, 5, ]
  }
  if (kind == "two-mode") {
    return(fusednet::as_dynamic_network(ties[1:4, -(1:4), ], two_mode = TRUE, time_dim = 3))
  }
  fusednet::as_dynamic_network(ties, directed = directed, time_dim = 3)
}

each_kind <- function(check) {
  for (kind in c("directed", "undirected", "two-mode")) {
    for (gaps in c(FALSE, TRUE)) {
      check(test_network(kind, gaps))
    }
  }
}

# Short chains mix poorly and small fits have doubtful intervals, which is beside
# the point of most tests.
quietly <- function(code) {
  withCallingHandlers(code, fusednet_warning = function(condition) {
    known <-
      "not mixed|too few draws|edge of the grid|too narrow|may lie above|say little|miss often"
    if (grepl(known, conditionMessage(condition))) {
      invokeRestart("muffleWarning")
    }
  })
}

short_run <- function(net, method = "ffbs", iter = 40, warmup = 20, seed = 1, ...) {
  quietly(fusednet::fit_fused_network(net, method, iter = iter, warmup = warmup, seed = seed, ...))
}

# The expected statistics of a periods by parameters matrix.
expected_statistics <- function(theta) {
  if (ncol(theta) == 1) {
    return(stats::plogis(theta))
  }
  logs <- cbind(0, theta[, 1], theta[, 2], rowSums(theta))
  weights <- exp(logs - apply(logs, 1, max))
  (weights / rowSums(weights)) %*% cbind(c(0, 1, 0, 1), c(0, 0, 1, 1), c(0, 0, 0, 1))
}

# The ties of one period with every unscored cell NA.
scored_ties <- function(net, period) {
  ties <- as.array(net)[, , period]
  if (net$kind != "two-mode") {
    ties[is.na(t(ties))] <- NA
    diag(ties) <- NA
  }
  ties
}

rank_auc <- function(prob, ties) {
  ranks <- rank(prob[!is.na(ties)])
  ties <- ties[!is.na(ties)]
  (mean(ranks[ties == 1]) - (sum(ties) + 1) / 2) / sum(ties == 0)
}

# Runs a function in a new R process with the package attached.
in_new_process <- function(code, ..., start = callr::r) {
  testthat::skip_if_not_installed("callr")
  environment(code) <- globalenv()
  start(
    function(code, arguments) {
      library(fusednet)
      do.call(code, arguments)
    },
    list(code, list(...))
  )
}

wait_until <- function(condition, seconds = 60) {
  limit <- Sys.time() + seconds
  while (!condition()) {
    if (Sys.time() > limit) {
      stop("Gave up waiting.")
    }
    Sys.sleep(0.05)
  }
}

# Snapshots leave out what differs between processors: a sampler's digits, and seconds.
without_digits <- function(lines) {
  gsub(" +", " ", gsub("-?[0-9][0-9,]*([.][0-9]+)?(e[-+][0-9]+)?", "#", lines))
}

# A result with its times set, so that it prints alike everywhere.
timeless <- function(result, table = "scores") {
  result[[table]]$seconds <- 1
  result
}

# An undirected network of one pair.
pair_series <- function(ties) {
  all <- array(0, c(2, 2, length(ties)))
  all[1, 2, ] <- all[2, 1, ] <- ties
  fusednet::as_dynamic_network(all, directed = FALSE, time_dim = 3)
}

# Such a pair's evidence and forecasts, by sums over a grid.
grid_posterior <- function(ties, lambda, theta0, horizons, start_sd = 1e-3, step_size = 0.05) {
  grid <- theta0 + seq(-18, 18 - min(theta0 + 10, 0), by = step_size)
  step <- exp(-lambda * abs(outer(grid, grid, "-")))
  step <- step / max(colSums(step))
  mass <- proportions(stats::dnorm(grid, theta0, start_sd))
  for (tie in ties) {
    mass <- step %*% mass * if (is.na(tie)) 1 else stats::dbinom(tie, 1, stats::plogis(grid))
  }
  ahead <- Reduce(function(mass, k) step %*% mass, seq_len(max(horizons)), mass, accumulate = TRUE)
  forecast <- function(mass) stats::weighted.mean(stats::plogis(grid), mass)
  list(log_evidence = log(sum(mass)), forecasts = vapply(ahead[horizons + 1], forecast, 0))
}

# A synthetic roster of many nodes, and two rows for each of some `pairs` of unequal activity.
thin_network <- function(nodes, pairs, periods = 12, ...) {
  withr::local_seed(2)
  ends <- matrix(sample(nodes, 2 * pairs, TRUE), pairs)
  rows <- sample(pairs, 2 * pairs, TRUE, prob = stats::rexp(pairs)^2)
  time <- sample(periods, 2 * pairs, TRUE)
  links <- data.frame(from = ends[rows, 1], to = ends[rows, 2], time)
  suppressMessages(fusednet::as_dynamic_network(links, nodes = seq_len(nodes), ...))
}

# A fit by each way of fitting, with and without terms.
each_fit <- function(net, check, ...) {
  for (terms in list(NULL, "auto")) {
    check(fusednet::fit_fused_network(net, lambda = 1, terms = terms, seed = 1, ...))
    check(quietly(fusednet::fit_fused_network(net, "ep", 2, terms = terms, seed = 1, ...)))
    check(short_run(net, lambda = 2, terms = terms, chains = 1, ...))
  }
}
