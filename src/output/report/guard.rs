//! Limits on a study's own templates.
//!
//! MiniJinja's fuel stops endless loops and growing text. It does not see depth, and both a very long
//! expression and a value that is nested without end overflow the stack, which ends the process. So
//! the length of a tag is limited, and a value is checked when it is shown or stored in a namespace.
//! Only the latter lets a loop nest a value ever deeper, or make it hold itself.

use crate::output::OutputError;
use minijinja::{Error, ErrorKind, State, Value};
use std::ops::Range;
use std::path::Path;
use std::thread;

/// Steps for one page, of which 64 bytes of text make one. An index of 10,000 stations takes a tenth.
pub const FUEL: u64 = 10_000_000;
const BYTES_A_STEP: usize = 64;
/// What the check of a value charges for each item in it, as MiniJinja does for a slot of a list.
const BYTES_AN_ITEM: usize = 32;
/// Several times the depth of the template context.
const DEEPEST: usize = 100;
/// Characters of one tag, without its spaces and its quoted text.
const LONGEST_TAG: usize = 16_000;
/// Enough to compile the deepest expression that fits in a tag, also without optimisation.
const STACK_BYTES: usize = 64 << 20;

/// The name under which templates know [`check_stored`].
pub const CHECK_STORED: &str = "_check_stored";

/// Charges fuel for the size of a value, and gives the bytes that are left to charge.
fn charge(state: &State, value: &Value, depth: usize) -> Result<usize, Error> {
    if depth > DEEPEST {
        let detail = format!("a value holds itself, or is nested beyond the limit of {DEEPEST}");
        return Err(Error::new(ErrorKind::InvalidOperation, detail));
    }
    let mut bytes = BYTES_AN_ITEM + value.as_str().map_or(0, str::len);
    let Some(object) = value.as_object() else { return Ok(bytes) };
    let is_map = value.kind() == minijinja::value::ValueKind::Map;
    for item in object.try_iter().into_iter().flatten() {
        let entry = is_map.then(|| object.get_value(&item)).flatten();
        for inner in entry.iter().chain([&item]) {
            bytes += charge(state, inner, depth + 1)?;
        }
        state.consume_fuel((bytes / BYTES_A_STEP) as u64)?;
        bytes %= BYTES_A_STEP;
    }
    Ok(bytes)
}

/// Refuses a value that is too deep or too large to be shown.
pub fn check_value(state: &State, value: &Value) -> Result<(), Error> {
    match state.fuel_levels() {
        Some(_) => charge(state, value, 0).map(drop),
        None => Ok(()),
    }
}

/// The same as a function for templates.
pub fn check_stored(state: &State, value: Value) -> Result<(), Error> {
    check_value(state, &value)
}

/// A `{{ … }}` or a `{% … %}` of a template.
struct Tag {
    /// What stands between its delimiters and their marks for white space.
    inside: Range<usize>,
    is_statement: bool,
    /// As [`LONGEST_TAG`] counts it.
    length: usize,
}

/// The tag that opens at `start`. One that is never closed runs to the end.
fn tag_at(source: &[u8], start: usize) -> Tag {
    let is_statement = source[start + 1] == b'%';
    let closing: &[u8] = if is_statement { b"%}" } else { b"}}" };
    let is_mark = |at: usize| matches!(source.get(at), Some(b'-' | b'+'));
    let first = start + 2 + usize::from(is_mark(start + 2));
    let (mut at, mut length, mut open_braces, mut quote) = (first, 0, 0_usize, None);
    while let Some(&byte) = source.get(at) {
        let rest = &source[at + usize::from(is_mark(at))..];
        match (quote, byte) {
            (Some(_), b'\\') => at += 1,
            (Some(opening), _) => quote = (byte != opening).then_some(opening),
            _ if open_braces == 0 && rest.starts_with(closing) => break,
            (_, b'"' | b'\'') => quote = Some(byte),
            (_, b'{') => open_braces += 1,
            (_, b'}') => open_braces = open_braces.saturating_sub(1),
            _ => {}
        }
        length += usize::from(quote.is_none() && !byte.is_ascii_whitespace());
        at += 1;
    }
    Tag { inside: first..at.min(source.len()), is_statement, length }
}

/// The tags outside comments and raw blocks.
fn tags(source: &str) -> Vec<Tag> {
    let find = |text: &str, from: usize| source[from..].find(text).map(|place| from + place);
    let (mut tags, mut from) = (Vec::new(), 0);
    while let Some(start) = find("{", from) {
        from = match source.as_bytes().get(start + 1) {
            Some(b'#') => find("#}", start).unwrap_or(source.len()),
            Some(b'{' | b'%') => {
                let tag = tag_at(source.as_bytes(), start);
                let is_raw = tag.is_statement && source[tag.inside.clone()].trim() == "raw";
                let end = tag.inside.end;
                tags.push(tag);
                if is_raw { find("endraw", end).unwrap_or(source.len()) } else { end }
            }
            _ => start + 1,
        };
    }
    tags
}

/// The attributes of namespaces that a statement assigns to: `n.x` in `set n.x = 1`.
fn stored_by(statement: &str) -> impl Iterator<Item = &str> {
    let assignment = statement.trim_start().strip_prefix("set");
    let targets = assignment.and_then(|rest| rest.split_once('=')).map(|(targets, _)| targets);
    // After a bar stands the filter of a block, whose value is text.
    let targets =
        targets.filter(|text| text.starts_with(char::is_whitespace) && !text.contains('|'));
    targets.unwrap_or_default().split([',', '(', ')']).filter(|target| target.contains('.'))
}

/// The template `file` with a check after each assignment to a namespace. No line moves.
pub fn with_checks(file: &Path, source: &str) -> Result<String, OutputError> {
    let (mut checked, mut copied) = (String::new(), 0);
    for Tag { inside, is_statement, length } in tags(source) {
        if length > LONGEST_TAG {
            return Err(OutputError::Template {
                file: file.into(),
                line: source[..inside.start].matches('\n').count() + 1,
                mistake: format!("this tag is longer than the limit of {LONGEST_TAG} characters"),
                remedy: "Close it, or split it into several".into(),
            });
        }
        for target in stored_by(&source[inside.clone()]).filter(|_| is_statement) {
            let target: String = target.split_whitespace().collect();
            checked += &source[std::mem::replace(&mut copied, inside.end)..inside.end];
            checked += &format!(" %}}{{% do {CHECK_STORED}({target}) ");
        }
    }
    Ok(checked + &source[copied..])
}

/// Does `work` on a stack that holds whatever the limits allow, or else on the caller's.
pub fn on_large_stack<T: Send>(work: impl Fn() -> T + Sync) -> T {
    thread::scope(|scope| {
        match thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, &work) {
            Ok(worker) => worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => work(),
        }
    })
}

#[cfg(test)]
mod tests {
    use super::super::{OwnFile, Templates};
    use super::*;
    use crate::results::FileHash;

    fn rendered(source: &str) -> Result<String, OutputError> {
        let hash = FileHash { path: "report.html".into(), sha256: String::new() };
        let file = OwnFile { hash, bytes: Vec::new(), text: Some(source.into()) };
        Templates::of_study(Some(Path::new("own")), vec![file], None, None)?
            .render("report.html", minijinja::context! {})
    }

    #[test]
    fn the_checks_change_no_page() {
        for (source, page) in [
            ("a {% set n.x = n.x + 1 -%} b{{ n.x }}", "a b2"),
            ("a\n  {% set n.x = 5 %}\nb{{ n.x }}", "a\nb5"),
            ("{%- set n.x, n.y = '%}é', {'a': {'b': 3}}%}{{ n.x }}{{ n.y.a.b }}", "%}é3"),
            ("{% set n.x | indent(width=2) %}b{% endset %}{{ n.x }}", "b"),
            ("{% raw %}{% set n.x = 1 %}{% endraw %}{# {% set ' #}", "{% set n.x = 1 %}"),
            (
                "{% for i in range(3) %}{% set n.x = [n.x, i] %}{% endfor %}{{ n.x }}",
                "[[[1, 0], 1], 2]",
            ),
        ] {
            let source = format!("{{% set n = namespace(x=1) %}}{source}");
            assert_eq!(rendered(&source).unwrap().trim_end(), page, "{source}");
        }
    }

    #[test]
    fn a_value_without_end_is_an_error_at_its_line() {
        let doubled = "{% set x = [x, x] %}".repeat(60);
        for (source, words) in [
            ("{% set n.x = n %}".into(), "holds itself"),
            ("{% for i in range(9999) %}{% set n.x = [n.x] %}{% endfor %}".into(), "limit of 100"),
            (format!("{{% set x = 'a' * 999 %}}{doubled}{{{{ x }}}}"), "million steps"),
            (format!("{{{{ {}1 }}}}", "1+".repeat(LONGEST_TAG)), "characters"),
        ] {
            let error = rendered(&format!("{{% set n = namespace(x=1) %}}\n{source}")).unwrap_err();
            let message = error.to_string();
            assert!(message.contains("report.html:2") && message.contains(words), "{message}");
        }
    }

    #[test]
    fn the_longest_tag_fits_the_stack() {
        let terms = LONGEST_TAG / 2;
        let source = format!("{{% set x = 1 %}}{{{{ {}x }}}}", "x+".repeat(terms - 1));
        assert_eq!(rendered(&source).unwrap().trim_end(), terms.to_string());
    }
}
