# Builds a wheel and an archive of the command for each platform, and tries both. A tag also drafts a release.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { platform: linux-x86_64, runner: ubuntu-22.04 }
          - { platform: windows-x86_64, runner: windows-2022 }
          - { platform: macos-arm64, runner: macos-15 }
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    env:
      PLATFORM: ${{ matrix.platform }}
      PYTHONUTF8: "1"
      # An FMU must load on a machine that has no Visual C++ runtime.
      CARGO_TARGET_X86_64_PC_WINDOWS_MSVC_RUSTFLAGS: -C target-feature=+crt-static
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95

      # This comes first, since it takes in every file of the checkout that Git does not ignore.
      - name: Build the source distribution
        if: runner.os == 'Linux'
        run: python -m pip install build && python -m build --sdist

      - name: Build the wheel
        run: |
          # Without this, a wheel for Linux is tagged for the machine that built it alone.
          [ "$RUNNER_OS" != Linux ] || export MATURIN_PEP517_ARGS="--compatibility manylinux_2_35"
          python -m pip wheel . --no-deps --wheel-dir dist

      - name: Pack the command and the FMI library of the wheel
        run: |
          python -m zipfile --extract dist/*.whl unpacked
          mv unpacked/*.data/scripts "rvdyn-$PLATFORM"
          chmod +x "rvdyn-$PLATFORM"/*
          cp LICENSE README.md "rvdyn-$PLATFORM"
          if [ "$RUNNER_OS" = Windows ]; then
            python -m zipfile --create "dist/rvdyn-$PLATFORM.zip" "rvdyn-$PLATFORM"
          else
            tar -czf "dist/rvdyn-$PLATFORM.tar.gz" "rvdyn-$PLATFORM"
          fi

      - name: Try the packed command
        run: |
          "rvdyn-$PLATFORM/rvdyn" run scenarios/reference.toml
          "rvdyn-$PLATFORM/rvdyn" fmu scenarios/reference.toml -o reference.fmu

      - name: Try the wheel outside the checkout
        run: |
          python -m pip install dist/*.whl fmpy
          cd "$RUNNER_TEMP"
          rvdyn new -o drive.toml
          rvdyn run drive.toml -o drive.h5 --report
          rvdyn sweep drive.toml --vary load.torque_nm=100,200 --set run.duration_s=0.05 -o sweep.csv
          rvdyn fmu drive.toml -o drive.fmu
          python -c "import fmpy; fmpy.simulate_fmu('drive.fmu', stop_time=0.05)"
          python -c "import rvdyn; rvdyn.Scenario.load('drive.toml').run()"

      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.platform }}
          path: dist
          if-no-files-found: error

  draft:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-22.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --draft --repo "$GITHUB_REPOSITORY" --title "$GITHUB_REF_NAME"
        env:
          GH_TOKEN: ${{ github.token }}
