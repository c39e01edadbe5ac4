#!/usr/bin/env bash
# Usage: try.sh BINARY
# Opens a copy of the samples in an editor with the plug-in loaded, leaving the user's own set-up alone.
# TRY=vscode, emacs or shell chooses; by default it is the first of those that can work here.
set -euo pipefail
# shellcheck source=scripts/common.sh
. "$(dirname "$0")/common.sh"

binary=${1:?usage: try.sh BINARY}
scratch=$cache/try

has_display() { [ -n "${DISPLAY:-}${WAYLAND_DISPLAY:-}" ] || [ "$(uname)" != Linux ]; }

is_wsl() { [ -n "${WSL_DISTRO_NAME:-}" ] || [[ $(uname -r) == *[Mm]icrosoft* ]]; }

# Under WSL and in a remote window's terminal, `code` drives the user's own VS Code and ignores a profile.
has_own_profile() { ! is_wsl && [[ $(command -v code) != *remote-cli* ]]; }
can_run_vscode() { has code && has npm && has_display && has_own_profile; }
can_run_emacs() { has emacs && emacs -Q --batch --eval '(kill-emacs (if (< emacs-major-version 28) 1 0))'; }

in_vscode() {
  has code || fail "There is no code command on the PATH."
  has_own_profile || fail "Here the code command would install into your own VS Code. If you want that, run make install."
  "$root/scripts/prerequisites.sh" node
  "$root/vscode-extension/scripts/package.sh" "$binary" "$scratch/derivex.vsix"
  local profile=(--user-data-dir "$scratch/vscode" --extensions-dir "$scratch/extensions")
  code "${profile[@]}" --install-extension "$scratch/derivex.vsix" --force
  code "${profile[@]}" --new-window --skip-welcome --disable-workspace-trust . tour.txt
}

in_emacs() {
  DERIVEX_BIN=$binary emacs -Q -L "$root/emacs" -l derivex -l "$root/scripts/try.el" tour.txt
}

in_shell() {
  show find -n '\w+(?= keeper)' tour.txt
  show find -n -k 1 receive tour.txt
  show explain '(\d{4})-(0[1-9]|1[0-2])' --text 2031-13
  echo
  echo "The program is $binary. \`make install\` puts it on the PATH."
}

show() {
  printf '\n$ derivex'
  for argument; do
    if [[ $argument =~ ^[[:alnum:]._-]+$ ]]; then printf ' %s' "$argument"; else printf " '%s'" "$argument"; fi
  done
  echo
  # Status 1 is an answer: nothing found, or no match.
  "$binary" "$@" || [ $? -eq 1 ]
}

where=${TRY:-shell}
if [ -z "${TRY:-}" ] && [ -t 0 ] && [ -t 1 ]; then
  if can_run_vscode; then where=vscode; elif can_run_emacs; then where=emacs; fi
fi
[[ $where =~ ^(vscode|emacs|shell)$ ]] || { echo "TRY is vscode, emacs or shell, not $where." >&2; exit 2; }

mkdir -p "$scratch/samples"
cp "$root"/samples/* "$scratch/samples"
cd "$scratch/samples"
# The checkout's own ignore file hides this folder from a search of the workspace.
mkdir -p .git
"in_$where"
