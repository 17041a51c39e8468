//! JSON laid out for version control: indented, but with each level or year on one line.

use crate::results::region::Region;
use crate::results::{Opening, Provenance, Source, Station};
use serde::Serialize;

pub const RESULTS: &str = "results.json";
pub const CLOSING: &[u8] = b"\n  ]\n}\n";

/// `results.json` up to its first station.
pub fn opening(provenance: &Provenance, regions: &[Region]) -> Vec<u8> {
    let mut text = laid_out(&Opening { provenance, regions }, 0);
    text.truncate(text.len() - "\n}".len());
    text.extend(b",\n  \"stations\": [");
    text
}

pub fn station(station: &Station) -> Vec<u8> {
    laid_out(station, 2)
}

/// A GeoJSON file, with each feature on one line.
pub fn feature_collection(features: impl Iterator<Item = serde_json::Value>) -> Vec<u8> {
    let lines = Vec::from_iter(features.map(|feature| feature.to_string())).join(",\n");
    format!("{{\"type\":\"FeatureCollection\",\"features\":[\n{lines}\n]}}\n").into_bytes()
}

/// A [`station`] with another `source`. No text can hold the lines that open and close that.
pub fn with_source(station: &[u8], source: &Source) -> Option<Vec<u8>> {
    const OPENING: &[u8] = b"\n      \"source\": ";
    const CLOSING: &[u8] = b"\n      }";
    let start = memchr::memmem::find(station, OPENING)? + OPENING.len();
    let end = start + memchr::memmem::find(&station[start..], CLOSING)? + CLOSING.len();
    Some([&station[..start], laid_out(source, 3).trim_ascii_start(), &station[end..]].concat())
}

/// A whole file.
pub fn document(value: &impl Serialize) -> Vec<u8> {
    [laid_out(value, 0), b"\n".to_vec()].concat()
}

/// The index after the string that starts at `start`.
fn string_end(compact: &[u8], start: usize) -> usize {
    let mut at = start + 1;
    while compact[at] != b'"' {
        at += if compact[at] == b'\\' { 2 } else { 1 };
    }
    at + 1
}

/// Whether the list or object that starts at `start` holds no other.
fn is_flat(compact: &[u8], start: usize) -> bool {
    let mut at = start + 1;
    loop {
        match compact[at] {
            b'"' => at = string_end(compact, at),
            b'[' | b'{' => return false,
            b']' | b'}' => return true,
            _ => at += 1,
        }
    }
}

fn laid_out(value: &impl Serialize, mut depth: usize) -> Vec<u8> {
    let mut compact = Vec::with_capacity(1 << 16);
    // Our types have string keys only, and serde_json writes what is not finite as null.
    let _ = serde_json::to_writer(&mut compact, value);
    let mut out = Vec::with_capacity(compact.len() * 3 / 2);
    out.resize(2 * depth, b' ');
    let new_line = |out: &mut Vec<u8>, depth: usize| {
        out.push(b'\n');
        out.resize(out.len() + 2 * depth, b' ');
    };
    let (mut at, mut flat) = (0, false);
    while let Some(&byte) = compact.get(at) {
        let end = match byte {
            b'"' => string_end(&compact, at),
            b'0'..=b'9' => {
                at + compact[at..]
                    .iter()
                    .take_while(|byte| !matches!(byte, b',' | b']' | b'}'))
                    .count()
            }
            _ => at + 1,
        };
        if matches!(byte, b']' | b'}') && !std::mem::take(&mut flat) {
            depth -= 1;
            new_line(&mut out, depth);
        }
        out.extend_from_slice(&compact[at..end]);
        match byte {
            b'[' | b'{' if is_flat(&compact, at) => flat = true,
            b'[' | b'{' => {
                depth += 1;
                new_line(&mut out, depth);
            }
            b',' if !flat => new_line(&mut out, depth),
            b',' | b':' => out.push(b' '),
            _ => {}
        }
        at = end;
    }
    out
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_layout_keeps_the_value() {
        let value = serde_json::json!({ "a": [{ "text": "\"],{\\", "x": -1.5e-9 }, []], "b": { "c": [1, null] } });
        let text = super::document(&value);
        assert_eq!(serde_json::from_slice::<serde_json::Value>(&text).unwrap(), value);
        assert_eq!(text.iter().filter(|&&byte| byte == b'\n').count(), 9);
    }
}
