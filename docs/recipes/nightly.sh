#!/bin/sh
# Fetches the data of the studies in studies/, runs them, and commits and pushes what changed.
# Exit status: 0 all went well; 1 a download or a station failed, and the rest was published; 2 nothing was.
set -u
scratch=$(mktemp -d) || exit 2
trap 'rm -rf "$scratch"' EXIT
for results in reports/*/results.json; do
  [ -f "$results" ] && cp "$results" "$scratch/$(basename "$(dirname "$results")").json"
done

floodstudy fetch studies --quiet
fetched=$?
[ "$fetched" -le 1 ] || exit 2
floodstudy run studies --quiet
ran=$?
[ "$ran" -le 1 ] || exit 2

echo "Refresh the flood studies" >"$scratch/message"
for results in reports/*/results.json; do
  study=$(basename "$(dirname "$results")")
  [ -f "$scratch/$study.json" ] || continue
  changes=$(floodstudy diff "$scratch/$study.json" "$results") || printf '\n%s: %s\n' "$study" "$changes" >>"$scratch/message"
done

git add studies reports || exit 2
if ! git diff --cached --quiet; then
  git commit --quiet --file "$scratch/message" || exit 2
fi
git push --quiet origin HEAD || exit 2
[ "$fetched" -eq 0 ] && [ "$ran" -eq 0 ]
