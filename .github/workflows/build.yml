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
        # A Linux bundle needs a glibc at least as new as its builder's, so the builder is old.
        os: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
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
