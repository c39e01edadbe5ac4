#!/usr/bin/env bash
# Usage: unpack-emacs30.sh DIR
# Makes DIR/emacs, which runs the Emacs 30 of Debian 12's backports. Nothing outside DIR changes: the packages are
# unpacked, not installed, and borrow their shared libraries from the system's emacs-lucid.
set -euo pipefail

mkdir -p "${1:?usage: unpack-emacs30.sh DIR}"
target=$(cd "$1" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
chmod a+rx "$scratch"
mkdir -p "$scratch/lists/partial" "$scratch/sources" "$scratch/debs"

# Backports live on whichever mirror this machine already takes Debian from.
# shellcheck disable=SC2016
mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Codename: bookworm' | sort -u | sed -n 1p)
if [ -z "$mirror" ]; then
  echo "apt knows no Debian 12 mirror; run apt-get update first" >&2
  exit 1
fi
cat > "$scratch/sources/backports.sources" <<SOURCES
Types: deb
URIs: $mirror
Suites: bookworm-backports
Components: main
Signed-By: /usr/share/keyrings/debian-archive-keyring.gpg
SOURCES

backports() {
  apt-get --quiet=2 -o Acquire::Retries=3 -o APT::Sandbox::User="$(id -un)" \
    -o Dir::Etc::SourceList=/dev/null -o Dir::Etc::SourceParts="$scratch/sources" \
    -o Dir::State::Lists="$scratch/lists" -o Dir::Cache="$scratch" "$@"
}
backports update
(cd "$scratch/debs" && backports download emacs-{lucid,common,bin-common,el}/bookworm-backports)
for package in "$scratch"/debs/*.deb; do
  dpkg-deb --extract "$package" "$target"
done

# Written last, so that an interrupted run is not taken for a finished one.
cat > "$scratch/emacs" <<'LAUNCHER'
#!/bin/sh
usr=$(dirname "$0")/usr
usr=$(cd "$usr" && pwd)
for share in "$usr"/share/emacs/30.*; do :; done
for dump in "$usr"/libexec/emacs/30.*/*/*.pdmp; do :; done
export EMACSLOADPATH="$share/lisp" EMACSDATA="$share/etc" EMACSDOC="$share/etc" EMACSPATH="${dump%/*}"
exec "$usr/bin/emacs-lucid" --dump-file "$dump" "$@"
LAUNCHER
install -m 755 "$scratch/emacs" "$target/emacs"
