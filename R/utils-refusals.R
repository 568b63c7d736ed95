# The usual generics, where they have no meaning for one of our classes. Without a method, R would
# answer in words about a list's components.

usual_generics <-
  c("print", "summary", "plot", "autoplot", "tidy", "glance", "augment", "update", "as.data.frame")

# For each class, the generics that it refuses, and for some of those a remedy.
refused_generics <- local({
  result <- function(update) list(glance = NULL, augment = NULL, update = update)
  again <- function(maker) result(sprintf("Call %s() again, with the new data or settings.", maker))
  only_prints <- function(remedy) rlang::rep_named(setdiff(usual_generics, "print"), list(remedy))
  summary <- only_prints("Use the object that was summarised, or take a part of this one with `$`.")
  list(
    dynamic_network = result("Read all the data again, or update() a fit with the new periods."),
    fused_forecast = result("Call forecast() again on its `$fit`, which update() can extend."),
    fused_breaks = again("find_breaks"),
    fused_anomalies = list(glance = NULL, augment = NULL),
    fused_effects = again("average_effects"),
    fused_gof = again("goodness_of_fit"),
    fused_backtest = again("backtest"),
    fused_study = again("paper_protocol"),
    summary.dynamic_network = summary,
    summary.fused_fit = summary,
    summary.fused_forecast = summary,
    summary.fused_backtest = summary,
    forecast_model = only_prints("It only describes a model. Give it to backtest() for results."),
    fused_control = only_prints("It only holds settings for fit_fused_network(control = )."),
    gamma_prior = only_prints("It only describes a prior for fit_fused_network(lambda = )."),
    fused_positions = only_prints("It only marks numbers as positions of nodes or periods."),
    fused_checkpoint = only_prints("Repeat the call that wrote the checkpoint, to finish its fit.")
  )
})

#' @evalNamespace refusal_directives()
refusal_directives <- function() {
  generics <- unlist(lapply(refused_generics, names))
  classes <- rep(names(refused_generics), lengths(refused_generics))
  first <- ifelse(generics %in% c("summary", "autoplot", "update"), "object", "x")
  sprintf("S3method(%s, %s, refuse_%s)", generics, classes, first)
}

# A method must name its first argument as its generic does.
refuse_x <- function(x, ...) {
  refuse_generic(.Generic, x) # nolint: object_usage_linter. Dispatch defines it.
}

refuse_object <- function(object, ...) {
  refuse_generic(.Generic, object) # nolint: object_usage_linter. Dispatch defines it.
}

refuse_generic <- function(generic, x) {
  class <- intersect(class(x), names(refused_generics))[1L]
  refused <- refused_generics[[class]]
  working <- paste0(setdiff(usual_generics, names(refused)), "()")
  fail(
    "%s() does not apply to a <%s>.",
    generic,
    class,
    remedy = refused[[generic]] %||% sprintf("These do: %s.", toString(working))
  )
}
