//! Keeps text as text in HTML, SVG, Markdown and CSV.

use minijinja::Value;
use std::borrow::Cow;

/// For each byte, whether no format escapes it.
const IS_HARMLESS: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0_u8);
    while byte.is_ascii() {
        table[byte as usize] = byte.is_ascii_alphanumeric()
            | matches!(byte, b' ' | b'%' | b'(' | b')' | b',' | b'-' | b'.' | b'/' | b':' | b';');
        byte += 1;
    }
    table
};

/// Whether no format escapes this ASCII text, as holds for most cells and many sentences.
#[inline]
pub fn is_plain(text: &str) -> bool {
    let bytes = text.as_bytes();
    let after_digits = &bytes[bytes.iter().take_while(|byte| byte.is_ascii_digit()).count()..];
    let may_start_list = match after_digits {
        [b'.' | b')', next, ..] => !next.is_ascii_alphanumeric(),
        [b'.' | b')'] => true,
        _ => matches!(bytes, [b' ' | b'-', ..]),
    };
    !may_start_list && bytes.iter().all(|&byte| IS_HARMLESS[usize::from(byte)])
}

/// For HTML and SVG, in content and in attributes. XML forbids most control characters.
pub fn markup(text: &str) -> String {
    if is_plain(text) {
        return text.into();
    }
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => out += "&amp;",
            '<' => out += "&lt;",
            '>' => out += "&gt;",
            '"' => out += "&quot;",
            '\'' => out += "&#39;",
            c if c.is_control() || c == '\u{fffe}' || c == '\u{ffff}' => out.push(' '),
            c => out.push(c),
        }
    }
    out
}

/// For one line of GitHub's Markdown, also within a table.
pub fn markdown(text: &str) -> String {
    let line = text.trim_start_matches([' ', '\t']);
    let mut out = String::with_capacity(text.len());
    out.extend((line.len() < text.len()).then_some(' '));
    let is_after_word = |k: usize| line[..k].ends_with(char::is_alphanumeric);
    let is_before_word = |k: usize| line[k + 1..].starts_with(char::is_alphanumeric);
    // "1. " and "- " would start a list.
    let marker = line.bytes().take_while(u8::is_ascii_digit).count();
    for (k, c) in line.char_indices() {
        match c {
            '&' => out += "&amp;",
            '<' => out += "&lt;",
            '>' => out += "&gt;",
            '_' if is_after_word(k) && is_before_word(k) => out.push(c),
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '#' | '~' | '$' => out.extend(['\\', c]),
            '-' | '+' | '=' if k == 0 => out.extend(['\\', c]),
            '.' | ')' if k == marker && k > 0 && !is_before_word(k) => out.extend(['\\', c]),
            c if c.is_control() => out.push(' '),
            c => out.push(c),
        }
    }
    out
}

/// A value as a page shows it.
pub(super) fn escaped(value: &Value, escape: fn(&str) -> String) -> Cow<'_, str> {
    match value.as_str() {
        Some(text) if value.is_safe() || is_plain(text) => text.into(),
        Some(text) => escape(text).into(),
        None if value.is_none() => "".into(),
        None => escape(&value.to_string()).into(),
    }
}

/// Our own sentences, in which a key between backticks is set as code.
pub fn prose(text: &str, is_markdown: bool) -> String {
    let parts: Vec<&str> = text.split('`').collect();
    let is_key = |part: &&str| {
        !part.is_empty()
            && part.chars().all(|c| c.is_ascii_alphanumeric() || " _.,=-[]{}\"%/".contains(c))
    };
    let escape = if is_markdown { markdown } else { markup };
    if parts.len().is_multiple_of(2) || !parts.iter().skip(1).step_by(2).all(is_key) {
        return escape(text);
    }
    let code = |part: &str| {
        if is_markdown { format!("`{part}`") } else { format!("<code>{}</code>", markup(part)) }
    };
    parts
        .iter()
        .enumerate()
        .map(|(k, part)| if k % 2 == 1 { code(part) } else { escape(part) })
        .collect()
}

/// For a CSV cell, which a spreadsheet would otherwise run as a formula.
pub fn cell(text: &str) -> String {
    let text = text.replace(char::is_control, " ");
    if text.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text }
}

/// For a string in a style sheet.
pub fn css(text: &str) -> String {
    let escaped =
        |c: char| if c.is_alphanumeric() { c.to_string() } else { format!("\\{:06x}", c as u32) };
    text.chars().map(escaped).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn plain_text_needs_no_escape() {
        let letters = ["", "1", "a", ".", ")", "(", " ", "-", "_", "<", "\n", "é"];
        let longer = |texts: Vec<String>, _| {
            texts.iter().flat_map(|text| letters.map(|letter| format!("{text}{letter}"))).collect()
        };
        let texts = (0..4).fold(vec![String::new()], longer);
        for text in texts.iter().filter(|text| is_plain(text)) {
            assert_eq!([&markdown(text), &cell(text)], [text; 2]);
        }
        assert!(["1,250.5", "Lobith (Rhine)", "12%"].into_iter().all(is_plain));
    }

    #[test]
    fn hostile_text_stays_text() {
        let name = "=1+1 | <script>[a](b)\n# *x*";
        assert_eq!(markup(name), "=1+1 | &lt;script&gt;[a](b) # *x*");
        assert_eq!(markdown(name), "\\=1+1 \\| &lt;script&gt;\\[a\\](b) \\# \\*x\\*");
        assert_eq!(["1. a", "1.5", "a_b _c"].map(markdown), ["1\\. a", "1.5", "a_b \\_c"]);
        assert!(cell(name).starts_with("'="));
        assert_eq!(
            [cell("\t=a\u{1b}[1m\nb"), css("a\"</")],
            ["' =a [1m b", "a\\000022\\00003c\\00002f"]
        );
        assert_eq!(prose("set `years` or `<b>`", false), "set `years` or `&lt;b&gt;`");
        assert_eq!(prose("set `years` <", true), "set `years` &lt;");
    }
}
