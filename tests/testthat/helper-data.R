# Real networks are other people's data, and are read from outside the package.

# The path of a real network's file. Skips the test where it is absent.
shared_data <- function(file) {
  folder <- Sys.getenv("FUSEDNET_DATA")
  path <- file.path(folder, file)
  testthat::skip_if_not(
    nzchar(folder) && file.exists(path),
    sprintf("%s is not in the folder that FUSEDNET_DATA names", file)
  )
  path
}

# Data sets from a suggested package, as a list. Skips the test where it is not installed.
package_data <- function(name, package) {
  # Finding the package is enough; loading it can take many seconds.
  testthat::skip_if_not(nzchar(system.file(package = package)), paste(package, "is not installed"))
  found <- new.env()
  utils::data(list = name, package = package, envir = found)
  as.list(found)
}

# One of the three real networks, read as the benchmarks read it.
real_network <- function(name) {
  studies <- new.env()
  sys.source(system.file("studies", "real-data.R", package = "fusednet"), studies)
  shared_data(studies$real_files[[name]]$file)
  studies$read_real_network(name)
}
