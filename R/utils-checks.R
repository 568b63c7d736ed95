# Validators for single arguments. Each names the argument and returns the value to use.

# `min`, `max`: inclusive bounds.
check_count <- function(x, arg, min = 1, max = .Machine$integer.max) {
  if (!is_number(x) || x != round(x) || x < min || x > max) {
    fail(
      "`%s` must be a whole number from %s to %s, not %s.",
      arg,
      show_count(min),
      show_count(max),
      show_value(x)
    )
  }
  as.integer(x)
}

# `above`, `below`: exclusive bounds.
check_number <- function(x, arg, above = -Inf, below = Inf) {
  if (!is_number(x) || x <= above || x >= below) {
    bounds <- c(if (above > -Inf) paste(" above", above), if (below < Inf) paste(" below", below))
    fail(
      "`%s` must be one finite number%s, not %s.",
      arg,
      paste(bounds, collapse = " and"),
      show_value(x)
    )
  }
  as.double(x)
}

# The probability of an interval, which may be given in percent. A number under 10 is more likely a
# slip, such as 5 for the share outside it.
check_level <- function(x, arg = "level") {
  if (is_number(x) && x >= 10 && x < 100) x / 100 else check_number(x, arg, above = 0, below = 1)
}

# The value of an argument that has a second name, `alias`.
# `is_given`: whether the first was given.
either_name <- function(value, alias, is_given, names) {
  if (!is.null(alias) && is_given) {
    fail("`%s` and `%s` are the same argument. Give one of them.", names[1L], names[2L])
  }
  alias %||% value
}

check_flag <- function(x, arg) {
  if (!rlang::is_bool(x)) {
    fail("`%s` must be TRUE or FALSE, not %s.", arg, show_value(x))
  }
  x
}

check_choice <- function(x, arg, choices) {
  if (!rlang::is_string(x) || !x %in% choices) {
    fail("`%s` must be one of %s, not %s.", arg, show_value(choices, Inf), show_value(x))
  }
  x
}

# Refuse arguments that would otherwise vanish into `...`.
check_no_dots <- function(...) {
  if (...length() > 0L) {
    given <- rlang::names2(rlang::enquos(...))
    fail(
      "Unknown argument: %s.",
      toString(ifelse(given == "", "(unnamed)", sprintf("`%s`", given))),
      remedy = "Check its spelling against the help page."
    )
  }
}

# Warn of arguments that have no effect. `given` is a named logical: whether each was set.
report_unused <- function(given, reason) {
  if (any(given)) {
    caution("Not used %s: %s.", reason, toString(sprintf("`%s`", names(given)[given])))
  }
}

# Like `check_no_dots()`, for methods to which other packages pass arguments of their own.
report_dots <- function(...) {
  given <- rlang::names2(rlang::enquos(...))
  given <- replace(given, given == "", "(unnamed)")
  report_unused(rlang::set_names(rep(TRUE, length(given)), given), "by this method")
}

# `purpose`: what needs it, as the subject of a sentence.
check_installed <- function(package, purpose) {
  if (!requireNamespace(package, quietly = TRUE)) {
    fail(
      "%s needs the %s package.",
      purpose,
      package,
      remedy = sprintf("Run install.packages(\"%s\").", package)
    )
  }
}

# Refuse a large allocation before making it.
# `what`: what needs it, as the subject of a sentence.
check_memory <- function(bytes, what, remedy) {
  if (bytes > memory_limit()) {
    fail(
      "%s would need %s GiB of memory; the limit is %s GiB.",
      what,
      show_count(signif(bytes / 2^30, 3L)),
      show_count(memory_limit() / 2^30),
      remedy = c(remedy, "If you have the memory, raise options(fusednet.max_gib = ).")
    )
  }
}

is_number <- function(x) {
  is.numeric(x) && length(x) == 1L && is.finite(x)
}

# Refuse a network beyond the size limits.
check_size <- function(nodes = 0, periods = 0, remedy = NULL) {
  if (nodes > max_nodes) {
    fail(
      "The network would have %s; the limit is %s.",
      count_of(nodes, "node"),
      show_count(max_nodes),
      remedy = remedy %||% "Keep only the nodes that you need."
    )
  }
  if (periods > max_periods) {
    fail(
      "The network would have %s; the limit is %s.",
      count_of(periods, "period"),
      show_count(max_periods),
      remedy = remedy %||% "Use fewer, longer periods."
    )
  }
}

# With these limits every key made of two nodes, or of a node and a period, is an exact double.
max_nodes <- 1e7

max_periods <- 1e5

are_numbers <- function(x, count = length(x)) {
  is.numeric(x) && length(x) == count && is.finite(sum(x, 0))
}

memory_limit <- function() {
  2^30 * check_number(getOption("fusednet.max_gib", 4), "options(fusednet.max_gib)", above = 0)
}
