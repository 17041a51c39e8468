# Pulls, fetches the data of the studies in studies/, runs them, and commits and pushes what changed.
# A design discharge that moves by more than FLOODSTUDY_LIMIT, or a station that newly fails or is gone, waits on a branch.
# Exit status: 0 all went well; 1 a download or a station failed, and the rest was published; 2 nothing was;
# 3 the changes wait for a review.
$ErrorActionPreference = 'Stop'
$limit = if ($env:FLOODSTUDY_LIMIT) { $env:FLOODSTUDY_LIMIT } else { '10%' }
$scratch = Join-Path ([IO.Path]::GetTempPath()) ([IO.Path]::GetRandomFileName())

# Runs git, and ends the night if it fails.
function Invoke-Git {
    git @args
    if ($LASTEXITCODE -ne 0) { throw "git $args failed." }
}

# Runs git for a yes or a no.
function Test-Git {
    git @args | Out-Null
    $LASTEXITCODE -eq 0
}

# Stages these folders, but no lock or half-written file.
function Add-Folder {
    New-Item -ItemType Directory -Force reports | Out-Null
    Invoke-Git rm --quiet --cached --ignore-unmatch reports/.floodstudy-lock
    Invoke-Git add @args
}

# Windows PowerShell's own > would write UTF-16.
function Write-Scratch([string]$name, [string[]]$lines) {
    $path = Join-Path $scratch $name
    [IO.File]::WriteAllLines($path, $lines)
    $path
}

function Save-Commit([string[]]$message) {
    if (-not (Test-Git diff --cached --quiet)) { Invoke-Git commit --quiet --file (Write-Scratch message $message) }
}

# Takes in what colleagues pushed. What an earlier night could not push goes on top or, if it conflicts, aside.
function Merge-Upstream([string]$upstream) {
    if (Test-Git merge-base --is-ancestor $upstream HEAD) { return }
    Add-Folder studies reports
    Save-Commit 'Keep what was not yet committed'
    if (Test-Git rebase --quiet --autostash $upstream) { return }
    Invoke-Git rebase --abort
    $aside = "unpushed-$(Invoke-Git rev-parse --short HEAD)"
    Invoke-Git branch --force $aside
    Invoke-Git reset --quiet --keep $upstream
    [Console]::Error.WriteLine("Commits that conflict with $upstream are kept on the branch $aside.")
}

# Removes the report of a study that is gone or renamed, and says whether it did. Files that floodstudy did not write stay.
function Remove-Orphan([string]$folder) {
    $head = Get-Content -LiteralPath "$folder/results.json" -Encoding UTF8 -TotalCount 20
    if (($head -join "`n") -notmatch '(?m)^  "study": \{"path": "([^"]*)"') { return $false }
    $list = "$folder/.floodstudy-files"
    if ((Test-Path -LiteralPath "studies/$($Matches[1])") -or -not (Test-Path -LiteralPath $list)) { return $false }
    $ours = @(Get-Content -LiteralPath $list -Encoding UTF8) -notmatch '\.\.[/\\]'
    foreach ($file in $ours + '.floodstudy-files') {
        $path = "$folder/$file"
        if (Test-Path -LiteralPath $path -PathType Leaf) { Remove-Item -LiteralPath $path -Force }
    }
    $true
}

try {
    Set-Location -LiteralPath $PSScriptRoot
    [Console]::OutputEncoding = New-Object Text.UTF8Encoding $false
    New-Item -ItemType Directory $scratch | Out-Null
    $ignored = Invoke-Git rev-parse --git-path info/exclude
    if (-not (Test-Path -LiteralPath $ignored)) { New-Item -ItemType File -Force $ignored | Out-Null }
    if (-not (Select-String -LiteralPath $ignored -Pattern floodstudy-lock -Quiet)) {
        Add-Content -LiteralPath $ignored -Value '', '.floodstudy-lock', '.*.floodstudy-*'
    }

    Invoke-Git fetch --quiet origin
    $upstream = "origin/$(Invoke-Git symbolic-ref --short HEAD)"
    $isPublished = Test-Git rev-parse --quiet --verify $upstream
    if ($isPublished) { Merge-Upstream $upstream }
    Add-Folder studies
    Save-Commit 'Keep what was not yet committed'

    floodstudy fetch studies --quiet
    $fetched = $LASTEXITCODE
    if ($fetched -notin 0, 1) { exit 2 }
    floodstudy run studies --quiet
    $ran = $LASTEXITCODE
    if ($ran -notin 0, 1) { exit 2 }

    $message = @('Refresh the flood studies')
    $verdict = 'publish'
    foreach ($name in Get-ChildItem reports -Directory -Name) {
        $results = "reports/$name/results.json"
        if (-not (Test-Path -LiteralPath $results) -or (Remove-Orphan "reports/$name")) { continue }
        if (-not ($isPublished -and (Invoke-Git ls-tree $upstream $results))) { continue }
        $published = Write-Scratch published.json (Invoke-Git cat-file --filters "${upstream}:./$results")
        $summary = (floodstudy diff $published $results --summary --limit $limit) -join "`n"
        if ($LASTEXITCODE -notin 0, 1) { $verdict = 'trouble' }
        if ($LASTEXITCODE -eq 1 -and $verdict -eq 'publish') { $verdict = 'review' }
        if ($summary -ne 'No change.') { $message += '', "${name}: $summary" }
    }

    Add-Folder studies reports
    if ($verdict -ne 'publish') {
        $tree = Invoke-Git write-tree
        Invoke-Git restore --source HEAD --staged --worktree studies reports
        if ($verdict -eq 'trouble') { exit 2 }
        # The branch is named after its content, so the same changes wait only once, and no push overwrites any.
        $branch = "review-$(Invoke-Git rev-parse --short=8 $tree)"
        if (-not (Invoke-Git ls-remote --heads origin $branch)) {
            $held = Invoke-Git commit-tree -p HEAD -F (Write-Scratch message $message) $tree
            Invoke-Git push --quiet origin "${held}:refs/heads/$branch"
        }
        $message[0] = "Nothing was published. Merge the branch $branch to publish this, or correct the data."
        [Console]::Error.WriteLine($message -join "`n")
        exit 3
    }
    Save-Commit $message
    Invoke-Git push --quiet origin HEAD
    exit [Math]::Max($fetched, $ran)
}
catch {
    [Console]::Error.WriteLine("$_")
    exit 2
}
finally {
    if (Test-Path -LiteralPath $scratch) { Remove-Item -LiteralPath $scratch -Recurse -Force }
}
