name: Release
on:
  push:
    tags: ["v*"]
permissions:
  contents: write
jobs:
  build:
    strategy:
      matrix:
        include:
          - { os: ubuntu-22.04, name: linux-x86_64, program: floodstudy }
          - { os: macos-14, name: macos-arm64, program: floodstudy }
          - { os: windows-2022, name: windows-x86_64, program: floodstudy.exe }
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable
      - run: cargo build --release --locked
      - name: Run it in an empty folder
        run: |
          program="$PWD/target/release/${{ matrix.program }}"
          cd "$(mktemp -d)"
          "$program" init
          "$program" run study.toml
          "$program" run study.toml --check
      - name: Pack
        run: |
          cp "target/release/${{ matrix.program }}" .
          tar -czf "floodstudy-${{ matrix.name }}.tar.gz" "${{ matrix.program }}" README.md LICENSE-MIT LICENSE-APACHE
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.name }}
          path: floodstudy-*.tar.gz
  publish:
    needs: build
    runs-on: ubuntu-latest
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - env:
          GH_TOKEN: ${{ github.token }}
        run: |
          sha256sum floodstudy-* > SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --generate-notes floodstudy-* SHA256SUMS
