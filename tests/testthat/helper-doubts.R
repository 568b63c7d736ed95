# Synthetic links that go round four nodes, one at each time.
ring_at <- function(time) {
  k <- seq_along(time)
  data.frame(from = letters[k %% 4 + 1], to = letters[(k + 1) %% 4 + 1], time = time)
}

# Eight links in which only some are returned, so that no check objects to them.
mixed_edges <- function(names = letters[1:4]) {
  data.frame(
    from = names[c(1, 2, 2, 3, 4, 1, 3, 4)],
    to = names[c(2, 1, 3, 4, 1, 3, 2, 2)],
    time = rep(1:4, each = 2)
  )
}

quiet_network <- function(...) {
  suppressWarnings(suppressMessages(fusednet::as_dynamic_network(...)))
}

open_doubts <- function(network) {
  summary(network)$reading$doubts
}

# The settings in backticks in a message, each as a list of arguments.
offered_settings <- function(text) {
  found <- regmatches(text, gregexpr("(?<=[Ss]et |or )`[a-z_]+ = [^`]+`", text, perl = TRUE))[[1L]]
  lapply(found, function(setting) eval(str2lang(sprintf("list(%s)", gsub("`", "", setting)))))
}

# For each row of `reading_checks()`: the arguments that are `given`, words that its doubt `says`,
# and the `right` network, which is made from data that raise no doubt. Where the remedy is in
# words and not a setting, `followed` has the arguments of a user who followed it.
doubtful_cases <- function() {
  case <- function(given, says, ...) list(given = given, says = says, right = quiet_network(...))
  by_hand <- function(given, says, followed) list(given = given, says = says, followed = followed)
  edges <- mixed_edges()
  stray <- ring_at(c(1, 2001:2040))
  thin <- ring_at(c(1, 2, 9, 14))
  plus <- function(x, from, to) rbind(x, data.frame(from, to, time = 4L))
  members <- expand.grid(from = paste0("m", 1:5), to = paste0("c", 1:4), time = 1:2)[-(1:3), ]
  pairs <- utils::combn(letters[1:5], 2L)
  once <- data.frame(from = pairs[1L, ], to = pairs[2L, ], time = rep(1:2, each = 10))[-1L, ]
  twice <- rbind(once, stats::setNames(once[c(2L, 1L, 3L)], names(once)))
  met <- expand.grid(from = letters[1:6], to = letters[1:6], time = 1:6, stringsAsFactors = FALSE)
  met <- met[met$from < met$to, ][-(1:3), ]
  either <- met
  either[met$time %% 2L == 0L, 1:2] <- met[met$time %% 2L == 0L, 2:1]
  seats <- expand.grid(from = paste0("m", 1:6), to = paste0("c", 1:4), time = 1:2)[-(1:3), ]
  mixed <- data.frame(lapply(seats[1:2], as.character), time = seats$time)
  mixed[c(1, 8, 15), 1:2] <- mixed[c(1, 8, 15), 2:1]
  every <- cbind(expand.grid(from = letters[1:4], to = letters[1:4], time = 1:2), n = 1:32)
  games <- data.frame(winner = edges$from, loser = edges$to, time = edges$time, tie = 1:8 == 8L)
  numbered <- mixed_edges(as.character(11:14))
  waves <- lapply(list(c("a", "b"), c("c", "d"), c("a", "b")), function(names) {
    matrix(c(0, 0, 1, 0), 2L, dimnames = list(names, names))
  })
  stays <- data.frame(id = letters[1:5], onset = c(1, 1, 1, 1, 3), terminus = 4)
  months <- stats::setNames(ring_at(c(1:12, 1:12)), c("from", "to", "month"))
  days <- as.Date("2024-01-01") + 0:70
  seasons <- sprintf("%d-%02d", 2003:2008, 4:9)
  spells <- data.frame(from = c("a", "b"), to = c("b", "a"), start = 2001:2002, end = 2003:2004)
  list(
    two_modes = case(list(members), "None of the 5 senders", members, two_mode = TRUE),
    named_kinds = case(
      list(stats::setNames(edges, c("user_id", "item_id", "time"))),
      "an id in both is one node",
      edges,
      two_mode = TRUE
    ),
    two_sides = by_hand(
      list(mixed, directed = FALSE),
      "fall into two sets",
      list(seats, two_mode = TRUE)
    ),
    one_way = case(list(once), "one direction only", twice, directed = FALSE),
    unreturned = case(list(either), "both ways in one period", met, directed = FALSE),
    complete = by_hand(list(every), "Every pair is", list(every, weight = "n", threshold = 7)),
    both_ways = case(list(twice), "Every period is symmetric", once, directed = FALSE),
    false_weight = case(list(games, "winner", "loser"), "7 of the 8 rows are not links", edges),
    high_threshold = case(list(edges, threshold = 5), "No value reaches", edges),
    missing_names = case(list(plus(edges, "a", "NULL")), "code for a missing value", edges),
    listed_names = case(
      list(plus(edges, "a", "b;d")),
      "lists of several",
      plus(edges, "a", c("b", "d"))
    ),
    odd_names = case(list(plus(numbered, "11", "tbc")), "Most node ids are numbers", numbered),
    similar_names = case(list(plus(edges, "a", "D ")), "look alike", plus(edges, "a", "d")),
    unlisted_isolates = case(
      list(waves),
      "No period lists an isolate",
      data.frame(from = c("a", "c", "a"), to = c("b", "d", "b"), time = 1:3)
    ),
    roster_stays = by_hand(
      list(edges, nodes = stays),
      "call them `join` and `leave`",
      list(edges, nodes = stats::setNames(stays, c("id", "join", "leave")))
    ),
    restarts = case(list(months), "The times start again in row 13", ring_at(1:24)),
    century = case(
      list(ring_at(paste0("3/15/", 66:71)), period = "year"),
      "two-digit years",
      ring_at(paste0(1966:1971, "-03-15")),
      period = "year"
    ),
    seasons = case(list(ring_at(seasons)), "season of two years", ring_at(ordered(seasons))),
    time_unit = case(
      list(ring_at(as.double(days[1:4]) * 864e5), date_format = "unix_us", period = "day"),
      "the times run from 1970",
      ring_at(as.POSIXct(format(days[1:4]), tz = "UTC")),
      period = "day"
    ),
    coded_times = case(
      list(ring_at(c(202311, 202312, 202401, 202402))),
      "taken as plain numbers",
      ring_at(seq(as.Date("2023-11-01"), by = "month", length.out = 4L))
    ),
    stray_times = case(list(stray), "outlying time", stray[-1L, ]),
    empty_periods = by_hand(list(thin), "10 of the 14 periods", list(thin, period = 7)),
    exclusive_ends = case(
      list(spells, period = 1),
      "does not include its end",
      cbind(spells[rep(1:2, each = 3), 1:2], time = c(2001:2003, 2002:2004))
    ),
    partial_period = case(
      list(ring_at(days), period = "week"),
      "only in part",
      ring_at(days[1:70]),
      period = "week"
    )
  )
}
