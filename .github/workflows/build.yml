name: Build
on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # A Linux bundle needs a glibc at least as new as its builder's, which is Debian 12's.
          - { os: ubuntu-latest, container: "python:3.11-bookworm" }
          - { os: windows-latest }
          - { os: macos-latest }
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.container }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - if: runner.os != 'Linux'
        uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - if: runner.os == 'Linux'
        name: Check, build, self-test and test
        run: bash .ci/run
      - if: runner.os == 'Windows'
        run: choco install nsis --yes --no-progress
      - if: runner.os != 'Linux'
        name: Build and self-test
        run: python build_spec/dev.py build
      - uses: actions/upload-artifact@v4
        with:
          name: stormtail-${{ runner.os }}
          if-no-files-found: error
          path: |
            dist/*.deb
            dist/*.tar.gz
            dist/*.whl
            dist/*-setup.exe
            dist/*.dmg
