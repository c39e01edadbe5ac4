# shellcheck shell=bash
# What the scripts beside this one share. It is sourced, not run.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
# Tools that are fetched for this checkout alone. Deleting the folder is safe.
cache=${DERIVEX_CACHE:-$root/.cache}

has() { command -v "$1" > /dev/null; }
fail() { echo "$*" >&2; exit 1; }
is_at_least() { printf '%s\n' "$2" "$1" | sort -t. -k1,1n -k2,2n -c 2> /dev/null; }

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

# conda_tools NAME PACKAGE...: the same for conda-forge's packages. It fails if there is no micromamba.
conda_tools() {
  local home=$cache/$1
  shift
  if [ "$(cat "$home/installed" 2> /dev/null)" != "$*" ]; then
    has micromamba || return 1
    echo "Installing with micromamba, in $home: $*"
    rm -rf "$home"
    micromamba create --quiet --yes --prefix "$home" --override-channels --channel conda-forge "$@" || return 1
    echo "$*" > "$home/installed"
  fi
  PATH=$home/bin:$PATH
}
