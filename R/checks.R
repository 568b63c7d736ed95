# Validators for single arguments. Each names the argument and returns the value to use.

#' @param x (any) The value given.
#' @param arg (string) The argument's name.
#' @param min,max (number) Inclusive bounds.
#' @noRd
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

#' @inheritParams check_count
#' @param above,below (number) Exclusive bounds.
#' @noRd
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

#' @inheritParams check_count
#' @noRd
check_flag <- function(x, arg) {
  if (!rlang::is_bool(x)) {
    fail("`%s` must be TRUE or FALSE, not %s.", arg, show_value(x))
  }
  x
}

#' @inheritParams check_count
#' @param choices (character) The values allowed.
#' @noRd
check_choice <- function(x, arg, choices) {
  if (!rlang::is_string(x) || !x %in% choices) {
    fail("`%s` must be one of %s, not %s.", arg, show_value(choices, Inf), show_value(x))
  }
  x
}

#' Refuse arguments that would otherwise vanish into `...`
#' @param ... (any) A method's unused arguments.
#' @noRd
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

#' @param package (string) A suggested package.
#' @param purpose (string) What needs it, as the subject of a sentence.
#' @noRd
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

#' Refuse a large allocation before making it
#' @param bytes (number) The memory needed.
#' @param what (string) What needs it, as the subject of a sentence.
#' @param remedy (string) The alternative.
#' @noRd
check_memory <- function(bytes, what, remedy) {
  limit <- check_number(getOption("fusednet.max_gib", 4), "options(fusednet.max_gib)", above = 0)
  if (bytes > limit * 2^30) {
    fail(
      "%s would need %s GiB of memory; the limit is %s GiB.",
      what,
      show_count(signif(bytes / 2^30, 3L)),
      show_count(limit),
      remedy = c(remedy, "If you have the memory, raise options(fusednet.max_gib = ).")
    )
  }
}

#' @param x (any) The value given.
#' @noRd
is_number <- function(x) {
  is.numeric(x) && length(x) == 1L && is.finite(x)
}
