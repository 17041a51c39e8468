//! The files that a `path` with `*` or `?` stands for.

use super::study::Study;
use glob::{MatchOptions, Pattern};

/// As the study would name them, in order. Case is ignored on every system, so that `*.am` finds
/// `54005.AM` wherever the study runs.
pub fn files(study: &Study, pattern: &str) -> Vec<String> {
    let pattern = pattern.replace('\\', "/");
    let fixed = pattern.find(['*', '?']).and_then(|wild| pattern[..wild].rfind('/'));
    let (folder, rest) = pattern.split_at(fixed.map_or(0, |slash| slash + 1));
    let base = study.locate(folder).join("");
    let escaped = rest.replace('[', "[[]");
    let whole = format!("{}{escaped}", Pattern::escape(&base.to_string_lossy()));
    let options = MatchOptions {
        case_sensitive: false,
        require_literal_separator: true,
        require_literal_leading_dot: true,
    };
    let depth = base.components().filter(|part| *part != std::path::Component::CurDir).count();
    let name = |path: std::path::PathBuf| {
        let parts = path.components().filter(|part| *part != std::path::Component::CurDir);
        let parts: Vec<_> =
            parts.skip(depth).map(|part| part.as_os_str().to_string_lossy()).collect();
        format!("{folder}{}", parts.join("/"))
    };
    let found = glob::glob_with(&whole, options).into_iter().flatten().flatten();
    // A spreadsheet program keeps a lock file beside an open workbook.
    let is_data = |path: &std::path::PathBuf| {
        path.is_file() && !super::study::stem(path).starts_with("~$") && *path != study.path
    };
    let mut names: Vec<String> = found.filter(is_data).map(name).collect();
    names.sort();
    names
}

/// The .xml and then the .CD3 files that share their names with the .AM files of a pattern.
pub fn companions(study: &Study, pattern: &str) -> Vec<String> {
    let Some((start, _)) =
        pattern.rsplit_once('.').filter(|(_, end)| end.eq_ignore_ascii_case("am"))
    else {
        return Vec::new();
    };
    let without_extension =
        |name: &String| name.rsplit_once('.').map(|(start, _)| start.to_lowercase());
    let maxima: std::collections::HashSet<_> =
        files(study, pattern).iter().map(without_extension).collect();
    let all = ["xml", "cd3"].into_iter().flat_map(|end| files(study, &format!("{start}.{end}")));
    all.filter(|name| maxima.contains(&without_extension(name))).collect()
}
