# The package is installed into .build/library, so your own R library is left alone.
LIBRARY := $(CURDIR)/.build/library
export R_LIBS := $(LIBRARY)$(if $(R_LIBS),:$(R_LIBS))
export PATH := $(PATH):$(HOME)/.cargo/bin
export FUSEDNET_DATA ?= $(abspath ../shared/data)
CARGO_IN := cd src/rust && cargo
CHOSEN_TESTS := filter = NULL
run_r_tests = NOT_CRAN=true Rscript -e 'testthat::test_dir("tests/testthat", $(1), package = "fusednet", load_package = "installed", reporter = "check")'

.PHONY: demo test setup setup-dev install lint test-rust check test-r document site benchmark studies release
.PHONY: check-and-lint oldest-rust

demo: setup
	$(MAKE) install
	Rscript tools/demo.R

# R otherwise spends a fifth of the time of the tests and of lintr in collecting garbage.
test test-r check lint: export R_NSIZE := 4000k
test test-r check lint: export R_VSIZE := 200M
# Link-time optimisation changes no result, and would add half again to the time of the build.
test test-r check: export CARGO_PROFILE_RELEASE_LTO := off
test test-r check: export CARGO_PROFILE_RELEASE_CODEGEN_UNITS := 16

# Two lanes of about equal length. The R tests take longest, so they run beside the check, not in it.
# That lane is still the longer, so the other takes the tests of these files.
MOVED_TESTS := filter = "^(mcmc|model)"
test: setup-dev
	$(MAKE) --jobs=2 test-r test-rust check-and-lint CHOSEN_TESTS='$(MOVED_TESTS), invert = TRUE'

check-and-lint: install test-rust
	$(MAKE) check CHECK_FLAGS=--no-tests
	$(MAKE) lint
	$(call run_r_tests,$(MOVED_TESTS))

setup:
	sh tools/setup.sh

setup-dev:
	sh tools/setup.sh dev

install:
	mkdir -p "$(LIBRARY)"
	R CMD INSTALL --library="$(LIBRARY)" .

lint:
	$(CARGO_IN) fmt --all --check
	$(CARGO_IN) check --locked --workspace --all-targets
	$(CARGO_IN) clippy --locked --workspace --all-targets -- -D warnings
	Rscript tools/lint.R

test-rust:
	$(CARGO_IN) test --locked --package fusednet-core

# Installs the package and tests the core with the oldest Rust that DESCRIPTION allows. rustup gets
# that toolchain, unless RUST_BIN names a folder that holds its cargo and rustc.
oldest-rust:
	sh tools/oldest-rust.sh

# Builds the tarball with its vignettes and checks it, which runs the examples and the R tests.
check:
	sh tools/test-configure.sh
	sh tools/check.sh $(CHECK_FLAGS)

test-r: install
	$(call run_r_tests,$(CHOSEN_TESTS))

document:
	$(CARGO_IN) run --quiet --bin document
	Rscript -e 'roxygen2::roxygenise()'

site: install
	Rscript -e 'pkgdown::build_site(install = FALSE, preview = FALSE)'

benchmark: install
	Rscript inst/benchmarks/run.R --save inst/results $(ONLY)

studies: install
	Rscript inst/studies/run.R --save inst/results $(ONLY)

release:
	sh tools/release.sh
