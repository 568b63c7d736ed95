# Synthetic ties among 12 nodes in two classes, with `code` for every tie between the classes.
two_classes <- function(code = 10, periods = 14, seed = 1) {
  withr::local_seed(seed)
  chances <- stats::rbeta(144, 0.6, 2) * !diag(12)
  ties <- array(stats::rbinom(144 * periods, 1, chances), c(12, 12, periods))
  ties[1:6, 7:12, ] <- ties[7:12, 1:6, ] <- code
  ties
}

with_zeros <- function(ties, ...) {
  suppressMessages(fusednet::as_dynamic_network(ties, structural_zero = 10, time_dim = 3, ...))
}

# The cell of each row's link, where the nodes are named by their positions.
cells_of <- function(rows) {
  cbind(as.integer(rows$from), as.integer(rows$to))
}
