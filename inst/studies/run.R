# The studies, each from a fixed seed.
# Usage: Rscript run.R [--save FOLDER] [PART ...]

library(fusednet)
files <- list.files(system.file("studies", package = "fusednet"), full.names = TRUE)
for (file in files[!basename(files) %in% c("run.R", "knecht.R")]) {
  source(file)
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
#' @param ... (any) For `study`.
by_network <- function(networks, study, ...) {
  of_network <- function(network, net) data.frame(network, study(net, ...))
  rows <- Map(of_network, names(networks), networks)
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

#' The log loss over the last ten periods of each part of the model, and of both together
#' @inheritParams season_gain
part_losses <- function(net) {
  models <- list(
    paper = fused_model(control = list(metric = "log_loss")),
    terms = fused_model(lambda = 1, terms = ~ auto - fused),
    both = fused_model(terms = "auto")
  )
  loss <- summary(suppressWarnings(backtest(net, models, seed = 1)))$means$log_loss
  data.frame(as.list(stats::setNames(loss, names(models))))
}

#' Over the last 15 periods: the log loss with terms, and the mean absolute error in the log of the
#' number of links that they expect, beside those of ets() and of the last number
#' @param net (`dynamic_network`) The network.
level_error <- function(net) {
  counts <- network_statistics(net)$links
  season <- c(asNamespace("fusednet")$calendar_seasons(net$step), 1L)[1L]
  stack_rows(lapply(c(1L, 6L), function(horizon) {
    model <- list(terms = fused_model(lambda = 0.6, terms = "auto", seed = 1))
    result <- suppressWarnings(backtest(net, model, 15L, seed = 1, horizon = horizon))
    by_ets <- function(origin) {
      series <- stats::ts(sqrt(counts[1:origin]), frequency = if (season > 24L) 1L else season)
      max(forecast::forecast(forecast::ets(series), horizon)$mean[horizon], 0)^2
    }
    expected <- cbind(
      fusednet = colSums(result$forecasts$terms, TRUE, 2L) / (1 + (net$kind == "undirected")),
      ets = vapply(result$periods - horizon, by_ets, 0),
      last = counts[result$periods - horizon]
    )
    errors <- colMeans(abs(log((expected + 0.5) / (counts[result$periods] + 0.5))))
    data.frame(horizon, log_loss = mean(result$scores$log_loss), t(errors))
  }))
}

#' The links expected on each working day over that weekday's mean, from each of the last seven days
week_ahead <- function() {
  net <- read_real_network("manufacturing_by_day")
  weekday <- function(time) as.integer(format(time, "%u"))
  means <- tapply(network_statistics(net)$links, weekday(net$time), mean)
  stack_rows(lapply(length(net$time) - 6:0, function(last) {
    fit <- fit_fused_network(utils::head(net, last), terms = "auto", seed = 1)
    horizon <- which(weekday(net$time[last] + 1:7) <= 5L)
    expected <- vapply(horizon, function(ahead) sum(predict(fit, ahead)), 0)
    day <- weekday(net$time[last] + horizon)
    ratio <- expected / unname(means[day])
    data.frame(origin = net$time[last], horizon, weekday = day, ratio)
  }))
}

#' A part that is skipped without the real networks
#' @param study (function) Takes nothing.
on_real_data <- function(study) function() if (can_run(real_data = TRUE)) study()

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
  levels = function() {
    if (can_run("forecast", real_data = TRUE)) by_network(real_networks(long_networks), level_error)
  },
  utg = on_real_data(utg_scores),
  parts = on_real_data(function() by_network(real_networks(long_networks), part_losses)),
  `horizons-known` = known_horizons,
  `horizons-real` = on_real_data(function() {
    by_network(real_networks(long_networks), real_horizons)
  }),
  transitivity = on_real_data(function() {
    by_network(real_networks(c("school", "football", "manufacturing")), drawn_transitivity)
  }),
  `effects-known` = known_effects,
  `effects-changing` = changing_effects,
  `effects-shuffled` = shuffled_effects,
  alliances = function() if (can_run("btergm")) alliances_beside_btergm(),
  weekdays = on_real_data(week_ahead),
  `whole-one-step` = on_real_data(function() {
    by_network(real_networks(long_networks), whole_scores, 1L)
  }),
  `whole-four-steps` = on_real_data(function() {
    by_network(real_networks(long_networks), whole_scores, 4L)
  }),
  `whole-btergm` = function() {
    if (can_run("btergm", real_data = TRUE)) whole_against_btergm(read_real_network("eu_email"))
  },
  `whole-error-rates` = on_real_data(whole_error_rates),
  `ep-against-ffbs` = on_real_data(function() {
    ep_against_ffbs(read_real_network("eu_email"))
  }),
  `ep-forecasts` = on_real_data(function() {
    ep_forecasts(real_networks(c("manufacturing", "eu_email")))
  }),
  `weights-accuracy` = on_real_data(function() by_valued_network(weight_accuracy_row)),
  `weights-coverage` = synthetic_weight_coverage,
  `weights-coverage-real` = on_real_data(real_weight_coverage),
  `weights-totals` = on_real_data(function() {
    by_valued_network(total_coverage, valued_networks[1:6])
  }),
  `breaks-coverage` = breaks_coverage,
  `breaks-false-alarms` = breaks_false_alarms,
  `breaks-real` = on_real_data(breaks_real),
  `breaks-known-events` = on_real_data(breaks_known_events),
  `breaks-weights-calm` = weight_false_alarms,
  `breaks-weights-shuffled` = on_real_data(shuffled_weight_alarms),
  `breaks-weights-planted` = on_real_data(planted_weight_breaks),
  `breaks-weights-real` = on_real_data(real_weight_breaks),
  `breaks-settings` = breaks_settings,
  `anomalies-calm` = anomalies_calm,
  `anomalies-extremes` = anomalies_extremes,
  `anomalies-real` = on_real_data(anomalies_real),
  `anomalies-known-events` = on_real_data(anomalies_known_events),
  `anomalies-planted` = on_real_data(anomalies_planted),
  `anomalies-oddnet` = function() if (can_run("oddnet", real_data = TRUE)) anomalies_oddnet(),
  `error-rates-terms` = term_error_rates,
  `error-rates-terms-plain` = plain_term_error_rates,
  `error-rates-terms-real` = on_real_data(real_term_error_rates),
  `error-rates-terms-power` = term_miss_rates,
  `error-rates-ep` = ep_error_rates,
  `error-rates-ep-real` = on_real_data(real_posterior_error_rates),
  `error-rates-lambda` = lambda_error_rates,
  `error-rates-samplers` = sampler_error_rates,
  `error-rates-breaks` = break_error_rates,
  `error-rates-overlap` = overlap_error_rates,
  `error-rates-permutations` = permutation_error_rates,
  `error-rates-checks` = on_real_data(check_error_rates)
))
