# Reads the formula of the terms.

term_groups <- c("memory", "delrecip", "sender", "receiver", "partners", "walks", "season")

# Each term as a list of the calls whose product it is. One that is taken away is a call of `-`.
formula_products <- function(code) {
  if (!rlang::is_call(code, c("(", "+", "-", ":", "*"))) {
    return(list(list(if (identical(code, quote(timecov))) quote(timecov()) else code)))
  }
  sides <- lapply(as.list(code)[-1L], formula_products)
  last <- length(sides)
  taken_away <- function(product) list(call("-", Reduce(function(a, b) call(":", a, b), product)))
  crossed <- function() lapply(sides[[1L]], function(first) lapply(sides[[2L]], append, first, 0L))
  unlist(
    recursive = FALSE,
    switch(
      term_name(code),
      `-` = c(sides[-last], list(lapply(sides[[last]], taken_away))),
      `:` = crossed(),
      `*` = c(sides, crossed()),
      sides
    )
  )
}

term_name <- function(call) {
  deparse1(if (is.call(call)) call[[1L]] else call)
}

is_covariate_product <- function(calls) {
  known <- vapply(calls, term_name, "") %in% names(covariate_signatures)
  if (length(calls) > 1L && !all(known)) {
    fail(
      "`terms` has %s in an interaction, which only covariates can enter.",
      show_value(deparse1(calls[!known][[1L]])),
      remedy = "To let an effect depend on the last period's link, give the network to edgecov()."
    )
  }
  all(known) && all(vapply(calls, is.call, NA))
}

# Whether each group is used. A group that saved fits do not name is listed only if it is set.
group_flags <- function(calls, env, network) {
  is_dropped <- vapply(calls, rlang::is_call, NA, "-")
  dropped <- lapply(calls[is_dropped], `[[`, 2L)
  for (call in Filter(function(call) !is.name(call) || identical(call, quote(edges)), dropped)) {
    fail("`terms` cannot take away %s.", show_value(deparse1(call)), remedy = "Leave it out.")
  }
  named <- function(calls) unlist(lapply(calls, named_groups, env, network))
  groups <- setdiff(c("fused", named(calls[!is_dropped])), named(dropped))
  flags <- c(term_groups, if (is_valued(network)) "weights")
  flags <- c(flags, intersect(c("last_link", "last_reverse"), groups), setdiff("fused", groups))
  rlang::set_names(as.list(flags %in% groups), flags)
}

named_groups <- function(call, env, network) {
  name <- term_name(call)
  suitable <- setdiff(
    c(term_groups, if (is_valued(network)) "weights"),
    switch(network$kind, undirected = "delrecip", `two-mode` = c("delrecip", "partners"))
  )
  known <- c(
    list(auto = suitable, activity = c("sender", "receiver"), edges = NULL, `1` = NULL),
    as.list(rlang::set_names(c(term_groups, "weights", "fused")))
  )
  if (!name %in% names(known) || length(call) > 1L && !name %in% c("season", names(last_flags))) {
    refuse_term(call, suitable)
  }
  if (name == "weights") {
    require_weights(network, "The term `weights`")
  }
  if (!all(known[[name]] %in% c(suitable, "fused"))) {
    fail(
      "The term `%s` has no meaning in this %s network.",
      name,
      network$kind,
      remedy = "Leave it out."
    )
  }
  if (length(call) > 1L && name != "season") last_period_flag(call, env) else known[[name]]
}

last_flags <- c(memory = "last_link", delrecip = "last_reverse")

last_period_flag <- function(call, env) {
  given <- term_arguments(call, function(lag, type) NULL, env)
  is_last <- function(x) identical(x, "autoregression") || is_number(x) && x == 1
  if (!all(vapply(given, is_last, NA))) {
    fail(
      "The term %s is not supported: only %s(1) is, for the last period alone.",
      show_value(deparse1(call)),
      term_name(call),
      remedy = c(
        sprintf("Plain `%s` has averages of all the periods.", term_name(call)),
        if (term_name(call) == "memory") {
          "btergm's \"stability\" has half the coefficient of memory(1)."
        }
      )
    )
  }
  last_flags[[term_name(call)]]
}

# ergm's terms of the same period, by the group that has their counterpart in earlier periods.
lagged_counterparts <- c(
  `delrecip(1)` = "^(mutual|asymmetric)$",
  partners = "sp$|tri(ple|angle|ad)|transitive|cycl|twopath|m2star",
  receiver = "^(gw)?(idegree|istar|b2degree|b2star)",
  sender = "^(gw)?(odegree|ostar|b1degree|b1star)",
  activity = "degree|kstar|isolates|concurrent|sociality"
)

refuse_term <- function(call, suitable) {
  lagged <- names(Find(function(x) grepl(x, term_name(call)), split(lagged_counterparts, 1:5)))
  if (length(lagged) > 0L) {
    fail(
      "`terms` has %s, which depends on other links of the period that is forecast.",
      show_value(deparse1(call)),
      remedy = sprintf("Use its counterpart in the earlier periods, `%s`.", lagged)
    )
  }
  fail(
    "`terms` has %s, which is not a known term.",
    show_value(deparse1(call)),
    remedy = sprintf(
      "Join these with +: auto, activity, %s, %s.",
      toString(c(term_groups, intersect("weights", suitable))),
      toString(paste0(names(covariate_signatures), "(x)"))
    )
  )
}
