#!/usr/bin/env bash
# Installs the extension's npm packages, unless those of the lock file are there already.
set -euo pipefail
cd "$(dirname "$0")/.."

command -v npm >/dev/null || { echo "The VS Code extension needs Node 20.19 or later, with npm." >&2; exit 1; }
node -e 'const [major, minor] = process.versions.node.split("."); process.exit(major * 100 + +minor < 2019 ? 1 : 0)' ||
  { echo "The VS Code extension needs Node 20.19 or later, not $(node --version). make vsix fetches one." >&2; exit 1; }
readonly stamp=node_modules/.installed-lock.json
cmp -s package-lock.json "$stamp" && exit
npm ci --loglevel=error
cp package-lock.json "$stamp"
