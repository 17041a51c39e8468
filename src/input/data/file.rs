//! Opens a data file, and hands it to the reader of its format.

use super::Label;
use super::attributes::{AttributeFile, Attributes};
use super::container::archive::{Allowance, Member, holds_workbook};
use super::container::{Kind, netcdf, parquet};
use super::covariates::{self, Covariates};
use super::curve::{self, CurveTable};
use super::rating::RatingTable;
use super::table::{Content, Table, WideTable};
use super::workbook::Sheet;
use super::{Data, DataError, LARGEST_FILE, Parsed, Source, format, json, text, workbook};
use crate::input::data::error::MOST_NAMED;
use crate::input::data::hash::sha256;
use crate::input::suggestion::suggest;
use std::borrow::Cow;

/// A compressed file in a zip archive is as deep as downloads go.
const DEEPEST_ARCHIVE: usize = 2;
/// A text with so many lines that are mostly digits holds data, whatever its layout.
const FEWEST_LINES_OF_DATA: usize = 10;

/// A file's bytes as text, as sheets or as arrays.
pub struct File {
    content: Opened,
    sha256: String,
}

enum Opened {
    Text(text::Decoded),
    Workbook(Vec<Sheet>),
    /// With the name of its kind.
    Json(Sheet, &'static str),
    NetCdf(Vec<u8>),
    /// Each file by its name.
    Archive(Vec<(String, Result<Opened, DataError>)>),
}

impl Opened {
    fn of(owned: Vec<u8>, allowance: &mut Allowance, depth: usize) -> Result<Self, DataError> {
        let unpacked =
            |bytes: Vec<u8>, allowance: &mut Allowance| Self::of(bytes, allowance, depth + 1);
        let bytes = &owned[..];
        match Kind::of(bytes) {
            None => Self::of_text(text::decode(owned)?),
            Some(Kind::OldWorkbook) => workbook::sheets(bytes).map(Self::Workbook),
            Some(Kind::Zip) if holds_workbook(bytes) => workbook::sheets(bytes).map(Self::Workbook),
            Some(Kind::Zip) if depth > 0 => Err(DataError::NestedArchive),
            Some(Kind::Gzip) if depth >= DEEPEST_ARCHIVE => Err(DataError::NestedArchive),
            Some(Kind::Gzip) => unpacked(allowance.gunzip(bytes)?, allowance),
            Some(Kind::Zip) => {
                let members = allowance.unzip(bytes)?.into_iter();
                let open = |Member { name, bytes }| (name, unpacked(bytes, allowance));
                Ok(Self::Archive(members.map(open).collect()))
            }
            Some(Kind::Parquet) => {
                Ok(Self::Text(text::Decoded { text: parquet::table(bytes)?, encoding: "Parquet" }))
            }
            Some(Kind::NetCdf) => Ok(Self::NetCdf(owned)),
            Some(Kind::Unread(error)) => Err(error),
        }
    }

    fn of_text(decoded: text::Decoded) -> Result<Self, DataError> {
        let text = &decoded.text;
        match text.trim_start().chars().next() {
            None => Err(DataError::EmptyFile),
            Some('<') => {
                format::refuse_companions(&text[..text.floor_char_boundary(512)])?;
                Err(DataError::WebPage)
            }
            Some('{') => json::sheet(text).map(|(sheet, kind)| Self::Json(sheet, kind)),
            _ => Ok(Self::Text(decoded)),
        }
    }

    fn lines(&self) -> Vec<(u32, Cow<'_, str>)> {
        let sheets = match self {
            Self::Text(decoded) => return (1..).zip(decoded.text.lines().map(Cow::from)).collect(),
            Self::Archive(members) => {
                return members.iter().flat_map(|(_, file)| file).flat_map(Self::lines).collect();
            }
            Self::Workbook(sheets) => sheets,
            Self::Json(sheet, _) => std::slice::from_ref(sheet),
            Self::NetCdf(_) => &[],
        };
        let rows = sheets.iter().flat_map(|sheet| &sheet.rows);
        rows.map(|(number, cells)| (*number, cells.join("\t").into())).collect()
    }

    fn parse<'a>(
        &'a self,
        data: &Data,
        wide: Option<&'a WideTable<'a>>,
    ) -> Result<Parsed, DataError> {
        let read = |content: Content<'a>| format::read(content, wide, data);
        let mut source = Source::default();
        let (encoding, (readings, format)) = match self {
            Self::Archive(members) => {
                let keys = Data { member: None, ..data.clone() };
                let (name, mut parsed) =
                    one_member(members, data.member.as_deref(), |file| file.parse(&keys, wide))?;
                parsed.source.member = Some(name.into());
                return Ok(parsed);
            }
            _ if data.member.is_some() => return Err(DataError::NotAnArchive),
            Self::Workbook(sheets) => {
                let (name, read) = one_sheet(sheets, data.sheet.as_deref(), read)?;
                source.sheet = Some(name.into());
                ("workbook", read)
            }
            _ if data.sheet.is_some() => return Err(DataError::NotAWorkbook),
            Self::Text(decoded) => (decoded.encoding, read(Content::Text(&decoded.text))?),
            Self::Json(sheet, kind) => (*kind, read(Content::Sheet(sheet))?),
            Self::NetCdf(bytes) => ("binary", (netcdf::read(bytes, data)?, netcdf::FORMAT)),
        };
        let source = Source {
            format_name: Some(format),
            encoding: Some(encoding),
            columns: readings.about.columns.clone(),
            rows: readings.about.rows,
            ..source
        };
        Ok(Parsed { readings, source })
    }

    /// Reads the one table of a file that holds no floods.
    fn only_table<T>(
        &self,
        read: &dyn Fn(Content) -> Result<T, DataError>,
    ) -> Result<T, DataError> {
        match self {
            Self::Text(decoded) => read(Content::Text(&decoded.text)),
            Self::Json(sheet, _) => read(Content::Sheet(sheet)),
            Self::Workbook(sheets) => one_sheet(sheets, None, read).map(|(_, table)| table),
            Self::Archive(members) if members.len() == 1 => {
                one_member(members, None, |file| file.only_table(read)).map(|(_, table)| table)
            }
            Self::Archive(_) | Self::NetCdf(_) => Err(DataError::NeedsPlainTable),
        }
    }
}

impl File {
    pub fn open(path: &std::path::Path) -> Result<Self, DataError> {
        Self::of(text::read_file(path, LARGEST_FILE)?)
    }

    pub fn of<'a>(bytes: impl Into<Cow<'a, [u8]>>) -> Result<Self, DataError> {
        let bytes = bytes.into().into_owned();
        let sha256 = sha256(&bytes);
        Ok(Self { content: Opened::of(bytes, &mut Allowance::default(), 0)?, sha256 })
    }

    pub fn sha256(&self) -> &str {
        &self.sha256
    }

    /// The lines of its text, or the rows of all its sheets, with their numbers.
    pub fn lines(&self) -> Vec<(u32, Cow<'_, str>)> {
        self.content.lines()
    }

    pub fn parse(&self, data: &Data) -> Result<Parsed, DataError> {
        self.parse_with(data, None)
    }

    /// The same for one of many columns. All that share `wide` must name the same member and sheet.
    pub fn parse_with<'a>(
        &'a self,
        data: &Data,
        wide: Option<&'a WideTable<'a>>,
    ) -> Result<Parsed, DataError> {
        let mut parsed = self.content.parse(data, wide)?;
        parsed.source.sha256 = Some(self.sha256.clone());
        Ok(parsed)
    }

    pub fn rating_table(&self) -> Result<RatingTable, DataError> {
        self.content.only_table(&RatingTable::read)
    }

    pub fn curve_table(&self) -> Result<CurveTable, DataError> {
        self.content.only_table(&CurveTable::read)
    }

    /// The hours and flows of one flood, and whether the file says that those are hours.
    pub fn hydrograph(&self) -> Result<(Vec<[f64; 2]>, bool), DataError> {
        let dated = || {
            let readings =
                self.parse(&Data { keeps_flows: true, ..Data::default() }).ok()?.readings;
            match (&readings.stations[..], &readings.about.other_quantity) {
                ([(_, rows)], None) => Some((curve::dated_course(rows)?, true)),
                _ => None,
            }
        };
        let table = self.curve_table().ok().filter(|table| !table.has_stages());
        table.and_then(|table| table.course()).or_else(dated).ok_or(DataError::NoHydrograph)
    }

    pub fn attributes(&self, keys: &AttributeFile) -> Result<Attributes, DataError> {
        self.content.only_table(&|content| Attributes::read(content, keys))
    }

    pub fn covariates(&self, column: Option<&Label>) -> Result<Covariates, DataError> {
        let by_year = self.content.only_table(&|content| covariates::read(content, column))?;
        Ok(Covariates { by_year, sha256: self.sha256.clone() })
    }
}

/// Whether a file in an archive is more than a note. In doubt it is, so that we ask.
fn may_hold_data(file: &Result<Opened, DataError>) -> bool {
    let is_mostly_digits =
        |line: &&str| 3 * line.bytes().filter(u8::is_ascii_digit).count() > line.len();
    match file {
        Ok(Opened::Text(text::Decoded { text, .. })) => {
            text.lines().filter(is_mostly_digits).nth(FEWEST_LINES_OF_DATA - 1).is_some()
                || Table::find(Content::Text(text)).is_some_and(|table| table.is_dated_series())
        }
        Ok(_) => true,
        Err(error) => !matches!(
            error,
            DataError::Document { .. }
                | DataError::EmptyFile
                | DataError::Json
                | DataError::NotText
                | DataError::NrfaCompanion { .. }
                | DataError::WebPage
        ),
    }
}

/// Reads the file of an archive that is named, with or without its folders, or the only one with data.
fn one_member<'a, T>(
    members: &'a [(String, Result<Opened, DataError>)],
    name: Option<&str>,
    read: impl Fn(&'a Opened) -> Result<T, DataError>,
) -> Result<(&'a str, T), DataError> {
    let is_wanted = |(path, file): &&(String, _)| match name {
        Some(name) if members.iter().any(|(path, _)| path == name) => path == name,
        Some(name) => path.rsplit('/').next() == Some(name),
        None => members.len() == 1 || may_hold_data(file),
    };
    let chosen: Vec<_> = members.iter().filter(is_wanted).collect();
    let all: Vec<&str> = members.iter().map(|(path, _)| path.as_str()).collect();
    match (&chosen[..], name) {
        ([(path, file)], _) => match file.as_ref().map_err(DataError::clone).and_then(read) {
            Ok(read) => Ok((path, read)),
            Err(cause) => Err(DataError::InMember { member: path.clone(), cause: cause.into() }),
        },
        ([], Some(name)) => {
            Err(DataError::NoSuchMember { member: name.into(), suggestion: suggest(name, &all) })
        }
        ([], None) => Err(DataError::NoMemberWithData),
        _ => {
            let members = chosen.iter().take(MOST_NAMED).map(|(path, _)| path.clone()).collect();
            Err(DataError::SeveralMembers { count: chosen.len(), members })
        }
    }
}

/// Reads the sheet that is named, or the only one with a table.
fn one_sheet<'a, T>(
    sheets: &'a [Sheet],
    name: Option<&str>,
    read: impl Fn(Content<'a>) -> Result<T, DataError>,
) -> Result<(&'a str, T), DataError> {
    let names =
        |sheets: &[&Sheet]| sheets.iter().map(|sheet| sheet.name.clone()).collect::<Vec<_>>();
    let all: Vec<_> = sheets.iter().collect();
    let is_wanted = |sheet: &&Sheet| match name {
        Some(name) => sheet.name.eq_ignore_ascii_case(name),
        None => {
            sheets.len() == 1
                || Table::find(Content::Sheet(sheet)).is_some_and(|table| table.is_substantial())
        }
    };
    let chosen: Vec<_> = sheets.iter().filter(is_wanted).collect();
    match (&chosen[..], name) {
        ([sheet], _) => match read(Content::Sheet(sheet)) {
            Ok(read) => Ok((&sheet.name, read)),
            Err(cause) => {
                Err(DataError::InSheet { sheet: sheet.name.clone(), cause: cause.into() })
            }
        },
        ([], Some(name)) => Err(DataError::NoSuchSheet {
            sheet: name.into(),
            suggestion: suggest(name, &names(&all)),
        }),
        ([], None) => Err(DataError::NoSheetWithTable { sheets: names(&all) }),
        _ => Err(DataError::SeveralSheets { sheets: names(&chosen) }),
    }
}
