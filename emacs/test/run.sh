#!/usr/bin/env bash
# Usage: DERIVEX_BIN=target/debug/derivex emacs/test/run.sh [REGEXP]
# Lints and tests the package on the system's Emacs and on Emacs 30, then tests Eglot and lsp-mode.
# REGEXP picks tests by name. EMACS and EMACS30 name other Emacsen to use.
set -euo pipefail

root=$(cd "$(dirname "$0")/../.." && pwd)
DERIVEX_BIN=$(realpath "${DERIVEX_BIN:-$root/target/debug/derivex}")
selector=${1:-.}
cd "$root"

system=$(command -v "${EMACS:-emacs}") || { echo "These tests need emacs." >&2; exit 1; }
for program in tmux git "$DERIVEX_BIN"; do
  command -v "$program" > /dev/null || { echo "These tests need $program." >&2; exit 1; }
done

editors=("$system")
if [ -n "${EMACS30:-}" ]; then
  editors+=("$EMACS30")
elif [ "$("$system" -Q --batch --eval '(princ emacs-major-version)')" -lt 30 ]; then
  [ -x .cache/emacs30/emacs ] || emacs/test/unpack-emacs30.sh .cache/emacs30
  editors+=("$root/.cache/emacs30/emacs")
fi

# Under /tmp, because the path of tmux's socket must be short.
scratch=$(mktemp -d /tmp/derivex.XXXXXX)
# An editor that is still exiting may write there, which is no failure.
trap 'rm -rf "$scratch" || true' EXIT
mkdir "$scratch/bin"
ln -s "$DERIVEX_BIN" "$scratch/bin/derivex"
export DERIVEX_BIN DERIVEX_SOURCE=$root/emacs LC_ALL=C.UTF-8 PATH=$scratch/bin:$PATH TMPDIR=$scratch
export EMACS_INHIBIT_AUTOMATIC_NATIVE_COMPILATION=1
unset TMUX XDG_CONFIG_HOME XDG_CACHE_HOME XDG_DATA_HOME XDG_STATE_HOME

# An interactive Emacs outlives a write to a dead server; in batch mode it needs this.
trap '' PIPE

# A test that is left at a prompt would wait for ever.
batch() {
  timeout 600 "$DERIVEX_EMACS" -Q --batch -L "$compiled" -L emacs/test -L tests/clients \
    --eval '(setq native-comp-jit-compilation nil native-comp-deferred-compilation nil)' "$@" < /dev/null
}
lint() { batch -l emacs/test/lint.el "$@"; }
ert() {
  local loads=()
  for file; do loads+=(-l "$file"); done
  batch "${loads[@]}" --eval "(ert-run-tests-batch-and-exit \"$selector\")"
}

for DERIVEX_EMACS in "${editors[@]}"; do
  HOME=$(mktemp -d "$scratch/home.XXXXXX")
  export DERIVEX_EMACS HOME
  compiled=$HOME/compiled
  mkdir "$compiled"
  # Emacs warns about compiled code that has no source beside it.
  cp emacs/derivex*.el "$compiled"
  "$DERIVEX_EMACS" --version | sed -n 1p

  clients=(tests/clients/eglot-test.el)
  # lsp-mode is installed for the system's Emacs only.
  if [ "$DERIVEX_EMACS" = "$system" ]; then clients+=(tests/clients/lsp-mode-test.el); fi

  lint -L emacs -f derivex-lint "$compiled" emacs/derivex*.el
  lint -f derivex-lint "$HOME" emacs/test/*.el tests/clients/client-support.el "${clients[@]}"
  ert emacs/test/*-test.el
  for client in "${clients[@]}"; do ert "$client"; done
done
