# Functions that the other scripts share. They are run from the repository's root.

# Runs a command, and shows it.
step() {
    echo "+ $*" >&2
    "$@"
}

# Installs those of these Debian packages that are missing. Elsewhere it names them.
install_packages() {
    if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
        echo "Install what is missing of these Debian packages, or their equivalents: $*" >&2
        return
    fi
    local package missing=() as_root=()
    for package in "$@"; do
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

WASM=wasm32-unknown-unknown
TARGET=${CARGO_TARGET_DIR:-target}

# Runs cargo with a toolchain that has the WebAssembly target: the present one if rustup can add the
# target to it, or else conda-forge's, which is kept in the target folder.
wasm_cargo() {
    local conda
    conda=$(mkdir -p "$TARGET" && cd "$TARGET" && pwd)/rust-wasm
    if [[ -d $(rustc --print sysroot)/lib/rustlib/$WASM ]] ||
        { [[ ! -x $conda/bin/cargo ]] && step rustup target add "$WASM"; }; then
        step cargo "$@"
        return
    fi
    if [[ ! -x $conda/bin/cargo ]]; then
        command -v micromamba >/dev/null || { echo "Install Rust's target $WASM." >&2; exit 1; }
        step micromamba create -y -q -p "$conda" -c conda-forge rust=1.96 "rust-std-$WASM=1.96"
    fi
    PATH=$conda/bin:$PATH step cargo "$@"
}

# Writes the module $1, and the script that loads it, into the folder $2.
bindgen() {
    step cargo run --locked --quiet --package casteljau-bindgen -- "$TARGET/$WASM/web/$1" "$2"
}

# Puts Node 20.11 or later on the path, with npm: the present one, or Debian's, or else conda-forge's,
# which is kept in the target folder.
find_node() {
    local conda is_recent='const [a, b] = process.versions.node.split("."); process.exit(a * 100 + +b < 2011 ? 1 : 0)'
    command -v npm >/dev/null || install_packages nodejs npm
    if command -v npm >/dev/null && node -e "$is_recent"; then
        return
    fi
    conda=$(mkdir -p "$TARGET" && cd "$TARGET" && pwd)/node
    if [[ ! -x $conda/bin/npm ]]; then
        command -v micromamba >/dev/null || { echo "Install Node 20.11 or later, with npm." >&2; exit 1; }
        step micromamba create -y -q -p "$conda" -c conda-forge 'nodejs>=22'
    fi
    export PATH=$conda/bin:$PATH
}
