#!/usr/bin/env bash
# Installs what the tests need, then checks formatting, lints, docs and behaviour.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source scripts/setup.sh

# A linker; Mesa's software Vulkan and OpenGL drivers, and Chromium for its SwiftShader driver; the
# fonts; and a display with input for the viewer's test.
packages=(
    gcc libc6-dev
    mesa-vulkan-drivers libvulkan1 libegl1 libegl-mesa0 libgl1-mesa-dri chromium
    fonts-dejavu-core fonts-noto-cjk
    xvfb xdotool libxkbcommon-x11-0 libxcursor1 libxi6 libx11-xcb1
)

install_packages "${packages[@]}"
cargo fmt --version >/dev/null 2>&1 || step rustup component add rustfmt
cargo clippy --version >/dev/null 2>&1 || step rustup component add clippy

# Mesa complains at every start without this.
export XDG_RUNTIME_DIR="${XDG_RUNTIME_DIR:-${TMPDIR:-/tmp}}"

step cargo fmt --all --check
step cargo clippy --locked --all-targets --all-features -- -D warnings
step cargo check --locked
step cargo clippy --locked --no-default-features -- -D warnings
step cargo clippy --locked --no-default-features --features serde -- -D warnings
step cargo check --locked --no-default-features
RUSTDOCFLAGS="-D warnings" step cargo doc --locked --no-deps --all-features
step cargo test --locked --all-features "$@"

step scripts/test-python.sh
step scripts/test-web.sh

# The GPU tests again, on a second Vulkan driver. SWIFTSHADER_ICD names its manifest, if that is elsewhere.
export VK_ICD_FILENAMES="${SWIFTSHADER_ICD:-/usr/lib/chromium/vk_swiftshader_icd.json}"
export VK_DRIVER_FILES="$VK_ICD_FILENAMES" WGPU_BACKEND=vulkan
if [[ ! -f $VK_ICD_FILENAMES ]]; then
    echo "There is no $VK_ICD_FILENAMES. Install Chromium, or set SWIFTSHADER_ICD." >&2
    exit 1
fi
# Left out: what does not depend on the Vulkan driver, and the shaders with emulated arithmetic, which
# are too large for SwiftShader's compiler.
step cargo test --locked --all-features --lib --test curves --test surfaces --example own_device \
    -- --skip opengl --skip internal_tests::simd --skip internal_tests::translation \
    --skip internal_tests::arithmetic
