# Scores a backtest's draws of whole networks against the periods that were observed.

# The `scores` of a model's draws of one period, and the `counts` of its distributions.
# `step`: from `forecast_step()`.
judge_networks <- function(step, network, period, plan, threads) {
  scope <- period_scope(network, period)
  measures <- in_periods_of(plan$measures, network, period)
  drawn <- describe_batch(step$batch, network, scope, threads, TRUE, measures)
  pooled <- drawn["statistics"]
  pooled <- pool_described(pooled, step$pool, network, step$pool$exposure)$statistics
  list(
    scores = score_statistics(pooled, network, period, plan),
    counts = distribution_counts(drawn, network, scope)
  )
}

score_statistics <- function(drawn, network, period, plan) {
  observed <- describe_periods(network, period, 1L, plan$measures)$statistics
  observed <- unname(observed[rownames(drawn), 1L])
  summary <- summarise_draws(drawn, plan$level)
  crps <- crps_of_draws(drawn, observed)
  data.frame(period, statistic = rownames(drawn), observed, summary[1:3], crps, summary[4L])
}

# For each distribution, a matrix of how many have the values 0, 1, ..., with a column by network.
distribution_counts <- function(described, network, scope) {
  c(
    degree_counts(described, network, scope),
    if (network$kind != "two-mode") list(shared_partners = bind_counts(described$shared_partners)),
    list(distance = bind_counts(described$distances))
  )
}

degree_counts <- function(described, network, scope) {
  nodes <- length(network$nodes)
  present <- setdiff(seq_len(nodes), scope$gone)
  lapply(rlang::set_names(seq_along(degree_names(network)), degree_names(network)), function(side) {
    values <- described$degrees[(side - 1L) * nodes + present, , drop = FALSE]
    height <- max(values, 0L) + 1L
    matrix(tabulate(values + 1L + height * (col(values) - 1L), height * ncol(values)), height)
  })
}

# Joins vectors or matrices of counts side by side, and fills up the shorter ones with zeros.
bind_counts <- function(parts, height = max(vapply(parts, NROW, 0L), 1L)) {
  filled <- function(part) rbind(cbind(part), matrix(0, height - NROW(part), max(NCOL(part), 1L)))
  unname(do.call(cbind, lapply(parts, filled)))
}

# An observed period as `judge_networks()` sees a draw.
observed_description <- function(network, period, measures = NULL) {
  scope <- period_scope(network, period)
  measures <- in_periods_of(measures, network, period)
  described <- describe_batch(observed_batch(network, period), network, scope, 1L, TRUE, measures)
  list(statistics = described$statistics, counts = distribution_counts(described, network, scope))
}

# `each`: lists of counts, as from `distribution_counts()`.
pool_counts <- function(each) {
  lapply(rlang::set_names(names(each[[1L]])), function(name) bind_counts(lapply(each, `[[`, name)))
}

judge_recent_rule <- function(network, periods, plan) {
  seen <- which(observed_pairs(network) > 0)
  recent <- lapply(periods, function(period) utils::tail(seen[seen <= period - plan$horizon], 10L))
  used <- unique(unlist(recent))
  described <- lapply(used, observed_description, network = network, measures = plan$measures)
  Map(periods, recent, f = function(period, own) {
    own <- described[match(own, used)]
    if (length(own) > 0L) {
      drawn <- do.call(cbind, lapply(own, `[[`, "statistics"))
      counts <- pool_counts(lapply(own, `[[`, "counts"))
      list(scores = score_statistics(drawn, network, period, plan), counts = counts)
    }
  })
}

# `judged`: from `judge_networks()`, in the order of the backtest's scores; `NULL` after a failure.
with_network_scores <- function(backtest, judged, plan) {
  backtest[c("horizon", "type")] <- plan[c("horizon", "type")]
  if (plan$nsim == 0L) {
    return(backtest)
  }
  network <- backtest$network
  periods <- backtest$periods
  models <- c(backtest$scores$model, rep(network_rules[["recent"]], length(periods)))
  judged <- c(judged, judge_recent_rule(network, periods, plan))
  is_seen <- observed_pairs(network)[periods] > 0
  kept <- lengths(judged) > 0L & is_seen
  if (!any(kept)) {
    return(backtest)
  }
  by_model <- split(judged[kept], factor(models[kept], unique(models[kept])))
  observed <- lapply(periods[is_seen], function(at) observed_description(network, at)$counts)
  table_of <- function(rows_of) {
    rows <- Map(function(model, own) data.frame(model, rows_of(own)), names(by_model), by_model)
    stack_frames(rows)
  }
  rival <- smoothed_statistics(network, periods[is_seen], plan$horizon, plan$measures)
  rival <- stack_frames(Map(score_statistics, rival, list(network), periods[is_seen], list(plan)))
  scores <- table_of(function(own) do.call(rbind, lapply(own, `[[`, "scores")))
  scores <- rbind(scores, data.frame(model = network_rules[["smoothing"]], rival))
  backtest$network_scores <- data.frame(scores[!is_group_row(scores$statistic), ], row.names = NULL)
  backtest$group_scores <- if (!is.null(plan$measures$cells)) group_table(scores, plan$measures)
  backtest$distributions <- table_of(function(own) {
    compare_counts(pool_counts(lapply(own, `[[`, "counts")), pool_counts(observed), plan$level)
  })
  backtest$level <- plan$level
  backtest
}

# The mean `observed` count of each value, beside the mean and the interval of the drawn counts.
compare_counts <- function(drawn, observed, level) {
  rows <- Map(names(drawn), drawn, observed, f = function(statistic, drawn, observed) {
    height <- max(nrow(drawn), nrow(observed))
    data.frame(
      statistic,
      value = seq_len(height) - 1L,
      observed = rowMeans(bind_counts(list(observed), height)),
      summarise_draws(bind_counts(list(drawn), height), level)
    )
  })
  rows <- stack_frames(rows)
  rows[rows$statistic != "distance" | rows$value > 0L, ]
}

# For each model and statistic, over the periods in which the last ten have a score too. `NULL`
# if there are none.
network_means <- function(scores) {
  key <- paste(
    scores$period,
    scores$statistic,
    match(scores$from, scores$from),
    match(scores$to, scores$to)
  )
  scores[names(network_rules)] <- lapply(network_rules, function(rule) {
    scores$crps[scores$model == rule][match(key, key[scores$model == rule])]
  })
  scores <- scores[!is.na(scores$crps + scores$recent), ]
  ratio <- function(own, rule) {
    total <- sum(rule, na.rm = TRUE)
    if (total > 1e-9) sum(own$crps[!is.na(rule)]) / total else NA_real_
  }
  in_order <- function(values) factor(values, unique(values))
  groups <- split(scores, list(in_order(scores$statistic), in_order(scores$model)), drop = TRUE)
  rows <- lapply(groups, function(own) {
    data.frame(
      own[1L, c("model", "statistic")],
      periods = length(unique(own$period)),
      coverage = mean(own$observed >= own$lower & own$observed <= own$upper),
      crps = mean(own$crps),
      ratio = ratio(own, own$recent),
      smoothing_ratio = ratio(own, own$smoothing)
    )
  })
  stack_frames(rows)
}

network_totals <- function(means) {
  if (is.null(means)) {
    return(NULL)
  }
  rows <- lapply(split(means, factor(means$model, unique(means$model))), function(own) {
    data.frame(
      model = own$model[1L],
      coverage = stats::weighted.mean(own$coverage, own$periods),
      lapply(own[c("ratio", "smoothing_ratio")], function(x) exp(mean(log(x[x > 0]), na.rm = TRUE)))
    )
  })
  stack_frames(rows)
}
