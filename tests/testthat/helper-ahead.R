# Directed ties whose chance in each period is a `rule` of the last period's matrix.
stepped_ties <- function(rule, nodes = 30, periods = 40, first = 0.2, seed = 1) {
  withr::local_seed(seed)
  draw <- function(prob) no_loops(matrix(stats::rbinom(nodes^2, 1, prob), nodes))
  step <- function(last, period) draw(rule(last))
  simplify2array(Reduce(step, 2:periods, draw(first), accumulate = TRUE))
}

# Links last ten periods, and a fifth of the pairs have one.
lasting_rule <- function(last) ifelse(last == 1, 0.9, 0.025)

fit_of <- function(ties, terms = ~ memory + delrecip, ...) {
  net <- fusednet::as_dynamic_network(ties, directed = TRUE, time_dim = 3)
  fusednet::fit_fused_network(net, lambda = 1, terms = terms, seed = 1, ...)
}

# A covariate that seldom changes and adds 1 to the next log odds, among pairs that differ.
switching_case <- function(seed = 1, nodes = 30L, periods = 30L) {
  withr::with_seed(seed, study_functions()$switching_network(1.5, 0, 0, nodes, periods))
}
