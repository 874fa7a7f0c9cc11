# shellcheck shell=bash
# Installs what building and running cpt need, if it is missing. Sourced by the other scripts,
# which it leaves in the project's root folder.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

BUILD_PACKAGES=(build-essential pkg-config libgdal-dev libproj-dev ca-certificates)
WINDOW_PACKAGES=(libgl1 libegl1 libgl1-mesa-dri libx11-xcb1 libxcursor1 libxi6 libxkbcommon-x11-0)

fail() {
    echo "error: $*" >&2
    exit 1
}

# Installs those of the Debian packages that are missing, with sudo only if not root.
need_packages() {
    if ! command -v apt-get >/dev/null; then
        pkg-config --exists gdal proj 2>/dev/null ||
            fail "GDAL and PROJ are missing, and this is not Debian or Ubuntu; see docs/install.md"
        return
    fi
    local package missing=() as_root=()
    for package in "$@"; do
        [[ $(dpkg-query --show --showformat='${db:Status-Status}\n' "$package" 2>/dev/null) =~ (^|$'\n')installed ]] ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    echo "Installing ${missing[*]}"
    if ((EUID != 0)); then
        command -v sudo >/dev/null || fail "there is no sudo; as root, run: apt-get install ${missing[*]}"
        as_root=(sudo)
    fi
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# Makes sure of a Rust as new as Cargo.toml asks for. The distributions' own is too old.
need_rust() {
    local wanted found
    wanted=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
    PATH="${CARGO_HOME:-$HOME/.cargo}/bin:$PATH"
    found=$(rustc --version 2>/dev/null | cut -d' ' -f2) || true
    printf '%s\n' "$wanted" "$found" | sort --version-sort --check=quiet && return
    if ! command -v rustup >/dev/null; then
        need_packages curl
        echo "Installing rustup, for this user only"
        curl --proto '=https' --tlsv1.2 -sSf https://sh.rustup.rs | sh -s -- -y --no-modify-path --default-toolchain none ||
            fail "rustup could not be installed; install Rust $wanted or later from https://rustup.rs"
    fi
    echo "Installing Rust $wanted"
    rustup toolchain install "$wanted" --profile minimal --component clippy --component rustfmt
    export RUSTUP_TOOLCHAIN=$wanted
}

need_packages "${BUILD_PACKAGES[@]}" "${WINDOW_PACKAGES[@]}"
need_rust
