# What each group of terms adds: to the fit, by the Wald approximation to dropping it (Lawless and
# Singhal, 1978), and to a link's log odds. vignette("methods") has the equations.

# The group of each coefficient. The intercept, the fused forecast and each covariate are their own.
coefficient_groups <- function(fit) {
  owners <- coefficient_owners(fit)
  built_in <- utils::head(
    names(fit$stage$coefficients),
    length(fit$stage$coefficients) - length(owners)
  )
  c(sub("^(.*:)?([a-z]+).*", "\\2", built_in), owners)
}

droppable_groups <- function(groups) {
  setdiff(groups, c("intercept", "fused"))
}

# The relative rise in the penalised log loss when each group is dropped and the rest refitted.
# `trained`: from the core, with the inverse Hessian of its jackknife.
group_importance <- function(trained, groups) {
  inverse <- matrix(trained$jackknife$bread, length(groups))
  rise <- function(group) {
    own <- groups == group
    coefficients <- trained$coefficients[own]
    sum(coefficients * solve(inverse[own, own], coefficients)) / 2 / trained$loss
  }
  vapply(droppable_groups(groups), rise, 0)
}

# The most important group comes first. Fits that were saved without the rises have `NA`.
importance_table <- function(fit) {
  stage <- fit$stage
  groups <- c(
    coefficient_groups(fit),
    if (length(stage[["season"]]) > 0L) "season",
    if (length(stage$level_rate) > 0L) "level"
  )
  shown <- droppable_groups(c(groups, if (!is.null(stage$shift)) "level"))
  rows <- data.frame(
    group = shown,
    coefficients = tabulate(
      match(groups[!seq_along(groups) %in% which(is_helper(fit))], shown),
      length(shown)
    ),
    loss_rise = 100 * unname(c(numeric(), stage$importance)[shown])
  )
  `rownames<-`(rows[order(-rows$loss_rise), ], NULL)
}

# Each group's part of some links' log odds, centred on its mean over all possible links.
# `term_values`: gives a matrix of links by terms.
# `level`: what is added to every link. In fits saved by version 0.3.0 or earlier, it is the season.
group_contributions <- function(fit, links, term_values, level) {
  coefficients <- fit$stage$coefficients
  count <- length(links$from)
  check_memory(
    32 * length(coefficients) * count,
    paste("Listing the terms of", count_of(count, "link")),
    "Ask for fewer with `pairs =` or `top =`."
  )
  everyone <- representative_links(fit$network)
  values <- term_values(list(from = c(links$from, everyone$from), to = c(links$to, everyone$to)))
  parts <- rowsum(
    t(values) * coefficients,
    coefficient_groups(fit),
    reorder = FALSE
  )
  means <- c(parts %*% c(numeric(count), proportions(everyone$multiplicity)))[-1L]
  result <- t(parts[-1L, seq_len(count), drop = FALSE] - means)
  if (length(fit$stage[["season"]]) > 0L) {
    result <- cbind(result, season = rep(level, count))
    level <- 0
  }
  rownames(result) <- paste(fit$network$nodes[links$from], fit$network$nodes[links$to], sep = ",")
  structure(result, constant = coefficients[[1L]] + sum(means) + level)
}
