name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    name: ${{ matrix.arch }}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        include:
          - arch: x86-64
            runner: ubuntu-24.04
          - arch: aarch64
            runner: ubuntu-24.04-arm
    steps:
      - uses: actions/checkout@v4
      # The oldest toolchain that Cargo.toml allows. Pinning it also keeps Clippy's lints steady.
      - run: rustup default 1.95
      - uses: Swatinem/rust-cache@v2
      - run: .ci/run
