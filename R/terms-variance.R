# The cluster-robust variance of the terms' coefficients, with jackknives over nodes and periods,
# and intervals with Satterthwaite's degrees of freedom. vignette("methods") has the equations.

# With fewer nodes or periods than this, a jackknife has too few replicates to estimate a variance.
least_replicates <- 6L

# Gives the `covariance` of the coefficients and each one's degrees of `freedom`.
# `trained`: from the core, with its jackknives.
# `ridge`, `precision`: those of the priors of the coefficients and of the periods' intercepts.
term_variance <- function(trained, network, ridge, precision) {
  sums <- trained$jackknife
  width <- length(trained$coefficients)
  square <- function(values) matrix(values, width)
  bread <- square(sums$bread)
  by_node <- diag(square(sums$by_node))
  by_pair <- diag(square(sums$by_pair))
  # The sum over nodes counts each pair twice. The variance for independent pairs is a lower limit.
  dyadic <- pmax(by_node - by_pair, by_pair)
  node_freedom <- jackknife_freedom(by_node, sums$fourth_powers, cluster_count(network))
  intercepts <- intercept_variance(trained$intercepts, square(sums$centres), bread, precision)
  steps <- square(sums$period_steps)
  steps <- steps * (ncol(steps) >= least_replicates) * sqrt(1 - 1 / ncol(steps))
  by_period <- rowSums(steps^2)
  # An effect may differ from period to period, by more than independent pairs would make it.
  varying <- by_period - by_pair > diag(intercepts$covariance)
  periodic <- ifelse(varying, by_period - by_pair, diag(intercepts$covariance))
  period_freedom <- jackknife_freedom(by_period, rowSums(steps^4), ncol(steps))
  period_freedom[!varying] <- intercepts$freedom
  variance <- dyadic + periodic + ridge * rowSums(bread^2)
  # That need not be positive definite, so the correlations come from a sum that is.
  shape <- square(sums$by_node + sums$by_pair) / 3 + tcrossprod(steps) + intercepts$covariance +
    ridge * crossprod(bread)
  noise <- dyadic^2 / node_freedom + periodic^2 / period_freedom
  list(
    covariance = stats::cov2cor(shape + t(shape)) * tcrossprod(sqrt(variance)),
    freedom = variance^2 / noise
  )
}

# From the sums of the `squares` and of the `fourth_powers` of a jackknife's `count` steps. Normal
# steps would give a factor of 3. Half of it also covers skewed covariates.
jackknife_freedom <- function(squares, fourth_powers, count) {
  pmax(pmin(1.5 * squares^2 / fourth_powers, count - 1, na.rm = TRUE), 1)
}

# The nodes that have any link, in the smaller mode.
cluster_count <- function(network) {
  linked <- which(tabulate(c(network$links$from, network$links$to), length(network$nodes)) > 0L)
  sizes <- tabulate(1L + (linked > network$first_mode), 2L)
  if (network$kind == "two-mode") min(sizes) else sizes[2L]
}

# What the periods' random intercepts add to the variance, as an AR(1) process. It
# matters for a term that moves all the links of a period together.
# `centres`: a column for each period, with the mean of each term. The prior shrinks these and the
# `intercepts` alike, by the factor in the first row.
intercept_variance <- function(intercepts, centres, bread, precision) {
  influence <- precision * bread %*% centres
  # The plain model shrinks them to nothing, but real periods differ all the same.
  if (precision > term_settings$intercept_precision) {
    shrinkage <- pmax(centres[1L, ], .Machine$double.xmin)
    intercepts <- intercepts / shrinkage
    centres <- sweep(centres, 2L, shrinkage, "/")
  }
  # The intercepts' prior, whose variance is 1, counts as one more observation of them.
  freedom <- 1 + max(length(intercepts) - sum(centres * influence), 0)
  squares <- 1 + sum(intercepts^2)
  correlation <- max(lag_correlation(intercepts, squares), 0)
  pattern <- stats::toeplitz(correlation^(seq_along(intercepts) - 1L))
  list(
    covariance = squares / freedom * influence %*% tcrossprod(pattern, influence),
    freedom = max(freedom * (1 - correlation^2) / (1 + correlation^2), 1)
  )
}

# The covariance of a fit's coefficients. It warns where that cannot be trusted.
term_covariance <- function(fit) {
  stage <- fit$stage
  if (is.null(stage$covariance)) {
    caution(
      "This saved fit has intervals from a bootstrap over periods, which are often too narrow.",
      remedy = "Train the terms again with update(fit, terms = ) to get robust ones."
    )
  } else if (cluster_count(fit$network) < least_replicates) {
    caution(
      "The terms' intervals rest on only %s, so they say little.",
      count_of(cluster_count(fit$network), "linked node"),
      remedy = "Judge the terms by their forecasts, with backtest()."
    )
  }
  covariance <- stage$covariance %||% stats::cov(stage$bootstrap)
  `dimnames<-`(covariance, rep(list(names(stage$coefficients)), 2L))
}

# `helpers`: whether to keep the covariates' helper terms.
term_table <- function(fit, level, helpers = FALSE) {
  stage <- fit$stage
  errors <- sqrt(diag(term_covariance(fit)))
  bounds <- if (is.null(stage$covariance)) {
    t(apply(stage$bootstrap, 2L, function(draws) central_interval(draws[!is.na(draws)], level)))
  } else {
    stage$coefficients + outer(errors * stats::qt((1 + level) / 2, stage$freedom), c(-1, 1))
  }
  rows <- data.frame(
    term = names(stage$coefficients),
    estimate = stage$coefficients,
    std.error = errors,
    conf.low = bounds[, 1L],
    conf.high = bounds[, 2L],
    row.names = NULL
  )
  data.frame(rows[helpers | !is_helper(fit), ], row.names = NULL)
}

term_intervals <- function(fit, level) {
  rows <- term_table(fit, level)
  `rownames<-`(cbind(lower = rows$conf.low, upper = rows$conf.high), rows$term)
}
