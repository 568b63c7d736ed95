# The constants of the network terms that are not in the core.

term_settings <- list(
  # The prior precision of each coefficient. A standard deviation of 0.58 steadies collinear terms,
  # and matters little when links are many.
  ridge = 3,
  # A period's importance halves over this many, so that the coefficients follow slow change. The
  # default of 40 training periods is two half-lives.
  half_life = 20,
  # A period's own intercept has a standard normal prior. Its odds may then be several times the
  # usual, and those of an empty period stay finite.
  intercept_precision = 1,
  # The plain model has no prior. These leave it as it is, and keep it finite where glm() is not.
  plain_ridge = 1e-4,
  plain_intercept_precision = 1e12,
  # It has every row up to this many, which take about 300 MB.
  plain_rows = 4e6,
  # A link's average at a phase spans as many cycles as a season of the level does.
  cycles_remembered = 8L
)

term_period_weights <- function(periods) {
  0.5^((max(periods) - periods) / term_settings$half_life)
}
