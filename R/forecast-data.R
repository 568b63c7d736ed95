# forecast() of data that are not yet a `dynamic_network`. The forecast package owns the generic's
# default method, so each class is named here, and what is no network goes on to the next method.

#' @name forecast.fused_fit
#' @section Data in other forms:
#' `object` may also be anything that [as_dynamic_network()] takes, such as an edge list, an array
#' or a list of graphs. That function's arguments, such as `period = "week"`, then go in `...`. A
#' list with a class of its own may need `unclass()` first. Time series and the objects of the
#' forecast and fable packages are left to those packages.
NULL

#' @evalNamespace sprintf("S3method(forecast, %s, forecast_data)", data_classes)
forecast_data <- function(object, ...) {
  given <- rlang::names2(rlang::enquos(...))
  if (!holds_ties(object, "from" %in% given)) {
    if (has_other_forecast(object)) {
      return(NextMethod())
    }
    fail(
      "forecast() needs networks over time, and found none in `object`, of class <%s>.",
      class(object)[1L],
      remedy = c(
        "Give an edge list, an array, or a list of matrices or graphs: see ?as_dynamic_network.",
        "For a time series or another package's model, load the package that forecasts it."
      )
    )
  }
  arguments <- rlang::list2(...)
  reads <- rlang::names2(arguments) %in% names(formals(as_dynamic_network.default))
  network <- rlang::exec(as_dynamic_network, object, !!!arguments[reads])
  rlang::exec(forecast.dynamic_network, network, !!!arguments[!reads])
}

data_classes <- c(
  "data.frame", "list", "AsIs", "by", "array", "table", "Matrix", "igraph", "network",
  "network.list", "netify"
)

# Whether `x` has the shape of network data. A single series has not, whatever holds it.
# `ends_named`: whether the user has said which columns hold the nodes.
holds_ties <- function(x, ends_named) {
  if (inherits(x, c("tbl_ts", "mdl_df"))) {
    ends_named || has_end_columns(names(x))
  } else if (is.data.frame(x)) {
    ncol(x) > 1L
  } else if (inherits(x, c("network", "igraph"))) {
    TRUE
  } else if (is.list(x)) {
    is_period_list(x) && any(vapply(unclass(x), holds_ties, NA, ends_named))
  } else {
    !stats::is.ts(x) && prod(dim(x)[-1L]) > 1
  }
}

has_other_forecast <- function(object) {
  is_other <- function(class) {
    method <- utils::getS3method("forecast", class, optional = TRUE, envir = topenv())
    !is.null(method) && !class %in% data_classes
  }
  any(vapply(c(.class2(object), "default"), is_other, NA))
}
