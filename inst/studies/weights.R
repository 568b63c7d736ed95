# Forecasts of weights: their errors, and the coverage of their intervals and of their totals.

valued_networks <- c(
  "manufacturing", "eu_email", "hospital", "refugees", "fao_trade", "senate", "us_flights",
  "uci_forum", "manufacturing_by_day"
)

#' Calls a function on each valued network, holding out its last ten periods with links
#' @param score (function) Gives a data frame.
#' @param names (character) The networks.
#' @param ... (any) For `score`.
by_valued_network <- function(score, names = valued_networks, ...) {
  rows <- lapply(names, function(name) {
    net <- read_real_network(name, valued = TRUE)
    last <- utils::tail(unique(net$links$period), min(10L, length(net$time) %/% 2L - 1L))
    data.frame(network = name, score(net, length(net$time) - last[1L] + 1L, ...))
  })
  do.call(rbind, c(rows, make.row.names = FALSE))
}

#' The backtest of the weights, and that of the links with and without past weights as terms
#' @param net (`dynamic_network`) A valued network.
#' @param holdout (count) How many periods to forecast.
weight_accuracy_row <- function(net, holdout) {
  test <- function(net, ...) {
    summary(suppressWarnings(fusednet::backtest(net, list(...), holdout, seed = 1)))
  }
  terms <- fusednet::fused_model(terms = "auto")
  valued <- test(net, terms = terms, paths = fusednet::fused_model())
  binary <- test(asNamespace("fusednet")$without_weights(net), terms = terms)
  weights <- valued$weight_means
  data.frame(
    as.list(stats::setNames(weights$log_error, c("terms", "paths", "last", "average"))),
    coverage_terms = weights$coverage[1L],
    coverage_paths = weights$coverage[2L],
    precision_binary = binary$means$average_precision,
    precision_valued = valued$means$average_precision[1L]
  )
}

#' The value of some code, and whether it warned of a doubt
#' @param code (any) The code.
#' @param doubt (string) Words of that warning.
with_doubt <- function(code, doubt = "may miss") {
  warned <- FALSE
  value <- withCallingHandlers(code, warning = function(condition) {
    warned <<- warned || grepl(doubt, conditionMessage(condition))
    invokeRestart("muffleWarning")
  })
  list(value = value, warned = warned)
}

#' How many of one period's weights the intervals of `predict()` hold
#' @param period (count) The period to forecast.
#' @param net (`dynamic_network`) A valued network.
#' @param horizon (count) From how many periods before.
#' @param pooled (flag) Whether the fit has terms. Which terms they are does not matter to the
#'   weights, and neither does the links' `lambda`, so both are cheap ones.
weight_hits <- function(period, net, horizon = 1L, pooled = TRUE) {
  past <- utils::head(net, period - horizon)
  terms <- if (pooled && length(past$time) >= 3L) ~memory
  control <- if (!is.null(terms)) list(term_periods = 2L)
  fit <- suppressWarnings(
    fusednet::fit_fused_network(past, lambda = 1, terms = terms, control = as.list(control))
  )
  seen <- as.data.frame(utils::tail(utils::head(net, period), 1L))
  if (nrow(seen) == 0L) {
    return(c(links = 0, `50%` = 0, `90%` = 0, `99%` = 0, warned = 0))
  }
  found <- lapply(c(`50%` = 0.5, `90%` = 0.9, `99%` = 0.99), function(level) {
    with_doubt(stats::predict(
      fit, horizon, "weight",
      pairs = seen[c("from", "to")], interval = TRUE, level = level
    ))
  })
  held <- function(own) sum(seen$weight >= own$value$lower & seen$weight <= own$value$upper)
  c(links = nrow(seen), vapply(found, held, 0), warned = nrow(seen) * found$`90%`$warned)
}

#' @param hits (matrix) Columns from `weight_hits()`.
hit_shares <- function(hits) {
  data.frame(links = sum(hits[1L, ]), t(rowSums(hits)[-1L] / sum(hits[1L, ])), check.names = FALSE)
}

real_weight_coverage <- function() {
  rows <- lapply(valued_networks, function(name) {
    net <- read_real_network(name, valued = TRUE)
    # Five periods spread over the second half of the series.
    periods <- unique(round(seq(length(net$time) / 2 + 2, length(net$time), length.out = 5L)))
    of <- function(horizon) hit_shares(vapply(periods, weight_hits, numeric(5L), net, horizon))
    cbind(network = name, horizon = c(1L, 4L), rbind(of(1L), of(4L)))
  })
  do.call(rbind, rows)
}

#' Links that come independently, and whose log weights walk by Laplace steps under normal noise
#' @param nodes,periods (count) The size.
#' @param density (number) The probability of a link.
#' @param shock (number) The standard deviation of a shock to all the log weights of a period.
#' @param counts (flag) Whether the weights are 1 plus Poisson counts with those means.
walking_weights <- function(nodes, periods, density, shock = 0, counts = FALSE) {
  cells <- nodes^2
  steps <- matrix(stats::rexp(cells * periods, 8) - stats::rexp(cells * periods, 8), periods)
  logs <- apply(steps, 2L, cumsum) + rep(stats::rnorm(cells), each = periods)
  logs <- t(logs + stats::rnorm(length(logs), sd = 0.4) + stats::rnorm(periods, sd = shock))
  weights <- if (counts) 1 + stats::rpois(length(logs), exp(logs)) else exp(logs)
  linked <- stats::rbinom(length(logs), 1L, density * !diag(nodes))
  ties <- array(weights * linked, c(nodes, nodes, periods))
  fusednet::as_dynamic_network(ties, directed = TRUE, time_dim = 3, valued = TRUE)
}

synthetic_weight_coverage <- function() {
  cases <- list(
    `20 nodes by 30` = list(20, 30, 0.3),
    `20 nodes by 30, counts` = list(20, 30, 0.3, counts = TRUE),
    `12 nodes by 30, complete` = list(12, 30, 1),
    `100 nodes by 30, density 0.002` = list(100, 30, 0.002),
    `3 nodes by 30` = list(3, 30, 0.5),
    `3 nodes by 10` = list(3, 10, 0.5),
    `5 nodes by 25` = list(5, 25, 0.6),
    `5 nodes by 400` = list(5, 400, 0.5),
    `20 nodes by 2, shocks` = list(20, 2, 0.3, 0.4),
    `20 nodes by 4, shocks` = list(20, 4, 0.3, 0.4),
    `20 nodes by 6, shocks` = list(20, 6, 0.3, 0.4),
    `20 nodes by 12, shocks` = list(20, 12, 0.3, 0.4)
  )
  rows <- Map(names(cases), cases, f = function(data, case) {
    nets <- replicate(if (case[[1L]] <= 5) 60L else 30L, do.call(walking_weights, case), FALSE)
    of <- function(pooled) {
      hit_shares(vapply(nets, weight_hits, numeric(5L), period = case[[2L]], 1L, pooled))
    }
    cbind(data, terms = c(FALSE, TRUE), rbind(of(FALSE), of(TRUE)))
  })
  do.call(rbind, c(unname(rows), make.row.names = FALSE))
}

#' How often the 90% intervals of `forecast()` hold the total weight and the nodes' strengths; and
#' for the 30 largest strengths, the error of their medians over that of their last values
#' @inheritParams weight_accuracy_row
#' @param horizon (count) The farther of the two horizons.
total_coverage <- function(net, holdout, horizon = 3L) {
  origins <- length(net$time) - horizon - rev(seq_len(holdout)) + 1L
  weights <- as.array(net, weights = TRUE)
  fit <- NULL
  rows <- lapply(origins, function(origin) {
    fit <<- suppressWarnings(if (is.null(fit)) {
      fusednet::fit_fused_network(utils::head(net, origin), terms = "auto", seed = 1)
    } else {
      stats::update(fit, utils::tail(utils::head(net, origin), 1L))
    })
    ahead <- with_doubt(fusednet::forecast(fit, horizon, level = 0.9))
    t(vapply(c(1L, horizon), FUN.VALUE = numeric(6L), function(step) {
      seen <- weights[, , origin + step]
      held <- function(values, rows, pattern) {
        rows <- rows[rows$horizon == step & grepl(pattern, rows$statistic), ]
        stopifnot(nrow(rows) == length(values))
        mean(values >= rows$lower & values <= rows$upper)
      }
      undirected <- net$kind == "undirected"
      strengths_of <- function(ties) c(rowSums(ties), if (!undirected) colSums(ties))
      strengths <- strengths_of(seen)
      last <- strengths_of(weights[, , origin])
      nodes <- ahead$value$nodes
      medians <- nodes$median[nodes$horizon == step & grepl("strength", nodes$statistic)]
      largest <- order(-last)[1:30]
      c(
        horizon = step,
        total = held(sum(seen) / (1 + undirected), ahead$value$statistics, "total_weight"),
        strengths = held(strengths, ahead$value$nodes, "strength"),
        warned = ahead$warned,
        error = mean(abs(medians - strengths)[largest]),
        last = mean(abs(last - strengths)[largest])
      )
    }))
  })
  means <- Reduce(`+`, rows) / holdout
  data.frame(forecasts = holdout, means[, 1:4], ratio = means[, "error"] / means[, "last"])
}
