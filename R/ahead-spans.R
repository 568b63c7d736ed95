# The chance that a link is there in any, or in all, of the next periods. Each period adds a
# discrete-time hazard (Allison 1982): the chance of the link, given that it was in none, or in all,
# of the periods before.

# As from `table_forecaster()`, for a `type` of "prob", "any" or "all".
outlook_forecaster <- function(outlook, horizon, type = "prob") {
  if (type == "prob" || horizon == 1L) {
    return(period_forecaster(outlook, horizon))
  }
  parts <- lapply(seq_len(horizon), span_parts, outlook, type)
  prob <- function(links) {
    links <- links[c("from", "to")]
    # A vector of horizons goes on from the one before.
    done <- outlook$memo[[type]]
    if (!identical(done$links, links) || done$lead > horizon) {
      done <- list(links = links, lead = 1L, prob = parts[[1L]]$period$prob(links))
    }
    for (own in parts[-seq_len(done$lead)]) {
      done$prob <- extend_span(done$prob, lapply(own, function(part) part$prob(links)), type)
    }
    outlook$memo[[type]] <- replace(done, "lead", horizon)
    done$prob
  }
  leading <- function(top, left_out, gone) {
    leading_in_span(parts, prob, type, top, left_out, gone, outlook$fit$network)
  }
  list(prob = prob, leading = leading)
}

# The same for the user, in which links that cannot exist have probability 0.
fit_forecaster <- function(
  fit,
  horizon,
  threads,
  type = "prob",
  outlook = new_outlook(fit, horizon, threads)
) {
  without_impossible(outlook_forecaster(outlook, horizon, type), fit$network)
}

# The forecasters of one `period` and of its `hazard`. Without that, periods are independent.
span_parts <- function(lead, outlook, type) {
  remembered(outlook, c("parts", type, lead), {
    parts <- list(period = period_forecaster(outlook, lead))
    trained <- hazard_lead(outlook$fit, lead)
    if (!is.null(trained)) {
      fit <- remembered(baseline_of(outlook), c("hazard", type, trained), {
        regress_ahead(outlook, trained, given = type, retreat = retreat_of(trained))
      })
      parts$hazard <- stage_forecaster(outlook, fit, lead, level_shift(period_fit(outlook, lead)))
    }
    parts
  })
}

# Hazards change slowly with the lead, so those of 2, 3, 4, 6, 8, 12, ... serve until the next.
hazard_lead <- function(fit, lead) {
  leads <- sort(c(outer(2:3, 2^(0:9))))
  leads <- as.integer(leads[leads <= min(lead, max(longest_lead(fit), 2L))])
  if (!is.null(fit$stage)) {
    Find(function(own) length(direct_origins(fit, own)) > 0L, leads, right = TRUE)
  }
}

# The span's probability one period later, within the bounds of Frechet that the `period` sets. It
# rises with each of its arguments.
extend_span <- function(before, prob, type) {
  hazard <- prob$hazard %||% prob$period
  if (type == "any") {
    pmin(pmax(before + (1 - before) * hazard, prob$period), before + prob$period, 1)
  } else {
    pmin(pmax(before * hazard, before + prob$period - 1), prob$period, before)
  }
}

# The threshold algorithm of Fagin, Lotem and Naor (2003): a link that leads in no part cannot beat
# one that would have the last listed probability of every part.
leading_in_span <- function(parts, prob, type, top, left_out, gone, network) {
  usable <- function(links) {
    without_links(take(links, in_scope(links, list(gone = gone))), left_out, network)
  }
  count <- top
  while (count * length(unlist(parts, recursive = FALSE)) < 2 * total_pairs(network)) {
    check_memory(400 * count * length(parts), "Searching the pairs", "Lower `top` or the horizon.")
    found <- lapply(parts, lapply, function(part) {
      links <- usable(part$leading(count, left_out, gone)[c("from", "to")])
      list(
        links = links,
        least = c(sort(part$prob(links), decreasing = TRUE), 0)[min(count, length(links$from) + 1)]
      )
    })
    links <- unique_links(stack_columns(lapply(unlist(found, recursive = FALSE), `[[`, "links")))
    least <- lapply(found, lapply, `[[`, "least")
    bound <- Reduce(
      function(before, own) extend_span(before, own, type),
      least[-1L],
      least[[1L]]$period
    )
    if (bound == 0 || isTRUE(sort(prob(links), decreasing = TRUE)[top] >= bound)) {
      return(links)
    }
    count <- 4 * count
  }
  usable(all_links(network))
}
