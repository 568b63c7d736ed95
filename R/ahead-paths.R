# Draws paths of future networks. With terms, each period after the first follows from those drawn
# before it, by a one-step regression on the terms that the core can update.

no_dependence <- c(
  reciprocity = 0,
  activity = 0,
  activity_skew = 0,
  sender = 0,
  sender_skew = 0,
  receiver = 0,
  receiver_skew = 0,
  closure = 0
)

# Refuse, before any work, `nsim` paths of `horizon` periods that could not be held.
# `rows`: how many numbers describe each network.
check_path_memory <- function(network, horizon, nsim, rows = 0) {
  pairs <- min(total_pairs(network), length(network$links$from) + candidate_count())
  links <- max(utils::tail(tabulate(network$links$period, length(network$time)), 5L))
  each <- 40 * links + 24 * (length(network$nodes) + rows) + 100
  check_memory(
    as.double(horizon) * (nsim * each + 32 * pairs),
    paste("Drawing", count_of(as.double(nsim) * horizon, "network")),
    "Lower `nsim` or the horizon."
  )
}

# A batch of `nsim` networks for each of the `steps`, draw by draw. A step has the `logits` of the
# candidate `pairs`, the `shocks`, and the `correlation` of its error with the step before.
# `feedback`: from `fed_plan()`, with its steps.
draw_paths <- function(
  network,
  pairs,
  steps,
  dependence,
  nsim,
  threads,
  feedback = NULL,
  seed = resolve_seed(NULL)
) {
  run_core(
    core_draw_paths,
    network = core_network(network, ties = FALSE),
    pairs = pairs,
    steps = steps,
    feedback = feedback,
    dependence = core_dependence(dependence),
    draws = nsim,
    seed = seed,
    threads = threads,
    report = new_progress("Drawing networks", nsim)
  )
}

# An effect's size is half its value two standard deviations into its longer tail, so that a change
# of skewness leaves that tail in place. Its unit is the spread of the noise and the groups
# together, so that more closure leaves the degrees as they are. The core takes the slope at the
# median.
core_dependence <- function(dependence) {
  effects <- c("activity", "sender", "receiver")
  bend <- 2 * abs(dependence[paste0(effects, "_skew")])
  unit <- sqrt(1 + 2 * dependence[["closure"]]^2)
  dependence[effects] <- unit * dependence[effects] * ifelse(bend > 0, bend / expm1(bend), 1)
  as.list(dependence)
}

# The `steps` and the `feedback` of paths whose first period has these `logits` and `shocks`.
# `counts`: the forecast of each period's number of links.
fed_plan <- function(outlook, pairs, logits, shocks, counts) {
  links <- pair_links(pairs, outlook$fit$network)
  fit <- stepping_fit(outlook)
  errors <- error_quantiles(ahead_settings$errors)
  prob <- stats::plogis(logits[!is.na(logits)])
  # No number of links is surer than independent links would make it.
  chance <- sqrt(sum(prob * (1 - prob)) / (4 * sum(prob) + 1) / stats::var(errors)) + 1e-6
  steps <- lapply(seq_along(counts), function(k) {
    scale <- max(counts[[k]]$scale, chance)
    list(
      logits = if (k == 1L) logits else scheduled_logits(outlook, fit, links, k),
      shocks = shocks,
      centre = root_centre(if (k == 1L) sum(prob) else counts[[k]]$expected, scale * errors),
      scale = scale,
      correlation = if (k == 1L) 0 else count_correlation(counts[[1L]], counts[[k]], chance)
    )
  })
  feedback <- c(
    term_request(fit, outlook$timelines),
    list(
      origin = term_origin(last_table(outlook), fit, outlook$timelines),
      coefficients = fit$stage$coefficients,
      logits = replace(log(links$multiplicity), is.na(logits) | logits == -Inf, NaN),
      errors = errors
    )
  )
  list(steps = steps, feedback = feedback)
}

# The fit with the regression that steps a path. The pair's own memory stands in for the fused
# forecast, which would need a fit for every drawn period. Past weights are left out.
stepping_fit <- function(outlook) {
  remembered(baseline_of(outlook), "stepping", {
    fit <- retrainable_fit(outlook)
    groups <- fit$settings$terms$groups
    if (has_fused_term(fit$settings$terms)) {
      groups[c("memory", "delrecip")] <- list(TRUE, fit$network$kind == "directed")
    }
    groups$memory <- groups$memory || isTRUE(groups$weights)
    fit$settings$terms$groups <- replace(groups, c("fused", "weights"), FALSE)
    fit$stage$coefficients <- NULL
    origins <- training_origins(fit, 1L, fit$settings$control$term_periods)
    regress_ahead(outlook, 1L, fit = fit, tables = term_tables(fit, origins)$tables)
  })
}

# What the seasons and the covariates add to some links' log odds in the `step`th period of a path;
# `NULL` if there are none.
scheduled_logits <- function(outlook, fit, links, step) {
  coefficients <- fit$stage$coefficients
  kept <- coefficient_groups(fit) %in% c("season", fit$stage$owners)
  if (!any(kept)) {
    return(NULL)
  }
  fit$settings$terms$groups <- list(fused = FALSE)
  periods <- length(fit$observed)
  origin <- term_origin(list(periods = periods + step - 1L), fit, outlook$timelines)
  origin[c("periods", "alike")] <- list(
    periods,
    lapply(fit$stage$cycles, alike_periods, fit$network, periods, step)
  )
  by_sender <- order(links$from, method = "radix")
  logits <- rlang::exec(
    run_core,
    core_pair_terms,
    !!!term_request(fit, outlook$timelines),
    origin = origin,
    pairs = take(links[c("from", "to")], by_sender),
    coefficients = c(0, coefficients[kept]),
    threads = outlook$threads
  )
  replace(logits, by_sender, logits)
}

# The root about which numbers of links with these `errors` in their roots have an `expected` mean.
root_centre <- function(expected, errors) {
  excess <- function(centre) mean(round(pmax(centre + errors, 0)^2)) - max(expected, 1e-9)
  stats::uniroot(excess, c(-max(errors) - 1, sqrt(expected) + 2), tol = 1e-4)$root
}

# The correlation of the error in a `count` with that of the period before. Given that period, this
# one is a step ahead, so the new part of its error is like that of the `first`.
count_correlation <- function(first, count, least = 1e-9) {
  fresh <- max(error_scale(replace(first, "ahead", count$ahead)), least, na.rm = TRUE)
  sqrt(1 - min(fresh / count$scale, 1)^2)
}
