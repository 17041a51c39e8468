# Copy to .github/workflows/nightly.yml, with nightly.sh at the top of the repository. Set the repository
# variables FLOODSTUDY_REPOSITORY (owner/name) and FLOODSTUDY_RELEASE (a tag), so that only you change the version.
name: Nightly flood studies
on:
  schedule:
    - cron: "17 3 * * *"
  workflow_dispatch:
permissions:
  contents: write
concurrency: nightly
jobs:
  refresh:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - name: Install floodstudy
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          gh release download "${{ vars.FLOODSTUDY_RELEASE }}" --repo "${{ vars.FLOODSTUDY_REPOSITORY }}" \
            --pattern floodstudy-linux-x86_64.tar.gz --output - | tar -xz -C "$RUNNER_TEMP"
          echo "$RUNNER_TEMP" >> "$GITHUB_PATH"
      - name: Fetch, run, diff and publish
        run: |
          git config user.name "github-actions[bot]"
          git config user.email "github-actions[bot]@users.noreply.github.com"
          sh nightly.sh
