# The studies, each from a fixed seed.
# Usage: Rscript run.R [--save FOLDER] [PART ...]

library(fusednet)
for (name in c("runner", "real-data", "published", "posterior", "breaks-scenarios", "breaks")) {
  source(system.file("studies", paste0(name, ".R"), package = "fusednet"))
}

simulations <- list(
  `Simulation 1` = function() simulate_fused_network(71, 201, lambda = 12, seed = 1),
  `Simulation 2` = function() simulate_trading_network(seed = 1)
)

#' The paper's table: one pair at a time, over five runs
sampler_table <- function() {
  if (!can_run("posterior")) {
    return(NULL)
  }
  one_run <- function(run, method) {
    net <- simulate_fused_network(2, 201, lambda = 3, seed = run)
    time <- system.time(
      fit <- suppressWarnings(fit_fused_network(
        net,
        method,
        lambda = 3,
        theta0 = "zero",
        iter = 20000,
        warmup = 2000,
        chains = 1,
        monitor = cbind(1, 2),
        threads = 1,
        seed = run
      ))
    )
    draws <- unclass(posterior::as_draws_array(fit))[, 1L, ]
    # Unsplit, this is Geyer's initial monotone sequence estimator.
    data.frame(
      method,
      run,
      ess = mean(apply(draws, 2L, posterior::ess_basic, split = FALSE)),
      cpu = time[["user.self"]] + time[["sys.self"]]
    )
  }
  do.call(rbind, Map(one_run, 1:5, rep(c("direct", "ffbs"), each = 5L)))
}

#' @param net (`dynamic_network`) The network.
#' @param ... (any) For `paper_protocol()`.
protocol <- function(net, ...) {
  if (can_run("btergm")) paper_protocol(net, ..., seed = 1)
}

#' Each rule for theta0 over the whole holdout, and each prior on its first period
sensitivity <- function() {
  rules <- c("empirical", "ordered", "logit", "zero")
  priors <- list(
    `Gamma(1, 0.2)` = gamma_prior(1, 0.2),
    `Gamma(1, 2)` = gamma_prior(1, 2),
    `Gamma(20, 1)` = gamma_prior(20, 1)
  )
  rows <- lapply(names(simulations), function(name) {
    net <- simulations[[name]]()
    results <- list(
      theta0 = backtest(
        net,
        lapply(stats::setNames(nm = rules), function(rule) fused_model(theta0 = rule))
      ),
      prior = backtest(
        window(net, end = 192),
        holdout = 1,
        seed = 1,
        lapply(priors, function(prior) {
          fused_model(method = "ffbs", lambda = prior, iter = 500, warmup = 300, chains = 1)
        })
      )
    )
    do.call(
      rbind,
      Map(names(results), results, f = function(varied, result) {
        data.frame(
          data = name,
          varied,
          summary(result)$means[c("model", "auc", "log_loss")],
          lambda = unlist(result$tuned)
        )
      })
    )
  })
  `rownames<-`(do.call(rbind, rows), NULL)
}

#' The manufacturing e-mails as readers get them
manufacturing <- function() {
  if (!can_run("networkDynamicData")) {
    return(NULL)
  }
  found <- new.env()
  utils::data("manufacturingEmails", package = "networkDynamicData", envir = found)
  protocol(as_dynamic_network(
    found$manufacturingEmails,
    period = "week",
    start = "2010-01-04",
    end = "2010-09-26",
    tz = "America/Los_Angeles"
  ))
}

#' @param names (character) Some of the real networks.
real_networks <- function(names = c("manufacturing", "eu_email", "refugees")) {
  lapply(stats::setNames(nm = names), read_real_network)
}

#' @param networks (named list) The networks.
#' @param study (function) Gives a table for one.
by_network <- function(networks, study) {
  rows <- Map(function(network, net) data.frame(network, study(net)), names(networks), networks)
  do.call(rbind, c(rows, make.row.names = FALSE))
}

#' Mean scores of one-step forecasts, on all links and on those never seen before
#' @inheritParams by_network
#' @param models (list) The models.
accuracy <- function(networks, models) {
  by_network(networks, function(net) {
    scores <- summary(backtest(net, models, seed = 1))
    cbind(scores$means[1:5], new_auc = scores$new_means$auc)
  })
}

#' The log loss of `terms = "auto"`, and of the same terms without the season
#' @param net (`dynamic_network`) The network.
season_gain <- function(net) {
  others <- ~ memory + activity + partners + walks
  if (net$kind == "directed") {
    others <- stats::update(others, ~ . + delrecip)
  }
  models <- list(with = fused_model(terms = "auto"), without = fused_model(terms = others))
  loss <- summary(backtest(net, models, seed = 1))$means$log_loss
  data.frame(with = loss[1L], without = loss[2L])
}

#' How often a series has any significant period, at alpha = 0.05
false_alarms <- function() {
  # Each link keeps its state with chance `stay`, and is otherwise drawn afresh at its own rate.
  stationary <- function(stay, shifted) {
    rate <- stats::rbeta(400L, 1, 3)
    ties <- matrix(stats::rbinom(400L * 60L, 1L, rate), 400L)
    moved <- seq_len(shifted * 400L)
    ties[moved, 31:60] <- stats::rbinom(length(moved) * 30L, 1L, stats::rbeta(length(moved), 1, 3))
    for (period in 2:60) {
      kept <- stats::runif(400L) < stay
      ties[kept, period] <- ties[kept, period - 1L]
    }
    array(ties * c(1 - diag(20L)), c(20L, 20L, 60L))
  }
  cases <- data.frame(
    stay = c(0, 0.5, 0.5, 0, 0),
    block = c(1, 1, 10, 1, 10),
    shifted = c(0, 0, 0, 0.5, 0.5),
    networks = c(400, 200, 200, 100, 100)
  )
  cases$alarms <- vapply(
    split(cases, seq_len(nrow(cases))),
    function(case) {
      mean(replicate(case$networks, {
        fit <- suppressWarnings(fit_fused_network(stationary(case$stay, case$shifted), threads = 1))
        any(change_points(fit, permutations = 19, block = case$block, threads = 1)$significant)
      }))
    },
    0
  )
  cases
}

run_parts(list(
  `sampler-table` = sampler_table,
  `simulation-1` = function() protocol(simulations[[1L]](), grid = c(0.1, seq(0.5, 15, by = 0.5))),
  `simulation-2` = function() protocol(simulations[[2L]]()),
  sensitivity = sensitivity,
  `synthetic-trading` = function() {
    protocol(simulate_trading_network(links = 826, cohesion = c(2.5, 2.5), seed = 2))
  },
  manufacturing = manufacturing,
  knecht = function() {
    if (can_run("btergm")) source(system.file("studies", "knecht.R", package = "fusednet"))$value
  },
  accuracy = function() {
    if (can_run(real_data = TRUE)) {
      accuracy(
        c(real_networks(), lapply(simulations[1L], do.call, list())),
        models = list(
          `paper's model` = fused_model(),
          `with terms` = fused_model(terms = "auto"),
          `last period` = baseline_model("last"),
          `average for AUC` = baseline_model(),
          `average for precision` = baseline_model(metric = "average_precision"),
          `average for log loss` = baseline_model(metric = "log_loss")
        )
      )
    }
  },
  `accuracy-btergm` = function() {
    if (can_run("btergm", real_data = TRUE)) {
      accuracy(real_networks(), list(`btergm, independent` = btergm_model("independent")))
    }
  },
  published = function() {
    if (can_run(real_data = TRUE)) {
      models <- list(`moving average` = baseline_model(), terms = fused_model(terms = "auto"))
      by_network(real_networks(c("enron", "colab", "facebook")), function(net) {
        published_protocol(net, models)
      })
    }
  },
  seasons = function() {
    if (can_run(real_data = TRUE)) {
      by_network(real_networks(c("manufacturing_by_day", "mit_phone", "hospital")), season_gain)
    }
  },
  `ep-against-ffbs` = function() {
    if (can_run(real_data = TRUE)) ep_against_ffbs(read_real_network("eu_email"))
  },
  `ep-coverage` = ep_coverage,
  `ep-forecasts` = function() {
    if (can_run(real_data = TRUE)) ep_forecasts(real_networks(c("manufacturing", "eu_email")))
  },
  `breaks-coverage` = breaks_coverage,
  `breaks-false-alarms` = breaks_false_alarms,
  `breaks-real` = function() if (can_run(real_data = TRUE)) breaks_real(),
  `breaks-known-events` = function() if (can_run(real_data = TRUE)) breaks_known_events(),
  `false-alarms` = false_alarms
))
