#!/usr/bin/env bash
# Installs VS Code 1.100, as code-server, outside the checkout, and prints the path of its entry script.
# Needs Node 20 with its headers, a C++ compiler, Python and ripgrep. A second run does nothing.
set -euo pipefail

version=4.100.3 # the newest that runs on Node 20
folder=${XDG_CACHE_HOME:-$HOME/.cache}/treebank-ls/code-server-$version

if [[ ! -e $folder/installed ]]; then
  rm -rf "$folder"
  mkdir -p "$folder"
  (
    cd "$folder"
    # Install scripts fetch prebuilt binaries from other hosts, so the few native modules are built here.
    npm_config_nodedir=$(node -p 'path.resolve(process.execPath, "../..")')
    export npm_config_nodedir npm_config_build_from_source=true
    echo '{"private":true}' >package.json
    npm install --save-exact --ignore-scripts --no-audit --no-fund "code-server@$version"
    npm rebuild argon2
    cd node_modules/code-server/lib/vscode
    npm install --omit=dev --ignore-scripts --no-audit --no-fund
    npm rebuild @vscode/spdlog native-watchdog
    ln -s node_modules node_modules.asar
    mkdir -p node_modules/@vscode/ripgrep/bin
    ln -s "$(command -v rg)" node_modules/@vscode/ripgrep/bin/rg
  ) >&2
  touch "$folder/installed"
fi
echo "$folder/node_modules/code-server/out/node/entry.js"
