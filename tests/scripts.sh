#!/usr/bin/env bash
# Usage: scripts.sh BINARY
# Runs the scripts behind `make try` among stand-ins for the programs that they call.
set -euo pipefail
cd "$(dirname "$0")/.."

binary=${1:?usage: scripts.sh BINARY}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export DERIVEX_CACHE=$scratch/cache PATH=$scratch/bin:$PATH
passed=0

# stand_in PATH COMMANDS
stand_in() {
  mkdir -p "$(dirname "$scratch/$1")"
  printf '#!/bin/sh\n%s\n' "$2" > "$scratch/$1"
  chmod +x "$scratch/$1"
}

# check STATUS TEXT COMMAND...: the command exits with STATUS, prints TEXT, and does not start VS Code.
check() {
  local output status=0
  output=$("${@:3}" 2>&1) || status=$?
  if [ "$status" != "$1" ] || [[ $output != *"$2"* ]] || [ -e "$scratch/code-ran" ]; then
    printf 'FAILED: %s\nExpected status %s and "%s", but got %s:\n%s\n' "${*:3}" "$1" "$2" "$status" "$output"
    exit 1
  fi
  passed=$((passed + 1))
}

stand_in bin/code "touch '$scratch/code-ran'"
stand_in remote-cli/code "touch '$scratch/code-ran'"
check 0 'recieve' env TRY=shell scripts/try.sh "$binary"
check 1 'your own VS Code' env TRY=vscode WSL_DISTRO_NAME=Debian scripts/try.sh "$binary"
check 1 'your own VS Code' env TRY=vscode PATH="$scratch/remote-cli:$PATH" scripts/try.sh "$binary"

stand_in bin/cargo 'echo cargo 1.63.0'
check 1 'this is 1.63.0' env CARGO=cargo scripts/prerequisites.sh rust

stand_in bin/npm 'exit 1'
stand_in bin/micromamba 'exit 1'
stand_in bin/node 'echo 18.19.0'
check 1 'Install Node 20.19 or later' scripts/prerequisites.sh node
stand_in bin/micromamba "mkdir -p '$DERIVEX_CACHE/node'"
check 0 'Installing with micromamba' scripts/prerequisites.sh node
stand_in bin/node 'echo 22.1.0'
check 0 '' scripts/prerequisites.sh node

echo "scripts: $passed passed, 0 failed"
