# Signs that attributes in `nodes` are the first and the last time at which a node is present.

# The one or two columns that are most like stays, by their names or their values.
find_roster_stays <- function(case) {
  network <- case$network
  data <- Filter(Negate(is.matrix), network$node_data)
  if (is.null(case$spec$nodes) || length(data) == 0L) {
    return(NULL)
  }
  grid <- case$source$grid %||% grid_of(network$time, network$step)
  named <- stay_names(names(data))
  times <- Filter(length, Map(stay_times, data, names(data) %in% named, list(grid)))
  if (length(times) == 0L) {
    return(NULL)
  }
  limits <- node_limits(network)
  choices <- as.matrix(expand.grid(c(names(times), NA), c(names(times), NA)))
  scores <- apply(choices, 1L, function(names) {
    by_name <- all(is.na(names) | (names == named) %in% TRUE)
    if (anyDuplicated(names)) 0 else stay_score(times[names], by_name, limits, grid)
  })
  best <- setdiff(choices[which.max(scores), ], NA)
  if (max(scores) > 0) finding(paste("the values of", show_columns(best)))
}

# A column's `values` on the clock, and the `first` and `last` period of stays that begin or end at
# them. `NULL` if they are not times, or if they lie far from the network's and are not `named`.
stay_times <- function(column, named, grid) {
  read <- function(format) {
    grid$clock$format <- format
    if (!is.logical(column) && !is.raw(column)) on_trial(stay_values(column, "join", grid))
  }
  # Dates that leave the order of day and month open are still dates.
  values <- read(grid$clock$format) %||% if (holds_dates(column)) read("dmy")
  known <- values[is.finite(values)]
  span <- c(grid$breaks[1L], grid$end)
  calendar <- is_dated(grid$time) || are_years(c(span, known))
  near <- all(abs(known - mean(span)) <= 1.5 * diff(span))
  if (length(known) > 0L && any(named, calendar, near)) {
    c(list(values = values, calendar = calendar), periods_between(grid, values, values))
  }
}

# Each node's first and last period: of its `presence`, and with a `link`. `before` is the number of
# links that the average node has before each period, and then in all.
node_limits <- function(network) {
  periods <- length(network$time)
  each <- function(default, node, period) replace(rep(default, length(network$nodes)), node, period)
  early <- take(network$absent, network$absent$first == 1L)
  late <- take(network$absent, network$absent$last == periods)
  node <- c(rbind(network$links$from, network$links$to))
  period <- rep(network$links$period, each = 2L)
  list(
    presence = list(each(1, early$node, early$last + 1), each(periods, late$node, late$first - 1)),
    link = list(each(Inf, rev(node), rev(period)), each(-Inf, node, period)),
    before = cumsum(c(0, tabulate(period, periods))) / length(network$nodes)
  )
}

# How well a start and an end, either of which may be `NULL`, pass for stays; 0 if they do not.
stay_score <- function(stay, by_name, limits, grid) {
  first <- stay[[1L]]$first %||% 1L
  last <- stay[[2L]]$last %||% length(grid$time)
  # Times on another scale, such as years of birth, would leave nobody present who has one.
  present <- first <= last
  cut <- first > limits$presence[[1L]] | last < limits$presence[[2L]]
  cut <- sum(cut & (present | by_name & any(present)))
  if (cut == 0L || any(stay[[2L]]$values < stay[[1L]]$values, na.rm = TRUE)) {
    return(0)
  }
  used <- Filter(length, stay)
  agrees <- all(first <= limits$link[[1L]], last >= limits$link[[2L]])
  # Small numbers may be anything. They count as a pair that runs from the first period to the last,
  # or if the links keep to them, which for one column must be more than chance.
  ends <- range(unlist(lapply(used, `[[`, "values")), na.rm = TRUE)
  spans <- length(used) == 2L && identical(as.double(ends), as.double(range(grid$breaks)))
  outside <- sum(limits$before[first] + max(limits$before) - limits$before[last + 1L])
  telling <- spans || agrees && (length(used) == 2L || outside >= telling_count / 2)
  calendar <- all(vapply(used, `[[`, NA, "calendar"))
  any(by_name, telling, calendar) * (4 * agrees + length(used) + by_name / 2 + 1 - 1 / cut)
}
