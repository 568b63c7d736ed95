#' Summarise a backtest
#'
#' Gives each model's mean scores, and its differences from a reference model with paired t
#' intervals over the periods that both have. The intervals treat the periods as independent and
#' alike. On real networks a model's lead drifts, so they often miss its mean over a longer span:
#' see `vignette("evidence")`.
#'
#' @param object,x (`fused_backtest`) From [backtest()].
#' @param reference (string or `NULL`) The model to compare the others with. The default is the
#'   first.
#' @param level (number) The intervals' probability.
#' @param ... For `as.data.frame()`, its usual arguments.
#' @return `summary()` gives a list that prints itself. `$means` has each model's mean scores and
#'   total `seconds`, and `$new_means` its scores on links never seen before. `$new_links` is the
#'   number of those that formed; scores that rest on only a few are mostly noise. `$differences`
#'   has `model`, `score`, the mean `difference` (model less reference), `lower` and `upper`.
#'   With whole networks, `$network_means` has each model's `coverage` of each `statistic`, its mean
#'   `crps`, its `ratio` to the last ten periods' and its `smoothing_ratio` to that of exponential
#'   smoothing. `$network_totals` has the coverage of
#'   all the statistics and the geometric mean of their ratios. A statistic that was forecast
#'   exactly is left out.
#'   `$group_means` has the same for all the groups of `by` together, and `$change_means` the mean
#'   scores of forming and of ending ties.
#'   For a valued network, `$weight_means` has each model's mean `log_error` over the periods, and
#'   its `coverage` of all their weights.
#'   `tidy()` and `as.data.frame()` give the scores.
#' @examples
#' net <- simulate_fused_network(8, 40, lambda = 4, seed = 1)
#' summary(backtest(net, holdout = 5), reference = "average")
#' @export
summary.fused_backtest <- function(object, reference = NULL, level = 0.95, ...) {
  check_no_dots(...)
  models <- names(object$forecasts)
  reference <- check_choice(reference %||% models[1L], "reference", models)
  level <- check_level(level)
  rows <- expand.grid(
    score = names(score_labels),
    model = setdiff(models, reference),
    stringsAsFactors = FALSE
  )
  of <- function(model, score) object$scores[[score]][object$scores$model == model]
  intervals <- vapply(
    seq_len(nrow(rows)),
    function(k) {
      paired_interval(of(rows$model[k], rows$score[k]) - of(reference, rows$score[k]), level)
    },
    c(difference = 0, lower = 0, upper = 0)
  )
  summary <- structure(
    list(
      heading = backtest_heading(object),
      means = mean_scores(object$scores),
      new_means = if (!is.null(object$new_scores)) mean_scores(object$new_scores),
      reference = reference,
      level = level,
      differences = cbind(rows[2:1], t(intervals)),
      new_links = count_new_links(object$network, object$periods)
    ),
    class = "summary.fused_backtest"
  )
  if (!is.null(object$network_scores)) {
    summary$network_means <- network_means(object$network_scores)
    summary$network_totals <- network_totals(summary$network_means)
    summary$network_level <- object$level
  }
  summary$group_means <- if (!is.null(object$group_scores)) network_means(object$group_scores)
  summary$change_means <- change_means(object$change_scores)
  if (!is.null(object$weight_scores)) {
    summary$weight_means <- weight_means(object$weight_scores)
    summary$weight_level <- object$level
  }
  summary
}

# The links that appear for the first time in `periods`.
count_new_links <- function(network, periods) {
  links <- network$links
  # Links are stored in order of period, so a pair's first row is its first appearance.
  sum(links$period[!duplicated(pair_keys(links))] %in% periods)
}

paired_interval <- function(differences, level) {
  differences <- differences[!is.na(differences)]
  count <- length(differences)
  margin <- if (count > 1L) {
    stats::qt((1 + level) / 2, count - 1L) * stats::sd(differences) / sqrt(count)
  } else {
    NA
  }
  (if (count > 0L) mean(differences) else NA) + c(0, -margin, margin)
}

mean_scores <- function(scores) {
  summarise <- function(own) {
    seconds <- if (!is.null(own$seconds)) sum(own$seconds)
    c(
      colMeans(own[names(score_labels)], na.rm = TRUE),
      seconds = seconds,
      mrr = if (!is.null(own$mrr)) mean(own$mrr, na.rm = TRUE)
    )
  }
  models <- unique(scores$model)
  means <- do.call(rbind, lapply(split(scores, factor(scores$model, models)), summarise))
  data.frame(model = models, replace(means, is.nan(means), NA), row.names = NULL)
}

# Backtests saved by earlier releases have no such `scores`.
change_means <- function(scores) {
  stack_frames(lapply(unique(scores$change), function(change) {
    means <- mean_scores(scores[scores$change == change, ])
    data.frame(means[1L], change, means[-1L])
  }))
}

backtest_heading <- function(backtest) {
  c(
    plot_title(
      sprintf(
        "<fused_backtest> %s forecasts of %s, %s",
        steps_label(backtest),
        count_of(length(backtest$periods), "period"),
        show_time_range(backtest$network$time[backtest$periods])
      ),
      backtest$network
    ),
    switch(
      backtest$type %||% "prob",
      any = sprintf("The event is a link in any of the %d periods up to each.", backtest$horizon),
      all = sprintf("The event is a link in all of the %d periods up to each.", backtest$horizon)
    ),
    if (any(backtest$sampled)) {
      paste(
        "Scored on a sample of the pairs that never linked:",
        show_value(names(which(backtest$sampled)), Inf)
      )
    },
    problem_lines(backtest$problems)
  )
}

# Backtests saved by earlier releases have no horizon.
steps_label <- function(backtest) {
  if ((backtest$horizon %||% 1L) == 1L) "one-step" else paste0(backtest$horizon, "-step")
}

print_network_totals <- function(totals, level) {
  print_section(
    sprintf("Whole networks: coverage of %s%% intervals, and CRPS ratios", 100 * level),
    totals
  )
}

problem_lines <- function(problems) {
  models <- function(kind) unique(problems$model[problems$kind == kind])
  c(
    if (length(models("error")) > 0L) {
      paste("Failed in some periods (see $problems):", show_value(models("error"), Inf))
    },
    if (length(models("warning")) > 0L) {
      paste("Warned (see $problems):", show_value(models("warning"), Inf))
    }
  )
}

#' @rdname summary.fused_backtest
#' @export
print.fused_backtest <- function(x, ...) {
  writeLines(backtest_heading(x))
  print_section("Mean scores and total time", mean_scores(x$scores))
  if (!is.null(x$weight_scores)) {
    print_weight_means(weight_means(x$weight_scores), x$level)
  }
  if (!is.null(x$network_scores)) {
    print_network_totals(network_totals(network_means(x$network_scores)), x$level)
  }
  invisible(x)
}

#' @export
print.summary.fused_backtest <- function(x, ...) {
  writeLines(x$heading)
  withr::local_options(scipen = 10L)
  differences <- cbind(x$differences[1:2], round(x$differences[-(1:2)], 4L))
  print_section("Mean scores and total time", x$means)
  formed <- if (!is.null(x$new_links)) sprintf(", of which %s formed", show_count(x$new_links))
  print_section(paste0("Mean scores on links never seen before", formed), x$new_means)
  print_section("Mean scores on the ties that could form, and those that could end", x$change_means)
  print_section(
    sprintf("Differences from %s, with %s%% intervals", show_value(x$reference), 100 * x$level),
    differences
  )
  if (nrow(differences) > 0L) {
    writeLines("These describe the periods held out. A model's lead often differs in others.")
  }
  print_weight_means(x$weight_means, x$weight_level)
  print_network_totals(x$network_totals, x$network_level)
  print_section("By statistic", x$network_means[!x$network_means$model %in% network_rules, ])
  print_section("Between groups", x$group_means[!x$group_means$model %in% network_rules, ])
  invisible(x)
}

#' @rdname summary.fused_backtest
#' @export
tidy.fused_backtest <- function(x, ...) {
  report_dots(...)
  x$scores
}

#' @rdname summary.fused_backtest
#' @export
as.data.frame.fused_backtest <- function(x, ...) {
  plain_frame(x$scores, ...)
}
