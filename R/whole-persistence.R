# Estimates how much of a draw's latent variables lasts into its next period, by the method of
# simulated moments: two periods drawn from one past forecast share as many links as the real did.

estimate_persistence <- function(record, copula, seed, threads) {
  network <- record$network
  used <- which(diff(record$periods) == 1L)
  links <- pair_links(record$pairs, network)
  cases <- lapply(used, function(k) {
    periods <- record$periods[k] + 0:1
    scopes <- lapply(periods, period_scope, network = network)
    seen <- Reduce(within_scope, scopes, observed_batch(network, periods))
    forecast <- record$forecasts[[k]]
    forecast$logits[!in_scope(links, scopes[[2L]])] <- NA
    forecast$counts <- seen$sizes
    c(forecast, kept = sum(duplicated(pair_keys(seen))))
  })
  if (length(cases) == 0L) {
    return(0)
  }
  kept_at <- function(persistence) {
    copula$dependence[["persistence"]] <- persistence
    sum(draw_matched(record, cases, copula, 1L, seed, threads, 2L)$kept)
  }
  values <- c(0, 0.3, 0.55, 0.75, 0.9, 0.97, 1)
  kept <- cummax(vapply(values, kept_at, 0))
  if (kept[1L] == max(kept)) {
    return(0)
  }
  observed <- sum(vapply(cases, `[[`, 0, "kept"))
  stats::approx(kept, values, observed, rule = 2L, ties = min)$y
}
