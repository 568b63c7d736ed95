# Networks whose level has a known course.

# A synthetic network by day, in which each period's links are thinned by its `share`.
thinned_network <- function(share) {
  withr::local_seed(1)
  rate <- stats::rbeta(400, 0.5, 1.5) * c(1 - diag(20))
  ties <- array(stats::rbinom(400 * length(share), 1, outer(rate, share)), c(20, 20, length(share)))
  fusednet::as_dynamic_network(ties, time = as.Date("2024-01-01") + seq_along(share) - 1)
}

no_loops <- function(ties) {
  ties * c(1 - diag(nrow(ties)))
}

# Independent links, whose chances are recycled over the pairs and then over the periods.
coin_ties <- function(prob, nodes, periods) {
  no_loops(array(stats::rbinom(nodes^2 * periods, 1, prob), c(nodes, nodes, periods)))
}

# Links with lasting log odds, to which each period adds its `level`. The attribute "usual" is the
# expected number at level 0.
levelled_network <- function(level, time = NULL, nodes = 10) {
  withr::local_seed(1)
  odds <- matrix(stats::rnorm(nodes^2, -1), nodes)
  ties <- coin_ties(stats::plogis(outer(c(odds), level, "+")), nodes, length(level))
  net <- suppressMessages(fusednet::as_dynamic_network(ties, time = time, time_dim = 3))
  list(net = net, usual = sum(stats::plogis(odds) * (1 - diag(nodes))))
}

# A valued network by day, whose log weights have a `level` in each period.
levelled_weights <- function(level, nodes = 15, prob = 0.3) {
  withr::local_seed(1)
  periods <- length(level)
  logs <- stats::rnorm(nodes^2, 3) + rep(level, each = nodes^2)
  ties <- coin_ties(prob, nodes, periods) * stats::rlnorm(length(logs), logs, 0.3)
  time <- as.Date("2024-01-01") + seq_len(periods) - 1
  fusednet::as_dynamic_network(ties, valued = TRUE, time = time)
}

# Every term of every link, from the core.
core_terms <- function(fit) {
  links <- all_links(fit$network)
  values <- terms_forecaster(fit, forecast_ahead(fit, 1L), 1L)$values(links)
  colnames(values) <- names(coef(fit, helpers = TRUE))
  list(values = values[, names(coef(fit))], cells = link_cells(links, fit$network))
}
