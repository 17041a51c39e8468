#!/bin/sh
# Pulls, fetches the data of the studies in studies/, runs them, and commits and pushes what changed.
# A design discharge that moves by more than FLOODSTUDY_LIMIT, or a station that newly fails or is gone, waits on a branch.
# Exit status: 0 all went well; 1 a download or a station failed, and the rest was published; 2 nothing was;
# 3 the changes wait for a review.
set -u
limit=${FLOODSTUDY_LIMIT:-10%}
scratch=$(mktemp -d) || exit 2
trap 'rm -rf "$scratch"' EXIT

# Stages these folders, but no lock or half-written file.
stage() {
  mkdir -p reports && git rm --quiet --cached --ignore-unmatch reports/.floodstudy-lock && git add "$@"
}
# Commits what is staged, with the message on standard input.
commit() {
  git diff --cached --quiet || git commit --quiet --file -
}
# Takes back tonight's downloads and reports, once they are staged.
undo() {
  git restore --source HEAD --staged --worktree studies reports
}
ignored=$(git rev-parse --git-path info/exclude) && mkdir -p "$(dirname "$ignored")" || exit 2
grep -qs floodstudy-lock "$ignored" || printf '\n.floodstudy-lock\n.*.floodstudy-*\n' >>"$ignored"

# Take in what colleagues pushed. What an earlier night could not push goes on top or, if it conflicts, aside.
git fetch --quiet origin || exit 2
upstream=origin/$(git symbolic-ref --short HEAD)
if git rev-parse --quiet --verify "$upstream" >/dev/null && ! git merge-base --is-ancestor "$upstream" HEAD; then
  stage studies reports && echo "Keep what was not yet committed" | commit || exit 2
  if ! git rebase --quiet --autostash "$upstream" >"$scratch/said" 2>&1; then
    git rebase --abort 2>/dev/null || { cat "$scratch/said" >&2; exit 2; }
    aside=unpushed-$(git rev-parse --short HEAD)
    git branch --force "$aside" && git reset --quiet --keep "$upstream" || exit 2
    echo "Commits that conflict with $upstream are kept on the branch $aside." >&2
  fi
fi
stage studies && echo "Keep what was not yet committed" | commit || exit 2

floodstudy fetch studies --quiet
fetched=$?
[ "$fetched" -le 1 ] || exit 2
floodstudy run studies --quiet
ran=$?
[ "$ran" -le 1 ] || exit 2

echo "Refresh the flood studies" >"$scratch/message"
verdict=publish
for results in reports/*/results.json; do
  [ -f "$results" ] || continue
  folder=$(dirname "$results")
  study=$(sed -n 's/^  "study": {"path": "\([^"]*\)".*/\1/p' "$results")
  if [ -n "$study" ] && [ ! -e "studies/$study" ] && [ -f "$folder/.floodstudy-files" ]; then
    # The study is gone or renamed, so its report goes too. Files that floodstudy did not write stay.
    { grep -v '\.\./' "$folder/.floodstudy-files"; echo .floodstudy-files; } | tr -d '\r' >"$scratch/ours"
    while IFS= read -r file; do
      rm -f -- "$folder/$file"
      rmdir -p -- "$(dirname "$folder/$file")" 2>/dev/null
    done <"$scratch/ours"
  elif git rev-parse --quiet --verify "$upstream:./$results" >/dev/null; then
    git cat-file --filters "$upstream:./$results" >"$scratch/published.json"
    summary=$(floodstudy diff "$scratch/published.json" "$results" --summary --limit "$limit")
    case $? in
      0) ;;
      1) [ "$verdict" = trouble ] || verdict=review ;;
      *) verdict=trouble ;;
    esac
    [ "$summary" = "No change." ] || printf '\n%s: %s\n' "$(basename "$folder")" "$summary" >>"$scratch/message"
  fi
done

stage studies reports || exit 2
if [ "$verdict" != publish ]; then
  tree=$(git write-tree) && undo && [ "$verdict" = review ] || exit 2
  # The branch is named after its content, so the same changes wait only once, and no push overwrites any.
  branch=review-$(git rev-parse --short=8 "$tree")
  if [ -z "$(git ls-remote --heads origin "$branch")" ]; then
    held=$(git commit-tree -p HEAD -F "$scratch/message" "$tree") &&
      git push --quiet origin "$held:refs/heads/$branch" || exit 2
  fi
  echo "Nothing was published. Merge the branch $branch to publish this, or correct the data." >&2
  sed 1d "$scratch/message" >&2
  exit 3
fi
commit <"$scratch/message" || exit 2
git push --quiet origin HEAD || exit 2
[ "$fetched" -eq 0 ] && [ "$ran" -eq 0 ]
