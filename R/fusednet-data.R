#' International football matches, 1970 to 2025
#'
#' Which men's national teams played each other in each year. The 216 teams are those that played in
#' a World Cup or its qualifiers in those years. Friendlies and all competitions count.
#'
#' `confederation` is derived, and is not an official membership: it is the confederation in whose
#' continental championships, qualifiers and Nations League the team played most matches. Australia,
#' which moved in 2006, is therefore in the AFC throughout. Teams that did not yet exist, or no
#' longer do, are listed in every year and have no matches then.
#'
#' @format `football_matches` is a data frame with a row for each pair of teams and year in which
#'   they met, 30,844 in all:
#'   * `from`, `to`: the two teams, in alphabetical order;
#'   * `year`: the calendar year;
#'   * `matches`: how often they met in it.
#'
#'   `football_teams` has a row for each `team`, with its `confederation`: AFC (Asia), CAF (Africa),
#'   CONCACAF (North and Central America), CONMEBOL (South America), OFC (Oceania) or UEFA (Europe).
#' @source Mart Jurisoo's collection of international results,
#'   <https://github.com/martj42/international_results>, at commit 65d212a. It is in the public
#'   domain (CC0). The script `data-raw/football.R` of the package's source builds these tables.
#' @examples
#' as_dynamic_network(
#'   football_matches,
#'   directed = FALSE, nodes = football_teams, weight = "matches", valued = TRUE
#' )
"football_matches"

#' @rdname football_matches
#' @format NULL
"football_teams"
