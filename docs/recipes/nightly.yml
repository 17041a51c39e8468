# Copy to .github/workflows/nightly.yml, with nightly.sh at the top of the repository. Set the repository
# variables FLOODSTUDY_REPOSITORY (owner/name) and FLOODSTUDY_RELEASE (a tag), so that only you change the version.
# If that repository is private, set the secret FLOODSTUDY_TOKEN to a token that may read it.
# The variable FLOODSTUDY_LIMIT sets how far a design discharge may move without a review.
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
    runs-on: ubuntu-24.04
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
      - name: Install floodstudy
        env:
          GH_TOKEN: ${{ secrets.FLOODSTUDY_TOKEN || github.token }}
          RELEASE: ${{ vars.FLOODSTUDY_RELEASE }}
          REPOSITORY: ${{ vars.FLOODSTUDY_REPOSITORY }}
        run: |
          gh release download "$RELEASE" --repo "$REPOSITORY" \
            --pattern floodstudy-linux-x86_64.tar.gz --output - | tar -xz -C "$RUNNER_TEMP"
          echo "$RUNNER_TEMP" >> "$GITHUB_PATH"
      - name: Fetch, run, diff and publish
        env:
          FLOODSTUDY_KEYS: ${{ secrets.FLOODSTUDY_KEYS }}
          FLOODSTUDY_LIMIT: ${{ vars.FLOODSTUDY_LIMIT }}
        run: |
          git config user.name "github-actions[bot]"
          git config user.email "github-actions[bot]@users.noreply.github.com"
          sh nightly.sh
