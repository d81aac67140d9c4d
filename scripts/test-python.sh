#!/usr/bin/env bash
# Builds the Python package's source distribution, and the wheel from that. It installs the wheel in a fresh
# environment outside the checkout, lints the code and runs the tests. Arguments go to pytest.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source scripts/setup.sh

install_packages gcc libc6-dev python3 python3-venv mesa-vulkan-drivers libvulkan1 fonts-dejavu-core
cargo clippy --version >/dev/null 2>&1 || step rustup component add clippy
export XDG_RUNTIME_DIR="${XDG_RUNTIME_DIR:-${TMPDIR:-/tmp}}"

root=$PWD
CARGO_TARGET_DIR=$(mkdir -p "$TARGET" && cd "$TARGET" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export CARGO_TARGET_DIR PIP_DISABLE_PIP_VERSION_CHECK=1 PIP_QUIET=1

step "${PYTHON:-python3}" -m venv "$work/env"
export PATH=$work/env/bin:$PATH
step pip install --no-compile maturin
step maturin sdist --manifest-path python/Cargo.toml --out "$work"

# The archive's files have a fixed date, so Cargo would take an earlier build of them to be fresh.
step cargo clean --quiet --profile unoptimised --package casteljau --package casteljau-python
# Clippy does the compiling, which saves checking all dependencies a second time for it.
RUSTC_WORKSPACE_WRAPPER=$(command -v clippy-driver) CLIPPY_ARGS=-Dwarnings CARGO_INCREMENTAL=0 \
    MATURIN_PEP517_ARGS="--profile unoptimised" \
    step pip wheel --no-deps --no-build-isolation --no-cache-dir --wheel-dir "$work" "$work"/casteljau-*.tar.gz

cd "$work"
step pip install casteljau-*.whl
# So far the environment has no other library than NumPy.
step python -c "import casteljau; casteljau.read('$root/samples/hub.step').mesh(1).save('hub.glb')"
step pip install --no-compile --requirement "$root/python/tests/requirements.txt"

step ruff check --no-cache "$root"
step ruff format --no-cache --check "$root"
step mypy --config-file "$root/python/pyproject.toml" --package casteljau
step python -m mypy.stubtest --mypy-config-file "$root/python/pyproject.toml" casteljau._native
step pytest -p no:cacheprovider "$root/python/tests" "$@"
