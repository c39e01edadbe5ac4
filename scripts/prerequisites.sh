#!/usr/bin/env bash
# Usage: prerequisites.sh GROUP...
# Installs what those groups need on Debian and Ubuntu, and says so. Elsewhere it names what is missing.
set -euo pipefail
# shellcheck source=scripts/common.sh
. "$(dirname "$0")/common.sh"

cargo=${CARGO:-cargo}
missing=()
needs_node=

is_installed() { dpkg-query --show --showformat '${Status}' "$1" 2> /dev/null | grep -q 'ok installed'; }

# program NAME PACKAGE: the Debian package to install if the program is not on the PATH.
program() { has "$1" || missing+=("${2:-$1}"); }

# What is no program can be looked for only where there is dpkg.
packages() {
  has dpkg-query || return 0
  for package; do is_installed "$package" || missing+=("$package"); done
}

as_root() {
  if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

# Debian 12 has Node 18, and packaging needs 20.19. The Makefile puts this folder on the PATH.
provide_node() {
  local found
  found=$(PATH=$cache/node/bin:$PATH node --print process.versions.node)
  is_at_least "$found" 20.19 || conda_tools node 'nodejs>=20.19,<21' ||
    fail "Node $found is too old. Install Node 20.19 or later from https://nodejs.org, or micromamba, and run this again."
}

for group; do
  case $group in
    rust)
      has "$cargo" || fail "Derivex is built with Rust 1.91 or later. Install it from https://rustup.rs and run this again."
      oldest=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' "$root/Cargo.toml")
      found=$("$cargo" --version | cut -d' ' -f2)
      is_at_least "$found" "$oldest" || fail "Derivex needs Rust $oldest or later, and this is $found. Run rustup update, or install it from https://rustup.rs."
      # The grammars that find regex literals are C.
      if [ "${OS:-}" != Windows_NT ]; then program "${CC:-cc}" build-essential; fi
      ;;
    lints)
      program shellcheck
      for component in fmt:rustfmt clippy:clippy; do
        "$cargo" "${component%:*}" --version > /dev/null 2>&1 && continue
        has rustup || fail "The checks need ${component#*:}."
        echo "Installing ${component#*:} with rustup"
        rustup component add "${component#*:}"
      done
      ;;
    hosts)
      # The engines that the dialects are tested against.
      [ "$(uname)" = Linux ] || continue
      program node nodejs
      program python3
      program ruby
      program php php-cli
      program go golang-go
      program javac default-jdk-headless
      program mcs mono-mcs
      program "${EMACS:-emacs}" emacs-lucid
      ;;
    emacs)
      # Emacs 30 is unpacked beside an older one, and borrows the libraries of emacs-lucid, which lacks tree-sitter.
      program "${EMACS:-emacs}" emacs-lucid
      program tmux
      program git
      packages emacs-el elpa-eglot elpa-evil elpa-lsp-mode libtree-sitter0
      ;;
    node)
      program node nodejs
      program npm
      needs_node=yes
      ;;
    vscode)
      if [ -z "${DERIVEX_BROWSER:-}" ] && ! has chromium-browser && ! has google-chrome; then program chromium; fi
      program rg ripgrep
      program ps procps
      program g++
      program python3
      packages fonts-dejavu-core
      ;;
    python)
      program python3
      python3 -c 'import ensurepip' 2> /dev/null || packages python3-venv
      ;;
    dist)
      program python3
      program zip
      if [ "$(uname)" = Linux ]; then program readelf binutils; fi
      ;;
    ripgrep) program rg ripgrep ;;
    debian-rust) packages libllvm22 libgit2-1.5 libssh2-1 libcurl4 libsqlite3-0 ;;
    arm)
      program aarch64-linux-gnu-gcc gcc-aarch64-linux-gnu
      program qemu-aarch64 qemu-user
      packages libc6-dev-arm64-cross
      ;;
    windows) program x86_64-w64-mingw32-gcc gcc-mingw-w64-x86-64 ;;
    wine)
      program wine
      packages wine64
      ;;
    *) fail "prerequisites.sh: no group named $group" ;;
  esac
done

if [ ${#missing[@]} -gt 0 ]; then
  has apt-get || fail "Missing: ${missing[*]} (as Debian names them). Install them and run this again."
  [ "$(id -u)" -eq 0 ] || has sudo || fail "Missing: ${missing[*]}. Install them with apt-get and run this again."

  echo "Installing with apt-get: ${missing[*]}"
  apt=(env DEBIAN_FRONTEND=noninteractive apt-get --quiet --yes -o Acquire::Retries=3 -o DPkg::Lock::Timeout=300)
  as_root "${apt[@]}" update
  as_root "${apt[@]}" install --no-install-recommends "${missing[@]}"
fi
if [ -n "$needs_node" ]; then provide_node; fi
