# The one table of signs that a network was misread, and the code that runs it on every network that
# is made from a user's data. To add a check, add a row here and a case to helper-doubts.R.

# `test`: takes a case (see `report_doubts()`), and gives `NULL` or a `finding()`. It must rule out
#   clean data cheaply.
# `cause_of`: a symptom that several checks can explain. Only the first that does so is reported.
# `message`: a template for the values that the finding shows.
# `remedy`: a template for a setting that the finding proposes. It is shown only if reading the
#   data again with that setting gives a network that has links and passes the test.
# `otherwise`: what to say if no setting does.
# `confirm`: the setting which says that the reading is right, and so skips the check.
# `warns`: whether it is a warning for a file.
reading_checks <- function() {
  list(
    two_modes = list(
      test = find_separate_ends,
      cause_of = "no returns",
      message = "%s of the %s %s among the %s, but they are read as one set of nodes.",
      remedy = "If they are two kinds of node, set %s.",
      otherwise = "If they are two kinds of node, give a two-mode graph or rectangular matrices.",
      confirm = list(two_mode = FALSE)
    ),
    named_kinds = list(
      test = find_named_kinds,
      cause_of = "no returns",
      message = "Columns %s and %s are read as one set of nodes, so an id in both is one node.",
      remedy = "If they are two kinds of node, set %s.",
      confirm = list(two_mode = FALSE)
    ),
    two_sides = list(
      test = find_two_sides,
      cause_of = "no returns",
      message = "The nodes fall into two sets, and no link joins two nodes of the same set.",
      otherwise = paste(
        "If they are two kinds of node, give a two-mode graph, rectangular matrices,",
        "or an edge list with a column for each kind and `two_mode = TRUE`."
      ),
      confirm = list(two_mode = FALSE)
    ),
    one_way = list(
      test = find_one_way_pairs,
      cause_of = "no returns",
      message = "Each of the %s is linked in one direction only, but links are read as directed.",
      remedy = "If each pair is just listed once, set %s.",
      confirm = list(directed = TRUE)
    ),
    unreturned = list(
      test = find_unreturned_links,
      cause_of = "no returns",
      message = "No pair is linked both ways in one period, but links are read as directed.",
      remedy = "If each pair is just listed once in a period, set %s.",
      confirm = list(directed = TRUE)
    ),
    complete = list(
      test = find_complete_network,
      cause_of = "symmetry",
      message = "Every pair is linked in every period, which leaves nothing to forecast.",
      otherwise = paste(
        "If a column says which pairs are linked, name it in `weight`.",
        "If the values are amounts, set a higher `threshold`, or `valued = TRUE`."
      )
    ),
    both_ways = list(
      test = find_symmetry,
      cause_of = "symmetry",
      message = "Every period is symmetric, but %s are read as directed.",
      remedy = "Set %s for an undirected network.",
      confirm = list(directed = TRUE)
    ),
    false_weight = list(
      test = find_false_weight,
      message = "Column %s is taken to say which rows are links, so %s of the %s are not links.",
      remedy = "If every row is a link, set %s."
    ),
    high_threshold = list(
      test = find_high_threshold,
      message = "No value reaches the `threshold` of %s, so the network has no links.",
      remedy = "To count every value above zero, set %s."
    ),
    missing_names = list(
      test = find_missing_names,
      message = "Taken as a node, though often a code for a missing value: %s.",
      remedy = "To leave out the rows that have it, set %s.",
      otherwise = "If it is one, remove that node from the data.",
      confirm = list(na = FALSE)
    ),
    listed_names = list(
      test = find_listed_names,
      message = "Taken as one node each, though they look like lists of several: %s.",
      remedy = "To give each name in a list its own link, set %s.",
      otherwise = "If they are lists, give each name its own links.",
      confirm = list(split = FALSE)
    ),
    odd_names = list(
      test = find_words_among_numbers,
      message = "Most node ids are numbers, but not %s. Each is kept as a node.",
      remedy = "If they mark missing or faulty values, set %s to leave out their rows.",
      otherwise = "If they mark missing or faulty values, correct or remove them.",
      confirm = list(na = FALSE),
      warns = TRUE
    ),
    similar_names = list(
      test = find_similar_names,
      message = "%s and %s look alike, but are kept as two nodes.%s",
      remedy = "To merge the names that look alike, set %s.",
      otherwise = "If they are one node, spell it in one way.",
      confirm = list(merge_names = FALSE),
      warns = TRUE
    ),
    unlisted_isolates = list(
      test = find_unlisted_isolates,
      message = paste(
        "No period lists an isolate, and a node is absent from a period that does not list it.",
        "That leaves %s out of the fit at times."
      ),
      remedy = "If they were there but had no links, set %s.",
      confirm = list(unlisted = "absent")
    ),
    roster_stays = list(
      test = find_roster_stays,
      message = "In `nodes`, %s are kept as attributes, and make no node absent.",
      otherwise = paste(
        "If they are the first and the last time at which a node is present,",
        "call them `join` and `leave`."
      )
    ),
    restarts = list(
      test = find_restarts,
      cause_of = "gaps",
      message = "The times start again in %s, so later rows share the periods of earlier ones.",
      remedy = "If they come later, as those of another year do, set %s.",
      otherwise = "If they come later, give times that include the year.",
      confirm = list(restart = FALSE)
    ),
    century = list(
      test = find_wrong_century,
      cause_of = "gaps",
      message = "The times look like two-digit years in the wrong century: they run from %s.",
      remedy = "To read them in order, set %s.",
      otherwise = "Write the years with four digits."
    ),
    seasons = list(
      test = find_seasons,
      cause_of = "gaps",
      message = "Times such as %s are read as %s, but each could be a season of two years.",
      remedy = "For a period for each season, set %s.",
      otherwise = "For a period for each season, leave `period` out."
    ),
    time_unit = list(
      test = find_wrong_time_unit,
      cause_of = "gaps",
      message = "With `date_format = %s`, the times run from %s.",
      remedy = "If they are in another unit, set %s."
    ),
    coded_times = list(
      test = find_coded_times,
      cause_of = "gaps",
      message = "Times such as %s are taken as plain numbers, which leaves gaps between years.",
      remedy = "If they are a year and a part of it, set %s."
    ),
    stray_times = list(
      test = find_stray_times,
      cause_of = "gaps",
      message = "The network has %s, many of them only because of an outlying time."
    ),
    empty_periods = list(
      test = find_empty_periods,
      cause_of = "gaps",
      message = "%s of the %s have no rows."
    ),
    exclusive_ends = list(
      test = find_exclusive_ends,
      message = "A spell does not include its end, so the one in %s is no link in the period %s.",
      remedy = "Set %s if a spell's end is part of it.",
      confirm = list(inclusive = FALSE)
    ),
    partial_period = list(
      test = find_partial_period,
      message = paste(
        "The data cover the last period, %s, only in part: they stop at %s,",
        "and earlier periods have %s%% of their rows after that point."
      ),
      remedy = "A forecast would take that for a fall in activity. To leave the period out, set %s."
    )
  )
}

# `case`: the `network`, the checked arguments (`spec`), the arguments as they were given
#   (`options`), and what the reader saw (`source`; see `new_draft()`).
# `read_with`: gives the case that further arguments would make.
report_doubts <- function(case, read_with) {
  explained <- NULL
  for (check in reading_checks()) {
    found <- if (!any(check$cause_of %in% explained)) run_check(check, case)
    if (!is.null(found)) {
      explained <- c(explained, check$cause_of)
      signal <- if (isTRUE(check$warns) && isTRUE(case$source$from_file)) caution else note
      remedy <- tried_remedies(check, found, case, read_with)
      rlang::exec(signal, check$message, !!!found$shown, remedy = remedy, about = found$about)
    }
  }
}

run_check <- function(check, case) {
  confirmed <- length(check$confirm) > 0L &&
    identical(case$options[names(check$confirm)], check$confirm)
  if (!confirmed) check$test(case)
}

tried_remedies <- function(check, found, case, read_with) {
  cures <- function(setting) {
    other <- on_trial(read_with(setting))
    length(other$network$links$from) > 0L && is.null(run_check(check, other))
  }
  settings <- vapply(Filter(cures, found$settings), show_setting, "")
  # An argument that is in use cannot also be switched off.
  free <- all(lengths(case$options[names(check$confirm)]) == 0L)
  confirm <- found$confirm %||% if (free) check$confirm
  c(
    if (length(settings) > 0L) sprintf(check$remedy, paste(settings, collapse = " or ")),
    if (length(settings) == 0L) check$otherwise,
    found$advice,
    if (!is.null(confirm)) sprintf("If the reading is right, set %s.", show_setting(confirm))
  )
}
