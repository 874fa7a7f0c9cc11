# NOT YET RUN: the project is not hosted, so no part of this file has been tried.
name: Test

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

env:
  CPT_OFFLINE: 1

jobs:
  ubuntu:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - run: scripts/test

  macos:
    runs-on: macos-latest
    steps:
      - uses: actions/checkout@v4
      - run: brew install gdal proj pkgconf && rustup update stable
      # Homebrew's GDAL may be newer than the bindings that the gdal crate ships.
      - run: cargo test --features gdal/bindgen

  windows:
    runs-on: windows-latest
    defaults:
      run:
        shell: msys2 {0}
    steps:
      # The tests compare files byte for byte.
      - run: git config --global core.autocrlf false
        shell: cmd
      - uses: actions/checkout@v4
      - uses: msys2/setup-msys2@v2
        with:
          msystem: UCRT64
          pacboy: gdal:p proj:p pkgconf:p rust:p clang:p nasm:p
      - run: cargo test --features gdal/bindgen

  packages:
    if: github.event_name == 'workflow_dispatch'
    runs-on: ubuntu-24.04
    container: debian:12
    steps:
      - uses: actions/checkout@v4
      - run: scripts/package-windows
      - run: scripts/package-linux
      - run: scripts/check-windows
      - uses: actions/upload-artifact@v4
        with:
          name: packages
          path: target/cpt-*

  packages-on-windows:
    needs: packages
    runs-on: windows-latest
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: packages
      - run: |
          $PSNativeCommandUseErrorActionPreference = $true
          Expand-Archive (Get-Item cpt-*-windows.zip) unpacked
          $env:PATH = "$(Get-Item unpacked/cpt-*);$env:PATH"
          cpt demo demo
          cpt plan demo/campaign.toml --out plan
          if (-not (Test-Path plan/report.html)) { exit 1 }
