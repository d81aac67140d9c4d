#!/usr/bin/env bash
# Builds the page into web/dist, and serves it on this machine.
# Usage: scripts/web.sh [PORT | --build]
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source scripts/setup.sh

port=${1:-8000}
if (($# > 1)) || [[ ! $port =~ ^([0-9]+|--build)$ ]]; then
    echo "Usage: scripts/web.sh [PORT | --build]" >&2
    exit 2
fi

wasm_cargo build --locked --package casteljau-web --target "$WASM" --profile web
rm -rf web/dist
cp -R web/site web/dist
bindgen casteljau_web.wasm web/dist/pkg
echo "web/dist is built. Its WebAssembly takes $(($(gzip -9 <web/dist/pkg/casteljau_web_bg.wasm | wc -c))) bytes with gzip." >&2
[[ $port != --build ]] || exit 0

command -v python3 >/dev/null || { echo "Serving needs python3, or give web/dist to any web server." >&2; exit 1; }
exec python3 -m http.server --bind 127.0.0.1 --directory web/dist "$port"
