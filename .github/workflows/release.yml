name: Release
on:
  push:
    tags: ["v*"]
  # Builds and tries everything, and publishes nothing.
  workflow_dispatch:
permissions:
  contents: read
jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # Linux is built in a container with glibc 2.17, whatever the runner has.
          - { os: ubuntu-24.04, name: linux-x86_64, program: floodstudy }
          - { os: ubuntu-24.04-arm, name: linux-arm64, program: floodstudy }
          - { os: macos-15, name: macos-arm64, program: floodstudy }
          - { os: windows-2025, name: windows-x86_64, program: floodstudy.exe }
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    env:
      PROGRAM: ${{ matrix.program }}
      NAME: ${{ matrix.name }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - uses: PyO3/maturin-action@v1
        with:
          args: --release --out dist
          manylinux: "2014"
          rust-toolchain: stable
      - name: Install the wheel, and run it in an empty folder
        run: |
          python -m pip install --no-index --find-links dist floodstudy
          cd "$(mktemp -d)"
          floodstudy init
          python -c "import floodstudy; print(floodstudy.run('study.toml'))"
          floodstudy run study.toml --check
      - name: Pack the wheel's program
        run: |
          mkdir packed
          cp dist/*.whl packed
          python -c "import floodstudy, shutil; shutil.copy(floodstudy.program(), '.')"
          test "$(wc -c <"$PROGRAM")" -lt 40000000
          if grep -qi 'vcruntime140' "$PROGRAM"; then
            echo "The program needs the Visual C++ runtime." >&2
            exit 1
          fi
          tar -czf "packed/floodstudy-$NAME.tar.gz" "$PROGRAM" README.md LICENSE-MIT LICENSE-APACHE LICENSE-FONT
      - uses: actions/upload-artifact@v6
        with:
          name: ${{ matrix.name }}
          path: packed/
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, macos-15, windows-2025]
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
      - run: rustup update --no-self-update stable
      - run: cargo test --release --locked --no-fail-fast
      - run: cargo test --release --locked --test cli -- --ignored powershell
  install:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
      - run: rustup update stable && bash .ci/install
  publish:
    if: github.ref_type == 'tag'
    needs: [build, test, install]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          merge-multiple: true
      - env:
          GH_TOKEN: ${{ github.token }}
        run: |
          sha256sum floodstudy-* > SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --generate-notes floodstudy-* SHA256SUMS
