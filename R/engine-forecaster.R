# A fit's forecasts of any links.

# Gives two functions: `prob` of some links, and `leading`, links that include the `top` likeliest
# of those that are not `left_out` and have no node that is `gone`.
fit_forecaster <- function(
  fit,
  horizon,
  threads,
  table = forecast_on_threads(fit, horizon, threads)
) {
  without_impossible(table_forecaster(fit, table, threads, horizon), fit$network)
}

# The same from any forecast `table`, given that the links can exist.
# `level`: as for `terms_forecaster()`.
table_forecaster <- function(fit, table, threads, horizon = 1L, level = NULL) {
  forecaster <- if (is.null(fit$stage)) {
    list(
      prob = function(links) look_up_links(table, links, fit$network),
      leading = function(top, left_out, gone) leading_links(table, top, left_out, gone, fit$network)
    )
  } else {
    terms_forecaster(fit, table, threads, horizon, level)
  }
  with_typical_unobserved(forecaster, fit, table$periods)
}
