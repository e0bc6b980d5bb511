name: Release
on:
  push:
    tags: ["v*"]
  workflow_dispatch:

jobs:
  installers:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install -y xvfb $(cat packaging/linux/qt-packages.txt)
      - if: runner.os == 'Windows'
        run: choco install innosetup --no-progress
      - run: python packaging/dev.py build
      - name: Install and try it on Linux
        if: runner.os == 'Linux'
        run: sudo apt-get install -y ./dist/crankpin_*.deb && xvfb-run -a sh packaging/smoke.sh crankpin
      - name: Install and try it on Windows
        if: runner.os == 'Windows'
        run: |
          MSYS_NO_PATHCONV=1 dist/crankpin-*-setup.exe /VERYSILENT /SUPPRESSMSGBOXES '/DIR=C:\Crankpin'
          sh packaging/smoke.sh /c/Crankpin/crankpin.exe
      - name: Mount and try it on macOS
        if: runner.os == 'macOS'
        run: |
          hdiutil attach dist/crankpin-*.dmg -mountpoint /Volumes/Crankpin
          sh packaging/smoke.sh /Volumes/Crankpin/Crankpin.app/Contents/MacOS/crankpin
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.system }}
          path: |
            dist/*.deb
            dist/*.tar.xz
            dist/*.exe
            dist/*.dmg

  release:
    if: github.ref_type == 'tag'
    needs: installers
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --draft crankpin*
        env:
          GH_TOKEN: ${{ github.token }}
