# Estimates how the links of a period depend on each other, by optimum score estimation (Gneiting
# and Raftery 2007): a coordinate search for the least CRPS of past one-step forecasts.

size_values <- c(0, 0.1, 0.2, 0.3, 0.45, 0.65, 0.9, 1.3, 2, 3, 4.5, 7)
skew_values <- c(-4, -2.5, -1.7, -1.1, -0.6, 0, 0.6, 1.1, 1.7, 2.5, 4)

# The values that the search may give each parameter. Neighbours differ by about as much as the past
# periods can tell apart.
dependence_values <- list(
  reciprocity = c(-0.6, -0.3, 0, 0.2, 0.4, 0.55, 0.7, 0.8, 0.88, 0.94, 0.98, 1),
  activity = size_values,
  activity_skew = skew_values,
  sender = size_values,
  sender_skew = skew_values,
  receiver = size_values,
  receiver_skew = skew_values,
  closure = c(0, 0.25, 0.5, 0.75, 1, 1.375, 1.875, 2.5, 3.5, 5)
)

no_dependence <- c(vapply(dependence_values, function(values) 0, 0), persistence = 0)

# The parameters that a kind of network has, at values that are typical of real networks: nodes are
# sometimes idle, and seldom have bursts. The search starts from these.
starting_dependence <- function(kind) {
  switch(
    kind,
    directed = c(
      reciprocity = 0.8, activity = 1.3, activity_skew = -1.1, closure = 1.375, sender = 0.1,
      sender_skew = 1.7, receiver = 0.1, receiver_skew = 1.7
    ),
    undirected = c(activity = 2, activity_skew = -0.6, closure = 0.5),
    c(sender = 0.9, sender_skew = -0.6, receiver = 0.45, receiver_skew = -0.6)
  )
}

# The sum over the statistics of the log of their weighted mean CRPS.
dependence_loss <- function(record, copula, seed, threads) {
  drawn <- draw_matched(record, record$forecasts, copula, record$draws, seed, threads)
  mean_crps <- function(field) {
    observed <- record$observed[[field]][, record$periods, drop = FALSE]
    observed <- utils::head(observed, nrow(drawn[[field]]))
    # The thousandth keeps a statistic that hardly varies from deciding the search.
    scores <- period_crps(drawn[[field]], observed) + 1e-3 * abs(observed)
    c(replace(scores, is.na(scores), 0) %*% proportions(recent_weights(ncol(scores))))
  }
  loss <- c(mean_crps("statistics")[-1L], mean(mean_crps("degrees")))
  sum(log(pmax(loss, 1e-9)) * c(rep(1, length(loss) - 1L), whole_settings$degree_weight))
}

# A line search along one parameter's values. Its end is taken if it gains enough.
move_parameter <- function(best, name, loss) {
  if (endsWith(name, "_skew") && best$dependence[[sub("_skew", "", name)]] == 0) {
    return(best)
  }
  values <- dependence_values[[name]]
  place <- match(best$dependence[[name]], values)
  for (path in list(values[-seq_len(place)], rev(values[seq_len(place - 1L)]))) {
    end <- best
    for (value in path) {
      dependence <- replace(best$dependence, name, value)
      trial <- list(dependence = dependence, loss = loss(dependence))
      if (trial$loss >= end$loss) {
        break
      }
      end <- trial
    }
    if (end$loss <= best$loss - whole_settings$least_gain) {
      return(end)
    }
  }
  best
}

search_dependence <- function(record, copula, seed, threads) {
  known <- list()
  loss <- function(dependence) {
    key <- toString(dependence)
    trial <- list(dependence = dependence, levels = copula$levels)
    known[[key]] <<- known[[key]] %||% dependence_loss(record, trial, seed, threads)
    known[[key]]
  }
  free <- names(starting_dependence(record$network$kind))
  # Calm networks are too far from the usual start for single steps to reach them.
  calm <- replace(copula$dependence, c("activity", "sender", "receiver", "closure"), 0)
  is_calm <- loss(calm) < loss(copula$dependence) - whole_settings$least_gain
  start <- if (is_calm) calm else copula$dependence
  best <- list(dependence = start, loss = loss(start))
  turns <- rep(free, whole_settings$rounds)
  report <- new_progress("Estimating the dependence", length(turns))
  for (turn in seq_along(turns)) {
    best <- move_parameter(best, turns[turn], loss)
    report(turn)
  }
  best$dependence
}
