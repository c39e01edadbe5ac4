#!/usr/bin/env bash
# Checks the extension's code, packages it with the server $DERIVEX_BIN, and drives the package in VS Code.
# With a PATTERN, runs only the tests whose names match it, and no other checks.
set -euo pipefail

extension=$(cd "$(dirname "$0")/.." && pwd)
repository=$(dirname "$extension")

"$extension/scripts/package.sh" "${DERIVEX_BIN:-$repository/target/debug/derivex}" "$repository/.cache/derivex-test.vsix"
"$extension/scripts/install-vscode.sh" "${DERIVEX_VSCODE:-$repository/.cache/vscode}"
cd "$extension"
if [[ $# -eq 0 ]]; then
  npx prettier --check --log-level warn .
  npx tsc --project .
  npx tsc --project webview
  npx eslint --max-warnings 0 .
  node --test --test-reporter=spec test/unit/*.test.mjs
fi
node --test-reporter=spec test/all.mjs "$@"
