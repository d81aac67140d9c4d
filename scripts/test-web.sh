#!/usr/bin/env bash
# Installs what the browser's tests need, builds the page, lints it, and tests it in headless Chromium.
# Arguments are test files in web/tests, to run those alone. Screenshots go to target/web-tests.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source scripts/setup.sh

install_packages gcc libc6-dev chromium fonts-dejavu-core
find_node

# The library alone, with and without its features, and then the page and its checks.
wasm_cargo check --locked --lib --target "$WASM" --all-features
wasm_cargo clippy --locked --lib --target "$WASM" --no-default-features -- -D warnings
wasm_cargo clippy --locked --package casteljau-web --target "$WASM" --lib --examples -- -D warnings
step cargo clippy --locked --package casteljau-bindgen -- -D warnings

step scripts/web.sh --build
WEB_TESTS=$(cd "$TARGET" && pwd)/web-tests
export WEB_TESTS
rm -rf "$WEB_TESTS"
wasm_cargo build --locked --package casteljau-web --target "$WASM" --profile web --example library_checks
bindgen examples/library_checks.wasm "$WEB_TESTS/checks"
# This test lists every stage, and fails if one is left out.
CASTELJAU_DUMP_WGSL=$WEB_TESTS/shaders step cargo test --locked --all-features --lib every_stage_translates

cd web
step npm ci --no-audit --no-fund --ignore-scripts
step npx eslint --max-warnings 0 .
step npx tsc
(($#)) || set -- tests/*.test.js
# One at a time: a software adapter takes all cores.
for file in "$@"; do
    step node --test --test-reporter spec "tests/$(basename "$file")"
done
