# The constants of the draws of whole networks.

whole_settings <- list(
  # Past periods are drawn again if they have a fifth of the latest one's weight or more. With 160
  # draws in all, their noise is small beside that of the observed periods. A large network says
  # more in each period, so its draws have only about 3 million possible links.
  periods = 14L,
  draws = 160L,
  links = 3e6,
  # A step of the search must lower the loss by 2% in each of five statistics. Smaller gains are
  # mostly noise, and following them made the forecasts worse. Two rounds nearly always suffice.
  least_gain = 0.1,
  rounds = 2L,
  # A mean over all nodes varies far less with the parameters than one statistic does, and is far
  # less noisy. At this weight it sets the nodes' spread where the statistics leave it open.
  degree_weight = 5,
  # The spread of the shock is a slope, which 24 draws give to about a tenth.
  shock_draws = 24L,
  # With fewer past forecasts than this, or a larger bias, intervals missed far too often.
  fewest_periods = 10L,
  largest_excess = 1.2,
  # Draws miss a statistic if they were off by over a quarter, with this p-value.
  largest_miss = 0.25,
  miss_level = 0.01,
  # A user's statistic that can be negative is moved up by ten times its range, where the square
  # root is nearly straight.
  signed_offset = 10
)
