# A covariate through time, as the core reads it. Its value in one period acts on the next.

# The `slices` of a covariate's values; which `slice` acts on each period up to the `last`; and the
# last period for which that is `known`.
# `sees_ahead`: whether to use any values for periods after the network's.
covariate_timeline <- function(covariate, network, last, sees_ahead = TRUE) {
  periods <- length(network$time)
  each <- lapply(factors_of(covariate), function(factor) {
    if (factor$kind == "timecov") {
      known <- rep(1L, length(network$nodes))
      constant <- function(x) c(no_cells(), list(kind = "edgecov", usual = x, known = known))
      return(lapply(time_trend(factor$trend, factor$label, last), constant))
    }
    values <- core_values(factor, network, if (sees_ahead) max(last - 1L, periods) else periods)
    values[pmin(pmax(seq_len(max(length(values), periods) + 1L) - 1L, 1L), length(values))]
  })
  known <- max(lengths(each))
  factors_at <- function(period) lapply(each, function(own) own[[min(period, length(own))]])
  slices <- lapply(seq_len(known), function(period) list(factors = factors_at(period)))
  changes <- c(TRUE, !mapply(identical, slices[-1L], slices[-known]))
  list(slices = slices[changes], slice = cumsum(changes), known = known)
}

no_cells <- function() {
  list(from = integer(), to = integer(), values = numeric())
}

# What `timecov()` multiplies its covariate by in each period.
time_trend <- function(arguments, label, periods) {
  time <- seq_len(periods)
  transform <- arguments$transform %||% identity
  trend <- if (is.function(transform)) transform(time)
  if (
    !(is.numeric(trend) || is.logical(trend)) ||
      !length(trend) %in% c(1L, periods) ||
      !all(is.finite(trend))
  ) {
    fail(
      "`transform` in the term %s must be a function that gives a finite number for each period.",
      show_value(label)
    )
  }
  first <- check_number(arguments$minimum %||% 1, "minimum")
  last <- check_number(arguments$maximum %||% periods, "maximum")
  as.double(trend) * (time >= first & time <= last)
}

# A factor's values in each period that it has them for, up to the `last`.
core_values <- function(factor, network, last) {
  if (factor$kind == "edgecov") {
    return(pair_timeline(factor, network, last))
  }
  all <- node_timeline(factor, network, last)
  if (is.null(factor[["level"]]) && factor$kind != "nodematch") {
    covariate_numbers(unlist(all), factor$label)
  }
  lapply(all, function(values) {
    if (!is.null(factor[["level"]])) {
      values <- as.double(as.character(values) == factor$level)
      values[is.na(values)] <- factor[["unknown"]]
    }
    # NA matches nothing, itself included.
    values <- if (factor$kind == "nodematch") {
      as.double(match(values, values, incomparables = NA))
    } else {
      values <- as.double(exact_numbers(values))
      replace(values, is.na(values), mean(values, na.rm = TRUE))
    }
    list(kind = factor$kind, values = values, power = factor$power %||% 1)
  })
}

covariate_numbers <- function(values, label) {
  is_text <- is.character(values) || is.factor(values)
  if (!is_text && !any(is.infinite(values))) {
    return(as.double(exact_numbers(values)))
  }
  text <- unique(as.character(values[!is.na(values)]))
  numbers <- text_numbers(trimws(text))
  some_numbers <- is_text && !all(is.na(numbers))
  fail(
    "The term %s needs finite numbers, not %s.",
    show_value(label),
    if (all(is.finite(numbers))) "text" else show_value(text[!is.finite(numbers)]),
    remedy = if (some_numbers) {
      "Convert them with as.numeric(), or name a code for missing values in `na`."
    } else if (is_text) {
      "For categories, use nodefactor() for their activity or nodematch() for homophily."
    }
  )
}

# `carried`: fills in the unknown values.
pair_timeline <- function(factor, network, last, carried = carried_values) {
  position <- match_modes(factor[["nodes"]], node_modes(network))
  values <- lapply(own_values(factor, network), function(cells) {
    moved <- list(from = position[cells$from], to = position[cells$to], values = cells$values)
    # A backtest's network may lack nodes that the covariate has.
    moved <- take(moved, order(moved$from, moved$to, na.last = NA, method = "radix"))
    unknown <- setdiff(
      seq_along(network$nodes),
      position[setdiff(seq_along(position), cells$unknown)]
    )
    c(moved, list(unknown = unknown))
  })
  values <- utils::head(with_scenario(values, factor$scenario[[1L]], network), last)
  lapply(carried(values), function(cells) {
    known <- replace(rep(1L, length(network$nodes)), cells$unknown, 0L)
    c(
      cells[c("from", "to", "values")],
      list(kind = "edgecov", usual = cells$usual %||% 0, known = known)
    )
  })
}

node_timeline <- function(factor, network, last = length(network$time), carried = carried_values) {
  completed <- function(values, scenario) {
    carried(utils::head(with_scenario(values, scenario, network), last))
  }
  if (!is.null(factor[["values"]])) {
    order <- match(seq_along(network$nodes), match_modes(factor[["nodes"]], node_modes(network)))
    return(completed(lapply(own_values(factor, network), `[`, order), factor$scenario[[1L]]))
  }
  data <- lapply(rlang::set_names(factor_attributes(factor, network)), function(name) {
    values <- network$node_data[[name]]
    completed(lapply(seq_len(NCOL(values)), values_at, values = values), factor$scenario[[name]])
  })
  if (is.null(factor[["formula"]])) {
    return(data[[1L]])
  }
  lapply(seq_len(max(lengths(data))), function(period) {
    now <- lapply(data, function(own) own[[min(period, length(own))]])
    values <- evaluate_term(
      factor$label,
      eval(factor$formula[[2L]], now, environment(factor$formula))
    )
    node_values(drop(unname(values)), factor$label, network)[[1L]]
  })
}

# The node attributes that a factor reads.
factor_attributes <- function(factor, network) {
  have <- names(network$node_data)
  used <- intersect(factor[["attribute"]] %||% all.vars(factor[["formula"]]), have)
  if (length(used) == 0L && !is.null(factor[["attribute"]] %||% factor[["formula"]])) {
    fail(
      "The term %s names a node attribute that the network lacks.",
      show_value(factor$label),
      remedy = sprintf(
        "Its attributes are: %s.",
        if (length(have)) show_value(have, 20L) else "none"
      )
    )
  }
  used
}

own_values <- function(factor, network) {
  if (length(factor$values) > 1L && length(factor$values) < length(network$time)) {
    fail(
      "The term %s ends at period %d, before the network does.",
      show_value(factor$label),
      length(factor$values),
      remedy = "Give update() the `terms` again, with values for the new periods."
    )
  }
  factor$values
}

# A `scenario` has the values from the network's last period on, and `NULL` where it keeps them.
with_scenario <- function(values, scenario, network) {
  if (is.null(scenario)) {
    return(values)
  }
  periods <- length(network$time)
  values <- values[pmin(seq_len(periods - 1L + length(scenario)), length(values))]
  for (k in which(lengths(scenario) > 0L)) {
    own <- list(values[[periods - 1L + k]], scenario[[k]])
    values[[periods - 1L + k]] <- carried_values(own)[[2L]]
  }
  values
}

# A covariate's columns in the regression of the period `lead` after an `origin`, as shares of its
# slices. The last is its value, and the others are the helper terms that its `profile` names.
# `periods`: how many the network has.
covariate_reading <- function(timeline, profile, origin, lead, periods) {
  target <- origin + lead
  average <- function(rate, span) {
    replace(numeric(target), span, proportions((1 - rate)^(max(span) - span)))
  }
  helper <- function(name) {
    switch(
      name,
      fading = average(0, origin) * max(origin^-0.5 - periods^-0.5, 0),
      between = average(covariate_settings$rates[["fast"]], origin + seq_len(lead - 1L)),
      average(covariate_settings$rates[[name]], seq_len(origin))
    )
  }
  shares <- do.call(cbind, c(lapply(helper_names(profile, lead), helper), list(average(0, target))))
  # A value that is not known yet moves from the last one toward the covariate's own average.
  known <- min(timeline$known, target)
  late <- shares[-seq_len(known), , drop = FALSE]
  kept <- colSums(late * (profile$persistence %||% 1)^seq_len(nrow(late)))
  shares <- shares +
    outer(average(0, known), kept) +
    outer(average(covariate_settings$rates[["middle"]], seq_len(known)), colSums(late) - kept)
  shares <- rowsum(shares[seq_len(known), , drop = FALSE], timeline$slice[seq_len(known)])
  used <- which(rowSums(shares != 0) > 0)
  list(slices = unname(used), shares = c(t(shares[used, , drop = FALSE])), columns = ncol(shares))
}

helper_names <- function(profile, lead) {
  c(profile$helpers, if (lead > 1L && "fast" %in% profile$helpers) "between")
}

# The covariates as the core takes them.
core_covariates <- function(timelines, profiles, scaled = FALSE) {
  Map(timelines, profiles, f = function(timeline, profile) {
    c(timeline["slices"], profile[c("fill", "centre")], scale = if (scaled) profile$scale else 1)
  })
}

# A covariate that was saved by version 0.3.0 or earlier is its own one factor.
factors_of <- function(covariate) {
  covariate[["factors"]] %||% list(covariate)
}

evaluate_term <- function(label, code) {
  tryCatch(code, error = function(condition) {
    fail("The term %s cannot be evaluated: %s", show_value(label), conditionMessage(condition))
  })
}
