name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  tag:
    runs-on: ubuntu-latest
    timeout-minutes: 5
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - run: .ci/version "$GITHUB_REF_NAME"

  test:
    needs: tag
    uses: ./.github/workflows/test.yml

  linux-and-windows:
    needs: tag
    runs-on: ubuntu-latest
    # A binary needs a C library about as new as the one that it was linked with, and the runner's is too new.
    container: rust:1.95-bookworm
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - run: apt-get update && apt-get install -y --no-install-recommends gcc-mingw-w64-x86-64 python3
      - run: rustup target add x86_64-pc-windows-gnu
      - run: cargo build --locked --release
      - run: .ci/package target/release/coursec
      - run: .ci/try-package target/packages/*.tar.gz
      - run: .ci/windows build
      - run: .ci/package target/windows/coursec.exe
      - uses: actions/upload-artifact@v5
        with:
          name: package-linux-and-windows
          path: target/packages
          if-no-files-found: error

  try-on-windows:
    needs: linux-and-windows
    runs-on: windows-latest
    timeout-minutes: 10
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/download-artifact@v6
        with:
          name: package-linux-and-windows
          path: packages
      - run: .ci/try-package packages/*.zip

  macos:
    needs: tag
    strategy:
      matrix:
        system: [macos-latest, macos-15-intel]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 45
    env:
      RUSTUP_TOOLCHAIN: "1.95"
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - run: rustup toolchain install --profile minimal --no-self-update 1.95
      - run: cargo build --locked --release
      - run: .ci/package target/release/coursec
      - run: .ci/try-package target/packages/*.tar.gz
      - uses: actions/upload-artifact@v5
        with:
          name: package-${{ matrix.system }}
          path: target/packages
          if-no-files-found: error

  publish:
    needs: [test, try-on-windows, macos]
    runs-on: ubuntu-latest
    timeout-minutes: 10
    # Only this job may write, and it builds nothing.
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/download-artifact@v6
        with:
          pattern: package-*
          merge-multiple: true
          path: packages
      - run: .ci/publish "$GITHUB_REF_NAME" packages
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
