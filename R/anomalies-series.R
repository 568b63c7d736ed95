# Judges a period's score by the forecast of its series. A test takes the period's scene and its own
# `log` of the earlier periods, and gives a `note` for the log and any `rows`.

# `note`: the period's `score`, and the `noise` variance that it has from drawing the links.
# `kinds`: the names of a low and a high score, or only of a high one.
# `in_units`: turns scores into what users see.
# `forecast`: takes the earlier scores and their cycles, and gives what `forecast_series()` does.
# `explained`: how much of the score's error another test has reported.
series_test <- function(scene, log, level, note, kinds, in_units, forecast = NULL, explained = 0) {
  scores <- c(numeric(), log$score)[seq_len(scene$period - 1L)]
  if (sum(!is.na(scores)) < anomaly_settings$fewest) {
    return(list(note = note))
  }
  cycles <- series_cycles(scores, scene$network)
  forecast <- forecast %||% function(x, cycles) forecast_series(x, scene$network, 1L, cycles)
  made <- forecast(scores, cycles)
  episode <- which(log$departure != 0)
  episode <- episode[episode >= scene$period - series_settings$window / 2]
  norm <- if (length(episode) > 0L) forecast(replace(scores, episode, NA), cycles) else made
  # A return to the norm is no finding, and nor is more of the last period's departure from it. Nor
  # is a day or a week that has yet to come three times; numbered periods may be days.
  last <- utils::tail(c(0, stats::na.omit(log$departure)), 1L)
  young <- c(setdiff(calendar_seasons(scene$network$step), 52L), 7L)[1L]
  young <- if (scene$period <= 3L * young) scores[max(scene$period - young, 0L)]
  centres <- range(made$ahead + c(0, explained), norm$ahead + c(0, last), young, na.rm = TRUE)
  spread <- score_spread(norm, log$noise[seq_along(scores)], note$noise)
  sides <- length(kinds)
  p_value <- function(centres) {
    distance <- max(note$score - max(centres), if (sides == 2L) min(centres) - note$score, 0)
    sides * stats::pt(-distance / spread$scale, spread$freedom)
  }
  note$departure <- (note$score - norm$ahead) * (p_value(norm$ahead) < anomaly_settings$unusual)
  reach <- spread$scale * stats::qt(level / sides, spread$freedom) * c(c(NA, 1)[sides], -1)
  shown <- in_units(c(note$score, made$ahead, centres + reach))
  kind <- kinds[if (note$score < made$ahead) 1L else sides]
  rows <- test_rows(kind, shown[1L], shown[2L], shown[3L], shown[4L], p_value(centres))
  list(note = note, rows = rows)
}

# Student's t distribution of a new error, from past ones that are rescaled to its `noise` as if
# that were half of a typical error's variance. The scale of normal errors is 0.74 standard
# deviations.
score_spread <- function(made, past_noise, noise) {
  rest <- stats::median(past_noise, na.rm = TRUE)
  made$values <- made$past + (made$values - made$past) * sqrt((noise + rest) / (past_noise + rest))
  scale <- error_scale(replace(made, "growth", 1), by_size = FALSE, use = "steady") / 0.74
  list(
    scale = max(scale, sqrt(anomaly_settings$least_variance * noise), na.rm = TRUE),
    freedom = max(length(recent_errors(made)$periods), 1)
  )
}

# The count is judged per unit of `exposure`, a chain index that follows nodes as they come and go.
count_test <- function(scene, log, level) {
  count <- length(scene$seen$from)
  implied <- expected_count(scene$forecast)
  exposure <- log$exposure[max(scene$earlier)] * scene$coverage
  note <- count_note(count, exposure)
  note$implied <- if (scene$trained) implied / exposure else NA
  note$exposure <- exposure * (1 + scene$joined / max(count, implied))
  in_links <- function(scores) round(pmax(exp(scores) - anomaly_settings$offset, 0) * exposure, 9L)
  forecast <- function(scores, cycles) {
    implied <- exposure * c(c(numeric(), log$implied)[seq_along(scores)], note$implied)
    made <- forecast_count(in_links(scores), 1, implied, scene$network, 1L, cycles)
    lapply(made[c("values", "past", "ahead")], function(roots) count_note(roots^2, exposure)$score)
  }
  explained <- note$score - count_note(max(count - scene$explained, 0), exposure)$score
  kinds <- c("too few links", "too many links")
  series_test(scene, log, level, note, kinds, in_links, forecast, explained)
}

# On the log scale, a collapse stands out as much as a surge. The noise is that of a Poisson count.
count_note <- function(count, exposure) {
  offset <- anomaly_settings$offset
  list(score = log(count / exposure + offset), noise = (count + 1) / (count + offset * exposure)^2)
}

# `node`, `partner`: names, where the test is about a node or a link.
# `degree`: which of a node's degrees it is about.
test_rows <- function(kind, observed, expected, lower, upper, p_value, node = NA, partner = NA,
                      degree = NA) {
  text <- lapply(mget(c("kind", "node", "partner", "degree")), as.character)
  figures <- lapply(mget(c("observed", "expected", "lower", "upper", "p_value")), as.double)
  lapply(c(text, figures), rep_len, length(p_value))
}
