# The error rates of the network terms' intervals, and how often they find a true effect.

# Independent ties with these log odds, which are an array of senders by receivers by periods.
draw_ties <- function(logits, kind = "directed") {
  ties <- array(stats::rbinom(length(logits), 1L, stats::plogis(logits)), dim(logits))
  if (kind == "two-mode") {
    return(fusednet::as_dynamic_network(ties, two_mode = TRUE, time_dim = 3))
  }
  kept <- if (kind == "directed") 1 - diag(nrow(ties)) else upper.tri(ties[, , 1L])
  ties <- ties * c(kept)
  if (kind == "undirected") {
    ties <- ties + aperm(ties, c(2L, 1L, 3L))
  }
  fusednet::as_dynamic_network(ties, directed = kind == "directed", time_dim = 3)
}

# Log odds in which each node has a lasting activity and each period a level, both normal.
unequal_logits <- function(nodes, periods, spread = 1, mean = -2, level_sd = 0.3) {
  activity <- stats::rnorm(nodes, sd = spread)
  outer(mean + outer(activity, activity, "+"), stats::rnorm(periods, sd = level_sd), "+")
}

term_designs <- list(
  `unequal nodes, 30 by 30` = function() draw_ties(unequal_logits(30L, 30L)),
  `equal nodes, 30 by 30` = function() draw_ties(unequal_logits(30L, 30L, spread = 0)),
  `3 waves of 30 nodes` = function() draw_ties(unequal_logits(30L, 3L)),
  `4 waves of 30 nodes` = function() draw_ties(unequal_logits(30L, 4L)),
  `5 waves of 30 nodes` = function() draw_ties(unequal_logits(30L, 5L)),
  `10 nodes by 20` = function() draw_ties(unequal_logits(10L, 20L, mean = -1)),
  `6 nodes by 20` = function() draw_ties(unequal_logits(6L, 20L, mean = -1)),
  `4 nodes by 20` = function() draw_ties(unequal_logits(4L, 20L, mean = 0)),
  `undirected, 30 by 10` = function() draw_ties(unequal_logits(30L, 10L), "undirected"),
  `two-mode, 30 by 10` = function() draw_ties(unequal_logits(30L, 10L), "two-mode"),
  `dense, 30 by 10` = function() draw_ties(unequal_logits(30L, 10L, mean = 3)),
  `sparse, 300 by 5` = function() draw_ties(unequal_logits(300L, 5L, mean = -7))
)

# Five covariates of pure noise, one of each sort, after the `built_in` terms.
noise_terms <- function(net, built_in) {
  nodes <- length(net$nodes)
  pair <- matrix(stats::rnorm(prod(dim(net)[1:2])), dim(net)[1L])
  values <- list(
    node = stats::rnorm(nodes),
    group = sample(3L, nodes, TRUE),
    age = stats::rexp(nodes),
    pair = if (net$kind == "undirected") pair + t(pair) else pair,
    period = outer(rep(1, nodes), stats::rnorm(length(net$time)))
  )
  noise <- "nodecov(node) + nodematch(group) + absdiff(age) + edgecov(pair) + nodecov(period)"
  stats::reformulate(c(built_in, noise), env = list2env(values))
}

# Whether each of a fit's last `count` terms has a 95% interval without zero.
significant_terms <- function(net, terms, count) {
  fit <- fusednet::fit_fused_network(net, lambda = 1, terms = terms)
  bounds <- utils::tail(stats::confint(fit), count)
  bounds[, "lower"] > 0 | bounds[, "upper"] < 0
}

# `draw` gives a network.
false_stars <- function(data, draw, built_in, draws) {
  error_rates(paste0(data, "; ~ ", built_in), draws, function() {
    net <- draw()
    significant_terms(net, noise_terms(net, built_in), 5L)
  })
}

term_error_rates <- function(draws = 200L) {
  with_terms <- function(designs, built_in) {
    stack_rows(Map(false_stars, names(designs), designs, built_in, draws))
  }
  rbind(with_terms(term_designs, "memory"), with_terms(term_designs[c(1L, 3L)], "auto"))
}

plain_term_error_rates <- function(draws = 200L) {
  designs <- term_designs[c(1L, 3L, 6L, 9L, 12L)]
  stack_rows(Map(false_stars, names(designs), designs, "memory(1) - fused", draws))
}

real_term_error_rates <- function(draws = 200L) {
  names <- c("manufacturing", "eu_email", "enron", "colab", "hospital", "senate", "fao_trade")
  stack_rows(lapply(names, function(name) {
    net <- read_real_network(name)
    false_stars(name, function() net, if (length(net$time) < 12L) "auto" else "memory", draws)
  }))
}

# The rate is that of missing a true effect on the log odds.
term_miss_rates <- function(draws = 200L) {
  sizes <- list(`30 by 30` = c(30L, 30L), `30 by 4` = c(30L, 4L), `100 by 4` = c(100L, 4L))
  models <- rep(c("memory", "memory(1) - fused"), each = length(sizes))
  stack_rows(Map(names(sizes), sizes, models, f = function(name, size, built_in) {
    error_rates(sprintf("unequal nodes, %s; ~ %s", name, built_in), draws, function() {
      nodes <- size[1L]
      values <- list(
        node = stats::rnorm(nodes),
        group = sample(3L, nodes, TRUE),
        pair = matrix(stats::rnorm(nodes^2), nodes)
      )
      effect <- 0.7 * outer(values$node, values$node, "+") +
        0.7 * outer(values$group, values$group, "==") + 0.3 * values$pair
      covariates <- "nodecov(node) + nodematch(group) + edgecov(pair)"
      terms <- stats::reformulate(c(built_in, covariates), env = list2env(values))
      !significant_terms(draw_ties(unequal_logits(nodes, size[2L]) + c(effect)), terms, 3L)
    })
  }))
}
