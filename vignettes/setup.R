# Shared by the vignettes.

library(fusednet)
knitr::opts_chunk$set(collapse = TRUE, comment = "#>", fig.width = 6.5, fig.height = 3.4, dpi = 72)
options(fusednet.threads = 2, cli.progress_show_after = Inf, knitr.kable.NA = "", width = 90)

#' A long run's saved table, with the `version` and the `machine` that made it
#' @param name (string) The part of the studies or benchmarks.
saved <- function(name) {
  file <- system.file("results", paste0(name, ".csv"), package = "fusednet", mustWork = TRUE)
  utils::read.csv(file, check.names = FALSE, encoding = "UTF-8")
}

#' A saved `fused_study`
#' @inheritParams saved
saved_study <- function(name) {
  file <- system.file("results", paste0(name, ".rds"), package = "fusednet", mustWork = TRUE)
  readRDS(file)$result
}

#' @param rows (data frame) A saved table.
#' @param caption (string or `NULL`) What it shows.
#' @param ... (any) For `knitr::kable()`.
show_table <- function(rows, caption = NULL, ...) {
  rows <- rows[setdiff(names(rows), c("version", "machine"))]
  numbers <- vapply(rows, is.numeric, NA)
  rows[numbers] <- lapply(rows[numbers], function(x) replace(figure(x), is.na(x), NA))
  knitr::kable(rows, row.names = FALSE, caption = caption, align = ifelse(numbers, "r", "l"), ...)
}

#' @param x (numeric) Figures for the text.
#' @param digits (count) Their significant digits.
figure <- function(x, digits = 3L) {
  vapply(signif(x, digits), format, "", big.mark = ",", scientific = FALSE)
}

#' @param study (`fused_study`) A study.
#' @param model (character) Some of its models.
mean_auc <- function(study, model) {
  sprintf("%.3f", study$means$auc[match(model, study$means$model)])
}

#' @inheritParams mean_auc
peak_period <- function(study) {
  study$changes$period[which.max(study$changes$fraction)]
}

#' @inheritParams mean_auc
#' @param caption (string) What the data are.
score_table <- function(study, caption) {
  names <- c("Model", "AUC", "Average precision", "Log loss", "Brier score")
  knitr::kable(study$means[1:5], digits = 3L, col.names = names, caption = caption)
}
