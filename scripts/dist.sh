#!/usr/bin/env bash
# Usage: dist.sh [PLATFORM...]
# Builds an archive and a VS Code package for each platform, the Emacs package, and their checksums, in dist/.
# The platforms have VS Code's names. Linux builds linux-x64, linux-arm64 and win32-x64; macOS darwin-arm64 and darwin-x64.
set -euo pipefail
# shellcheck source=scripts/cross.sh
. "$(dirname "$0")/cross.sh"
cd "$root"

# That of CentOS 7, and the oldest that Rust supports.
readonly OLDEST_GLIBC=2.17
version=$(sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
dist=$root/dist
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT

# Each builder sets $binary.
build() {
  "$cargo" build --release --package derivex "${target_flags[@]}"
  binary=$CARGO_TARGET_DIR/$1/release/$2
}

# Zig's C compiler can link against any version of glibc, whichever this machine has.
build_linux() {
  python_tools zig ziglang==0.14.1 cargo-zigbuild==0.20.1
  use_target "$1"
  CARGO=$cargo cargo-zigbuild zigbuild --release --package derivex "${target_flags[@]/#$1/$1.$OLDEST_GLIBC}"
  binary=$CARGO_TARGET_DIR/$1/release/derivex
  local needed
  needed=$(readelf --version-info "$binary" | grep -o 'GLIBC_[0-9.]*' | cut -d_ -f2 | sort -V | tail -n 1)
  printf '%s\n' "$needed" $OLDEST_GLIBC | sort -V -C || fail "$binary needs glibc $needed, not $OLDEST_GLIBC."
}

package() {
  local platform=$1 name=derivex-$version-$1 binary
  # The builder's folders are nobody else's business, and would otherwise be in every panic message.
  export RUSTFLAGS="--remap-path-prefix=$HOME=~ --remap-path-prefix=$cache=cache --remap-path-prefix=$root=."
  export CARGO_PROFILE_RELEASE_STRIP=symbols
  case $platform in
    linux-x64) build_linux x86_64-unknown-linux-gnu ;;
    linux-arm64) build_linux aarch64-unknown-linux-gnu ;;
    win32-x64)
      scripts/prerequisites.sh windows
      use_target x86_64-pc-windows-gnu
      build x86_64-pc-windows-gnu derivex.exe
      ;;
    darwin-arm64) use_target aarch64-apple-darwin; build aarch64-apple-darwin derivex ;;
    darwin-x64) use_target x86_64-apple-darwin; build x86_64-apple-darwin derivex ;;
    *) fail "There is no platform $platform; see the top of scripts/dist.sh." ;;
  esac

  cp -R "$stage/common" "$stage/$name"
  cp "$binary" "$stage/$name"
  if [ "$platform" = win32-x64 ]; then
    rm -f "$dist/$name.zip"
    (cd "$stage" && zip -qr "$dist/$name.zip" "$name")
  else
    tar -czf "$dist/$name.tar.gz" -C "$stage" "$name"
  fi
  DERIVEX_NOTICES=$stage/common/NOTICES.txt vscode-extension/scripts/package.sh "$binary" "$dist/$name.vsix" "$platform"
}

if [ $# -eq 0 ]; then
  case $host in
    *-apple-darwin) set -- darwin-arm64 darwin-x64 ;;
    *-linux-*) set -- linux-x64 linux-arm64 win32-x64 ;;
    *) fail "Releases are built on Linux or macOS. make install builds for this machine." ;;
  esac
fi

scripts/prerequisites.sh dist node
mkdir -p "$dist" "$stage/common/man" "$stage/common/completions"
cp -R README.md LICENSE docs "$stage/common"
"$cargo" metadata --locked --format-version 1 | python3 scripts/notices.py > "$stage/common/NOTICES.txt"
native=$output/release/derivex
"$native" man --dir "$stage/common/man"
for shell in bash zsh fish powershell; do "$native" completions $shell > "$stage/common/completions/derivex.$shell"; done

for platform; do (package "$platform"); done
cp "$(emacs/make-package.sh)" "$dist/derivex-$version-emacs.tar"

cd "$dist"
if has sha256sum; then sha256sum derivex-*; else shasum -a 256 derivex-*; fi > SHA256SUMS
cat SHA256SUMS
