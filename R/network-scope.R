# Which links could be observed in a period.

# Who could link in a period: the nodes that are `gone`, and the pairs whose tie is `unknown`.
period_scope <- function(network, period) {
  unknown <- take(network$missing[c("from", "to")], period_rows(network$missing$period, period))
  list(gone = absent_at(network, period), unknown = sorted_pairs(unknown))
}

in_scope <- function(links, scope) {
  kept <- rep(TRUE, length(links$from))
  if (length(scope$gone) > 0L) {
    kept <- !links$from %in% scope$gone & !links$to %in% scope$gone
  }
  if (length(scope$unknown$from) > 0L) {
    kept <- kept & is.na(match_pairs(links[c("from", "to")], scope$unknown))
  }
  kept
}

future_scope <- function(network) {
  period_scope(future_periods(network, 1L), 1L)
}
