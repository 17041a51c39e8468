//! From a file, or values in a study, to each station's record.

mod annual;
mod daily;
mod date;
mod format;
mod number;
mod readings;
mod table;
#[cfg(test)]
mod tests;
pub mod text;
pub mod unit;
mod workbook;

pub use date::is_date_format;

use crate::record::Record;
use crate::results::Source;
use crate::study::mistakes::suggest;
use crate::study::options::Data;
use annual::Step;
use daily::Season;
use format::Input;
use readings::{Reading, Readings};
use table::{Content, Meaning, Table};
use unit::Unit;

/// The largest data file.
pub const LARGEST_FILE: u64 = 512 << 20;

pub fn format_names() -> Vec<&'static str> {
    format::ALL.iter().map(|format| format.name).collect()
}

/// A file's bytes as text or as sheets.
pub struct File {
    content: Opened,
    sha256: String,
}

enum Opened {
    Text(text::Decoded),
    Workbook(Vec<(String, workbook::Rows)>),
}

/// The rows of a file, read in one way.
pub struct Parsed {
    readings: Readings,
    source: Source,
}

/// One station's record, or why there is none.
pub struct Loaded {
    /// The id and name that the file gives it.
    pub id: Option<String>,
    pub name: Option<String>,
    pub unit: Option<String>,
    pub source: Source,
    pub record: Result<Record, String>,
}

impl File {
    pub fn open(path: &std::path::Path) -> Result<Self, String> {
        Self::of(&text::read_file(path, LARGEST_FILE)?)
    }

    pub fn of(bytes: &[u8]) -> Result<Self, String> {
        let content = if workbook::is_workbook(bytes) {
            Opened::Workbook(workbook::sheets(bytes)?)
        } else {
            Opened::Text(text::decode(bytes)?)
        };
        if let Opened::Text(decoded) = &content {
            match decoded.text.trim_start().chars().next() {
                None => return Err("the file is empty. Download or save it again".into()),
                Some('<') => {
                    return Err(
                        "this is a web page or XML, perhaps a server's error message. Download the data as CSV or text".into()
                    );
                }
                Some('{') => return Err("this is JSON, which is not read. Download the data as CSV or text".into()),
                _ => {}
            }
        }
        Ok(Self { content, sha256: text::sha256(bytes) })
    }

    pub fn sha256(&self) -> &str {
        &self.sha256
    }

    pub fn parse(&self, data: &Data) -> Result<Parsed, String> {
        let read = |content: Content| {
            let input = Input { content, table: Table::find(content) };
            let wanted = |format: &&format::Format| {
                data.format.as_ref().map_or_else(|| (format.detect)(&input), |name| name == format.name)
            };
            let format = format::ALL.iter().find(wanted).ok_or_else(|| {
                format!("`format` is unknown: {}", suggest(data.format.as_deref().unwrap_or_default(), &format_names()))
            })?;
            let readings = (format.read)(&input, data)?;
            if readings.stations.is_empty() {
                return Err(format!(
                    "no rows of data were found in the format \"{}\". Check the file, or set `format`",
                    format.name
                ));
            }
            Ok::<_, String>((readings, format.label))
        };
        let (encoding, (readings, label)) = match &self.content {
            Opened::Text(_) if data.sheet.is_some() => {
                return Err("`sheet` is set, but this is not a workbook. Remove `sheet`".into());
            }
            Opened::Text(decoded) => (decoded.encoding, read(Content::Text(&decoded.text))?),
            Opened::Workbook(sheets) => {
                let (name, (mut readings, label)) = one_sheet(sheets, data.sheet.as_deref(), read)?;
                readings.about.sheet = Some(name.into());
                ("workbook", (readings, label))
            }
        };
        let source = Source {
            sha256: Some(self.sha256.clone()),
            format: Some(label),
            encoding: Some(encoding),
            sheet: readings.about.sheet.clone(),
            columns: readings.about.columns.clone(),
            ..Source::default()
        };
        Ok(Parsed { readings, source })
    }

    /// Pairs of stage and discharge: by their headers, or in that order.
    pub fn rating_pairs(&self) -> Result<Vec<[f64; 2]>, String> {
        let read = |content: Content| {
            let table =
                Table::find_plain(content).ok_or("no table of stage and discharge was found. Give two columns of numbers")?;
            let [stage, discharge] = [Meaning::Stage, Meaning::Discharge]
                .map(|wanted| table.header.iter().position(|name| table::meaning(name) == wanted));
            table.pairs(match (stage, discharge) {
                (Some(stage), Some(discharge)) => [stage, discharge],
                _ if table.header.len() > 2 => {
                    return Err("the columns were not recognised. Name them \"stage\" and \"discharge\"".into());
                }
                (Some(1), _) | (_, Some(0)) => [1, 0],
                _ => [0, 1],
            })
        };
        match &self.content {
            Opened::Text(decoded) => read(Content::Text(&decoded.text)),
            Opened::Workbook(sheets) => one_sheet(sheets, None, read).map(|(_, pairs)| pairs),
        }
    }
}

/// Reads the sheet that is named, or the only one with a table.
fn one_sheet<'a, T>(
    sheets: &'a [(String, workbook::Rows)],
    name: Option<&str>,
    read: impl Fn(Content) -> Result<T, String>,
) -> Result<(&'a str, T), String> {
    let names = |sheets: &[&'a (String, workbook::Rows)]| sheets.iter().map(|sheet| sheet.0.as_str()).collect::<Vec<_>>();
    let all: Vec<_> = sheets.iter().collect();
    let has_table =
        |rows: &workbook::Rows| rows.len() > 3 && Table::find(Content::Sheet(rows)).is_some_and(|table| table.is_substantial());
    let chosen: Vec<_> = sheets
        .iter()
        .filter(|(own, rows)| name.map_or_else(|| sheets.len() == 1 || has_table(rows), |name| own.eq_ignore_ascii_case(name)))
        .collect();
    match (&chosen[..], name) {
        ([(own, rows)], _) => {
            read(Content::Sheet(rows)).map(|read| (own.as_str(), read)).map_err(|why| format!("sheet \"{own}\": {why}"))
        }
        ([], Some(name)) => Err(format!("there is no sheet \"{name}\". Set `sheet`: {}", suggest(name, &names(&all)))),
        ([], None) => Err(format!(
            "none of the sheets ({}) holds a table of numbers. Check that this is the right file",
            names(&all).join(", ")
        )),
        _ => Err(format!("several sheets hold data: {}. Set `sheet` to one of them", names(&chosen).join(", "))),
    }
}

impl Parsed {
    /// Values written in the study.
    pub fn inline(data: &Data) -> Self {
        let mut readings = Readings::default();
        readings.stations.push((String::new(), Vec::new()));
        for (&value, k) in data.values.iter().flatten().zip(0..) {
            readings.push(
                "",
                Reading {
                    line: k as u32 + 1,
                    year: data.first_year.map(|first| first + k),
                    value: Some(value),
                    ..Reading::default()
                },
            );
        }
        Self { readings, source: Source::default() }
    }

    /// The header of the column that names the stations, if the file holds several.
    pub fn station_column(&self) -> Option<&str> {
        self.readings.about.station_column.as_deref().filter(|_| self.readings.stations.len() > 1)
    }

    /// The records that `data` asks for, in the station's `unit` if it has one.
    pub fn stations(&self, data: &Data, unit: Option<&str>) -> Result<Vec<Loaded>, String> {
        let all = &self.readings.stations;
        let ids = || all.iter().map(|(id, _)| id.as_str()).collect::<Vec<_>>();
        let chosen: Vec<_> = match &data.station {
            Some(_) if all.iter().all(|(id, _)| id.is_empty()) => {
                return Err("`station` is set, but no column names the stations. Set `station_column`".into());
            }
            // A number in a study, or a spreadsheet, loses an id's leading zeros.
            Some(wanted) => {
                let same = |(id, _): &&(String, _)| id.trim_start_matches('0') == wanted.0.trim_start_matches('0');
                let found = all.iter().find(|(id, _)| *id == wanted.0).or_else(|| all.iter().find(same));
                vec![found.ok_or_else(|| {
                    format!("there is no station \"{}\". Set `station`: {}", wanted.0, suggest(&wanted.0, &ids()))
                })?]
            }
            None if all.len() > 1 && !data.is_collection() => {
                let column = self.station_column().unwrap_or("station");
                return Err(format!(
                    "the file holds {} stations, such as \"{}\" and \"{}\". Set `station` to one of them, or `station_column = \"{column}\"` to analyse all",
                    all.len(),
                    all[0].0,
                    all[1].0
                ));
            }
            None => all.iter().collect(),
        };
        if let Some((_, rows)) = chosen.iter().find(|(id, _)| id.is_empty() && data.is_collection()) {
            return Err(format!(
                "line {}: the cell of `station_column` is empty. Name the station on every row",
                rows.first().map_or(0, |row| row.line)
            ));
        }
        let (from, factor) = self.conversion(data, unit)?;
        Ok(chosen.into_iter().map(|(id, rows)| self.load(id, rows, data, unit, (from.as_ref(), factor))).collect())
    }

    /// The file's unit, and the factor to the station's.
    fn conversion(&self, data: &Data, unit: Option<&str>) -> Result<(Option<Unit>, f64), String> {
        let (about, set) = (&self.readings.about, data.unit.as_deref().map(Unit::parse));
        if let (Some(stated), Some(set)) = (&about.unit, &set)
            && stated != set
            && stated.is_known()
            && !about.unit_is_hearsay
        {
            return Err(format!(
                "the file states {0}, but `unit` in `data` says {1}. Remove it there; to get results in {1}, set the station's `unit`",
                stated.name, set.name
            ));
        }
        let from = set.or(about.unit.clone());
        let factor = from.as_ref().zip(unit).map_or(Ok(1.0), |(from, to)| from.factor_to(&Unit::parse(to)));
        Ok((
            from,
            factor.map_err(|why| {
                format!("{why}. Set the station's `unit` to the file's, or both to one of m3/s, cfs, l/s and ML/d")
            })?,
        ))
    }

    fn load(&self, id: &str, rows: &[Reading], data: &Data, unit: Option<&str>, (from, factor): (Option<&Unit>, f64)) -> Loaded {
        let about = &self.readings.about;
        let season = Season::new(data.water_year_start, about.water_year_start, data.months);
        let outcome = annual::record(rows, &self.readings.faults, about, data, season);
        let step = outcome.as_ref().ok().map(|(_, step)| *step);
        let dated = rows.iter().any(|row| row.day.is_some()) || data.water_year_start.or(about.water_year_start).is_some();
        let source = Source {
            path: data.path.as_deref().map(portable),
            url: data.url.as_deref().map(public_url),
            station: Some(id.to_owned()).filter(|id| !id.is_empty()),
            step: step.map(|step| ["annual", "daily", "sub-daily"][step as usize]),
            unit: from.map(|unit| unit.name.clone()),
            years: data.years,
            water_year_start: dated.then_some(season.water_year_start),
            months: data.months,
            min_coverage: step.filter(|&step| step != Step::Annual).map(|_| data.min_coverage.unwrap_or(0.9)),
            ..self.source.clone()
        };
        Loaded {
            id: source.station.clone(),
            name: about.names.get(id).filter(|name| !name.is_empty()).cloned(),
            unit: unit.map(str::to_owned).or(source.unit.clone()),
            source,
            record: outcome.map(|(record, _)| record.scaled(factor)),
        }
    }
}

/// A path as it is written in results: one that is absolute shrinks to its file's name.
pub fn portable(path: &str) -> String {
    let path = path.replace('\\', "/");
    if path.starts_with('/') || path.contains(":/") { path.rsplit('/').next().unwrap_or_default().into() } else { path }
}

/// An address without the user name and password that it may hold.
pub fn public_url(url: &str) -> String {
    let Some((scheme, rest)) = url.split_once("://") else { return url.into() };
    let host = rest[..rest.find(['/', '?']).unwrap_or(rest.len())].rfind('@').map_or(0, |at| at + 1);
    format!("{scheme}://{}", &rest[host..])
}
