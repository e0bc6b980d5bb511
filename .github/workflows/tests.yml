name: Tests
on: [push, pull_request]

jobs:
  tests:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 40
    env:
      PYTHONUTF8: "1"
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - if: runner.os == 'Linux'
        run: .ci/run
      # Off screen, Qt finds no fonts of its own on Windows.
      - if: runner.os == 'Windows'
        run: python packaging/dev.py test
        env:
          QT_QPA_FONTDIR: C:\Windows\Fonts
      - if: runner.os == 'macOS'
        run: python packaging/dev.py test
