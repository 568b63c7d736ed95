#!/bin/sh
# A toolchain that cannot build the package must stop the install with its remedy. The tools and
# the platforms here are stand-ins, so this tests our logic and not Windows or macOS.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
home=$(mktemp -d)
trap 'rm -rf "$home"' EXIT
mkdir -p "$home/src" "$home/.cargo/bin" "$home/bin"
cp "$root/DESCRIPTION" "$home"
cp "$root/src/Makevars.in" "$home/src"
ln -s "$(command -v mkdir)" "$(command -v rm)" "$home/bin"
cd "$home"

# Takes R's platform.
configure() {
  case $1 in *mingw*) type=windows ;; *) type=unix ;; esac
  rm -f src/Makevars src/Makevars.win
  Rscript -e "Sys.setenv(PATH = '$home/bin', HOME = '$home', CARGO_HOME = '')" \
    -e ".Platform <- list(OS.type = '$type'); R.version <- list(platform = '$1')" \
    -e "source('$root/tools/configure.R')" > log 2>&1
}

stop() {
  cat log >&2
  echo "configure $1" >&2
  exit 1
}

expect_refusal() {
  if configure "$1" || ! grep -q "$2" log; then stop "did not say: $2"; fi
}

# Takes R's platform, and what the Makevars must and must not hold.
expect_makevars() {
  configure "$1" || stop "refused a toolchain that works"
  written=src/Makevars
  if [ "$type" = windows ]; then written=src/Makevars.win; fi
  grep -q -- "$2" $written || stop "did not write: $2"
  if grep -q -- "$3" $written; then stop "wrote: $3"; fi
}

# Takes Rust's version, its host, and the commands that stand for rustc's and cargo's linking.
fake_rust() {
  for tool in cargo cargo.exe rustc rustc.exe; do
    cat > ".cargo/bin/$tool" <<END
#!/bin/sh
case \$1 in
  --version) echo "tool $1" ;;
  -vV) echo "host: $2" ;;
  --print) echo "$home/targets/\$4" ;;
  build) ${4:-$3} ;;
  *) $3 ;;
esac
END
    chmod +x ".cargo/bin/$tool"
  done
}

add_target() {
  mkdir -p "targets/$1"
  touch "targets/$1/libstd-0.rlib"
}

linux=x86_64-pc-linux-gnu
windows=x86_64-w64-mingw32
no_linker="echo 'link: extra operand' >&2; exit 1"

expect_refusal $linux "cargo was not found"
fake_rust 1.63.0 x86_64-unknown-linux-gnu true
expect_refusal $linux "is version 1.63.0"
fake_rust 1.80.0 x86_64-unknown-linux-gnu "$no_linker"
expect_refusal $linux "Install a C compiler"
# Only cargo links here, as where its settings name the linker.
fake_rust 1.80.0 x86_64-unknown-linux-gnu "$no_linker" 'mkdir "$4/debug"; : > "$4/debug/probe"'
expect_makevars $linux STRIP_STATIC_LIB "--target "

fake_rust 1.80.0 x86_64-pc-windows-msvc "$no_linker"
expect_refusal $windows "Visual C++ Build Tools"
grep -q "extra operand" log || stop "hid what the linker said"
fake_rust 1.80.0 x86_64-pc-windows-gnu "$no_linker"
expect_refusal $windows "Install the Rtools"
fake_rust 1.80.0 x86_64-pc-windows-msvc true
expect_refusal $windows "rustup target add x86_64-pc-windows-gnu"
expect_refusal aarch64-w64-mingw32 "rustup target add aarch64-pc-windows-gnullvm"
add_target x86_64-pc-windows-gnu
expect_makevars $windows "--target x86_64-pc-windows-gnu" STRIP

fake_rust 1.80.0 aarch64-apple-darwin "$no_linker"
expect_refusal aarch64-apple-darwin20 "xcode-select --install"
fake_rust 1.80.0 x86_64-apple-darwin true
expect_refusal aarch64-apple-darwin20 "rustup target add aarch64-apple-darwin"
fake_rust 1.80.0 aarch64-apple-darwin true
expect_makevars aarch64-apple-darwin20 "target/release/" "--target "
expect_refusal x86_64-apple-darwin17.0 "rustup target add x86_64-apple-darwin"
add_target x86_64-apple-darwin
expect_makevars x86_64-apple-darwin17.0 "--target x86_64-apple-darwin" "target/release/"
echo "configure names the remedy for a missing or old Rust, a missing linker and a missing target"
