# Builds `football_matches` and `football_teams` from results.csv of
# github.com/martj42/international_results (CC0), at commit 65d212a.
# Usage: Rscript data-raw/football.R path/to/results.csv

results <- utils::read.csv(commandArgs(trailingOnly = TRUE)[1L], encoding = "UTF-8")
results$year <- as.integer(substr(results$date, 1L, 4L))
results <- results[results$year %in% 1970:2025, ]
sides <- data.frame(
  team = c(results$home_team, results$away_team),
  tournament = results$tournament
)
teams <- unique(sides$team[startsWith(sides$tournament, "FIFA World Cup")])
teams <- teams[order(tolower(iconv(teams, "UTF-8", "ASCII//TRANSLIT")), method = "radix")]

# A team belongs to the confederation in whose continental competitions it played most matches.
competitions <- c(
  AFC = "^AFC ",
  CAF = "^African Cup of Nations",
  CONCACAF = "^CONCACAF |^Gold Cup",
  CONMEBOL = "^Copa Am",
  OFC = "^Oceania Nations Cup",
  UEFA = "^UEFA "
)
played <- vapply(competitions, FUN.VALUE = integer(length(teams)), function(pattern) {
  tabulate(match(sides$team[grepl(pattern, sides$tournament)], teams), length(teams))
})
stopifnot(all(rowSums(played) > 0))
football_teams <- data.frame(
  team = teams,
  confederation = names(competitions)[max.col(played, "first")]
)

home <- match(results$home_team, teams)
away <- match(results$away_team, teams)
pairs <- data.frame(to = pmax(home, away), from = pmin(home, away), year = results$year)
counts <- stats::aggregate(list(matches = rep(1L, nrow(pairs))), pairs, sum)
football_matches <- data.frame(
  from = teams[counts$from],
  to = teams[counts$to],
  counts[c("year", "matches")]
)

save(football_matches, file = "data/football_matches.rda", compress = "xz")
save(football_teams, file = "data/football_teams.rda", compress = "xz")
