# shellcheck shell=bash
# What the packages that bring their own GDAL have in common. Sourced after scripts/setup.sh.
need_packages cmake ninja-build sqlite3 m4 python3
umask 022

target=$(realpath -m "${CARGO_TARGET_DIR:-target}")
# shellcheck disable=SC2034 # The scripts that source this file use it.
version=$(sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)

# Builds the libraries for "windows" or "linux", and makes cargo link them in a folder of its own.
use_bundled_libraries() {
    work=$target/$1
    libraries=$work/libraries
    packaging/libraries.sh "$1" "$work" >&2
    export CARGO_TARGET_DIR=$work CPT_BUNDLED_LIBRARIES=$libraries/lib GDAL_LIB_DIR=$libraries/lib
    GDAL_VERSION=$(sed -n 's/^# *define GDAL_RELEASE_NAME *"\([0-9.]*\).*/\1/p' "$libraries/include/gdal_version.h")
    export GDAL_VERSION
}

# Makes a new folder $1 with all that a package holds beside the program.
start_package() {
    rm -rf "$1"
    mkdir -p "$1/gdal-data"
    cp -r README.md docs "$1"
    [[ ! -f CHANGELOG.md ]] || cp CHANGELOG.md "$1"
    cp LICENSE "$1"
    cp "$libraries"/share/gdal/{*.csv,*.wkt,*.dxf} "$1/gdal-data"
}

# Prints the licences of what is linked for the Rust target $1, and of the further parts NAME=FILE.
third_party_licences() {
    local file parts=()
    for file in "$libraries"/licences/*; do
        parts+=("$(basename "$file")=$file")
    done
    packaging/licences.py --target "$1" "${parts[@]}" "${@:2}" \
        "Within GDAL=packaging/notices/inside-gdal.txt" "Within PROJ=packaging/notices/inside-proj.txt" \
        "GCC's run-time libraries=$(realpath /usr/share/doc/libstdc++6/copyright)"
}

# Runs packaging/checks/$1.py, against CPT_REFERENCE or else a new build with the system's GDAL.
check_package() {
    if [[ -z ${CPT_REFERENCE:-} ]]; then
        unset CPT_BUNDLED_LIBRARIES GDAL_LIB_DIR GDAL_VERSION
        cargo build --release --locked --target-dir "$target"
        export CPT_REFERENCE=$target/release/cpt
    fi
    # The system's own Python is the one that has the system's GDAL.
    PYTHONPATH=packaging/checks /usr/bin/python3 -B -m unittest --verbose "$@"
}
