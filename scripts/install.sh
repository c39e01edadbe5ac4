#!/usr/bin/env bash
# Usage: install.sh BINARY
# Installs the server with cargo, under $PREFIX if that is set, then the plug-in for each editor on the PATH.
set -euo pipefail
# shellcheck source=scripts/common.sh
. "$(dirname "$0")/common.sh"

binary=${1:?usage: install.sh BINARY}
cd "$root"

# This reuses the build of `make build`, and `cargo uninstall derivex` undoes it.
"${CARGO:-cargo}" install --locked --force --path server ${PREFIX:+--root "$PREFIX"}

status=0
vsix=
for editor in code code-insiders codium code-server; do
  has "$editor" || continue
  if ! has npm || ! scripts/prerequisites.sh node; then
    echo "Found $editor, but packaging its extension needs Node 20 and npm." >&2
    status=1
    continue
  fi
  if [ -z "$vsix" ]; then
    vsix=$root/derivex.vsix
    vscode-extension/scripts/package.sh "$binary" "$vsix"
  fi
  "$editor" --install-extension "$vsix" --force || status=1
done

if has emacs; then
  DERIVEX_PACKAGE=$(emacs/make-package.sh) emacs --batch -l scripts/install.el || status=1
elif [ -z "$vsix" ]; then
  echo "Found neither VS Code nor Emacs. docs/editors.md has the set-up for other editors."
fi
exit "$status"
