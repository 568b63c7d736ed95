# The constants of the network terms that are not in the core.

term_settings <- list(
  # The prior precision of each coefficient, and the half-life in periods of a period's weight.
  ridge = 3,
  half_life = 20,
  # A link's average at a phase spans as many cycles as a season of the level does.
  cycles_remembered = 8L
)

term_period_weights <- function(periods) {
  0.5^((max(periods) - periods) / term_settings$half_life)
}
