# Forecasts through the network terms.

# Like `table_forecaster()`, through the terms. It also gives some links' `logits` without the
# level's shift, the `values` of their terms, and their `contributions`.
# `shift`: what to add to the log odds, if not the stage's own.
terms_forecaster <- function(
  fit,
  table,
  threads,
  lead = 1L,
  shift = NULL,
  timelines = fit_timelines(fit, lead)
) {
  request <- c(
    term_request(fit, timelines),
    list(origin = term_origin(table, fit, timelines, lead))
  )
  ask <- function(routine, ..., coefficients = fit$stage$coefficients) {
    rlang::exec(run_core, routine, ..., !!!request, coefficients = coefficients, threads = threads)
  }
  # A row for each link: its log odds, or with `coefficients = NULL` the values of its terms.
  evaluate <- function(links, ...) {
    links <- links[c("from", "to")]
    links <- if (fit$network$kind == "undirected") lower_first(links) else links
    by_sender <- order(links$from, method = "radix")
    values <- ask(core_pair_terms, pairs = take(links, by_sender), ...)
    rows <- matrix(values, length(by_sender), byrow = TRUE)
    rows[by_sender, ] <- rows
    rows
  }
  shift <- shift %||% level_shift(fit)
  values <- function(links) evaluate(links, coefficients = NULL)
  list(
    logits = function(links) c(evaluate(links)),
    prob = function(links) stats::plogis(c(evaluate(links)) + shift),
    values = values,
    contributions = function(links) group_contributions(fit, links, values, shift),
    leading = function(top, left_out, gone) {
      report <- new_progress("Searching the pairs", length(fit$network$nodes))
      ask(core_top_terms, top = top, left_out = left_out, gone = gone, report = report)
    }
  )
}

# The fit with its stage's `implied` number of links `lead` periods ahead, the `shift` that gives
# that period its level, and the `shares` of that level's forecasts. The plain model has no level.
with_level <- function(
  fit,
  threads,
  lead = 1L,
  timelines = fit_timelines(fit, lead),
  table = forecast_on_threads(fit, 1L, threads),
  links = representative_links(fit$network)
) {
  logits <- terms_forecaster(fit, table, threads, lead, 0, timelines)$logits(links)
  fit$stage$implied[length(fit$observed) + 1L] <- sum(links$multiplicity * stats::plogis(logits))
  if (is_plain_model(fit$settings$terms)) {
    return(fit)
  }
  count <- stage_count(fit, lead)
  fit$stage$shift <- matching_shift(logits, links$multiplicity, count$expected)
  fit$stage$shares <- count$shares
  if (!is.null(fit$stage$importance) && lead == 1L) {
    fit$stage$importance[["level"]] <- level_gain(fit, count) / fit$stage$loss
  }
  fit
}
