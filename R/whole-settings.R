# The constants of the draws of whole networks.

whole_settings <- list(
  # A network with no more pairs than this keeps them all, and a draw takes a few milliseconds.
  candidates = 500000,
  # A sampled pair's probability is multiplied by its weight. Pairs that this would take above a
  # tenth are kept instead, so that no sampled pair recurs in many draws.
  largest_inflated = 0.1,
  # Past periods are drawn again if they have a fifth of the latest one's weight or more. With 160
  # draws in all, their noise is small beside that of the observed periods. A large network says
  # more in each period, so its draws have only about 5 million possible links.
  periods = 14L,
  draws = 160L,
  links = 5e6,
  # A step of the search must lower the loss by 2% in each of five statistics. Smaller gains are
  # mostly noise, and following them made the forecasts worse. Two rounds nearly always suffice.
  least_gain = 0.1,
  rounds = 2L,
  # A mean over all nodes varies far less with the parameters than one statistic does, and is far
  # less noisy. At this weight it sets the nodes' spread where the statistics leave it open.
  degree_weight = 5,
  # The level takes 100 equally likely values, which leaves out the t distribution's far tails. Its
  # spread is a slope, which 24 draws give to about a tenth.
  levels = 100L,
  level_draws = 24L,
  # With fewer past forecasts than this, or a larger bias, intervals missed far too often.
  fewest_periods = 10L,
  largest_excess = 1.2
)
