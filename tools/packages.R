# Prints the R packages that are needed and absent, or with "install" gets them from CRAN.
# Usage: Rscript tools/packages.R run|dev [install]

arguments <- commandArgs(trailingOnly = TRUE)
developing <- arguments[1L] == "dev"

# Debian does not package these peers. Tests that use one skip where it is absent.
optional <- c("btergm", "ergm", "networkDynamic", "networkDynamicData", "speedglm", "texreg")

fields <- read.dcf("DESCRIPTION", c("Imports", if (developing) "Suggests"))
needed <- trimws(sub("[(].*", "", unlist(strsplit(fields, ","))))
needed <- setdiff(c(needed, if (developing) c("lintr", "pkgbuild", "roxygen2")), optional)
is_absent <- function(names) !nzchar(vapply(names, function(name) system.file(package = name), ""))
absent <- needed[is_absent(needed)]

if (length(arguments) == 1L) {
  cat(absent)
} else if (length(absent) > 0L) {
  if (identical(unname(getOption("repos")[1L]), "@CRAN@")) {
    chooseCRANmirror(ind = 1L, local.only = TRUE)
  }
  install.packages(absent, lib = ".build/library")
  if (any(is_absent(absent))) {
    stop("Could not install: ", toString(absent[is_absent(absent)]), call. = FALSE)
  }
}
