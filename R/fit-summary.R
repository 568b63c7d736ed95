#' Summarise a fit
#'
#' @param object,x (`fused_fit`) From [fit_fused_network()].
#' @param ... Not used.
#' @return `summary()` gives a list that prints itself. `$changes` has the periods that change most.
#'   For a mode, `$uncertified` lists the pairs that failed the optimality check, and by how much.
#'   For `"ep"`, `$unconverged` lists the pairs whose iteration did not converge.
#'   For a sampled fit, `$diagnostics` has split R-hat and the effective sample size (ESS) of
#'   \eqn{\lambda}, of the monitored pairs' last period, and of `mean_theta`, the last period's mean
#'   over all pairs.
#'
#'   With [network_terms], `$terms` has every coefficient with its 95% interval. `$covariates` has
#'   those of yours, and says which `kind` each is, `"fixed"` or `"varying"`. `$importance` has a
#'   row for each `group` of terms and each covariate, with its number of `coefficients` and
#'   `loss_rise`: the percentage by which the log loss of the training periods rises when it is
#'   dropped and the rest are refitted. This is an in-sample approximation, and not a test: see
#'   `vignette("methods")`. It is `NA` in a fit that was saved without it.
#'
#'   For a valued network, `$weights` has the mean absolute error of the log weight over some recent
#'   `periods` and `links`: that of the `model`, and that of the best `constant`. The model was
#'   fitted to these links; [backtest()] judges it on others.
#' @examples
#' net <- simulate_fused_network(10, 40, lambda = 4, seed = 1)
#' summary(fit_fused_network(net))
#' summary(fit_fused_network(net, terms = "auto"))
#' @export
summary.fused_fit <- function(object, ...) {
  check_no_dots(...)
  possible <- total_pairs(check_fit(object)$network) * length(object$observed)
  result <- list(
    heading = fit_heading(object),
    lambda = object$lambda,
    theta0 = object$theta0,
    theta0_cov = object$theta0_cov,
    missing = 1 - sum(object$observed) / possible,
    log_likelihood = as_log_lik(object),
    changes = largest_changes(change_table(object)),
    diagnostics = NULL,
    uncertified = NULL,
    unconverged = NULL,
    terms = if (!is.null(object$stage)) term_table(object, 0.95),
    importance = if (!is.null(object$stage)) importance_table(object)
  )
  result$covariates <- covariate_table(object, result$terms)
  result$weights <- weight_accuracy(object)
  own <- fit_diagnostics(object)
  structure(replace(result, names(own), own), class = "summary.fused_fit")
}

#' @rdname summary.fused_fit
#' @export
print.fused_fit <- function(x, ...) {
  writeLines(fit_heading(check_fit(x)))
  invisible(x)
}

#' @export
print.summary.fused_fit <- function(x, ...) {
  blocks <- attr(x$log_likelihood, "df")
  writeLines(c(
    x$heading,
    paste("theta0:", toString(signif(x$theta0, 3L))),
    if (!is.null(x$theta0_cov)) {
      paste("Sd of the pairs' own starts:", toString(signif(sqrt(diag(x$theta0_cov)), 3L)))
    },
    sprintf("Missing: %s%% of pair-periods", signif(100 * x$missing, 3L)),
    sprintf(
      "Log-likelihood%s: %s %s",
      if (is.null(x$terms)) "" else " without the terms",
      show_count(round(c(x$log_likelihood), 1L)),
      if (is.na(blocks)) {
        "at the posterior mean"
      } else {
        paste("with", count_of(blocks, "constant block"))
      }
    )
  ))
  print_section("Periods in which most pairs change", x$changes)
  writeLines(c("", "find_breaks(fit) tests for breaks, and dates them."))
  print_section("Pairs that failed the optimality check", utils::head(x$uncertified, 20L))
  print_section("Pairs whose iteration did not converge", utils::head(x$unconverged, 20L))
  print_section("Convergence", x$diagnostics)
  print_terms(x$terms, x$importance, x$covariates)
  print_section("In-sample mean absolute error of the log weight, one period ahead", x$weights)
  invisible(x)
}

# The rows of `terms` that the user reads, with the `kind` of each.
covariate_table <- function(fit, terms) {
  if (is_plain_model(fit$settings$terms)) {
    return(terms)
  }
  # The covariates of a fit that was saved by version 0.3.0 or earlier have no helper terms.
  kind <- function(own) if ("fast" %in% own$helpers) "varying" else "fixed"
  count <- length(fit$settings$terms$covariates)
  if (count > 0L) {
    rows <- data.frame(utils::tail(terms, count), row.names = NULL)
    rows$kind <- if (!is.null(fit$stage$profiles)) vapply(fit$stage$profiles, kind, "")
    rows
  }
}

covariate_notes <- c(
  varying = "A varying covariate's coefficient is the effect of a change in it.",
  fixed = "A fixed covariate's is only what remains once the pair's history is known."
)

# A summary that was saved without `importance` prints every coefficient.
print_terms <- function(terms, importance, covariates) {
  if (is.null(importance)) {
    return(print_section("Network terms, with 95% intervals", terms))
  }
  covariates <- covariates %||% terms[terms$term %in% importance$group, ]
  title <- if ("intercept" %in% covariates$term) "Coefficients" else "Covariates"
  print_section(paste0(title, ", with 95% intervals"), covariates)
  writeLines(covariate_notes[names(covariate_notes) %in% covariates$kind])
  if (anyNA(importance$loss_rise)) {
    print_section("Groups of terms (tidy() has the coefficients)", importance[1:2])
    writeLines("To see how much each group lowers the log loss, refit with update(fit, terms = ).")
  } else {
    importance$loss_rise <- sprintf("%.2f%%", importance$loss_rise)
    print_section(
      "In-sample rise in log loss without each group (tidy() has the coefficients)",
      importance
    )
  }
}

largest_changes <- function(changes) {
  changes <- changes[utils::head(order(-changes$fraction, na.last = NA), 5L), ]
  changes[
    changes$fraction > 0,
    c("period", if (!identical(changes$time, changes$period)) "time", "fraction")
  ]
}

fit_heading <- function(fit) {
  c(
    paste("<fused_fit>", fit_methods[fit$method, "label"]),
    sub("<dynamic_network>", "Network:", network_heading(fit$network)[1L], fixed = TRUE),
    sprintf("lambda: %s, %s", show_value(signif(fit$lambda, 4L)), lambda_source(fit)),
    fit_status(fit),
    if (!is.null(fit$stage)) {
      sprintf(
        "%s: %d coefficients from %s",
        if (is_plain_model(fit$settings$terms)) "Plain logistic regression" else "Network terms",
        sum(!is_helper(fit)),
        count_of(length(fit$stage$periods), "period")
      )
    },
    level_lines(fit),
    weight_model_line(fit)
  )
}

lambda_source <- function(fit) {
  prior <- fit$settings$lambda
  if (is.numeric(prior)) {
    return("fixed")
  }
  if (is.list(prior)) {
    return(sprintf("the posterior mean under a Gamma(%g, %g) prior", prior$shape, prior$rate))
  }
  if (prior == "bic") {
    return("chosen by BIC")
  }
  sprintf(
    "chosen by cross-validation (%s over %s)",
    score_labels[[fit$tuning$criterion]],
    count_of(length(fit$tuning$periods), "period")
  )
}
