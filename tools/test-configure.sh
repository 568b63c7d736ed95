#!/bin/sh
# A missing or old cargo, or a missing Windows target, must stop the install with a plain message.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
home=$(mktemp -d)
trap 'rm -rf "$home"' EXIT
mkdir -p "$home/src" "$home/.cargo/bin" "$home/target"
cp "$root/DESCRIPTION" "$home"
cp "$root/src/Makevars.in" "$home/src"
cd "$home"

configure() {
  Rscript -e "Sys.setenv(PATH = '$home/bin', HOME = '$home', CARGO_HOME = '')" \
    -e ".Platform <- list(OS.type = '$1')" -e "source('$root/tools/configure.R')" > log 2>&1
}

expect_refusal() {
  if configure "$1" || ! grep -q "$2" log; then
    echo "configure did not say: $2" >&2
    exit 1
  fi
}

fake_tool() {
  printf '#!/bin/sh\n[ "$1" = --version ] && echo tool %s || echo "%s"\n' "$2" "$home/target" \
    > ".cargo/bin/$1"
  chmod +x ".cargo/bin/$1"
}

expect_refusal unix "cargo was not found"
fake_tool cargo 1.63.0
expect_refusal unix "is version 1.63.0"
fake_tool cargo.exe 1.80.0
fake_tool rustc.exe 1.80.0
expect_refusal windows "rustup target add .*-pc-windows-gnu"
touch target/libstd-0.rlib
configure windows
grep -q -- "--target .*-pc-windows-gnu" src/Makevars.win
echo "configure refuses a missing cargo, an old one and a missing Windows target"
