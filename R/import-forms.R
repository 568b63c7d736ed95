#' How each form of data is read
#'
#' The rules that [as_dynamic_network()] and [read_dynamic_network()] follow. Every form of the same
#' data gives the same network. It is then checked for signs of a misread, such as two kinds of node
#' that were read as one. A doubt gives a note, and stays in [summary()][summary.dynamic_network]
#' until you settle it.
#'
#' @section Snapshots:
#' An n x n x T array, or a list with one element for each period: base matrices, matrices of any
#' class in the Matrix package, `network` objects or `igraph` objects. Row `i`, column `j` is the
#' tie from `i` to `j`: 1 or `TRUE` for a link, 0 for none, `NA` if unknown.
#'
#' Nodes are matched by name, whatever their order in each period, and take the order of the largest
#' period. Unnamed nodes are called `"1"`, `"2"`, ... A node is absent from a period that does not
#' list it, or in which its whole row and column are `NA`. The names of the periods become their
#' times, as numbers or dates where they can be read as such. Vertex attributes are kept.
#'
#' A list may hold `NA` for a period that was not observed. Periods keep their order, unless it is
#' only alphabetical (`wave1`, `wave10`, `wave2`, or `Apr`, `Aug`, `Dec`) and `time` is not set.
#'
#' @section Edge lists:
#' A data frame, tibble or data.table with one row for each event or spell (or such a matrix, given
#' `from` and `to`); one `igraph` or `network` object with time-stamped edges; or a `networkDynamic`
#' object. A pair is linked in a period if it has a row there. Empty periods are kept.
#'
#' A list of edge lists is read as one if they have times. Otherwise each is a period.
#'
#' Columns are found by their usual names (such as sender, source, recipient, target, date and
#' year) in any letter case. Ids are labels, not positions. They are sorted as numbers if all are
#' numbers, and otherwise by Unicode code point, in every locale. A note lists the columns that are
#' not used, unless they are constant or are remarks such as `id` and `comment`.
#'
#' Times are numbers, dates, date-times, times of day, text that spells these, or ordered names (a
#' factor, months, seasons, spans of years such as `"1990-94"`, or `"wave 1"`, `"wave 2"`, ...).
#' With a calendar `period`, numbers are read as Unix time in any unit from seconds to nanoseconds,
#' as years, or as codes such as `20240131`, `2024.01` and `202401` (a month, or with
#' `period = "week"` an ISO week), where their size leaves no doubt. Decimal years need a width,
#' such as `period = 1/12`. A first or last period that the data cover only in part has too few
#' links: set `start` and `end` to leave it out.
#'
#' @section Weights:
#' A network records only whether each pair is linked, unless you set `valued = TRUE`. Then each
#' link also has a weight, such as a number of messages or an amount of trade.
#'
#' * In a matrix, the weight is the value of the cell.
#' * In an edge list or a graph, it is the sum of `weight` over the pair's rows or edges in the
#'   period. If there is no such column, it is the number of those rows or edges.
#' * A spell adds its whole weight to every period that it touches. The weights of a
#'   `networkDynamic` object may be an edge attribute that changes over time.
#' * With `change`, the weight is the highest value that the tie reaches during the period.
#'
#' A weight of zero means that there is no link, as does a weight below `threshold` if you set one.
#' Negative and infinite weights are an error. A pair whose only value in a period is `NA` is an
#' unknown tie, because the value could be zero. If its other rows show that there is a link, the
#' link is kept and its weight is `NA`.
#'
#' With `directed = FALSE`, the rows of an edge list are added up over both directions. In a
#' snapshot, the two directions are taken to describe the same link, which gets the larger weight.
#' A symmetric matrix therefore keeps its values.
#'
#' @section Conventions of the field:
#' Each of these conventions changes what the data mean, so none is assumed. Where the data appear
#' to follow one, a note or an error names the argument to set.
#'
#' | The data have | Set |
#' |---|---|
#' | Siena's codes 9 and 10 | `na = 9, structural_zero = 10` |
#' | -9 as a value or an id, as in Correlates of War | `na = -9` |
#' | A column of yes and no, or 1 and 0 | `weight = "friend"` |
#' | Amounts, some of them zero | `weight = "amount", threshold = 0` |
#' | Amounts to keep as weights | `weight = "amount", valued = TRUE` |
#' | Spells from a first to a last year | `period = 1, inclusive = TRUE` |
#' | A start and a duration | `duration = "days"` |
#' | Rows that start and end ties | `change = "increment"` |
#' | Gephi's `Type` of `Undirected` | `directed = FALSE` |
#'
#' @section Signs of a misread:
#' These checks run on the finished network, whatever form it came in. They never change it. A note
#' offers a setting only after trying it on your data, and most say how to confirm the reading.
#'
#' | Sign | If it is a fault, set |
#' |---|---|
#' | Senders are hardly ever receivers | `two_mode = TRUE` |
#' | Links only join two sets of nodes | Give a two-mode graph or rectangular matrices |
#' | Columns are like `user` and `item`, or each numbers its own nodes | `two_mode = TRUE` |
#' | Pairs are never linked both ways in a period, or always are | `directed = FALSE` |
#' | Every pair is always linked, or none ever is | `weight`, `threshold` or `valued` |
#' | A column called `tie` seems to mean a draw | `weight = FALSE` |
#' | Every point in the values could mark thousands, as in 2.131 | `dec = ","` |
#' | A node is called `NA`, `NULL` or -9, or is a word among numbers | `na` |
#' | A name looks like a list, such as `Ann; Bo` | `split = ";"` |
#' | Names differ only in case, spacing or leading zeros | `merge_names = TRUE` |
#' | Names also differ in accents or in marks such as hyphens | `merge_names = "loose"` |
#' | Nodes are absent because no period lists an isolate | `unlisted = "isolated"` |
#' | Columns of `nodes` look like the start and end of a stay | Call them `join` and `leave` |
#' | Times start again in each file or year | `restart = TRUE` |
#' | Two-digit years are in the wrong century | `first_year` |
#' | Seasons such as 2003-04 are read as months or numbers | `date_format = "season"` |
#' | Unix times are in the wrong unit | `date_format` |
#' | Codes such as 202401 are read as numbers, or many periods are empty | `period` |
#' | One time is far from the rest | `start` or `end` |
#' | A spell's last year has no link | `inclusive = TRUE` |
#' | The data cover the last period only in part | `end` |
#'
#' A check needs some evidence, so it may miss a fault in a network of only a few links.
#'
#' @section Size limits:
#' A network holds up to 10 million nodes and 100,000 periods. Time and memory grow linearly with
#' the number of links and unknown ties. A dense result, such as that of [as.array()], is refused if
#' it would need more than `getOption("fusednet.max_gib", 4)` GiB. Each limit is checked before
#' memory is allocated.
#' @name data_forms
NULL
