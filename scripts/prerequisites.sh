#!/usr/bin/env bash
# Usage: prerequisites.sh GROUP...   (rust, lints, emacs, vscode)
# Installs what those groups need on Debian and Ubuntu, and says so. Elsewhere it names what is missing.
set -euo pipefail

cargo=${CARGO:-cargo}
missing=()

has() { command -v "$1" > /dev/null; }
fail() { echo "$*" >&2; exit 1; }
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

for group; do
  case $group in
    rust)
      has "$cargo" || fail "Derivex is built with Rust 1.91 or later. Install it from https://rustup.rs and run this again."
      # The grammars that find regex literals are C.
      if [ "${OS:-}" != Windows_NT ]; then program "${CC:-cc}" build-essential; fi
      ;;
    lints)
      for component in fmt:rustfmt clippy:clippy; do
        "$cargo" "${component%:*}" --version > /dev/null 2>&1 && continue
        has rustup || fail "The checks need ${component#*:}."
        echo "Installing ${component#*:} with rustup"
        rustup component add "${component#*:}"
      done
      ;;
    emacs)
      # Emacs 30 is unpacked beside an older one, and borrows the libraries of emacs-lucid.
      program "${EMACS:-emacs}" emacs-lucid
      program nvim neovim
      program tmux
      program git
      packages emacs-el elpa-eglot elpa-lsp-mode
      ;;
    vscode)
      program node nodejs
      program npm
      if [ -z "${DERIVEX_BROWSER:-}" ] && ! has chromium-browser && ! has google-chrome; then program chromium; fi
      program rg ripgrep
      program ps procps
      program g++
      program python3
      packages fonts-dejavu-core
      ;;
    *) fail "prerequisites.sh: no group named $group" ;;
  esac
done

[ ${#missing[@]} -gt 0 ] || exit 0
has apt-get || fail "Missing: ${missing[*]} (as Debian names them). Install them and run this again."
[ "$(id -u)" -eq 0 ] || has sudo || fail "Missing: ${missing[*]}. Install them with apt-get and run this again."

echo "Installing with apt-get: ${missing[*]}"
apt=(env DEBIAN_FRONTEND=noninteractive apt-get --quiet --yes -o Acquire::Retries=3 -o DPkg::Lock::Timeout=300)
as_root "${apt[@]}" update
as_root "${apt[@]}" install --no-install-recommends "${missing[@]}"
