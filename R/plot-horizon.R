# The chance that one pair's tie has formed, or has ended, by each horizon.

plot_horizon <- function(fit, pair, horizon) {
  network <- fit$network
  directed <- network$kind == "directed"
  links <- if (directed) both_ways(pair) else pair
  outlook <- new_outlook(fit, horizon, resolve_threads(NULL))
  known <- lapply(rev(which(fit$observed > 0)), observed_ties, network = network, links = links)
  is_linked <- Reduce(
    function(newer, older) ifelse(is.na(newer), older, newer),
    known,
    NA * links$from
  ) %in%
    1L
  names <- paste(network$nodes[links$from], if (directed) "to" else "with", network$nodes[links$to])
  names <- make.unique(paste0(names, ifelse(is_linked, ", last linked", ", last not linked")))
  events <- c("Has formed by then", "Has ended by then", "Is linked in that period")
  rows <- stack_frames(lapply(seq_len(horizon), function(lead) {
    prob <- function(type) fit_forecaster(fit, lead, type = type, outlook = outlook)$prob(links)
    data.frame(
      horizon = lead,
      panel = factor(names, names),
      event = factor(events[c(1L + is_linked, rep(3L, length(names)))], events),
      prob = c(ifelse(is_linked, 1 - prob("all"), prob("any")), prob("prob"))
    )
  }))
  colours <- rlang::set_names(plot_colours[c("blue", "red", "grey")], events)
  ggplot2::ggplot(rows, ggplot2::aes(.data$horizon, .data$prob, colour = .data$event)) +
    (if (horizon > 1L) ggplot2::geom_line()) +
    ggplot2::geom_point(size = 1.2) +
    ggplot2::facet_wrap("panel") +
    ggplot2::scale_colour_manual(values = colours) +
    ggplot2::scale_x_continuous(breaks = whole_breaks) +
    number_scale(limits = c(0, NA)) +
    ggplot2::labs(
      title = plot_title("When a tie will form or end", network),
      x = paste("Periods after", time_labels(network$time)[length(network$time)]),
      y = "Probability",
      colour = NULL
    ) +
    plot_theme()
}
