# shellcheck shell=bash
# What the scripts beside this one share. It is sourced, not run.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
# Tools that are fetched for this checkout alone. Deleting the folder is safe.
cache=${DERIVEX_CACHE:-$root/.cache}

has() { command -v "$1" > /dev/null; }
fail() { echo "$*" >&2; exit 1; }

# python_tools NAME PACKAGE...: installs PyPI packages in an environment of their own, and puts it on the PATH.
python_tools() {
  local home=$cache/$1
  shift
  if [ "$(cat "$home/installed" 2> /dev/null)" != "$*" ]; then
    "$root/scripts/prerequisites.sh" python
    echo "Installing with pip, in $home: $*"
    python3 -m venv --clear "$home"
    "$home/bin/pip" install --quiet --disable-pip-version-check "$@"
    echo "$*" > "$home/installed"
  fi
  PATH=$home/bin:$PATH
}
