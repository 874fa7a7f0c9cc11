# shellcheck shell=bash
# Sets up the cross-build for Windows on Debian 12. Sourced after scripts/setup.sh.
source packaging/bundled.sh
need_packages rustc-web cargo-web rust-web-src g++-mingw-w64-x86-64-posix nasm
use_bundled_libraries windows

# Runs cargo for Windows. Debian's Rust is used because it comes with the source of the standard library.
windows_cargo() {
    RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 CARGO_TARGET_X86_64_PC_WINDOWS_GNU_LINKER=x86_64-w64-mingw32-gcc-posix \
        /usr/bin/cargo "$1" -Zbuild-std=std,panic_abort,panic_unwind --target x86_64-pc-windows-gnu --release --locked "${@:2}"
}
