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
  closure = c(0, 0.125, 0.25, 0.4375, 0.6875, 1.0625, 1.75, 3)
)

# The parameters that a kind of network has, at values that are typical of real networks: nodes are
# sometimes idle, and seldom have bursts. The search starts from these.
starting_dependence <- function(kind) {
  switch(
    kind,
    directed = c(
      reciprocity = 0.8, activity = 0.9, activity_skew = -1.1, closure = 0.4375, sender = 0.1,
      sender_skew = 1.7, receiver = 0.1, receiver_skew = 1.7
    ),
    undirected = c(activity = 2, activity_skew = -0.6, closure = 0.25),
    c(sender = 0.9, sender_skew = -0.6, receiver = 0.45, receiver_skew = -0.6)
  )
}

# For each statistic and for the degrees, the log of the weighted mean CRPS.
dependence_losses <- function(record, copula, seed, threads) {
  drawn <- draw_matched(record, record$forecasts, copula, record$draws, seed, threads)
  mean_crps <- function(field) {
    observed <- record$observed[[field]][, record$periods, drop = FALSE]
    observed <- utils::head(observed, nrow(drawn[[field]]))
    # The thousandth keeps a statistic that hardly varies from deciding the search.
    scores <- crps_of_draws(drawn[[field]], observed, fair = TRUE) + 1e-3 * abs(observed)
    c(replace(scores, is.na(scores), 0) %*% proportions(recent_weights(ncol(scores))))
  }
  losses <- log(pmax(c(mean_crps("statistics"), mean(mean_crps("degrees"))), 1e-9))
  names(losses) <- c(rownames(drawn$statistics), "degrees")
  replace(losses, "degrees", losses[["degrees"]] * whole_settings$degree_weight)[-1L]
}

# A line search along one parameter's values. Its end is taken if it gains enough.
move_parameter <- function(dependence, name, loss) {
  if (endsWith(name, "_skew") && dependence[[sub("_skew", "", name)]] == 0) {
    return(dependence)
  }
  values <- dependence_values[[name]]
  place <- match(dependence[[name]], values)
  for (path in list(values[-seq_len(place)], rev(values[seq_len(place - 1L)]))) {
    end <- dependence
    for (value in path) {
      if (loss(replace(dependence, name, value)) >= loss(end)) {
        break
      }
      end[[name]] <- value
    }
    if (loss(end) <= loss(dependence) - whole_settings$least_gain) {
      return(end)
    }
  }
  dependence
}

# The closure is there for the transitivity, and is judged by it alone. Every other parameter is
# judged by the sum of the losses.
search_dependence <- function(record, copula, seed, threads) {
  known <- list()
  losses <- function(dependence) {
    key <- toString(dependence)
    trial <- list(dependence = dependence, shocks = copula$shocks)
    known[[key]] <<- known[[key]] %||% dependence_losses(record, trial, seed, threads)
    known[[key]]
  }
  total <- function(dependence) sum(losses(dependence))
  of_triangles <- function(dependence) losses(dependence)[["transitivity"]]
  # Calm networks are too far from the usual start for single steps to reach them.
  calm <- replace(copula$dependence, c("activity", "sender", "receiver", "closure"), 0)
  is_calm <- total(calm) < total(copula$dependence) - whole_settings$least_gain
  best <- if (is_calm) calm else copula$dependence
  turns <- rep(names(starting_dependence(record$network$kind)), whole_settings$rounds)
  report <- new_progress("Estimating the dependence", length(turns))
  for (turn in seq_along(turns)) {
    best <- move_parameter(best, turns[turn], if (turns[turn] == "closure") of_triangles else total)
    report(turn)
  }
  best
}
