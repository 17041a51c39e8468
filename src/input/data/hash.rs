//! The hashes by which results name their files.

use super::text::without_returns;
use sha2::{Digest, Sha256};
use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

/// Earlier releases hashed a text with its line ends. This has today's hash for each such hash, of
/// the files that have been read, so that stored results can be checked without finding those again.
static RENEWED_HASHES: Mutex<BTreeMap<String, String>> = Mutex::new(BTreeMap::new());

/// The same for a text whether its lines end in LF or in CRLF. It notes what [`renewed_hash`] needs.
pub fn sha256(bytes: &[u8]) -> String {
    let hex =
        |bytes: &[u8]| Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect();
    let plain = without_returns(bytes);
    let hash: String = hex(&plain);
    if plain.len() != bytes.len() {
        let earlier = hex(bytes);
        RENEWED_HASHES.lock().unwrap_or_else(PoisonError::into_inner).insert(earlier, hash.clone());
    }
    hash
}

pub(super) fn renewed_hash(earlier: &str) -> Option<String> {
    RENEWED_HASHES.lock().unwrap_or_else(PoisonError::into_inner).get(earlier).cloned()
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_the_line_ends_of_text_are_left_out_of_a_hash() {
        let hash = |text: &str| super::sha256(text.as_bytes());
        assert_eq!([hash("a\r\nb\r\n"), hash("a\r\r\nb\n")], [hash("a\nb\n"), hash("a\nb\n")]);
        assert_ne!(hash("a\rb"), hash("ab"));
        assert_ne!(hash("\0a\r\n"), hash("\0a\n"));
    }
}
