# Unusual weights, among the links that have had a weight before. vignette("methods") has
# the equations.

# Those links of a scene, each with its `weight` and the `error` of its log from the `usual` one at
# the period's level. That is the median of its last three, which one odd period cannot move far.
usual_weight_errors <- function(scene) {
  past <- weighted_links(scene$past)
  link <- match(pair_keys(past), pair_keys(scene$seen))
  rows <- rev(which(!is.na(link + past$weight + scene$seen$weight[link])))
  rows <- rows[data.table::rowid(link[rows]) <= 3L]
  rows <- rows[order(link[rows], past$weight[rows], method = "radix")]
  runs <- rle(link[rows])
  middle <- cumsum(runs$lengths) - (runs$lengths - 1) / 2
  logs <- log(past$weight[rows])
  links <- take(scene$seen, runs$values)
  links$error <- log(links$weight) - (logs[floor(middle)] + logs[ceiling(middle)]) / 2
  links$weight <- signif(links$weight * exp(scene$levels[scene$period]), 13L)
  c(links, list(usual = links$weight * exp(-links$error)))
}

# The oddest weight has a test of its own, and is left out of the other two.
weight_tests <- function(scene) {
  links <- if (is_valued(scene$network)) usual_weight_errors(scene)
  if (length(links$error) <= anomaly_settings$fewest) {
    return(list())
  }
  shared <- stats::median(links$error)
  oddest <- which.max(abs(links$error - shared))
  errors <- links$error[-oddest]
  # Weights that never vary still have errors of about a hundredth.
  of_mean <- function(x) list(score = mean(x), noise = stats::var(x) / length(x) + 1e-4)
  list(
    weight_level = function(scene, log, level) {
      note <- of_mean(errors + scene$levels[scene$period])
      in_weight <- function(score) exp(mean(log(links$weight)) + score - note$score)
      series_test(scene, log, level, note, c("light weights", "heavy weights"), in_weight)
    },
    weight_scatter = function(scene, log, level) {
      series_test(scene, log, level, of_mean(abs(errors - mean(errors))), "unexpected weights", exp)
    },
    single_weight = function(scene, log, level) {
      link <- take(links, oddest)
      # The largest of some hundreds of errors with exponential tails has about this noise, in logs.
      note <- list(score = log1p(abs(link$error - shared)), noise = 0.15^2)
      test <- series_test(scene, log, level, note, "one unusual weight", function(x) exp(expm1(x)))
      if (!is.null(test$rows)) {
        usual <- link$usual * exp(shared) * test$rows$upper^c(0, -1, 1)
        test$rows[c("observed", "expected", "lower", "upper")] <- c(link$weight, usual)
        test$rows[c("node", "partner")] <- scene$network$nodes[c(link$from, link$to)]
      }
      test
    }
  )
}
