# A fit's forecasts of any links.

# Gives two functions: `prob` of some links, given that they can exist, and `leading`, links that
# include the `top` likeliest of those that are not `left_out` and have no node that is `gone`.
# `table`: the paper's forecasts.
# `...`: as for `terms_forecaster()`.
table_forecaster <- function(fit, table, threads, ...) {
  forecaster <- if (is.null(fit$stage)) {
    list(
      prob = function(links) look_up_links(table, links, fit$network),
      leading = function(top, left_out, gone) leading_links(table, top, left_out, gone, fit$network)
    )
  } else {
    terms_forecaster(fit, table, threads, ...)
  }
  with_typical_unobserved(forecaster, fit, table$periods)
}
