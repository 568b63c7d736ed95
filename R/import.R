#' Make a dynamic network from matrices, an edge list or graphs
#'
#' Turns the objects that you hold into one sparse `dynamic_network`. For files, see
#' [read_dynamic_network()]. Most data have one of three forms:
#'
#' * **A data frame of events,** with a sender, a receiver and a time in each row:
#'   `as_dynamic_network(mail, period = "week")`.
#' * **A matrix or a graph for each period,** as a list or an array: `as_dynamic_network(waves)`.
#' * **A data frame of amounts by period,** to keep as weights:
#'   `as_dynamic_network(trade, time = "year", weight = "value", valued = TRUE)`.
#'
#' Add `directed = FALSE` if links have no direction, and `nodes =` for a data frame of node
#' attributes. Then look at [summary()][summary.dynamic_network]. That is usually all.
#'
#' Nothing is left out without a message, and where the input is ambiguous the error names the
#' argument that settles it. [data_forms] has the rules for each form, the conventions of the field,
#' and the signs of a misread that are checked.
#'
#' @param x Snapshots or an edge list: see [data_forms]. A `dynamic_network` is checked and
#'   returned.
#' @param from,to The columns that hold the sender and the receiver, by name or position.
#' @param time For an edge list, the column or edge attribute that holds the time, or the columns
#'   that hold its parts, such as `c("date", "time")` or `c("year", "month")`. For snapshots, a
#'   vector with the time or name of each period.
#' @param period The length of a period in an edge list: `"second"`, `"minute"`, `"hour"`, `"day"`,
#'   `"week"`, `"month"`, `"quarter"`, `"year"`, a multiple such as `"2 weeks"`, a `difftime`, or a
#'   width in the units of the times (days for dates, seconds for date-times). By default whole
#'   numbers are one period each, and dates get the longest calendar unit that fits their spacing,
#'   such as a week if they all fall on the same weekday.
#' @param start The time at which the first period begins. By default, the first time in the data,
#'   moved back to the start of its calendar unit. Weeks start on Monday.
#' @param end The last time to include. A date includes the whole of that day.
#' @param nodes All the nodes, in order: a vector of names, or a data frame. The data frame's names
#'   are in a column called `node`, `id` or `name`, else in its row names or its first column; if
#'   those lack the data's nodes, in the column that has them. Columns `join` and `leave` give the
#'   first and last time, or year, at which a node is present (`NA` for no limit), with one row for
#'   each stay. Other columns are kept as attributes; one that changes is a matrix column with one
#'   column for each period, matched by name if they have names. Or the data frame has a row for
#'   each node and period, with a column such as `time` or `year`. Unnamed snapshots take the nodes'
#'   names in order. For a two-mode network, a list of two such objects.
#' @param directed Whether ties have a direction. By default graphs keep their own kind, and
#'   matrices and data frames are directed. With `FALSE`, a link in either direction is a link.
#' @param ... Passed to methods. Unknown arguments are an error.
#' @param two_mode Whether rows and columns, or `from` and `to`, are two different sets of nodes.
#'   Names then need be unique only within a set. It is detected for rectangular matrices,
#'   bipartite `network` objects and `igraph` objects with a logical vertex attribute `type`.
#' @param weight The column or edge attribute that holds each tie's value: 1 or yes for a link, 0 or
#'   no for none, `NA` if unknown, or any amount if you set `valued` or `threshold`. By default it
#'   is the column called `weight`, `value`, `count`, `link` or `tie`. A graph's attribute of that
#'   name is used only if you set `valued` or `threshold`. `FALSE` means that there is none.
#' @param threshold The least value that counts as a link; zero itself never does. The values of a
#'   pair's rows within a period are added up, and a row with no `weight` counts 1.
#' @param terminus The column, or columns as for `time`, with the end of each spell. By default one
#'   called `terminus`, `end`, `until` or `stop`, or the second of a pair such as `start_year` and
#'   `end_year`; `FALSE` for none. As in networkDynamic, a spell lasts from `time` up to but not
#'   including `terminus`, and is a link in every period that it touches. One that ends in `NA`,
#'   the year 9999 or `"present"` has not ended. Spells need a `period`, unless times are names.
#' @param structural_zero The code in a matrix for a tie that cannot exist, such as 10 in Siena
#'   data. Such a tie has probability 0, and is never listed or drawn, until a later period gives
#'   it as 0 or as a link. It is left out of a fit like `NA`, unless its reverse tie is known: then
#'   it counts as no link. Periods that are added without this argument keep the last ones' marks.
#' @param time_dim The dimension of an array that counts periods. Needed only where its shape, names
#'   and diagonal do not show it.
#' @param date_format How times are written: `"dmy"`, `"mdy"` or `"ymd"` for the order of day, month
#'   and year; a [strptime()] format, `"%G%V"` (ISO weeks), `"%Y%q"` (quarters) or `"season"` (such
#'   as 2003-04); or, for numbers, `"unix"`, `"unix_ms"`, `"unix_us"`, `"unix_ns"` or `"unix_days"`
#'   (seconds, their thousandths, millionths or billionths, or days since 1970) or `"excel"`.
#' @param tz The time zone in which days begin, and in which text with no UTC offset is read. By
#'   default that of a date-time column, and otherwise UTC.
#' @param na Numbers or text that stand for a missing value, or `FALSE` to say that there are none.
#'   A tie with such a value is unknown, and a spell with such a `terminus` has not ended. A row
#'   with such a node or time is left out. A positive number such as 9 may be a real id or time. It
#'   is therefore matched against ids only if there is no column of values, and against times only
#'   if it is at least 9999. To apply a code to one column only, name it, as in
#'   `c(to = 99, weight = 9)`. Node attributes follow the rule for times.
#' @param inclusive `TRUE` if a spell includes its `terminus`, as one from 2001 to 2004 includes
#'   2004 in yearly data.
#' @param duration The column with the length of each spell, in place of `terminus`. It is in the
#'   units of the times (days for dates), unless it is a `difftime` or its name has a unit.
#' @param change The column that says whether a row starts or ends a tie: words such as add and
#'   remove, the new state (1 or 0), or increments (+1 and -1), which add up. A tie lasts until the
#'   row that ends it. A tie whose first row ends it is taken to have existed from the start.
#' @param dec The decimal mark of values that are text, `"."` or `","`. It is needed only where
#'   every mark could also stand for thousands: `1,250` is then refused, and `1.250` is read as a
#'   decimal. Digits may also be grouped by spaces or apostrophes. A currency sign or a common
#'   currency code is ignored, provided that the values have only one.
#' @param valued (flag) `TRUE` to keep the weight of each link, as [data_forms] describes.
#'   A `dynamic_network` keeps any weights that it has, unless you set `valued = FALSE`.
#' @param split (string or `FALSE`) The text between the names in a cell of an edge list that names
#'   several nodes, such as `";"`. Each gets its own link.
#' @param merge_names (flag or `"loose"`) Whether the names in an edge list that differ only in
#'   letter case, spacing or leading zeros are one node, which takes the commonest spelling.
#'   `"loose"` also overlooks accents on Latin letters, and the spaces, underscores, full stops,
#'   commas, apostrophes and hyphens within a name, unless they stand between two digits.
#' @param restart (flag) Whether times that start again come after the earlier ones. They may do so
#'   in a later file, further down the rows, or in each value of a column such as `season`. Months,
#'   quarters and weeks in files that are named by their years become dates.
#' @param first_year (count) The first of the hundred years in which two-digit years lie. By
#'   default that is 1969 for dates, as in R, and plain numbers stay as they are.
#' @param unlisted (string) What a node is in a period whose matrix or graph does not list it:
#'   `"absent"`, which is the default, or `"isolated"`, that is, present with no links.
#' @return A [dynamic_network].
#' @seealso [as_matrix_list()] to convert back.
#' @examples
#' # Synthetic events, grouped into weeks
#' mail <- data.frame(
#'   sender = c("Ann", "Bo", "Ann", "Cy"),
#'   recipient = c("Bo", "Ann", "Cy", "Bo"),
#'   date = c("2024-01-01", "2024-01-03", "2024-01-09", "2024-01-24")
#' )
#' net <- as_dynamic_network(mail, period = "week")
#' net
#'
#' # The number of messages in each month, as weights
#' as.data.frame(as_dynamic_network(mail[c(1, 1:4), ], period = "month", valued = TRUE))
#'
#' # Attributes, and a node that joins late
#' staff <- data.frame(
#'   name = c("Ann", "Bo", "Cy"), desk = c("oil", "oil", "gas"), join = c(NA, NA, "2024-01-08")
#' )
#' summary(as_dynamic_network(mail, period = "week", nodes = staff))
#'
#' # Synthetic spells that include their last year, where -9 is "not ended"
#' pacts <- data.frame(from = c(2, 20), to = c(20, 200), start = c(2001, 2003), end = c(2004, -9))
#' as_dynamic_network(pacts, period = 1, inclusive = TRUE, na = -9, directed = FALSE)
#'
#' # The first network from an array
#' identical(as_dynamic_network(as.array(net)), net)
#' @export
as_dynamic_network <- function(
  x,
  from = NULL,
  to = NULL,
  time = NULL,
  period = NULL,
  start = NULL,
  end = NULL,
  nodes = NULL,
  directed = NULL,
  ...
) {
  UseMethod("as_dynamic_network")
}

#' @rdname as_dynamic_network
#' @export
as_dynamic_network.default <- function(
  x,
  from = NULL,
  to = NULL,
  time = NULL,
  period = NULL,
  start = NULL,
  end = NULL,
  nodes = NULL,
  directed = NULL,
  ...,
  two_mode = NULL,
  weight = NULL,
  threshold = NULL,
  terminus = NULL,
  structural_zero = NULL,
  time_dim = NULL,
  date_format = NULL,
  tz = NULL,
  na = NULL,
  inclusive = NULL,
  duration = NULL,
  change = NULL,
  dec = NULL,
  valued = NULL,
  split = NULL,
  merge_names = NULL,
  restart = NULL,
  first_year = NULL,
  unlisted = NULL
) {
  check_no_dots(...)
  options <- list(
    from = from,
    to = to,
    time = time,
    period = period,
    start = start,
    end = end,
    nodes = nodes,
    directed = directed,
    two_mode = two_mode,
    weight = weight,
    threshold = threshold,
    terminus = terminus,
    structural_zero = structural_zero,
    time_dim = time_dim,
    date_format = date_format,
    tz = tz,
    na = na,
    inclusive = inclusive,
    duration = duration,
    change = change,
    dec = dec,
    valued = valued,
    split = split,
    merge_names = merge_names,
    restart = restart,
    first_year = first_year,
    unlisted = unlisted
  )
  if (inherits(x, "dynamic_network")) {
    check_input_options(options, "dynamic_network")
    return(with_valued(with_reading(check_network(x)), valued))
  }
  read <- with_notes_kept({
    case <- read_input(x, options)
    report_doubts(case, function(setting) read_input(x, replace(options, names(setting), setting)))
    case
  })
  record_reading(read$value, read$notes)
}

# The network with its record. Rows with the value zero get no note, as they are no surprise.
record_reading <- function(case, notes) {
  source <- case$source
  if (isTRUE(source$unlinked > 0)) {
    reason <- if (isTRUE(case$spec$threshold > 0)) "below `threshold`" else "of zero"
    text <- sprintf("No link comes from %s %s.", count_of(source$unlinked, "value"), reason)
    notes <- c(notes, list(new_entry(text, "left_out")))
  }
  columns <- as.list(source$columns)
  ending <- event_ending(source)
  if (!is.null(ending)) {
    ending$earlier <- take(ending$earlier, spread_rows(length(ending$earlier$period), 2000L))
  }
  clock <- source$timing$clock
  zone <- if (identical(clock$scale, "instant")) {
    list(name = clock$tz, given = !is.null(case$spec$tz))
  }
  record <- new_reading(character(), columns, notes, dim(case$network), ending, zone)
  set_reading(case$network, record)
}

# The network, with what `report_doubts()` needs to check it.
# `options`: every argument of `as_dynamic_network()`, `NULL` where it is not set.
read_input <- function(x, options) {
  form <- input_form(x, options = options)
  if (form == "tables") {
    joined <- join_table_list(unclass(x), options)
    unset <- rlang::rep_named(names(options), list(NULL))
    return(read_input(joined$x, replace(unset, names(joined$options), joined$options)))
  }
  spec <- check_input_options(options, form)
  draft <- switch(
    form,
    edges = draft_from_edges(if (is.matrix(x)) as.data.frame(x) else x, spec),
    graph = draft_from_graph(x, spec),
    array = draft_from_array(x, spec),
    list = draft_from_list(if (is_adjacency(x)) list(x) else unclass(x), spec)
  )
  list(network = finish_network(draft, spec), spec = spec, options = options, source = draft$source)
}

# A network whose weights are kept or dropped, as `valued` asks.
with_valued <- function(network, valued) {
  if (isTRUE(valued) && !is_valued(network)) {
    fail(
      "`valued` is TRUE, but this <dynamic_network> was made without its weights.",
      remedy = "Make it again from the data, with `valued = TRUE`."
    )
  }
  if (isFALSE(valued)) without_weights(network) else network
}

# Which reader takes `x`.
# `options`: the arguments of `as_dynamic_network()` that are set.
input_form <- function(x, arg = "x", options = list()) {
  forms <- c(
    dynamic_network = inherits(x, "dynamic_network"),
    edges = is.data.frame(x) || is.matrix(x) && is_edge_matrix(x, options),
    graph = inherits(x, c("network", "igraph")),
    list = is_adjacency(x),
    array = is.array(x) && length(dim(x)) == 3L,
    list = is_period_list(x)
  )
  if (!any(forms)) {
    fail(
      "`%s` must be an array, a list of matrices or graphs, an edge list or a graph, not %s.",
      arg,
      if (is.array(x)) sprintf("an array of size %s", show_dim(dim(x))) else show_value(x),
      remedy = if (is.character(x)) "To read a file, use read_dynamic_network()."
    )
  }
  form <- names(which(forms))[1L]
  if (form == "list" && !is_adjacency(x) && is_table_list(unclass(x), options)) "tables" else form
}

# A list with a class of another package, as netify gives it, counts if it holds only periods.
is_period_list <- function(x) {
  is_period <- function(one) {
    graph <- inherits(one, c("network", "igraph"))
    graph || is_adjacency(one) || is_table(one) || is_unobserved(one)
  }
  rlang::is_bare_list(x) ||
    inherits(x, c("list", "network.list", "by")) ||
    is.list(x) && length(x) > 0L && all(vapply(unclass(x), is_period, NA))
}

draft_from_graph <- function(x, spec) {
  graph <- read_graph(x, "`x`")
  check_graph_modes(graph$kind, spec$two_mode)
  if (inherits(x, "networkDynamic")) {
    return(draft_from_spells(x, graph, spec))
  }
  found <- edge_attributes(graph, spec, c("time", "terminus"))
  if (is.null(found$time) && length(graph$ties$from) > 0L) {
    fail(
      "`x` is one graph, and none of its edge attributes looks like a time.",
      remedy = "Set `time` to the attribute's name, or give a list with one graph for each period."
    )
  }
  # A graph has its own kind.
  report_columns(graph$edges, found, replace(spec, "directed", TRUE))
  events <- event_columns(graph$edges, found, function(k) paste("edge", show_count(k)), spec)
  events$columns$time <- events$columns$time %||% double()
  draft_from_events(graph, graph$ties, events, spec)
}
