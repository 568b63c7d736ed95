# Checks the Rust toolchain and writes src/Makevars, or src/Makevars.win on Windows.

windows <- .Platform$OS.type == "windows"
requirements <- read.dcf("DESCRIPTION", "SystemRequirements")[[1L]]
oldest_rust <- sub(".*rustc >= ([0-9.]+).*", "\\1", requirements)

#' @param problem (string) Why the package cannot be built.
give_up <- function(problem) {
  message(
    "\nfusednet needs Rust ",
    oldest_rust,
    " or newer, but ",
    problem,
    ".\n",
    "Install Rust with rustup (https://rustup.rs), or run `rustup update`, then try again.\n"
  )
  quit(status = 1L)
}

#' The first copy of a tool that is new enough, on the PATH or where rustup puts it
#' @param tool (string) "cargo" or "rustc".
#' @param first (character) Folders to look in before those.
find_tool <- function(tool, first = character()) {
  homes <- Sys.getenv(c("HOME", "USERPROFILE"))
  homes <- c(Sys.getenv("CARGO_HOME"), file.path(homes[nzchar(homes)], ".cargo"))
  file <- paste0(tool, if (windows) ".exe")
  paths <- c(file.path(first, file), Sys.which(tool), file.path(homes[nzchar(homes)], "bin", file))
  problem <- sprintf("%s was not found on the PATH or in ~/.cargo/bin", tool)
  for (path in unique(paths[file.exists(paths)])) {
    answer <- tryCatch(system2(path, "--version", stdout = TRUE)[1L], condition = function(cnd) "")
    version <- regmatches(answer, regexpr("[0-9]+[.][0-9]+[.][0-9]+", answer))
    if (length(version) == 1L && numeric_version(version) >= oldest_rust) {
      message("Using ", answer)
      return(file.path(normalizePath(dirname(path), "/"), file))
    }
    problem <- paste(
      path,
      if (length(version) == 1L) paste("is version", version) else "does not run"
    )
  }
  give_up(problem)
}

#' What a tool prints, with the attribute `status` if it fails
#' @param tool (string) Its path.
#' @param ... (character) Its arguments.
run_tool <- function(tool, ...) {
  tryCatch(
    suppressWarnings(system2(tool, shQuote(c(...)), stdout = TRUE, stderr = TRUE)),
    error = function(cnd) structure(conditionMessage(cnd), status = 1L)
  )
}

#' The target that R needs, or `NULL` if it is Rust's own
#' @param host (string) Rust's own target.
target_for_r <- function(host) {
  processors <- sub("-.*", "", c(r = R.version$platform, rust = host))
  processors <- sub("^amd64$", "x86_64", sub("^arm64$", "aarch64", processors))
  if (windows) {
    # rustup installs the MSVC target, and R links with the GNU tools.
    if (processors[["r"]] == "aarch64") "aarch64-pc-windows-gnullvm" else "x86_64-pc-windows-gnu"
  } else if (setequal(processors, c("x86_64", "aarch64"))) {
    # macOS would link the two with only a warning, and the package would then fail to load.
    sub("^[^-]+", processors[["r"]], host)
  }
}

#' @param rustc (string) The compiler's path.
#' @param target (string) The target that R needs.
#' @param host (string) Rust's own target.
require_target <- function(rustc, target, host) {
  folders <- run_tool(rustc, "--print", "target-libdir", "--target", target)
  if (length(list.files(folders, "^libstd-.*[.]rlib$")) == 0L) {
    message(
      "\nThis R is built for ", R.version$platform, ", and this Rust for ", host, ".\n",
      "So fusednet needs Rust's target ", target, ", which is not installed. Run\n\n",
      "    rustup target add ", target, "\n\nand try again.\n",
      if (!windows) "Or install an R and a Rust that are built for the same architecture.\n"
    )
    quit(status = 1L)
  }
}

#' Crates' build scripts are linked for Rust's own target, whatever R needs
#' @param cargo,rustc (string) The tools' paths.
#' @param host (string) Rust's own target.
require_linker <- function(cargo, rustc, host) {
  dir.create(folder <- tempfile())
  on.exit(unlink(folder, recursive = TRUE))
  path <- function(name) file.path(folder, name)
  writeLines("fn main() {}", path("probe.rs"))
  if (windows) {
    # The same empty library as in the build.
    file.create(path("libgcc_eh.a"))
    Sys.setenv(LIBRARY_PATH = paste0(Sys.getenv("LIBRARY_PATH"), ";", folder))
  }
  said <- run_tool(rustc, path("probe.rs"), "-o", path("probe.exe"))
  if (is.null(attr(said, "status"))) {
    return(invisible())
  }
  # The user may have named another linker in cargo's settings, which rustc does not read.
  package <- "package = { name = 'probe', version = '0.0.0' }"
  writeLines(c(package, "bin = [{ name = 'probe', path = 'probe.rs' }]"), path("Cargo.toml"))
  Sys.setenv(RUSTC = rustc)
  places <- c("--target-dir", folder, "--manifest-path", path("Cargo.toml"))
  run_tool(cargo, "build", "--offline", places)
  if (!any(file.exists(path(c("debug/probe", "debug/probe.exe"))))) {
    message("\n", paste(said, collapse = "\n"))
    message("\nRust cannot link a one-line program, so it cannot build fusednet.")
    message(linker_remedy(host), "\n")
    quit(status = 1L)
  }
}

#' @param host (string) Rust's own target.
linker_remedy <- function(host) {
  if (grepl("msvc", host)) {
    paste0(
      "This Rust needs Microsoft's Visual C++ Build Tools; Rtools' `link` is another program.\n",
      "Install them from https://visualstudio.microsoft.com/visual-cpp-build-tools/, with\n",
      "\"Desktop development with C++\". Or use Rust's GNU toolchain, which does without them:\n\n",
      "    rustup default stable-x86_64-pc-windows-gnu"
    )
  } else if (windows) {
    "Install the Rtools that suits your version of R, then try again."
  } else if (grepl("apple", host)) {
    "Install Apple's command line tools with `xcode-select --install`, then try again."
  } else {
    "Install a C compiler and its linker, such as gcc, then try again."
  }
}

#' @param text (string) Text for the shell, inside a Makefile.
make_quote <- function(text) {
  gsub("$", "$$", shQuote(text, "sh"), fixed = TRUE)
}

cargo <- find_tool("cargo")
rustc <- find_tool("rustc", dirname(cargo))
host <- sub("^host: *", "", grep("^host:", run_tool(rustc, "-vV"), value = TRUE))[1L]
require_linker(cargo, rustc, host)
target <- target_for_r(host)
prepare <- "true"
environment <- c(paste0("RUSTC=", make_quote(rustc)), "R_HOME=\"$(R_HOME)\"")
flags <- character()
leftovers <- "rust/libfusednet.a rust/vendor rust/.cargo"
target_dir <- Sys.getenv("FUSEDNET_TARGET_DIR", "target")

# A checkout keeps its build folder, so that the next install is quick.
if (!file.exists(".git")) {
  leftovers <- paste(leftovers, "rust/target")
}

# A release tarball carries its crates, and touches neither the network nor the user's home.
if (file.exists("src/rust/vendor.tar.xz")) {
  utils::untar("src/rust/vendor.tar.xz", exdir = "src/rust", tar = "internal")
  dir.create("src/rust/.cargo", showWarnings = FALSE)
  writeLines(
    c(
      "[source.crates-io]",
      "replace-with = 'vendored'",
      "[source.vendored]",
      "directory = 'vendor'"
    ),
    "src/rust/.cargo/config.toml"
  )
  environment <- c(environment, "CARGO_HOME=\"`pwd`/.cargo/home\"")
  flags <- "--offline"
}

if (!is.null(target)) {
  require_target(rustc, target, host)
  flags <- c(flags, "--target", target)
}

if (windows) {
  # Rust asks the linker for libgcc_eh, which Rtools folds into libgcc. An empty one will do.
  prepare <- "mkdir -p rust/target/stub && touch rust/target/stub/libgcc_eh.a"
  environment <- c(environment, "LIBRARY_PATH=\"$${LIBRARY_PATH};$(CURDIR)/rust/target/stub\"")
}

# devtools::document() and rextendr::document() also rewrite the wrappers. An install never does.
run_cargo <- paste(c(environment, make_quote(cargo)), collapse = " ")
developing <- nzchar(Sys.getenv("DEVTOOLS_LOAD")) && file.exists(".git") && is.null(target)

makevars <- readLines("src/Makevars.in")
values <- c(
  "@TARGET_DIR@" = make_quote(target_dir),
  "@BUILT_LIBRARY@" = make_quote(paste(
    c(target_dir, target, "release/libfusednet.a"),
    collapse = "/"
  )),
  "@SYSTEM_LIBS@" = if (windows) "-lws2_32 -ladvapi32 -luserenv -lbcrypt -lntdll" else "",
  "@PREPARE@" = prepare,
  # On Windows the library also holds Rust's stubs for system DLLs. CRAN's Rust packages link it as
  # cargo leaves it, and so do we.
  "@STRIP@" = if (windows) "true" else "-$(STRIP_STATIC_LIB) rust/libfusednet.a",
  "@CARGO@" = run_cargo,
  "@DOCUMENT@" = if (developing) paste(run_cargo, "run --quiet --bin document") else "true",
  "@CARGO_FLAGS@" = paste(flags, collapse = " "),
  "@LEFTOVERS@" = leftovers
)
for (slot in names(values)) {
  makevars <- sub(slot, values[[slot]], makevars, fixed = TRUE)
}
# Binary mode keeps Unix line endings, which make needs on Windows too.
output <- file(if (windows) "src/Makevars.win" else "src/Makevars", "wb")
writeLines(makevars, output)
close(output)
