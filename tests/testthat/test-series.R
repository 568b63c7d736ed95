numbered <- function(periods) blank_network(2, periods, "directed")

# One smoother of the core's bank, in the words of vignette("methods"). Gives its forecast of the
# period `lead` after each.
plain_smoother <- function(y, cycle, rate, slope_rate, damping, reversion, robust, lead) {
  level <- anchor <- NA
  slope <- scale <- errors <- shock <- 0
  effect <- visits <- shocks <- numeric(cycle)
  moves <- function(h) if (damping < 1) sum(damping^(1:h)) else min(h, max(errors, 1))
  level_at <- function(h) anchor + reversion^h * (level - anchor) + moves(h) * slope
  vapply(seq_along(y), FUN.VALUE = 0, function(t) {
    k <- (t - 1) %% cycle + 1
    level <<- level_at(1)
    slope <<- damping * slope
    if (!is.na(y[t])) {
      if (is.na(level)) {
        level <<- anchor <<- y[t]
      }
      visits[k] <<- visits[k] + 1
      error <- y[t] - level - effect[k]
      if (visits[k] == 1) {
        effect[k] <<- error
      } else {
        side <- sign(error) * (robust & errors >= 3 & abs(error) > 3.5 * scale)
        kept <- ifelse(side != 0, side * 3.5 * scale, error)
        errors <<- errors + 1
        step <- side != 0 & side == c(shock, shocks[k])
        own <- max(rate, 1 / (errors + 1))
        usual <- kept * !any(step)
        level <<- level + own * usual + error * step[1]
        slope <<- slope + rate * slope_rate * usual
        gain <- (cycle > 1) * max(0.12, 1 / visits[k]) * (1 - own / 2)
        effect[k] <<- effect[k] + gain * usual + error * (step[2] & !step[1])
        shock <<- shocks[k] <<- side * !any(step)
        anchor <<- anchor + max(0.02, 1 / (errors + 1)) * (level - anchor)
        scale <<- scale + max(0.1, 1 / errors) * (abs(ifelse(scale > 0, kept, error)) - scale)
      }
    }
    later <- (t + lead - 1) %% cycle + 1
    ifelse(visits[later] > 0, level_at(lead) + effect[later], NA)
  })
}

plain_forecasts <- function(y, cycles, lead) {
  bank <- expand.grid(
    cycle = c(1, cycles), rate = c(0.03, 0.1, 0.25, 0.5, 0.75, 1), robust = 0:1,
    shape = seq_len(3 + (lead > 1))
  )
  bank <- bank[lead == 1 | bank$cycle > 1 | bank$rate > 0.1, ]
  bank <- bank[lead == 1 | bank$robust | bank$shape %in% c(1, 3), ]
  each <- mapply(
    plain_smoother, list(y), bank$cycle, bank$rate, c(0, 0.2, 0, 0.1)[bank$shape],
    1 - 0.05 * (bank$shape == 2), 1 - 0.4 * (bank$shape == 3), bank$robust, lead
  )
  made <- rep(NA, length(y) + lead)
  losses <- numeric(nrow(bank))
  count <- 0
  for (t in seq_along(y)) {
    if (!is.na(y[t] + made[t])) {
      own <- ifelse(is.na(each[t - lead, ]), made[t], each[t - lead, ])
      losses <- 0.5^(1 / 15) * losses + abs(y[t] - own)
      count <- 0.5^(1 / 15) * count + 1
    }
    weights <- 4^bank$robust * losses^-(count / sqrt(lead))
    made[t + lead] <- weighted.mean(each[t, ], weights, na.rm = TRUE)
  }
  made
}

test_that("the core's forecasts equal their plain twin's", {
  for (seed in 1:4) {
    withr::local_seed(seed)
    y <- cumsum(rnorm(45, sd = 0.3)) + rep(c(0, 2, -1), 15) + rt(45, 2) + 9 * (1:45 > 30)
    y[sample(4:45, 4)] <- NA
    made <- forecast_series(y, numbered(45), seed, 3L)
    expect_equal(c(made$past, made$ahead), plain_forecasts(y, 3, seed)[c(1:45, 45 + seed)])
  }
})

test_that("no forecast sees its own period, or a later one", {
  y <- withr::with_seed(1, rnorm(30))
  past <- function(y) c(forecast_series(y, numbered(30), 2L, 4L)$past)
  expect_identical(past(replace(y, 20:30, 99))[1:21], past(y)[1:21])
  expect_gt(abs(past(replace(y, 20:30, 99))[24] - past(y)[24]), 10)
})

test_that("constant, empty and single values, and far horizons, have forecasts or none", {
  rows <- rbind(rep(3, 12), NA, c(rep(NA, 11), 5))
  made <- forecast_series(rows, numbered(12), .Machine$integer.max, 2L)
  expect_equal(made$ahead, c(3, NaN, 5))
  expect_equal(error_scale(made), c(0, NaN, NaN))
})

test_that("intervals hold about nine in ten of noise, walks, trends and cycles", {
  withr::local_seed(1)
  noise <- function() matrix(rnorm(300 * 44), 300)
  walks <- t(apply(noise(), 1, cumsum))
  for (y in list(noise(), walks, noise() + col(walks) / 2, noise() + 4 * (col(walks) %% 4))) {
    for (horizon in c(1L, 4L)) {
      made <- forecast_series(100 + y[, 1:40], numbered(40), horizon, 4L)
      errors <- (100 + y[, 40 + horizon] - made$ahead) / error_scale(made)
      expect_equal(mean(abs(errors) < qt(0.95, 3)), 0.9, tolerance = 0.08)
    }
  }
})

test_that("one shock does not widen the intervals of later periods much", {
  y <- withr::with_seed(1, rnorm(40, 30))
  scale <- function(y) error_scale(forecast_series(y, numbered(40), 1L, NULL))
  expect_lt(scale(replace(y, 35, 0)), 1.5 * scale(y))
})

test_that("it forecasts the model of ets() about as well as ets() does", {
  skip_if_not_installed("forecast")
  withr::local_seed(1)
  errors <- replicate(40, {
    noise <- rnorm(41)
    y <- 0.4 * cumsum(noise) + 0.6 * noise
    ours <- forecast_series(y[1:40], numbered(40), 1L, NULL)$ahead
    abs(y[41] - c(ours, suppressMessages(forecast::forecast(forecast::ets(y[1:40]), 1))$mean))
  })
  expect_lt(mean(errors[1, ]), 1.1 * mean(errors[2, ]))
})

test_that("shares follow the past losses, and the first forecast has all until there are some", {
  good <- rbind(rep(1, 20), 1, NA)
  shares <- pool_shares(list(good * c(3, 1, 1), good), 1L, prior = c(1, 3))
  expect_lt(shares[1, 1], 0.001)
  expect_equal(shares[2:3, 1], c(0.25, 1))
})
