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

#' rustup on Windows installs the MSVC target, and R links with the GNU tools
#' @param rustc (string) The compiler's path.
#' @param target (string) The target that R needs.
require_target <- function(rustc, target) {
  folder <- tryCatch(
    system2(rustc, c("--print", "target-libdir", "--target", target), stdout = TRUE)[1L],
    condition = function(cnd) ""
  )
  if (length(list.files(folder, "^libstd-.*[.]rlib$")) == 0L) {
    message(
      "\nfusednet needs Rust's target ", target, ", which is not installed. Run\n\n",
      "    rustup target add ", target, "\n\nand try again.\n"
    )
    quit(status = 1L)
  }
}

#' @param text (string) Text for the shell, inside a Makefile.
make_quote <- function(text) {
  gsub("$", "$$", shQuote(text, "sh"), fixed = TRUE)
}

cargo <- find_tool("cargo")
rustc <- find_tool("rustc", dirname(cargo))
prepare <- "true"
environment <- c(paste0("RUSTC=", make_quote(rustc)), "R_HOME=\"$(R_HOME)\"")
flags <- character()
leftovers <- "rust/libfusednet.a rust/vendor rust/.cargo"
target_dir <- Sys.getenv("FUSEDNET_TARGET_DIR", "target")
target <- NULL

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

if (windows) {
  arm <- grepl("aarch64", R.version$platform)
  target <- if (arm) "aarch64-pc-windows-gnullvm" else "x86_64-pc-windows-gnu"
  require_target(rustc, target)
  flags <- c(flags, "--target", target)
  # Rust asks the linker for libgcc_eh, which Rtools folds into libgcc. An empty one will do.
  prepare <- "mkdir -p rust/target/stub && touch rust/target/stub/libgcc_eh.a"
  environment <- c(environment, "LIBRARY_PATH=\"$${LIBRARY_PATH};$(CURDIR)/rust/target/stub\"")
}

# devtools::document() and rextendr::document() also rewrite the wrappers. An install never does.
run_cargo <- paste(c(environment, make_quote(cargo)), collapse = " ")
developing <- nzchar(Sys.getenv("DEVTOOLS_LOAD")) && file.exists(".git") && !windows

makevars <- readLines("src/Makevars.in")
values <- c(
  "@TARGET_DIR@" = make_quote(target_dir),
  "@BUILT_LIBRARY@" = make_quote(paste(
    c(target_dir, target, "release/libfusednet.a"),
    collapse = "/"
  )),
  "@SYSTEM_LIBS@" = if (windows) "-lws2_32 -ladvapi32 -luserenv -lbcrypt -lntdll" else "",
  "@PREPARE@" = prepare,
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
