# The constants of a backtest, and the names of its simple rules.

backtest_constants <- list(
  # About how many links stand for those with no past, where their forecasts differ.
  rest_links = 300000L,
  # The rates that a moving average tries, from a long memory to almost none.
  rates = c(0.5, 1, 2, 3.5, 5, 7.5, 10, 15, 20, 30, 40, 50, 65, 80, 90) / 100,
  # A rule gives a link with no past weight the median of at least 200 recent first weights. The
  # average is shrunk toward that by one of these numbers of weights.
  first_weights = 200L,
  weight_priors = c(0, 0.05, 0.3, 1)
)

network_rules <- c(recent = "last ten periods", smoothing = "smoothing of each statistic")
weight_rules <- c(last = "last weight", average = "average weight")
