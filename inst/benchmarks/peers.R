# The mode against btergm and against a general solver, and the Polya-Gamma kernel against PyPI's.

#' btergm has speedglm and its fewest bootstrap replications, and its data are made beforehand
#' @param net (`dynamic_network`) The network.
fit_against_btergm <- function(net) {
  ours <- c(
    seconds_of(function() fusednet::fit_fused_network(net, threads = 2), 3L),
    seconds_of(function() fusednet::fit_fused_network(net, lambda = 2.5, threads = 2), 21L)
  )
  internal <- asNamespace("fusednet")
  options <- internal$prepare_btergm(fusednet::btergm_model()$options, net)
  formula <- internal$btergm_data(options, net)$training
  btergm <- seconds_of(function() suppressWarnings(btergm::btergm(formula, R = 1, verbose = FALSE)))
  data.frame(task = c("the default call", "lambda fixed"), ours, btergm, ratio = btergm / ours)
}

#' @inheritParams fit_against_btergm
backtest_against_btergm <- function(net) {
  models <- list(ours = fusednet::fused_model(), btergm = fusednet::btergm_model())
  result <- suppressWarnings(fusednet::backtest(net, models, threads = 2, seed = 1))
  time <- summary(result)$means$seconds
  data.frame(
    task = "whole backtest",
    ours = time[1L],
    btergm = time[2L],
    ratio = time[2L] / time[1L]
  )
}

#' On an undirected pair the objective is a lasso logistic regression on step functions
#' @param lambda (number) The penalty.
against_glmnet <- function(lambda = 2.5) {
  net <- fusednet::simulate_fused_network(71, 191, lambda = 12, directed = FALSE, seed = 1)
  ties <- apply(as.array(net), 3L, function(period) period[lower.tri(period)])
  # glmnet refuses a history that is nearly all of one state.
  pairs <- which(pmin(rowSums(ties), rowSums(1 - ties)) >= 8)
  pairs <- pairs[seq(1L, length(pairs), length.out = 200L)]
  # glmnet drops a constant column, so a row of no weight breaks the first one's constancy.
  steps <- rbind(0, 1 * lower.tri(diag(191L), diag = TRUE))
  theirs <- system.time(
    paths <- vapply(
      pairs,
      function(pair) {
        fit <- glmnet::glmnet(
          steps,
          c(0, ties[pair, ]),
          "binomial",
          weights = c(0, rep(1, 191L)),
          lambda = lambda / 191,
          intercept = FALSE,
          standardize = FALSE,
          thresh = 1e-10,
          maxit = 1e7
        )
        cumsum(as.vector(fit$beta))
      },
      numeric(191L)
    )
  )[["elapsed"]]
  fit_all <- function() {
    fusednet::fit_fused_network(net, lambda = lambda, theta0 = "zero", threads = 1)
  }
  ours <- system.time(
    for (k in 1:20) {
      fit <- fit_all()
    }
  )[["elapsed"]] /
    20
  objective <- function(theta) {
    mean(colSums(
      log1p(exp(theta)) - t(ties[pairs, ]) * theta + lambda * abs(diff(rbind(0, theta)))
    ))
  }
  per_pair <- c(ours / nrow(ties), theirs / length(pairs))
  data.frame(
    solver = c("fusednet", "glmnet"),
    microseconds_per_pair = 1e6 * per_pair,
    ratio = per_pair / per_pair[1L],
    excess_objective = c(0, objective(paths) - objective(stats::coef(fit)[, 1L, pairs]))
  )
}

#' Nanoseconds per draw of PG(1, z). FUSEDNET_PYTHON names a Python that has polyagamma.
against_polyagamma <- function() {
  internal <- asNamespace("fusednet")
  ours <- function(z, simd) {
    draw <- function() {
      internal$run_core(internal$core_polya_gamma, z = rep(z, 4000L), repeats = 2500L, simd = simd)
    }
    100 * system.time(draw())[["elapsed"]]
  }
  # The quicker of its exact methods.
  theirs <- function(z) {
    code <- paste(
      "import timeit, numpy, polyagamma as pg; z = numpy.full(10**6, %g); print(1e3 * min(",
      "min(timeit.repeat(lambda: pg.random_polyagamma(1, z, method=m), number=1, repeat=3))",
      "for m in ('devroye', 'alternate')))"
    )
    python <- Sys.getenv("FUSEDNET_PYTHON", "python3")
    answer <- tryCatch(
      system2(python, c("-c", shQuote(sprintf(code, z))), stdout = TRUE, stderr = FALSE),
      condition = function(condition) NA
    )
    as.double(answer)
  }
  z <- c(0, 1, 3, 10, 100)
  rows <- data.frame(
    z,
    simd = vapply(z, ours, 0, TRUE),
    scalar = vapply(z, ours, 0, FALSE),
    polyagamma = vapply(z, theirs, 0)
  )
  if (anyNA(rows$polyagamma)) {
    cat("polyagamma was not found: set FUSEDNET_PYTHON.\n")
  }
  cbind(rows, ratio = rows$polyagamma / rows$simd)
}
