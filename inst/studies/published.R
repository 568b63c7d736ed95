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

#' The protocol of Huang et al. (2024, UTG). Each snapshot after the 85% quantile is forecast from
#' all before it. Each link is ranked among up to 1,000 other receivers, of which up to half are the
#' sender's partners in the first 70% of the snapshots. Gives the mean reciprocal rank.
#' @param file (string) The data.
#' @param days (count) The length of a snapshot.
#' @param models (list) The models.
#' @param valued (flag) Whether they see the numbers of messages.
#' @param span (numeric) The quantiles, rounded up, between which snapshots are scored.
utg_protocol <- function(file, days, models, valued = FALSE, span = c(0.85, 1)) {
  rows <- utils::read.csv(file.path(Sys.getenv("FUSEDNET_DATA"), file))
  rows$time <- ceiling((rows$time - min(rows$time)) / (days * 86400))
  nodes <- sort(unique(c(rows$from, rows$to)))
  rows[1:2] <- lapply(rows[1:2], match, nodes)
  cuts <- ceiling(stats::quantile(unique(rows$time), c(0.7, span)))
  early <- unique(rows[rows$time <= cuts[1L], 1:2])
  rows <- rows[rows$time <= cuts[3L], ]
  tested <- unique(rows[rows$time > cuts[2L], ])
  net <- suppressMessages(fusednet::as_dynamic_network(
    rows,
    nodes = seq_along(nodes),
    valued = valued
  ))
  holdout <- max(rows$time) - min(tested$time) + 1
  result <- withr::with_options(
    list(fusednet.max_gib = 8),
    suppressWarnings(fusednet::backtest(net, models, holdout, seed = 1, sparse = FALSE))
  )
  some <- function(x, count) x[sample.int(length(x), min(count, length(x)))]
  ranks <- mapply(tested$from, tested$to, tested$time, FUN = function(from, to, time) {
    others <- setdiff(seq_along(nodes), tested$to[tested$from == from & tested$time == time])
    partners <- some(intersect(others, early$to[early$from == from]), 500L)
    rivals <- c(partners, some(setdiff(others, partners), 1000L - length(partners)))
    vapply(result$forecasts, FUN.VALUE = 0, function(prob) {
      own <- prob[from, c(to, rivals), time - min(tested$time) + 1]
      1 + sum(own[-1L] > own[1L]) + sum(own[-1L] == own[1L]) / 2
    })
  })
  ranks <- matrix(ranks, length(models))
  errors <- apply(1 / ranks, 1L, stats::sd) / sqrt(nrow(tested))
  data.frame(
    model = names(models),
    valued,
    links = nrow(tested),
    mrr = rowMeans(1 / ranks),
    error = errors
  )
}

utg_scores <- function() {
  models <- list(terms = fusednet::fused_model(terms = "auto"))
  average <- list(`moving average` = fusednet::baseline_model())
  both <- function(network, file, days) {
    rows <- rbind(
      utg_protocol(file, days, c(average, models)),
      utg_protocol(file, days, models, TRUE)
    )
    data.frame(network, rows)
  }
  rbind(both("Enron", "utg_enron.csv", 30L), both("UCI", "utg_uci.csv", 7L))
}
