//! Data files that are not text: which kind a file is, and a reader for each kind that we read.

pub mod archive;
pub mod netcdf;
pub mod parquet;

use super::DataError;

/// What a file is, by its first bytes.
pub enum Kind {
    Gzip,
    /// Also an xlsx or ods workbook.
    Zip,
    OldWorkbook,
    Parquet,
    NetCdf,
    /// One that we can only name.
    Unread(DataError),
}

/// Where a signature stands, its bytes, and the name of the kind.
type Signature = (usize, &'static [u8], &'static str);

/// The files of programs that can export a table.
const OF_PROGRAMS: [Signature; 17] = [
    (0, b"SQLite format 3\0", "an SQLite database"),
    (4, b"Standard Jet DB", "an Access database"),
    (4, b"Standard ACE DB", "an Access database"),
    (8, b"DUCK\x40\0", "a DuckDB database"),
    (0, b"ZDSS", "a HEC-DSS file"),
    (0, b"\x1a\xfc\xff\xff", "a WDM file"),
    (0, b"GRIB", "a GRIB file"),
    (0, b"\x0e\x03\x13\x01", "an HDF4 file"),
    (0, b"MATLAB ", "a MATLAB file"),
    (0, b"RDX", "an R data file"),
    (0, b"X\n\0\0\0", "an R data file"),
    (0, b"\x80\x04\x95", "a Python pickle"),
    (0, b"\x80\x05\x95", "a Python pickle"),
    (0, b"\x93NUMPY", "a NumPy file"),
    (0, b"ARROW1", "an Arrow or Feather file"),
    (0, b"\0\0\x27\x0a", "a shapefile"),
    (0, b"$FL2", "an SPSS file"),
];

const ARCHIVES: [Signature; 6] = [
    (0, b"7z\xbc\xaf\x27\x1c", "7-Zip"),
    (0, b"Rar!\x1a\x07", "RAR"),
    (4, b"1AY&SY", "bzip2"),
    (0, b"\xfd7zXZ\0", "xz"),
    (0, b"\x28\xb5\x2f\xfd", "Zstandard"),
    (257, b"ustar", "tar"),
];

const DOCUMENTS: [Signature; 5] = [
    (0, b"%PDF", "a PDF document"),
    (0, b"\x89PNG", "a PNG image"),
    (0, b"\xff\xd8\xff", "a JPEG image"),
    (0, b"II*\0", "a TIFF image"),
    (0, b"MM\0*", "a TIFF image"),
];

/// Each binary kind has a zero among its first bytes, which a text that starts like one has not.
const HEAD: usize = 1024;

fn unread(bytes: &[u8]) -> Option<DataError> {
    let is_binary = bytes.iter().take(HEAD).any(|&byte| byte == 0) || bytes.starts_with(b"%PDF");
    let find = |signatures: &[Signature]| {
        let fits = |(at, mark, _): &&Signature| bytes.get(*at..at + mark.len()) == Some(mark);
        signatures.iter().find(fits).map(|&(.., name)| name)
    };
    let of_program = find(&OF_PROGRAMS).filter(|_| is_binary);
    let document = find(&DOCUMENTS).filter(|_| is_binary);
    find(&ARCHIVES)
        .map(|name| DataError::OtherArchive { name })
        .or(of_program.map(|name| DataError::OtherProgram { name }))
        .or(document.map(|name| DataError::Document { name }))
}

impl Kind {
    /// None for text, and for a kind that we do not know.
    pub fn of(bytes: &[u8]) -> Option<Self> {
        match bytes {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Some(Self::Zip),
            [0xd0, 0xcf, 0x11, 0xe0, ..] => Some(Self::OldWorkbook),
            [b'P', b'A', b'R', b'1', next, ..] if !next.is_ascii_graphic() => Some(Self::Parquet),
            [b'C', b'D', b'F', 1 | 2 | 5, ..] | [0x89, b'H', b'D', b'F', ..] => Some(Self::NetCdf),
            _ => unread(bytes).map(Self::Unread),
        }
    }
}

pub fn is_binary(bytes: &[u8]) -> bool {
    Kind::of(bytes).is_some()
}

/// Runs a library's reader, which may panic on a damaged file.
fn guarded<T>(
    name: &'static str,
    read: impl FnOnce() -> Result<T, DataError>,
) -> Result<T, DataError> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(read))
        .unwrap_or(Err(DataError::Damaged { name }))
}
