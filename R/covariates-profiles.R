# What the training periods show of each covariate. It is centred and scaled, so that neither its
# origin nor its units decide how much the prior shrinks it.

# For each covariate: its `centre`, which is also the `fill` for unknown values; its `scale`;
# whether it `varies` in time; the `persistence` of its values; and the names of its `helpers`.
# `targets`: the periods that train the regression.
covariate_profiles <- function(covariates, timelines, network, targets, with_helpers) {
  if (length(covariates) == 0L) {
    return(list())
  }
  sums <- covariate_sums(timelines, network, targets)
  means <- sums$first / pmax(sums$count, 1)
  variances <- pmax(diag(sums$products) / pmax(sums$count, 1) - means^2, 0)
  if (!all(is.finite(variances))) {
    label <- covariates[[which(!is.finite(variances))[1L]]]$label
    fail("The term %s has values too large to square.", show_value(label), remedy = "Rescale them.")
  }
  spread <- sums$products - tcrossprod(sums$first) / max(sums$count, 1)
  report_idle_covariates(covariates, timelines, variances, spread, min(targets))
  persistence <- pmax(1 - sums$changes / pmax(sums$compared, 1) / (2 * variances), 0, na.rm = TRUE)
  lapply(seq_along(covariates), function(k) {
    varies <- sums$changes[k] > 0
    centre <- sum(sums$origin[k], means[k], na.rm = TRUE)
    is_trend <- all(vapply(factors_of(covariates[[k]]), `[[`, "", "kind") == "timecov")
    list(
      centre = centre,
      fill = centre,
      scale = if (variances[k] > 0) sqrt(variances[k]) else 1,
      varies = varies,
      persistence = if (varies && persistence[k] < covariate_settings$lasting) {
        persistence[k]
      } else {
        1
      },
      helpers = if (with_helpers && !is_trend) {
        if (varies) names(covariate_settings$rates) else "fading"
      }
    )
  })
}

# Sums over the links and the `targets`. Values are measured from an `origin` that is one of them,
# which makes a constant's exactly zero and keeps the digits of a large one.
covariate_sums <- function(timelines, network, targets) {
  links <- summed_links(network)
  slices <- matrix(vapply(timelines, function(own) own$slice[targets], targets), length(targets))
  runs <- rle(rowSums(slices))$lengths
  sums <- list(first = 0, count = 0, products = 0, changes = 0, compared = 0)
  origin <- rep(NA_real_, length(timelines))
  before <- NA
  for (k in seq_along(runs)) {
    values <- covariate_values(timelines, slices[sum(runs[1:k]), ], links, network)
    for (own in which(is.na(origin))) {
      origin[own] <- c(stats::na.omit(values[, own]), NA)[1L]
    }
    values <- values - rep(origin, each = nrow(values))
    total <- function(x) colSums(links$multiplicity * x, na.rm = TRUE)
    filled <- replace(values, is.na(values), 0)
    sums <- Map(
      `+`,
      sums,
      list(
        runs[k] * total(values),
        runs[k] * total(!is.na(values)),
        runs[k] * crossprod(filled * sqrt(links$multiplicity)),
        total((values - before)^2),
        (runs[k] - (k == 1L)) * total(!is.na(values))
      )
    )
    before <- values
  }
  c(sums, list(origin = origin))
}

# A matrix of some links by covariates, in one of each covariate's `slices`.
covariate_values <- function(timelines, slices, links, network) {
  covariates <- Map(timelines, slices, f = function(timeline, slice) {
    list(slices = timeline$slices[slice], fill = 0, centre = 0, scale = 1)
  })
  values <- run_core(
    core_covariate_values,
    network = core_network(network, ties = FALSE),
    pairs = links,
    covariates = covariates
  )
  matrix(values, ncol = length(timelines))
}

report_idle_covariates <- function(covariates, timelines, variances, spread, first) {
  names <- vapply(covariates, `[[`, "", "name")
  for (k in which(variances == 0)) {
    note(
      "The term %s is the same for all links in the training periods, so it adds nothing.",
      show_value(names[k]),
      remedy = if (timelines[[k]]$slice[first] > 1L) {
        "It differs before them. To reach those periods, raise `term_periods` in fused_control()."
      }
    )
  }
  used <- which(variances > 0)
  found <- if (length(used) > 1L) qr(stats::cov2cor(spread[used, used]), tol = 1e-9)
  if (isTRUE(found$rank < length(used))) {
    caution(
      "The covariates are collinear, so their effects are unknown. The others determine %s.",
      show_value(names[used[found$pivot[-seq_len(found$rank)]]]),
      remedy = "Leave that out. The forecasts are not harmed."
    )
  }
}

# A fit that was saved by version 0.3.0 or earlier centred the nodes' values, if anything.
saved_profiles <- function(covariates, centres) {
  Map(covariates, rep_len(centres %||% 0, length(covariates)), f = function(covariate, centre) {
    centre <- centre * switch(covariate$kind, nodecov = 2, absdiff = 0, 1)
    list(centre = centre, fill = centre, scale = 1, varies = FALSE)
  })
}

# Says how many values of each source are unknown where a node is present, and which categories
# have no coefficient because they came after the terms were named.
report_unknown_values <- function(covariates, network) {
  factors <- unlist(lapply(covariates, factors_of), recursive = FALSE)
  labels <- vapply(factors, `[[`, "", "label")
  sourced <- vapply(factors, `[[`, "", "kind") != "timecov"
  for (factor in factors[sourced][!duplicated(labels[sourced])]) {
    read <- if (factor$kind == "edgecov") pair_timeline else node_timeline
    values <- read(factor, network, length(network$time), identity)
    unknown <- sum(unlist(Map(values, seq_along(values), f = function(own, period) {
      gone <- if (length(values) > 1L) absent_at(network, period)
      if (!is.list(own)) {
        return(length(setdiff(which(is.na(own)), gone)))
      }
      lacking <- length(setdiff(which(own$known == 0L), gone))
      lacking * (length(own$known) - 1) + sum(is.na(own$values) & in_scope(own, list(gone = gone)))
    })))
    if (unknown > 0L) {
      note(
        "The term %s has %s, filled in as ?network_terms describes.",
        show_value(factor$label),
        count_of(unknown, "unknown value")
      )
    }
    if (length(new_levels(factor, values)) > 0L) {
      caution(
        "The term %s has no coefficient for %s, which counts as its baseline.",
        show_value(factor$label),
        show_value(new_levels(factor, values)),
        remedy = "Give update() the `terms` again."
      )
    }
  }
}

new_levels <- function(factor, values) {
  if (!is.null(factor[["levels"]])) {
    setdiff(unlist(lapply(values, as.character)), c(factor$levels, NA))
  }
}
