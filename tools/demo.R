# The main job, on the football data or on the file in DATA. PERIOD, START, END, FROM, TO and TIME
# are passed to read_dynamic_network(), and the results go to the folder OUT.

library(fusednet)
options(warn = 1L, rlang_backtrace_on_error = "none")

#' @param name (string) An environment variable.
setting <- function(name) {
  value <- Sys.getenv(name)
  if (nzchar(value)) utils::type.convert(value, as.is = TRUE)
}

#' Events that need a period are grouped by week, unless PERIOD says otherwise
#' @param file (string) The user's file.
read_network <- function(file) {
  names <- c("period", "start", "end", "from", "to", "time")
  given <- Filter(Negate(is.null), stats::setNames(lapply(toupper(names), setting), names))
  tryCatch(
    do.call(read_dynamic_network, c(list(file), given)),
    fusednet_error = function(condition) {
      if (!is.null(given$period) || !grepl("`period", conditionMessage(condition), fixed = TRUE)) {
        stop(condition)
      }
      message("Grouping the events by week. Set PERIOD, START and END to choose the periods.")
      tryCatch(
        do.call(read_dynamic_network, c(list(file), given, period = "week")),
        fusednet_error = function(second) stop(condition)
      )
    }
  )
}

#' A CSV file in UTF-8 whatever the locale, in which a spreadsheet finds no formula
#' @param table (data frame) The rows.
#' @param path (string) Where to write them.
write_csv <- function(table, path) {
  text <- vapply(table, function(column) is.character(column) || is.factor(column), NA)
  table[text] <- lapply(table[text], function(column) {
    column <- sub("^(\\s*[-=+@]|[\t\r])", "'\\1", enc2utf8(as.character(column)))
    # With no declared encoding, the bytes are written as they are.
    `Encoding<-`(column, "unknown")
  })
  utils::write.csv(table, path, row.names = FALSE)
}

file <- Sys.getenv("DATA")
net <- if (nzchar(file)) {
  read_network(file)
} else {
  as_dynamic_network(football_matches[1:3], directed = FALSE, nodes = football_teams)
}
ahead <- forecast(net, h = 4, by = if (!nzchar(file)) "confederation", seed = 1)
print(ahead)
fit <- ahead$fit

folder <- if (nzchar(Sys.getenv("OUT"))) Sys.getenv("OUT") else "demo-output"
dir.create(folder, showWarnings = FALSE, recursive = TRUE)
links <- predict(fit, top = 1e5)
write_csv(links, file.path(folder, "forecast.csv"))
write_csv(tidy(ahead), file.path(folder, "statistics.csv"))
write_csv(tidy(ahead, "nodes"), file.path(folder, "nodes.csv"))
write_csv(change_points(fit), file.path(folder, "changes.csv"))
# A series that is too short for breaks still gets its forecast.
breaks <- tryCatch(find_breaks(fit, seed = 1), fusednet_error = function(condition) {
  message("No search for breaks: ", conditionMessage(condition))
})
if (!is.null(breaks)) {
  cat("\n")
  print(breaks)
  write_csv(as.data.frame(breaks), file.path(folder, "breaks.csv"))
}
anomalies <- find_anomalies(fit)
cat("\n")
print(anomalies)
write_csv(tidy(anomalies), file.path(folder, "anomalies.csv"))

if (!nzchar(file)) {
  terms <- ~ memory(1) + nodematch("confederation") - fused
  plain <- fit_fused_network(net, lambda = 1, terms = terms, seed = 1)
  rivals <- cbind("Australia", c("Japan", "Fiji"))
  back <- list(confederation = c(Australia = "OFC"))
  cat("\nThe chance of a match next year, and the same if Australia went back to Oceania:\n")
  moved <- predict(plain, pairs = rivals, scenario = back)$prob
  print(cbind(predict(plain, pairs = rivals), scenario = moved), digits = 2L)
}

plots <- list(
  statistics = autoplot(ahead),
  groups = if (!is.null(ahead$groups)) autoplot(ahead, "groups"),
  network = autoplot(ahead, "network"),
  breaks = if (!is.null(breaks)) autoplot(breaks),
  anomalies = if (any(tidy(anomalies, "periods")$status == "judged")) autoplot(anomalies),
  changes = autoplot(fit),
  lambda = if (!is.null(fit$tuning)) autoplot(fit, "lambda"),
  pair = autoplot(fit, dyad = links[which.min(abs(links$prob - 0.5)), ]),
  forecast = autoplot(fit, "forecast")
)
for (name in names(Filter(Negate(is.null), plots))) {
  path <- file.path(folder, paste0(name, ".png"))
  ggplot2::ggsave(
    gsub("%", "%%", path, fixed = TRUE),
    plots[[name]],
    width = 7,
    height = 5,
    dpi = 120,
    bg = "white"
  )
}

cat("\nWrote", toString(list.files(folder)), "to", folder, "\n")
