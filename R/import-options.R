# Checks on the arguments of `as_dynamic_network()`, which travel together as `spec`.

# Refuse options that the input has no use for, and check the others.
# `spec`: every option, `NULL` where it is not set.
check_input_options <- function(spec, form) {
  given <- names(spec)[!vapply(spec, is.null, NA)]
  for_events <- c("from", "to", "period", "start", "end", spell_roles, "inclusive", "change")
  # Any input may be told that its names and times are right as they are.
  for_edges <- setdiff(c("split", "merge_names", "restart"), names(Filter(isFALSE, spec)))
  useless <- intersect(
    given,
    switch(
      form,
      dynamic_network = setdiff(given, "valued"),
      edges = c("structural_zero", "time_dim", "unlisted"),
      graph = c(for_edges, "from", "to", "structural_zero", "time_dim", "unlisted"),
      array = c(for_events, for_edges, "weight", "unlisted"),
      list = c(for_events, for_edges, "time_dim")
    )
  )
  if (length(useless) > 0L) {
    input <- c(
      dynamic_network = "a <dynamic_network>",
      edges = "an edge list",
      graph = "a graph",
      array = "an array",
      list = "one matrix or graph for each period"
    )
    fail(
      "`%s` does not apply to %s.",
      useless[1L],
      input[[form]],
      remedy = c(
        "Leave it out.",
        if (useless[1L] %in% c("start", "end")) {
          "To keep some of a network's periods, use window()."
        }
      )
    )
  }
  checks <- list(
    period = function(x, arg) parse_period(x),
    directed = check_flag,
    two_mode = check_flag,
    threshold = check_threshold,
    structural_zero = check_structural_zero,
    time_dim = function(x, arg) check_count(x, arg, max = 3),
    date_format = check_date_format,
    tz = check_time_zone,
    na = function(x, arg) check_codes(x, arg, form %in% c("array", "list")),
    inclusive = check_flag,
    valued = check_flag,
    dec = function(x, arg) check_choice(x, arg, c(".", ",")),
    split = check_split,
    merge_names = check_merge_names,
    restart = check_flag,
    first_year = function(x, arg) check_count(x, arg, min = 1000, max = 2900),
    unlisted = function(x, arg) check_choice(x, arg, c("absent", "isolated"))
  )
  for (arg in intersect(given, names(checks))) {
    spec[[arg]] <- checks[[arg]](spec[[arg]], arg)
  }
  check_one_ending(setdiff(given, names(Filter(isFALSE, spec))))
  rosters <- if (rlang::is_bare_list(spec$nodes)) spec$nodes else list(spec$nodes)
  check_size(nodes = sum(vapply(rosters, NROW, 0)))
  if (rlang::is_bare_list(spec$nodes, 2L)) {
    spec$two_mode <- spec$two_mode %||% TRUE
  }
  spec
}

# `chosen`: the arguments that are set, and not to `FALSE`.
check_one_ending <- function(chosen) {
  clash <- intersect(c("change", spell_roles, if ("change" %in% chosen) "weight"), chosen)
  if (length(clash) > 1L) {
    fail("`%s` and `%s` cannot both be set.", clash[1L], clash[2L], remedy = "Leave one out.")
  }
}

check_split <- function(x, arg) {
  if (!isFALSE(x) && !(rlang::is_string(x) && nzchar(x))) {
    fail("`%s` must be the text between names, such as \";\", not %s.", arg, show_value(x))
  }
  x
}

check_merge_names <- function(x, arg) {
  if (!rlang::is_bool(x) && !identical(x, "loose")) {
    fail("`%s` must be TRUE, FALSE or \"loose\", not %s.", arg, show_value(x))
  }
  x
}

check_threshold <- function(x, arg) {
  if (!is_number(x) || x < 0) {
    fail("`%s` must be one number, zero or more, not %s.", arg, show_value(x))
  }
  x
}

# `snapshots`: whether the codes can only be ties' values.
check_codes <- function(x, arg, snapshots) {
  if (isFALSE(x)) {
    return(double())
  }
  roles <- if (snapshots) "weight" else c(names(column_synonyms), chosen_roles)
  typed <- any(is.numeric(x), is.character(x), identical(x, NA))
  if (!typed || !all(names(x) %in% c("", roles), !(snapshots & x %in% 0:1))) {
    fail(
      "`%s` must be numbers or text%s, not %s.",
      arg,
      if (snapshots) " other than 0 and 1" else ", with no names but those of roles such as `to`",
      show_value(x)
    )
  }
  x
}

check_structural_zero <- function(x, arg) {
  if (!is_number(x) || x %in% 0:1) {
    fail("`%s` must be one number other than 0 and 1, not %s.", arg, show_value(x))
  }
  x
}

check_date_format <- function(x, arg) {
  named <- c(date_orders, number_formats, "season")
  # A format with no year must have no date at all.
  whole <- "%[YyFDsc]|^([^%]|%[HIMSRTXpr]|%OS)*%[HIRTXr]([^%]|%[MSp]|%OS)*$"
  if (!rlang::is_string(x) || !x %in% c(named, names(respellings)) && !grepl(whole, x)) {
    fail(
      "`%s` must be one of %s, or a strptime() format with a year or only a time, not %s.",
      arg,
      show_value(named, Inf),
      show_value(x)
    )
  }
  x
}

check_time_zone <- function(x, arg) {
  if (!rlang::is_string(x) || !x %in% c("UTC", OlsonNames())) {
    fail(
      "`%s` must be the name of a time zone, such as \"Europe/Warsaw\", not %s.",
      arg,
      show_value(x),
      remedy = "OlsonNames() lists them."
    )
  }
  x
}
