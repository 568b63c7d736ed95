# The `fused_fit` class, and the generics that each way of fitting implements for its own subclass.

# A fit has the format of its network, so a binary one still opens in the releases before weights.
# A valued fit has one more field, its `weight_model`.

# `class`: one of `fit_methods$class`.
# `network`: the data.
# `settings`: from `fit_settings()`.
# `lambda`: the penalty, or its posterior mean.
# `theta0`: the start of the paths.
# `observed`: the number of pairs observed in each period.
# `...`: the fields of `class`.
new_fit <- function(class, network, settings, lambda, theta0, observed, ...) {
  # A fit travels, so it does not keep this machine's thread count or files.
  settings$threads <- NULL
  settings$control["checkpoint"] <- list(NULL)
  structure(
    list(
      format = format_of(network),
      method = settings$method,
      lambda = lambda,
      theta0 = theta0,
      network = network,
      settings = settings,
      observed = observed,
      ...
    ),
    class = c(class, "fused_fit")
  )
}

# `kind` is an empty fit of the method's class, to dispatch on before there is a real one.

# The user's `settings`, checked for this method and with its defaults filled in.
method_settings <- function(kind, settings, network) UseMethod("method_settings")

# The paper's model, with no terms. `previous` is a fit of the first periods to go on from.
fit_paths <- function(kind, network, settings, previous) UseMethod("fit_paths")

# Which of `iter`, `warmup`, `chains`, `monitor` and `checkpoint` the method uses.
method_arguments <- function(kind) UseMethod("method_arguments")

# Whether pairs that have never linked get forecasts that depend only on how many periods their
# nodes have shared.
ties_quiet_pairs <- function(kind, network) UseMethod("ties_quiet_pairs")

# For each of the class's own fields, a function of its value and the fit that is `TRUE` if sound.
field_rules <- function(fit) UseMethod("field_rules")

# A function that gives some pairs' parameters in one period, or each pair's in its own. The first
# parameter is for `from` -> `to`.
path_reader <- function(fit, pairs) UseMethod("path_reader")

# The `forecast_table()` of the period `horizon` after the last.
forecast_ahead <- function(fit, horizon) UseMethod("forecast_ahead")

# The forecasts that train the terms: as `tables`, one from each origin, made from the periods up to
# it; and as `kept`, any that the second stage should store for a later fit, which gets `previous`.
past_forecasts <- function(fit, origins, previous, threads) UseMethod("past_forecasts")

# The pairs that have a path of their own; with `period`, those whose path moves in it.
listed_pairs <- function(fit, period = NULL) UseMethod("listed_pairs")

# How many pairs change in each period.
change_counts <- function(fit) UseMethod("change_counts")

# The `value` of the log-likelihood, and its `df` if it has any.
path_likelihood <- function(fit) UseMethod("path_likelihood")

# The line of `print()` that says how far the fit can be trusted.
fit_status <- function(fit) UseMethod("fit_status")

# The tables that `summary()` adds, by name. It warns of what they show.
fit_diagnostics <- function(fit) UseMethod("fit_diagnostics")

# Whether the fit is a posterior. One that is implements the generics that follow.
has_posterior <- function(fit) UseMethod("has_posterior")

# Like `path_reader()`, for the standard deviations.
sd_reader <- function(fit, pairs) UseMethod("sd_reader")

# Draws of one pair's path: parameters by draws by periods.
path_draws <- function(fit, pair) UseMethod("path_draws")

# Draws of lambda: sweeps by chains.
lambda_draws <- function(fit) UseMethod("lambda_draws")

# Draws of lambda and of the monitored pairs: sweeps by chains by named variables.
variable_draws <- function(fit) UseMethod("variable_draws")

# The draws that plots and diagnostics follow: a matrix of sweeps by chains for each variable.
watched_draws <- function(fit) UseMethod("watched_draws")

# Credible intervals of some links' probabilities: a matrix with columns `lower` and `upper`.
forecast_intervals <- function(fit, links, horizon, level) UseMethod("forecast_intervals")

# The fit with `settings$iter` more draws. Any second stage that this outdates is left out.
add_draws <- function(fit, settings) UseMethod("add_draws")

posterior_remedy <- "Fit with `method = \"ep\"`, or sample with \"ffbs\"."

# `what` is the subject of a sentence.
require_posterior <- function(fit, what) {
  if (!has_posterior(fit)) {
    fail("%s needs a posterior, but this is a mode.", what, remedy = posterior_remedy)
  }
}

# The settings with which a fit goes on to a longer network: its warm-up is shorter.
grown_settings <- function(settings, previous, network, warmup = NULL) {
  warmup <- warmup %||% ceiling(settings$warmup / 5)
  settings$warmup <- check_count(warmup, "warmup", min = 0, max = 1e9)
  if (!is.null(settings$monitor)) {
    settings$monitor <- moved_pairs(settings$monitor, previous$network, network)
  }
  settings
}

# The log-likelihood at the posterior mean.
mean_log_likelihood <- function(fit) {
  pairs <- all_pairs(fit$network)
  read <- path_reader(fit, pairs)
  of_period <- function(period) {
    theta <- read(period)
    forward <- observed_ties(fit$network, pairs, period)
    if (nrow(theta) == 1L) {
      return(sum(stats::plogis((2 * forward - 1) * theta, log.p = TRUE), na.rm = TRUE))
    }
    state <- 1L + forward + 2L * observed_ties(fit$network, reverse_ties(pairs), period)
    sum(log(state_probabilities(theta)[cbind(state, seq_along(state))]), na.rm = TRUE)
  }
  sum(vapply(seq_along(fit$observed), of_period, 0))
}

# For each origin, the forecast that the `previous` fit has made or kept from it; or else `NULL`.
kept_forecasts <- function(previous, fit, origins) {
  known <- if (identical(previous$network$nodes, fit$network$nodes)) {
    c(previous$stage$forecasts, list(forecast_ahead(previous, 1L)))
  }
  known[match(origins, vapply(known, `[[`, 0, "periods"))] %||% vector("list", length(origins))
}

forecast_on_threads <- function(fit, horizon, threads) {
  fit$settings$threads <- threads
  forecast_ahead(fit, horizon)
}
