# The constants of the forecasts beyond one step, and of the paths.

ahead_settings <- list(
  # A later horizon's regression has fewer origins, and a quarter of the rows from each. That
  # makes it five times as quick, and adds about 0.5% to its log loss.
  origins = 30L,
  row_share = 0.25,
  # Such a regression also learns what was peculiar to its periods. On the real networks, moving it
  # up to this share of the way back to the one-step coefficients gained 2%. It stops where the
  # training loss has risen by two standard errors, which is soon where the horizon really matters.
  retreat = list(share = 0.6, errors = 2),
  # Beyond the regressions, this many paths stand for as many origins. They stop this many periods
  # after the last regression, by when even the slow average has lost nine tenths of its past.
  paths = 24L,
  further_steps = 115L,
  # "any" and "all" go through every period up to their horizon.
  longest_span = 1000L,
  # A network with no more pairs than this keeps them all, and a draw takes a few milliseconds.
  candidates = 500000,
  # A sampled pair's probability is multiplied by its multiplicity. Pairs that this would take above
  # a tenth are kept instead, so that no sampled pair recurs in many draws.
  largest_inflated = 0.1,
  # An error in the number of links takes 100 equally likely values, which leaves out the t
  # distribution's far tails.
  errors = 100L
)
