#!/bin/sh
# Builds the tarball and runs R CMD check on it, with any arguments. An error or a warning fails.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
rm -rf "$root/.build/check"
mkdir -p "$root/.build/check"
cd "$root/.build/check"
sh "$root/tools/copy-source.sh" source

# Both commands install the package. Sharing cargo's folder spares each a whole build.
export FUSEDNET_TARGET_DIR="$root/src/rust/target"
# The tarball has no demo, so its test needs to be told where it is.
export FUSEDNET_DEMO="$root/tools/demo.R"
export NOT_CRAN=true _R_CHECK_FORCE_SUGGESTS_=false _R_CHECK_TESTS_NLINES_=0
R CMD build source
# The build has just run the vignettes.
R CMD check --no-manual --no-vignettes "$@" fusednet_*.tar.gz
tests=fusednet.Rcheck/tests/testthat.Rout
[ ! -f $tests ] || sed -n '/^> test_check/,$p' $tests
! grep -E '^Status: .*(ERROR|WARNING)' fusednet.Rcheck/00check.log
