# Runs the parts named on the command line, or all, and prints each. With `--save FOLDER` it also
# saves each result there, with the version and the machine that made it, for the vignettes.

#' The processor and the software, for the record
describe_machine <- function() {
  lines <- if (file.exists("/proc/cpuinfo")) {
    grep("^model name", readLines("/proc/cpuinfo"), value = TRUE)
  }
  processor <- if (length(lines) > 0L) sub(".*: ", "", lines[1L]) else R.version$arch
  sprintf(
    "%s, %d cores, %s, R %s",
    processor,
    parallel::detectCores(),
    utils::osVersion,
    getRversion()
  )
}

#' @param parts (named list) Functions that take nothing, and return `NULL` if they cannot run.
run_parts <- function(parts) {
  options(warn = 1L, width = 120L, cli.progress_show_after = if (interactive()) 2 else Inf)
  arguments <- commandArgs(trailingOnly = TRUE)
  folder <- if (identical(arguments[1L], "--save")) arguments[2L]
  chosen <- if (is.null(folder)) arguments else arguments[-(1:2)]
  if (!all(chosen %in% names(parts))) {
    stop("The parts are: ", toString(names(parts)), call. = FALSE)
  }
  cat("Machine:", describe_machine(), "\n")
  for (name in if (length(chosen) > 0L) chosen else names(parts)) {
    cat("\n==", name, "==\n")
    set.seed(1)
    result <- parts[[name]]()
    if (is.null(result)) {
      next
    }
    print(result, digits = 3L)
    if (!is.null(folder)) {
      save_result(result, file.path(folder, name))
    }
  }
}

#' A table is saved as text
#' @param result (any) What a part gave.
#' @param path (string) The file, without its ending.
save_result <- function(result, path) {
  made <- list(version = format(utils::packageVersion("fusednet")), machine = describe_machine())
  if (!is.data.frame(result)) {
    return(saveRDS(c(list(result = result), made), paste0(path, ".rds"), compress = "xz"))
  }
  measured <- vapply(result, rlang::is_bare_double, NA)
  result[measured] <- lapply(result[measured], signif, 6L)
  utils::write.csv(cbind(result, made), paste0(path, ".csv"), row.names = FALSE)
}

#' Whether a part can run. If it cannot, says what it lacks.
#' @param packages (character) The packages that it needs.
#' @param real_data (flag) Whether it needs the real networks.
can_run <- function(packages = character(), real_data = FALSE) {
  lacks <- c(
    packages[!vapply(packages, requireNamespace, NA, quietly = TRUE)],
    if (real_data && !dir.exists(Sys.getenv("FUSEDNET_DATA"))) "the folder FUSEDNET_DATA"
  )
  if (length(lacks) > 0L) {
    cat("Skipped: this needs", toString(lacks), "\n")
  }
  length(lacks) == 0L
}
