#' Continue or change a fit
#'
#' Adds periods to a fit, or draws to a sampled one, starting from its current state; or fits again
#' with other arguments.
#'
#' With `newdata`, \eqn{\theta_0} is estimated again by the fit's rule. A mode keeps its
#' \eqn{\lambda}; add `lambda = "cv"` to choose it again. `"ep"` gives the fit of the longer
#' network. A sampler goes on from its last \eqn{\lambda}, and discards its old draws, which were of
#' another posterior.
#'
#' With nothing but `iter`, a sampler adds that many draws to each chain, and gives the same fit as
#' one longer run.
#'
#' @section Periods that the fit has already:
#' `newdata` may repeat them, as a growing log does. They must agree with the fit's, and only the
#' later periods are added. Periods with no times, or numbered 1, 2, ... and ending no later than
#' the fit's, are taken to follow it, unless they repeat its first periods.
#'
#' @section Checks on the new data:
#' They get the checks of [as_dynamic_network()], and are also compared with the fit's network. You
#' are told if they lack its column of weights or of the ends of spells, if a new node's name looks
#' like an old one, if they leave a gap after its last period, or if they cover their own last
#' period only in part.
#'
#' @param object (`fused_fit`) From [fit_fused_network()].
#' @param newdata (network or `NULL`) Later periods, as anything that [as_dynamic_network()] takes.
#'   Nodes match by name. In a data frame of links, a node that does not appear is taken to be
#'   present and unlinked. One with no rows adds a period with no links, or as many as reach `end`.
#'   If the fit's network is valued, the weights are kept; name their column again in `weight`.
#'   Their model is fitted afresh. New rows are read with the network's `tz`, if it was given one.
#' @param iter (count or `NULL`) The draws to keep in each chain. The default is the fit's.
#' @param warmup (count or `NULL`) The sweeps to discard. After adding periods, the default is a
#'   fifth of the fit's.
#' @param terms (string, formula, `FALSE` or `NULL`) Other terms; or the same again, if a covariate
#'   that varies in time must reach the new periods. `NULL` keeps the fit's, and `FALSE` drops them.
#' @inheritParams fit_fused_network
#' @inheritParams fused_control
#' @param ... Any other argument of [fit_fused_network()], such as `lambda` or `method`, which makes
#'   a new fit from scratch. The rest are passed to [as_dynamic_network()] with `newdata`.
#' @return A `fused_fit`.
#' @examples
#' net <- simulate_fused_network(10, 30, lambda = 4, seed = 1)
#' fit <- fit_fused_network(window(net, end = 28), lambda = 2)
#' update(fit, window(net, start = 29))
#' update(fit, lambda = 5)
#' @export
update.fused_fit <- function(
  object,
  newdata = NULL,
  iter = NULL,
  warmup = NULL,
  terms = NULL,
  threads = NULL,
  checkpoint = NULL,
  ...
) {
  network <- check_fit(object)$network
  dots <- rlang::list2(...)
  object <- terms_kept(object, terms, !missing(terms))
  is_setting <- rlang::names2(dots) %in% names(fit_defaults())
  if (is.null(newdata)) {
    rlang::exec(check_no_dots, !!!dots[!is_setting])
  } else {
    network <- rlang::exec(extend_network, network, newdata, !!!dots[!is_setting])
  }
  given <- lengths(list(iter = iter, warmup = warmup, checkpoint = checkpoint, terms = terms)) > 0L
  terms <- if (!isFALSE(terms)) terms
  own <- Filter(Negate(is.null), list(iter = iter, warmup = warmup, terms = terms))
  from_scratch <- any(is_setting)
  settings <- if (from_scratch) {
    changed_settings(object, network, c(dots[is_setting], own, threads = threads))
  } else {
    kept_settings(object, network, iter, terms, threads)
  }
  path <- checkpoint_path(checkpoint %||% settings$control$checkpoint)
  settings$control["checkpoint"] <- list(path)
  if (from_scratch) {
    return(finish_fit(fit_network(network, settings), settings))
  }
  if (is.null(newdata)) {
    check_update(object, names(which(given)))
  }
  report_unused_settings(settings, given)
  fit <- if (length(network$time) > length(object$observed)) {
    grow_fit(object, network, settings, warmup)
  } else {
    draw <- given[["iter"]] || is.null(newdata) && !given[["terms"]]
    add_weight_model(revise_fit(object, settings, draw, !is.null(terms)), settings$threads)
  }
  finish_fit(fit, settings)
}

# The fit, without its terms if `terms` is `FALSE`.
terms_kept <- function(fit, terms, is_given) {
  if (isFALSE(terms)) {
    fit$stage <- NULL
    fit$settings["terms"] <- list(NULL)
  } else if (is_given && is.null(terms) && !is.null(fit$stage)) {
    note("`terms = NULL` keeps the fit's terms.", remedy = "To drop them, set `terms = FALSE`.")
  }
  fit
}

check_update <- function(fit, given) {
  if ("warmup" %in% given) {
    fail("`warmup` needs `newdata`, or an argument such as `seed` that makes a new fit.")
  }
  if (!"iter" %in% method_arguments(fit) && !"terms" %in% given) {
    fail(
      "This update needs `newdata`, or an argument to change: only a sampler can add draws.",
      remedy = "For example, update(fit, lambda = 2) or update(fit, terms = \"auto\")."
    )
  }
}

# A fit of the same periods, with more draws or other terms.
revise_fit <- function(fit, settings, draw, retrain) {
  if (draw && "iter" %in% method_arguments(fit)) {
    fit <- add_draws(fit, settings)
  }
  if (is.null(settings$terms) || !retrain && !is.null(fit$stage)) {
    return(fit)
  }
  check_term_periods(fit$network)
  fit$settings[c("terms", "seed")] <- list(settings$terms, fit$settings$seed %||% settings$seed)
  add_terms(fit, NULL, settings$threads)
}

# The fit's settings, to go on with.
kept_settings <- function(fit, network, iter, terms, threads) {
  settings <- fit$settings
  settings$threads <- resolve_threads(threads)
  settings$iter <- check_count(iter %||% settings$iter, "iter", max = 1e9)
  if (!is.null(terms)) {
    settings[c("terms", "seed")] <- list(resolve_terms(terms, network), resolve_seed(settings$seed))
  }
  settings
}

# The fit's settings with the user's `changes`. Another method keeps only what it can use.
changed_settings <- function(fit, network, changes) {
  old <- fit$settings
  kind <- method_kind(changes[["method"]] %||% old$method)
  shared <- intersect(method_arguments(kind), method_arguments(fit))
  kept <- c(
    "method", "theta0", "control",
    if (has_posterior(kind) == has_posterior(fit) || is.numeric(old$lambda)) "lambda",
    intersect(shared, c("iter", "warmup", "chains")),
    if (old$seeded) "seed"
  )
  arguments <- replace(replace(fit_defaults(), kept, old[kept]), names(changes), changes)
  settings <- user_settings(network, arguments)
  if (!"terms" %in% names(changes) && !is.null(old$terms)) {
    settings[c("terms", "seed")] <- list(old$terms, settings$seed %||% old$seed)
  }
  if (!"monitor" %in% names(changes) && "monitor" %in% shared && !is.null(old$monitor)) {
    settings$monitor <- moved_pairs(old$monitor, fit$network, network)
  }
  settings
}
