# The protocol of Hajiramezanali et al. (2019): each of the last three snapshots is forecast from
# those before it, and its links are scored against as many random non-links.

#' Mean AUC and average precision over the snapshots and `draws` draws of the non-links
#' @param net (`dynamic_network`) An undirected network.
#' @param models (list) The models.
#' @param draws (count) How often to draw the non-links.
published_protocol <- function(net, models, draws = 200L) {
  result <- fusednet::backtest(net, models, holdout = 3, seed = 1)
  ties <- as.array(net)
  pairs <- upper.tri(ties[, , 1L])
  score <- function(model, links, k) {
    prob <- result$forecasts[[model]][, , k][pairs]
    now <- ties[, , result$periods[k]][pairs] == 1L
    before <- ties[, , result$periods[k] - 1L][pairs] == 1L
    found <- which(now & (links == "all" | !before))
    linked <- rep(1:0, each = length(found))
    blanks <- which(!now)
    rowMeans(replicate(draws, {
      drawn <- c(found, sample(blanks, length(found)))
      outcomes <- list(prob = prob[drawn], links = linked, blanks = 1L - linked)
      asNamespace("fusednet")$forecast_scores(list(outcomes))[1:2, 1L]
    }))
  }
  rows <- expand.grid(model = names(models), links = c("all", "new"), stringsAsFactors = FALSE)
  means <- mapply(rows$model, rows$links, FUN = function(model, links) {
    rowMeans(vapply(1:3, score, numeric(2L), model = model, links = links))
  })
  data.frame(rows, t(means), row.names = NULL)
}
