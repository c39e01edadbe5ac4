#!/usr/bin/env bash
# Packages the extension with the server BINARY inside. PLATFORM, such as win32-x64, marks the package as only for that.
set -euo pipefail

[[ $# -eq 2 || $# -eq 3 ]] || { echo "usage: package.sh BINARY OUT.vsix [PLATFORM]" >&2; exit 2; }
[[ -f $1 ]] || { echo "There is no server at $1. Build it with cargo first." >&2; exit 2; }
scripts=$(dirname "$0")
"$scripts/install-dependencies.sh"
node "$scripts/package.mjs" "$@"
