# The speed of find_breaks(), against CPDstergm and on large synthetic networks.

# One draw of the first published scenario, with the terms and penalties of CPDstergm's own example.
breaks_against_cpdstergm <- function() {
  studies <- new.env()
  sys.source(system.file("studies", "breaks-scenarios.R", package = "fusednet"), studies)
  set.seed(1)
  ties <- studies$break_scenarios$sbm5(50) + 0
  snapshots <- lapply(seq_len(dim(ties)[3L]), function(period) ties[, , period])
  peer <- getExportedValue("CPDstergm", "CPD_STERGM")
  calls <- list(
    `find_breaks(), 2 threads` = function() fusednet::find_breaks(snapshots, threads = 2)$period,
    `find_breaks(), 1 thread` = function() fusednet::find_breaks(snapshots, threads = 1)$period,
    CPDstergm = function() {
      peer(snapshots, TRUE, c("edges", "mutual"), list_of_lambda = 10^(0:4))[[1L]]
    }
  )
  rows <- Map(calls, c(5L, 5L, 1L), f = function(call, times) {
    found <- NULL
    seconds <- seconds_of(function() utils::capture.output(found <<- call()), times)
    data.frame(found = toString(found), seconds)
  })
  rows <- data.frame(method = names(calls), do.call(rbind, rows), row.names = NULL)
  cbind(rows, speed = rows$seconds[3L] / rows$seconds)
}

# Runs in a process of its own. Halfway, 15% of the nodes trade places. A linked pair links
# `repeats` times on average.
measure_breaks <- function(nodes, periods, links, repeats) {
  set.seed(1)
  pairs <- links / repeats
  from <- sample.int(nodes, pairs, TRUE, stats::rlnorm(nodes))
  to <- (from + sample.int(nodes - 1L, pairs, TRUE) - 1L) %% nodes + 1L
  chosen <- sample.int(pairs, links, TRUE, stats::rexp(pairs))
  events <- data.frame(from = from[chosen], to = to[chosen])
  events$time <- sample.int(periods, links, TRUE)
  moved <- sample.int(nodes, 0.15 * nodes)
  place <- replace(seq_len(nodes), moved, rev(moved))
  later <- events$time > periods / 2
  events[later, 1:2] <- lapply(events[later, 1:2], function(node) place[node])
  time <- system.time(found <- fusednet::find_breaks(events, threads = 2, nodes = seq_len(nodes)))
  data.frame(
    nodes,
    periods,
    links,
    found = toString(found$period),
    seconds = time[["elapsed"]],
    cpu_seconds = time[["user.self"]] + time[["sys.self"]],
    peak_mib = peak_mib()
  )
}

breaks_at_scale <- function() {
  cases <- list(
    base = list(1e4, 200, 5e5, 10),
    `10 x nodes` = list(1e5, 200, 5e5, 10),
    `10 x periods` = list(1e4, 2000, 5e5, 10),
    `4 x links` = list(1e4, 200, 2e6, 10)
  )
  rows <- do.call(rbind, lapply(cases, function(case) in_own_process(measure_breaks, case)))
  data.frame(
    case = names(cases),
    rows,
    units = rows$seconds / unit_seconds(),
    growth = rows$seconds / rows$seconds[1L],
    row.names = NULL
  )
}
