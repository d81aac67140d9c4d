#!/usr/bin/env bash
# Installs what the tests need, then checks formatting, lints, docs and behaviour.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

# A linker; Mesa's software Vulkan and OpenGL drivers, and Chromium for its SwiftShader driver; the
# fonts; and a display with input for the viewer's test.
packages=(
    gcc libc6-dev
    mesa-vulkan-drivers libvulkan1 libegl1 libegl-mesa0 libgl1-mesa-dri chromium
    fonts-dejavu-core fonts-noto-cjk
    xvfb xdotool libxkbcommon-x11-0 libxcursor1 libxi6 libx11-xcb1
)

install_packages() {
    if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
        echo "The tests need Mesa's software drivers, SwiftShader, the fonts DejaVu Sans and Noto CJK," >&2
        echo "Xvfb and xdotool. Install what is missing; on Debian they are: ${packages[*]}" >&2
        return
    fi
    local package missing=() as_root=()
    for package in "${packages[@]}"; do
        [[ $(dpkg-query -W -f '${db:Status-Abbrev}' "$package" 2>/dev/null) == ii* ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    if ((EUID != 0)); then
        command -v sudo >/dev/null || { echo "As root, run: apt-get install ${missing[*]}" >&2; exit 1; }
        as_root=(sudo)
    fi
    local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600 -o Acquire::Retries=3)
    echo "Installing ${missing[*]}" >&2
    # One unreachable source should not stop the others from being used.
    "${apt[@]}" update || true
    "${apt[@]}" install -y --no-install-recommends "${missing[@]}"
}

step() {
    echo "+ $*" >&2
    "$@"
}

install_packages
cargo fmt --version >/dev/null 2>&1 || step rustup component add rustfmt
cargo clippy --version >/dev/null 2>&1 || step rustup component add clippy

# Mesa complains at every start without this.
export XDG_RUNTIME_DIR="${XDG_RUNTIME_DIR:-${TMPDIR:-/tmp}}"

step cargo fmt --check
step cargo clippy --locked --all-targets --all-features -- -D warnings
step cargo check --locked
step cargo clippy --locked --no-default-features -- -D warnings
step cargo clippy --locked --no-default-features --features serde -- -D warnings
step cargo check --locked --no-default-features
RUSTDOCFLAGS="-D warnings" step cargo doc --locked --no-deps --all-features
step cargo test --locked --all-features "$@"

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
