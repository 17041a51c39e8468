//! Unpacks gzip and zip files, within a limit on what they unpack to.

use crate::input::data::{DataError, LARGEST_FILE};
use std::io::{Cursor, Read};

/// A file in a zip archive.
pub struct Member {
    pub name: String,
    pub bytes: Vec<u8>,
}

/// The bytes that a file and the archives within it may still unpack to.
pub struct Allowance(u64);

impl Default for Allowance {
    fn default() -> Self {
        Self(LARGEST_FILE)
    }
}

impl Allowance {
    /// An archive can lie about its sizes, so the bytes themselves are counted.
    fn unpack(&mut self, packed: impl Read, name: &'static str) -> Result<Vec<u8>, DataError> {
        let mut bytes = Vec::new();
        packed.take(self.0 + 1).read_to_end(&mut bytes).map_err(|_| DataError::Damaged { name })?;
        let too_large = DataError::TooLargeUnpacked { megabytes: LARGEST_FILE >> 20 };
        self.0 = self.0.checked_sub(bytes.len() as u64).ok_or(too_large)?;
        Ok(bytes)
    }

    pub fn gunzip(&mut self, bytes: &[u8]) -> Result<Vec<u8>, DataError> {
        self.unpack(flate2::read::MultiGzDecoder::new(bytes), "gzip")
    }

    /// The files of a zip archive, without the hidden ones that macOS adds.
    pub fn unzip(&mut self, bytes: &[u8]) -> Result<Vec<Member>, DataError> {
        let damaged = |_| DataError::Damaged { name: "zip" };
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let mut members = Vec::new();
        for index in 0..archive.len() {
            let packed = archive.by_index(index).map_err(damaged)?;
            let name = String::from_utf8_lossy(packed.name_raw()).replace('\\', "/");
            let file_name = name.rsplit('/').next().unwrap_or_default();
            if !file_name.is_empty() && !file_name.starts_with('.') {
                members.push(Member { bytes: self.unpack(packed, "zip")?, name });
            }
        }
        Ok(members)
    }
}

/// Whether a zip archive is an xlsx or ods workbook. One that is cut off is judged by its start.
pub fn holds_workbook(bytes: &[u8]) -> bool {
    const PARTS: [&str; 2] = ["[Content_Types].xml", "content.xml"];
    const FIRST_PARTS: [&[u8]; 5] =
        [b"[Content_Types]", b"_rels/", b"docProps/", b"xl/", b"mimetype"];
    const FIRST_NAME: usize = 30;
    match zip::ZipArchive::new(Cursor::new(bytes)) {
        Ok(archive) => PARTS.iter().any(|part| archive.index_for_name(part).is_some()),
        Err(_) => {
            let name = bytes.get(FIRST_NAME..).unwrap_or_default();
            FIRST_PARTS.iter().any(|part| name.starts_with(part))
        }
    }
}
