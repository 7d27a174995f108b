# Checked with actionlint, but not run on GitHub. `.ci/run` is the full test.
name: test

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  quick:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - name: Keep the bytes of the tests' input files
        run: git config --global core.autocrlf false
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - name: One report, from a first start
        run: python start.py report structure_assessment --pdf --docx --out out/report
      - uses: actions/upload-artifact@v5
        with:
          name: report-${{ matrix.os }}
          path: out/report
          if-no-files-found: error
      - name: The quick tests
        if: ${{ !cancelled() }}
        run: python start.py test --quick
        env:
          # The tests read and write their own files in the default encoding.
          # The report above runs without this, as it does for a user.
          PYTHONUTF8: "1"
