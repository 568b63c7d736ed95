# The class `fused_posterior`. model-fit.R says what each generic does.
# nolint start: object_name_linter, object_length_linter. lintr cannot see the generics.

#' @export
method_settings.fused_posterior <- function(kind, settings, network) {
  settings$seed <- resolve_seed(settings$seed)
  lambda <- settings$lambda %||% gamma_prior()
  if (!inherits(lambda, "gamma_prior") && (!is.numeric(lambda) || length(lambda) != 1L)) {
    fail(
      "For a sampler `lambda` must be one number or a gamma_prior(), not %s.",
      show_value(lambda)
    )
  }
  settings$lambda <- if (is.numeric(lambda)) {
    check_lambdas(lambda, "lambda")
  } else {
    gamma_prior(lambda$shape, lambda$rate)
  }
  settings
}

#' @export
fit_paths.fused_posterior <- function(kind, network, settings, previous) {
  fit_posterior(network, settings, previous)
}

#' @export
method_arguments.fused_posterior <- function(kind) {
  c("iter", "warmup", "chains", "monitor", "checkpoint")
}

#' @export
has_posterior.fused_posterior <- function(fit) TRUE

#' @export
field_rules.fused_posterior <- function(fit) posterior_rules

#' @export
path_reader.fused_posterior <- function(fit, pairs) {
  posterior_reader(fit, pairs, "sums")
}

#' @export
sd_reader.fused_posterior <- function(fit, pairs) {
  means <- posterior_reader(fit, pairs, "sums")
  squares <- posterior_reader(fit, pairs, "squares")
  function(period) sqrt(pmax(squares(period) - means(period)^2, 0))
}

# They are dear to make again, so all are kept.
#' @export
past_forecasts.fused_posterior <- function(fit, origins, previous, threads) {
  known <- if (identical(previous$network$nodes, fit$network$nodes)) {
    c(previous$stage$forecasts, list(forecast_ahead(previous, 1L)))
  }
  tables <- known[match(origins, vapply(known, `[[`, 0, "periods"))] %||%
    vector("list", length(origins))
  settings <- c(fit$settings[names(fit$settings) != "monitor"], list(threads = threads))
  settings[c("chains", "iter")] <- list(1L, training_sweeps(fit))
  grown <- NULL
  for (k in which(vapply(tables, is.null, NA))) {
    past <- slice_periods(fit$network, 1L, origins[k])
    own <- if (is.null(grown)) settings else grown_settings(settings, grown, past)
    grown <- fit_posterior(past, own, grown)
    tables[[k]] <- forecast_ahead(grown, 1L)
  }
  list(tables = tables, kept = tables)
}

#' @export
listed_pairs.fused_posterior <- function(fit, period = NULL) {
  all_pairs(fit$network)
}

#' @export
change_counts.fused_posterior <- function(fit) {
  running_mean(fit, "changes")
}

#' @export
path_likelihood.fused_posterior <- function(fit) {
  list(value = mean_log_likelihood(fit), df = NA_real_)
}

#' @export
fit_status.fused_posterior <- function(fit) {
  sprintf("Draws: %s of %s", count_of(length(fit$chains), "chain"), show_count(kept_sweeps(fit)))
}

#' @export
fit_diagnostics.fused_posterior <- function(fit) {
  rows <- chain_diagnostics(fit)
  report_mixing(rows, fit$method)
  list(diagnostics = rows)
}

#' @export
add_draws.fused_posterior <- function(fit, settings) {
  longer <- extend_posterior(fit, settings)
  if (training_sweeps(longer) != training_sweeps(fit)) {
    longer$stage <- NULL
  }
  longer
}

# The posterior mean forecast. The next period's comes from every sweep.
#' @export
forecast_ahead.fused_posterior <- function(fit, horizon) {
  pairs <- all_pairs(fit$network)
  pairs$history <- seq_along(pairs$from)
  prob <- if (horizon == 1L) {
    running_mean(fit, "forecast")
  } else {
    summarise_ahead(fit, pairs$history, horizon, function(draws) matrix(rowMeans(draws)))
  }
  unseen <- link_probabilities(matrix(fit$theta0))
  forecast_table(
    pairs,
    matrix(prob, 2L),
    list(shared = 0L, count = 0),
    unseen,
    length(fit$observed)
  )
}

# Draws of any pair's path: parameters by draws by periods. Given lambda a pair depends on its own
# history alone. So one that was not monitored is sampled afresh, at evenly spaced quantiles of
# lambda's posterior.
#' @export
path_draws.fused_posterior <- function(fit, pair) {
  runs <- list(monitored_draws(fit, pair))
  if (is.null(runs[[1L]])) {
    network <- select_nodes(fit$network, sort(c(pair$from, pair$to)))
    own <- if (pair$from < pair$to) list(from = 1L, to = 2L) else list(from = 2L, to = 1L)
    lambdas <- stats::quantile(lambda_draws(fit), stats::ppoints(8L, a = 0.5), names = FALSE)
    runs <- Map(lambda = lambdas, seed = split_seed(fit$settings$seed, 8L), function(lambda, seed) {
      settings <- list(
        method = "ffbs",
        lambda = lambda,
        theta0 = fit$theta0,
        iter = 1000L,
        warmup = 300L,
        chains = 1L,
        monitor = own,
        threads = 1L,
        seed = seed,
        control = fused_control()
      )
      monitored_draws(fit_posterior(network, settings), own)
    })
  }
  draws <- do.call(rbind, lapply(runs, matrix, ncol = length(fit$observed) * length(fit$theta0)))
  aperm(array(draws, c(nrow(draws), length(fit$observed), length(fit$theta0))), c(3L, 1L, 2L))
}

#' @export
lambda_draws.fused_posterior <- function(fit) {
  matrix(unlist(lapply(fit$chains, `[[`, "lambda")), ncol = length(fit$chains))
}

#' @export
variable_draws.fused_posterior <- function(fit) {
  sampled_lambda <- !is.numeric(fit$settings$lambda)
  pairs <- lapply(seq_along(fit$monitor$from), take, columns = fit$monitor)
  names <- lapply(pairs, function(pair) {
    sprintf(
      "theta[%d,%d,%d,%d]",
      pair$from,
      pair$to - fit$network$first_mode,
      seq_along(fit$observed),
      rep(seq_along(fit$theta0), each = length(fit$observed))
    )
  })
  names <- c(if (sampled_lambda) "lambda", unlist(names))
  draws <- c(
    numeric(),
    if (sampled_lambda) lambda_draws(fit),
    unlist(lapply(pairs, monitored_draws, fit = fit))
  )
  array(draws, c(kept_sweeps(fit), length(fit$chains), length(names)), list(NULL, NULL, names))
}

#' @export
forecast_intervals.fused_posterior <- function(fit, links, horizon, level) {
  place <- match_pairs(links, all_pairs(fit$network))
  wanted <- unique(place)
  bounds <- summarise_ahead(fit, wanted, horizon, function(draws) {
    t(apply(draws, 1L, central_interval, level))
  })
  bounds <- matrix(as.double(bounds), ncol = 2L, dimnames = list(NULL, c("lower", "upper")))
  bounds[2L * match(place, wanted) - (links$from < links$to), , drop = FALSE]
}

# nolint end

# One short chain is enough for forecasts that only train a regression.
training_sweeps <- function(fit) {
  as.integer(max(kept_sweeps(fit) %/% 10L, min(kept_sweeps(fit), 100L)))
}

posterior_rules <- list(
  settings = function(x, fit) is_number(x$seed),
  chains = function(x, fit) {
    pairs <- total_pairs(fit$network)
    path <- length(fit$theta0) * length(fit$observed)
    kept <- fit$schedule$done - fit$schedule$kept_from
    sizes <- c(
      theta = pairs * path,
      sums = pairs * path,
      squares = pairs * path,
      forecast = 2 * pairs,
      changes = length(fit$observed),
      lambda = kept,
      monitored = kept * path * length(fit$monitor$from),
      last_theta = ceiling(kept / fit$schedule$thinning) * pairs * length(fit$theta0)
    )
    whole <- function(chain) {
      all(
        mapply(are_numbers, chain[names(sizes)], sizes),
        chain$forecast >= 0,
        chain$forecast <= kept
      )
    }
    length(x) > 0L && kept > 0 && all(vapply(x, whole, NA))
  }
)
