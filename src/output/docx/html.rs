//! Splits the HTML that a Markdown template holds into tags and text.

use pulldown_cmark::{Event, Parser};

#[derive(Debug, PartialEq)]
pub enum Token {
    Text(String),
    /// Names are in lower case.
    Open(String, Vec<(String, String)>),
    Close(String),
}

/// Text with its entities resolved, by the Markdown parser's table of them.
fn decoded(text: &str) -> String {
    let mut parts = text.split('&');
    let mut out = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let is_name = |name: &str| name.chars().all(|c| c.is_ascii_alphanumeric() || c == '#');
        match part.split_once(';').filter(|(name, _)| is_name(name)) {
            Some((name, rest)) => {
                for event in Parser::new(&format!("&{name};")) {
                    if let Event::Text(letters) = event {
                        out += &letters;
                    }
                }
                out += rest;
            }
            None => out.extend(["&", part]),
        }
    }
    out
}

/// The tag that `text` starts with after its `<`, and what follows the tag.
fn tag(text: &str) -> Option<(Token, &str)> {
    let ends_word = |c: char| c.is_whitespace() || "/>=".contains(c);
    let bare = text.strip_prefix('/').unwrap_or(text);
    if !bare.starts_with(|c: char| c.is_ascii_alphabetic()) {
        return None;
    }
    let (name, mut rest) = bare.split_at(bare.find(ends_word)?);
    let (name, mut attributes) = (name.to_ascii_lowercase(), Vec::new());
    loop {
        rest = rest.trim_start_matches(|c| c != '>' && ends_word(c));
        if let Some(after) = rest.strip_prefix('>') {
            let closes = text.starts_with('/');
            let token = if closes { Token::Close(name) } else { Token::Open(name, attributes) };
            return Some((token, after));
        }
        let (key, after) = rest.split_at(rest.find(ends_word)?);
        let value;
        (value, rest) = match after.trim_start().strip_prefix('=').map(str::trim_start) {
            Some(quoted) if quoted.starts_with(['"', '\'']) => {
                quoted[1..].split_once(&quoted[..1])?
            }
            Some(word) => word.split_at(word.find(|c: char| c.is_whitespace() || c == '>')?),
            None => ("", after),
        };
        attributes.push((key.to_ascii_lowercase(), decoded(value)));
    }
}

/// Comments and declarations are left out. A `<` that starts no tag is text.
pub fn tokens(mut html: &str) -> Vec<Token> {
    let mut tokens = Vec::new();
    while let Some((text, rest)) = html.split_once('<') {
        tokens.push(Token::Text(decoded(text)));
        html = if rest.starts_with(['!', '?']) {
            let end = if rest.starts_with("!--") { "-->" } else { ">" };
            rest.split_once(end).map_or("", |(_, after)| after)
        } else {
            let (token, after) = tag(rest).unwrap_or((Token::Text("<".into()), rest));
            tokens.push(token);
            after
        };
    }
    tokens.push(Token::Text(decoded(html)));
    tokens.retain(|token| !matches!(token, Token::Text(text) if text.is_empty()));
    tokens
}
