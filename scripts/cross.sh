# shellcheck shell=bash
# Finds a compiler for another platform. It is sourced, not run.

# shellcheck source=scripts/common.sh
. "$(dirname "${BASH_SOURCE[0]}")/common.sh"

cargo=${CARGO:-cargo}
host=$("$cargo" --version --verbose | sed -n 's/^host: //p')
output=${CARGO_TARGET_DIR:-$root/target}

# use_target TARGET: sets $cargo, $target_flags and $CARGO_TARGET_DIR so that cargo can build for TARGET.
# It changes the environment, so call it in a subshell. TOOLCHAIN=debian passes over rustup.
use_target() {
  target_flags=(--locked --target "$1")
  export CARGO_TARGET_DIR=$output/cross
  if [ "$1" = "$host" ]; then return; fi
  if [ "${TOOLCHAIN:-}" != debian ] && has rustup && rustup target add "$1"; then return; fi
  has apt-get || fail "Building for $1 needs its standard library: install rustup, and run this again."
  use_debian_compiler
}

# Debian has a current compiler with the source of its standard library, which cargo can build for any target.
use_debian_compiler() {
  local home=$cache/debian-rust package
  "$root/scripts/prerequisites.sh" debian-rust
  if [ ! -e "$home/unpacked" ]; then
    rm -rf "$home"
    mkdir -p "$home/debs"
    package=$(apt-cache depends libstd-rust-web-dev | sed -n 's/.*Depends: \(libstd-rust-web-[0-9.]*\)$/\1/p')
    [ -n "$package" ] || fail "apt has no rustc-web, which is Debian 12's. Install rustup, and run this again."
    (cd "$home/debs" && apt-get download -o APT::Sandbox::User="$(id -un)" \
      rustc-web cargo-web "$package" libstd-rust-web-dev rust-web-src)
    for package in "$home"/debs/*.deb; do dpkg-deb --extract "$package" "$home"; done
    rm -r "$home/debs"
    touch "$home/unpacked"
  fi
  cargo=$home/usr/bin/cargo
  target_flags+=(-Zbuild-std)
  export CARGO=$cargo PATH=$home/usr/bin:$PATH RUSTC_BOOTSTRAP=1 CARGO_TARGET_DIR=$output/cross-debian
  LD_LIBRARY_PATH=$home/usr/lib/$(gcc -print-multiarch)${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
  export LD_LIBRARY_PATH
}

# Sets up a Wine of this checkout's own.
use_wine() {
  "$root/scripts/prerequisites.sh" wine
  export WINEPREFIX=$cache/wine WINEDEBUG=-all WINEDLLOVERRIDES="mscoree=;mshtml=" LC_ALL=C.UTF-8
  local library=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
  [ -e "$WINEPREFIX/system.reg" ] || { mkdir -p "$cache" && DISPLAY='' wine wineboot --init; }
  # Rust's standard library takes its random numbers from this, and Wine 8 does not have it.
  [ -e "$library" ] || x86_64-w64-mingw32-gcc -shared -o "$library" -x c - -ladvapi32 <<'SOURCE'
#include <windows.h>
BOOLEAN NTAPI SystemFunction036(PVOID, ULONG);
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T size) { return SystemFunction036(data, size); }
SOURCE
}
