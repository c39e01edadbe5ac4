#!/usr/bin/env bash
# Puts the VS Code that the tests drive into DIR, unless it is there already.
# It is the browser build, `code-server`, because npm has it and it needs no display.
set -euo pipefail

readonly release=4.100.3
readonly destination=${1:?usage: install-vscode.sh DIR}
readonly stamp=$destination/.installed
# Native modules are tied to the Node that built them.
wanted="code-server $release, node $(node -p process.versions.modules)"
[[ -f $stamp && $(<"$stamp") == "$wanted" ]] && exit

for tool in rg g++ make python3; do
  command -v "$tool" >/dev/null || { echo "Installing VS Code needs $tool on the PATH." >&2; exit 1; }
done

# Installs a folder's dependencies and compiles only the native modules named.
# Install scripts stay off, as several of them download from outside the registry.
add_dependencies() (
  cd "$1"
  npm install --omit=dev --ignore-scripts --no-audit --no-fund --loglevel=error
  npm_config_nodedir=$(node -p 'path.resolve(fs.realpathSync(process.execPath), "../..")') \
    npm_config_build_from_source=true npm rebuild "${@:2}"
)

echo "Installing VS Code (code-server $release) into $destination"
mkdir -p "$destination"
archive=$destination/$(npm pack --silent --pack-destination "$destination" "code-server@$release")
tar --extract --gzip --strip-components=1 --file "$archive" --directory "$destination"
rm "$archive"

workbench=$destination/lib/vscode
add_dependencies "$destination" argon2
add_dependencies "$workbench" @vscode/spdlog native-watchdog
ln -sfn node_modules "$workbench/node_modules.asar"

# Quick Open lists files with ripgrep, which one of the skipped scripts would have fetched.
ripgrep=$workbench/node_modules/@vscode/ripgrep/bin
mkdir -p "$ripgrep"
ln -sf "$(command -v rg)" "$ripgrep/rg"

echo "$wanted" >"$stamp"
