# The effects of covariates: where they are known, and beside btergm's on its own data.

#' A synthetic network with a 0/1 covariate `x` that is drawn anew in one period in 25, and that
#' adds 1 to the next period's log odds. `others` is the rest of the log odds of the period after
#' the last.
#' @param spread (number) The standard deviation of the pairs' own effects.
#' @param lag (number) What a link adds to its own next log odds.
#' @param confounding (number) How far the pairs' effects move the log odds of the covariate.
#' @param nodes,periods (count) The size.
#' @param mean (number) The typical log odds.
switching_network <- function(spread, lag, confounding, nodes = 50L, periods = 50L, mean = -2.5) {
  own <- stats::rnorm(nodes^2, sd = spread)
  coins <- function(logits) stats::rbinom(nodes^2, 1L, stats::plogis(logits))
  x <- ties <- matrix(0, nodes^2, periods + 1L)
  x[, 1L] <- coins(confounding * own - 0.5)
  for (period in seq_len(periods)) {
    ties[, period + 1L] <- coins(mean + own + lag * ties[, period] + x[, period]) * !diag(nodes)
    x[, period + 1L] <- ifelse(
      stats::runif(nodes^2) < 0.04,
      coins(confounding * own - 0.5),
      x[, period]
    )
  }
  shaped <- function(values) array(values[, -1L], c(nodes, nodes, periods))
  list(
    net = fusednet::as_dynamic_network(shaped(ties), directed = TRUE, time_dim = 3),
    x = shaped(x),
    others = mean + own + lag * ties[, periods + 1L]
  )
}

#' @param row (data frame) An estimate with its interval.
#' @param truth (number) What it estimates.
holds <- function(row, truth) {
  row$conf.low <= truth && truth <= row$conf.high
}

# The coefficient, the average effect, and the change that switching the covariate on brings.
known_effects <- function(draws = 40L) {
  cases <- data.frame(
    spread = c(1.5, 0, 1, 1.5, 1, 1, 1),
    lag = c(0, 3, 2, 0, 2, 2, 2),
    confounding = c(0, 0, 0, 1, 0, 0, 0),
    nodes = c(50L, 50L, 50L, 50L, 12L, 50L, 80L),
    periods = c(50L, 50L, 50L, 50L, 50L, 6L, 20L),
    mean = c(rep(-2.5, 6L), -6)
  )
  scores <- lapply(split(cases, seq_len(nrow(cases))), function(case) {
    rowMeans(vapply(seq_len(draws), FUN.VALUE = numeric(6L), function(draw) {
      world <- do.call(switching_network, case)
      x <- world$x
      terms <- ~ auto + edgecov(x)
      fit <- fusednet::fit_fused_network(
        world$net,
        lambda = c(0.6, 3)[1L + draw %% 2L],
        terms = terms
      )
      gain <- function(from) {
        mean((stats::plogis(world$others + 1) - stats::plogis(world$others + from))[
          !diag(case$nodes)
        ])
      }
      row <- utils::tail(fusednet::tidy(fit), 1L)
      average <- fusednet::average_effects(fit)
      scenario <- fusednet::average_effects(fit, list(x = 1))
      change <- gain(c(x[, , case$periods]))
      c(
        estimate = row$estimate,
        held = holds(row, 1),
        average = average$estimate / gain(0),
        average_held = holds(average, gain(0)),
        scenario = scenario$estimate / change,
        scenario_held = holds(scenario, change)
      )
    }))
  })
  data.frame(cases, draws, do.call(rbind, scores))
}

# A fixed covariate adds 2 to the log odds, and from period 16 of 30 on, that changes or does not.
changing_effects <- function(draws = 100L) {
  stack_rows(lapply(c(0, -1), function(change) {
    rows <- stack_rows(lapply(seq_len(draws), function(draw) {
      x <- matrix(stats::rbinom(1600L, 1L, 0.2), 40L)
      own <- matrix(stats::rnorm(1600L, -3, 1.5), 40L)
      net <- draw_ties(c(own) + outer(x, 2 + change * (1:30 > 15L)))
      terms <- ~ auto + edgecov(x) + timecov(x, minimum = 16, transform = function(t) 1)
      environment(terms) <- list2env(list(x = x))
      utils::tail(fusednet::tidy(fusednet::fit_fused_network(net, lambda = 0.6, terms = terms)), 1L)
    }))
    significant <- mean(rows$conf.low > 0 | rows$conf.high < 0)
    held <- mean(rows$conf.low <= change & change <= rows$conf.high)
    data.frame(change, draws, estimate = mean(rows$estimate), significant, held)
  }))
}

# The football years since 1996 in random order, so that no effect changes in any given year.
shuffled_effects <- function(draws = 60L) {
  teams <- fusednet::football_teams
  matches <- fusednet::football_matches[fusednet::football_matches$year > 1995L, ]
  found <- list2env(list(same = outer(teams$confederation, teams$confederation, "==")))
  after <- "edgecov(same) + timecov(same, minimum = 15, transform = function(t) 1)"
  models <- c(`with all terms` = "auto", plain = "memory(1) - fused")
  significant <- replicate(draws, {
    rows <- data.frame(matches[1:2], time = sample(30L)[matches$year - 1995L])
    net <- fusednet::as_dynamic_network(rows, directed = FALSE, nodes = teams$team)
    vapply(models, FUN.VALUE = NA, function(model) {
      terms <- stats::reformulate(c(after, model), env = found)
      fit <- fusednet::fit_fused_network(net, lambda = 1, terms = terms)
      prod(stats::confint(fit)["timecov.same", ]) > 0
    })
  })
  data.frame(model = names(models), draws, significant = rowMeans(significant))
}

#' btergm's data on alliances, with the covariates of each year moved to the year that they explain
#' @param replications (count) Of btergm's bootstrap. Its default is 500.
alliances_beside_btergm <- function(replications = 100L) {
  data <- new.env()
  utils::data("alliances", package = "btergm", envir = data)
  last <- length(data$allyNet)
  moved <- data$allyNet
  for (year in 2:last) {
    for (name in c("polity", "cinc")) {
      before <- network::get.vertex.attribute(data$allyNet[[year - 1L]], name)
      network::set.vertex.attribute(moved[[year]], name, before)
    }
  }
  symmetric <- lapply(data$warNet, function(war) pmax(war, t(war)))
  found <- list(
    moved = moved,
    war = symmetric[c(1L, seq_len(last - 1L))],
    contigMat = data$contigMat
  )
  # btergm finds only global variables.
  list2env(found, globalenv())
  on.exit(rm(list = names(found), envir = globalenv()))
  formula <- stats::as.formula(
    env = globalenv(),
    paste(
      "moved ~ edges + memory(type = 'autoregression') + edgecov(war) + edgecov(contigMat) +",
      "nodecov('polity') + absdiff('polity') + nodecov('cinc')"
    )
  )
  seconds <- function(code) system.time(code)[["elapsed"]]
  theirs <- seconds(model <- btergm::btergm(formula, R = replications, verbose = FALSE))
  covariates <- paste(
    "edgecov(warNet) + edgecov(contigMat) +",
    "nodecov('polity') + absdiff('polity') + nodecov('cinc')"
  )
  plain <- stats::as.formula(paste("~ memory(1) +", covariates, "- fused"), data)
  ours <- seconds(fit <- suppressWarnings(fusednet::fit_fused_network(data$allyNet, terms = plain)))
  models <- list(
    plain = fusednet::fused_model(terms = plain),
    `with the fused forecast` = fusednet::fused_model(
      terms = stats::as.formula(paste("~ memory(1) +", covariates), data)
    ),
    `with all terms` = fusednet::fused_model(
      terms = stats::as.formula(paste("~ auto +", covariates), data)
    )
  )
  bounds <- btergm::confint(model)
  list(
    coefficients = data.frame(
      fusednet::tidy(fit)[-3L],
      btergm = unname(btergm::coef(model)),
      btergm.low = unname(bounds[, "2.5%"]),
      btergm.high = unname(bounds[, "97.5%"])
    ),
    seconds = c(fusednet = ours, btergm = theirs),
    replications = replications,
    scores = summary(suppressWarnings(fusednet::backtest(data$allyNet, models, seed = 1)))$means
  )
}
