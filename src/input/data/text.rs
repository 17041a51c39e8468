//! From a file to text: size limits, encodings and line ends.

use crate::input::data::DataError;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;
use std::io::{ErrorKind, Read};
use std::path::Path;

pub fn read_file(path: &Path, largest: u64) -> Result<Vec<u8>, DataError> {
    let describe = |error: std::io::Error| match error.kind() {
        ErrorKind::NotFound => DataError::NoSuchFile,
        kind => DataError::Unreadable { cause: kind.to_string() },
    };
    let metadata = std::fs::metadata(path).map_err(describe)?;
    if !metadata.is_file() {
        return Err(DataError::NotAFile);
    }
    if metadata.len() > largest {
        return Err(DataError::TooLarge { megabytes: largest >> 20 });
    }
    let mut bytes = Vec::with_capacity(metadata.len() as usize + 1);
    std::fs::File::open(path)
        .and_then(|file| file.take(largest).read_to_end(&mut bytes))
        .map_err(describe)?;
    Ok(bytes)
}

/// Text with `\n` for Windows' line ends. A file with a zero byte is no text, as for git, and stays.
pub fn without_returns(bytes: &[u8]) -> Cow<'_, [u8]> {
    if memchr::memchr(b'\r', bytes).is_none() || memchr::memchr(0, bytes).is_some() {
        return bytes.into();
    }
    let mut plain = Vec::with_capacity(bytes.len());
    for line in bytes.split_inclusive(|&byte| byte == b'\n') {
        match line.strip_suffix(b"\n") {
            Some(text) => {
                let returns = text.iter().rev().take_while(|&&byte| byte == b'\r').count();
                plain.extend_from_slice(&text[..text.len() - returns]);
                plain.push(b'\n');
            }
            None => plain.extend_from_slice(line),
        }
    }
    plain.into()
}

pub struct Decoded {
    /// With `\n` for every kind of line end.
    pub text: String,
    pub encoding: &'static str,
}

/// UTF-16 without a mark shows by a zero in every other byte of ordinary text.
fn unmarked_utf16(head: &[u8]) -> Option<&'static Encoding> {
    let zeros =
        |parity: usize| head.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    [(UTF_16LE, 1), (UTF_16BE, 0)]
        .into_iter()
        .find(|&(_, parity)| 3 * zeros(parity) > head.len() && 20 * zeros(1 - parity) < head.len())
        .map(|found| found.0)
}

/// A carriage return alone ends a line, as on old Macs; those before a line feed do not.
fn with_line_feeds(text: &str) -> String {
    let (mut plain, mut from) = (String::with_capacity(text.len() + 1), 0);
    for at in memchr::memchr_iter(b'\r', text.as_bytes()) {
        if at < from {
            continue;
        }
        let returns = text[at..].bytes().take_while(|&byte| byte == b'\r').count();
        plain.push_str(&text[from..at]);
        from = at + returns;
        if !text[from..].starts_with('\n') {
            plain.extend(std::iter::repeat_n('\n', returns));
        }
    }
    plain.push_str(&text[from..]);
    plain.extend((!text.ends_with('\n')).then_some('\n'));
    plain
}

/// Bytes that are owned and in UTF-8 become the text without a copy.
pub fn decode<'a>(bytes: impl Into<Cow<'a, [u8]>>) -> Result<Decoded, DataError> {
    let bytes = bytes.into();
    let head = &bytes[..bytes.len().min(4096)];
    if head.starts_with(b"\x1f\x8b") {
        return Err(DataError::Gzip);
    }
    if head.starts_with(b"%PDF") {
        return Err(DataError::NotText);
    }
    let marked = Encoding::for_bom(&bytes).or_else(|| Some((unmarked_utf16(head)?, 0)));
    let decoded = |encoding: &'static Encoding, bytes: &[u8]| {
        (encoding, encoding.decode_without_bom_handling(bytes).0.into_owned())
    };
    let (encoding, mut text) = match marked {
        Some((encoding, mark)) => decoded(encoding, &bytes[mark..]),
        None => match String::from_utf8(bytes.into_owned()) {
            Ok(text) => (UTF_8, text),
            Err(other) => decoded(WINDOWS_1252, other.as_bytes()),
        },
    };
    text.truncate(text.trim_end_matches(['\0', '\u{1a}']).len());
    if memchr::memchr(0, text.as_bytes()).is_some() {
        return Err(DataError::NotText);
    }
    if memchr::memchr(b'\r', text.as_bytes()).is_some() {
        text = with_line_feeds(&text);
    }
    Ok(Decoded {
        text,
        encoding: if encoding == WINDOWS_1252 { "Windows-1252" } else { encoding.name() },
    })
}

/// Lower case without accents, for comparing the words of headers and months.
pub fn fold(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    let plain = |c: char| match c {
        'à'..='å' => 'a',
        'è'..='ë' => 'e',
        'ì'..='ï' => 'i',
        'ò'..='ö' => 'o',
        'ù'..='ü' => 'u',
        'ñ' => 'n',
        'ç' => 'c',
        '³' => '3',
        '²' => '2',
        '¹' => '1',
        '⁻' | '−' => '-',
        c => c,
    };
    text.to_lowercase().chars().map(plain).collect::<String>().replace('ß', "ss")
}

/// A name with ordinary spaces for the no-break and narrow ones that spreadsheets leave.
pub fn plain_spaces(text: &str) -> Cow<'_, str> {
    match text.is_ascii() {
        true => text.into(),
        false => text.replace(char::is_whitespace, " ").into(),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_kind_of_line_end_becomes_a_line_feed() {
        let decoded = super::decode(b"a\r\nb\r\r\n\r\nc\rd\r\re\nf").unwrap();
        assert_eq!(decoded.text, "a\nb\n\nc\nd\n\ne\nf\n");
    }
}
