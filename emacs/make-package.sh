#!/bin/sh
# Usage: make-package.sh [DIR]
# Writes DIR/derivex-VERSION.tar, for M-x package-install-file, and prints its path. DIR is target/ by default.
set -eu

source=$(cd "$(dirname "$0")" && pwd)
mkdir -p "${1:-$source/../target}"
target=$(cd "${1:-$source/../target}" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

header() { sed -n "s/^;; $1: //p" "$source/derivex.el"; }
name=derivex-$(header Version)
summary=$(sed -n '1s/^.* --- \(.*[^ ]\) *-\*- .* -\*-$/\1/p' "$source/derivex.el")

mkdir "$scratch/$name"
cp "$source"/derivex*.el "$source/../LICENSE" "$scratch/$name"
# package-vc-install may have left this in the checkout.
rm -f "$scratch/$name/derivex-autoloads.el"
cat > "$scratch/$name/derivex-pkg.el" <<DESCRIPTION
;; -*- no-byte-compile: t; lexical-binding: nil -*-
(define-package "derivex" "$(header Version)" "$summary" '$(header Package-Requires))
DESCRIPTION
# The variable keeps macOS's tar from adding files that package.el refuses.
COPYFILE_DISABLE=1 tar --format=ustar -cf "$target/$name.tar" -C "$scratch" "$name"
echo "$target/$name.tar"
