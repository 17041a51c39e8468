//! The input formats. One that is a table with its own vocabulary is an entry in `agencies`; any
//! other has a file, and is listed in [`CODED`].

mod agencies;
mod agency;
mod bom;
mod camels;
mod grdc;
mod model_input;
mod nrfa;
mod usgs_api;
mod usgs_daily;
mod usgs_peaks;
mod waterinfo;
mod watstore;
mod wsc;
mod zrxp;

use super::readings::Readings;
use super::table::{Content, Table, WideTable};
use super::{Data, DataError, dropped};
use agency::Agency;
pub use nrfa::{refuse_companions, section as nrfa_section};

/// A file's text or one of its sheets, and the table in it if there is one.
struct Input<'a> {
    pub content: Content<'a>,
    pub table: Option<&'a Table<'a>>,
}

impl Input<'_> {
    fn table(&self) -> Result<&Table<'_>, DataError> {
        self.table.ok_or(DataError::NoTable)
    }

    /// The text; empty for a workbook.
    fn text(&self) -> &str {
        if let Content::Text(text) = self.content { text } else { "" }
    }

    /// The start of the text, where a format shows itself.
    fn head(&self) -> &str {
        &self.text()[..self.text().floor_char_boundary(8192)]
    }

    fn has_columns(&self, names: &[&str]) -> bool {
        self.table.is_some_and(|table| names.iter().all(|name| table.column(&[name]).is_some()))
    }
}

struct Format {
    /// The value of the `format` key.
    pub name: &'static str,
    pub detect: fn(&Input) -> bool,
    pub read: fn(&Input, &Data) -> Result<Readings, DataError>,
}

/// The formats that are not read as tables, so that no key can name their columns.
const FIXED: [Format; 4] = [nrfa::FORMAT, nrfa::PEAKS, watstore::FORMAT, zrxp::FORMAT];

/// In the order in which they are tried, after those.
const CODED: [Format; 8] = [
    usgs_peaks::FORMAT,
    usgs_daily::FORMAT,
    usgs_api::FORMAT,
    grdc::FORMAT,
    wsc::FORMAT,
    bom::FORMAT,
    waterinfo::FORMAT,
    camels::FORMAT,
];

/// Studies have been free to give these keys for any format, so an idle one is only a warning.
const TOLERATED_KEYS: [&str; 5] =
    ["value_column", "date_column", "year_column", "date_format", "decimal"];

pub fn names() -> Vec<&'static str> {
    let coded = FIXED.iter().chain(&CODED).map(|format| format.name);
    let mut names: Vec<_> = coded.chain(agencies::ALL.iter().map(|agency| agency.format)).collect();
    names.push(super::container::netcdf::FORMAT);
    names.sort_unstable();
    names.dedup();
    names.push(Agency::PLAIN.format);
    names
}

fn read_fixed(format: &Format, input: &Input, data: &Data) -> Result<Readings, DataError> {
    let keys = data.table_keys();
    if let Some(key) = keys.iter().copied().find(|key| !TOLERATED_KEYS.contains(key)) {
        return Err(DataError::KeyNeedsTable { key });
    }
    let mut readings = (format.read)(input, data)?;
    readings.about.idle_keys = keys;
    Ok(readings)
}

/// Reads the content, and notes what `where` takes from each station's series.
pub fn read<'a>(
    content: Content<'a>,
    wide: Option<&'a WideTable<'a>>,
    data: &Data,
) -> Result<(Readings, &'static str), DataError> {
    let found = wide.is_none().then(|| Table::find(content)).flatten();
    let input =
        Input { content, table: wide.and_then(|wide| wide.find(content)).or(found.as_ref()) };
    let (mut readings, format) = read_kept(&input, data)?;
    if !data.conditions.is_empty()
        && let Ok((all, _)) =
            read_kept(&input, &Data { conditions: Default::default(), ..data.clone() })
    {
        readings.about.dropped = dropped::of_same_series(&readings, all);
    }
    Ok((readings, format))
}

/// Reads the content in the format that the study names, or else in the first that fits.
fn read_kept(input: &Input, data: &Data) -> Result<(Readings, &'static str), DataError> {
    nrfa::refuse_companions(input.head())?;
    model_input::refuse(input.head())?;
    let wanted = data.format.as_deref();
    let is_named = |name: &str| wanted.is_none_or(|wanted| wanted == name);
    // A format that is named is read even where it is not recognised.
    let pick = |must_fit: bool| {
        let suits =
            |format: &&Format| is_named(format.name) && (!must_fit || (format.detect)(input));
        let of_agency =
            |agency: &&Agency| is_named(agency.format) && (!must_fit || agency.detect(input));
        let fixed = || {
            FIXED.iter().find(suits).map(|format| (read_fixed(format, input, data), format.name))
        };
        let coded =
            || CODED.iter().find(suits).map(|format| ((format.read)(input, data), format.name));
        let listed = || {
            let agency = agencies::ALL.iter().chain([&Agency::PLAIN]).find(of_agency)?;
            Some((input.table().and_then(|table| agency.read(table, data)), agency.format))
        };
        fixed().or_else(coded).or_else(listed)
    };
    match pick(true).or_else(|| pick(false)).ok_or(DataError::NoTable)? {
        (Ok(readings), format) if readings.stations.is_empty() => Err(DataError::NoRows { format }),
        (readings, format) => Ok((readings?, format)),
    }
}
