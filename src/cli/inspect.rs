use super::invalid::in_words;
use super::terminal::{complain, harmless, quoted, say};
use super::{Outcome, inspect_study, reading};
use crate::engine::record::series::Series;
use crate::input::data::format_names;
use crate::input::study::peaks::USUAL_SEPARATION;
use crate::output::wording::Wording;
use crate::output::{inspection, json};
use crate::results::{LeftOut, Station};
use serde::{Serialize, Serializer};
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::PathBuf;

/// Turns `--months 4,10` into `--months=4,10`. These flags also take their pair as two words, so that
/// clap would otherwise take a file's name after them for a third number.
pub fn with_pairs_attached(arguments: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut all = Vec::<OsString>::new();
    for argument in arguments {
        let is_pair = |text: &str| {
            text.split_once(',').is_some_and(|(first, _)| first.parse::<i32>().is_ok())
        };
        match all.last_mut() {
            Some(flag)
                if (flag == "--months" || flag == "--years")
                    && argument.to_str().is_some_and(is_pair) =>
            {
                flag.push("=");
                flag.push(argument);
            }
            _ => all.push(argument),
        }
    }
    all
}

/// Show how a data file is read, and a [[stations]] block to paste into a study
#[derive(clap::Args)]
#[command(after_help = "Examples:
  floodstudy inspect 54005.AM
  floodstudy inspect flows.csv --value-column Q --date-format %d/%m/%Y --months 4,10
  floodstudy inspect study.toml --station lobith

Exit status: 0 the file was read; 1 it cannot be read as discharges; 2 the call is invalid.")]
pub struct Args {
    /// The data file, or a study whose stations' records are to be shown
    file: PathBuf,
    /// Print the stations as in results.json, and the keys that read them
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    keys: Keys,
}

/// The data keys of a study.
#[derive(clap::Args, Serialize, Clone)]
#[command(next_help_heading = "Data keys, as in a study")]
struct Keys {
    /// The file's format, if it is not detected
    #[arg(long, value_parser = format_names())]
    format: Option<String>,
    /// The file to read in a zip archive
    #[arg(long, value_name = "FILE")]
    member: Option<String>,
    /// The sheet of a workbook
    #[arg(long)]
    sheet: Option<String>,
    /// The header or number of the column of discharges
    #[arg(long, value_name = "COLUMN")]
    value_column: Option<String>,
    /// The header or number of the column of dates
    #[arg(long, value_name = "COLUMN")]
    date_column: Option<String>,
    /// The header or number of the column of water years
    #[arg(long, value_name = "COLUMN")]
    year_column: Option<String>,
    /// The header or number of the column of months
    #[arg(long, value_name = "COLUMN")]
    month_column: Option<String>,
    /// The header or number of the column of days
    #[arg(long, value_name = "COLUMN")]
    day_column: Option<String>,
    /// The header or number of the column of lower bounds
    #[arg(long, value_name = "COLUMN")]
    lower_column: Option<String>,
    /// The header or number of the column of upper bounds
    #[arg(long, value_name = "COLUMN")]
    upper_column: Option<String>,
    /// Keep the rows with this cell; may be repeated
    #[arg(long = "where", value_name = "COLUMN=CELL", value_parser = condition)]
    #[serde(rename = "where", serialize_with = "by_column", skip_serializing_if = "Vec::is_empty")]
    conditions: Vec<(String, String)>,
    /// Further codes and words that mean no value
    #[arg(long, value_name = "CODE,CODE", value_delimiter = ',', allow_hyphen_values = true)]
    missing: Option<Vec<String>>,
    /// How dates are written, such as %d/%m/%Y
    #[arg(long, value_name = "FORMAT")]
    date_format: Option<String>,
    /// The decimal mark
    #[arg(long, value_parser = [".", ","])]
    decimal: Option<String>,
    /// The header or number of the column that names the station
    #[arg(long, value_name = "COLUMN")]
    station_column: Option<String>,
    /// The one station to show
    #[arg(long, value_name = "ID")]
    station: Option<String>,
    /// The file's unit, if it does not state it
    #[arg(long)]
    unit: Option<String>,
    /// Keep these water years
    #[arg(long, value_name = "FIRST,LAST", value_delimiter = ',', num_args = 1..=2)]
    years: Option<Vec<i32>>,
    /// The month in which a water year starts
    #[arg(long, value_name = "MONTH")]
    water_year_start: Option<u32>,
    /// The season of a seasonal gauge
    #[arg(long, value_name = "FIRST,LAST", value_delimiter = ',', num_args = 1..=2)]
    months: Option<Vec<u32>>,
    /// The share of a year's days that must have a value
    #[arg(long, value_name = "SHARE")]
    min_coverage: Option<f64>,
    /// What a year's largest value is where a gap may hide the crest
    #[arg(long, value_parser = ["lower-bound", "exact"])]
    interrupted_floods: Option<String>,
}

/// The keys for peaks over a threshold, as comments.
fn suggested_threshold(series: &Series) -> Option<String> {
    // Fewer floods gain little over annual maxima, and more are seldom independent.
    const FLOODS_A_YEAR: f64 = 2.0;
    let wanted = (FLOODS_A_YEAR * series.years()).round() as usize;
    let found = series.threshold_for(wanted, USUAL_SEPARATION);
    let threshold = found.or_else(|most| series.threshold_for(most, USUAL_SEPARATION)).ok()?;
    let rate = series.peaks(threshold, USUAL_SEPARATION).len() as f64 / series.years();
    (threshold > 0.0 && rate.is_finite()).then(|| {
        format!(
            "\n# For peaks over a threshold, this one gives {rate:.1} floods a year:\n\
             # peaks_over_threshold = {{ threshold = {threshold} }}\n\
             # distributions = [\"exponential\", \"generalised-pareto\"]"
        )
    })
}

fn condition(text: &str) -> Result<(String, String), &'static str> {
    let (column, cell) = text.split_once('=').ok_or("write it as parameter=discharge")?;
    Ok((column.trim().into(), cell.trim().into()))
}

fn by_column<S: Serializer>(pairs: &[(String, String)], serializer: S) -> Result<S::Ok, S::Error> {
    let mut cells: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    pairs.iter().for_each(|(column, cell)| cells.entry(column).or_default().push(cell));
    cells.serialize(serializer)
}

impl Args {
    /// The `data` key for these options.
    fn data_line(&self, keys: &Keys) -> String {
        let given = toml::Table::try_from(keys)
            .unwrap_or_default()
            .into_iter()
            .map(|(key, value)| format!(", {key} = {value}"));
        format!(
            "data = {{ path = {}{} }}",
            quoted(&self.file.to_string_lossy().replace('\\', "/")),
            given.collect::<String>()
        )
    }

    pub fn run(&self) -> Outcome {
        if self.file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml")) {
            let given = toml::Table::try_from(&self.keys).unwrap_or_default();
            let other_key = given.keys().find(|key| *key != "station");
            return inspect_study::run(
                &self.file,
                self.keys.station.as_deref(),
                other_key,
                self.json,
            );
        }
        // The options go through a study's own checks, so the block that is printed is known to be valid.
        let data = reading::checked_data(&self.data_line(&self.keys))?;
        let (mut keys, name) = (self.keys.clone(), self.file.display());
        let stations =
            reading::stations(&self.file, &reading::bytes(&self.file)?, data).map(|found| {
                keys.station_column = found.station_column.or(keys.station_column.take());
                (found.stations, found.series.as_ref().and_then(suggested_threshold))
            });
        match &stations {
            Ok((stations, _)) if self.json => {
                let keys = toml::Table::try_from(&keys).unwrap_or_default();
                let shown =
                    json::document(&serde_json::json!({ "keys": keys, "stations": stations }));
                say(String::from_utf8_lossy(&shown).trim_end());
            }
            Ok((stations, suggestion)) => {
                let shown = inspection::show(&name.to_string(), stations, Wording::english());
                say(&format!(
                    "{shown}\n\n{}{}",
                    self.block(&keys, &stations[0]),
                    suggestion.as_deref().unwrap_or_default()
                ));
            }
            Err(error) => complain(&harmless(&format!("error: {name}: {}", in_words(error)))),
        }
        Ok(stations.is_ok())
    }

    fn block(&self, keys: &Keys, station: &Station) -> String {
        let is_collection = keys.station_column.is_some() && keys.station.is_none();
        let name = Some(&station.name).filter(|name| **name != station.id);
        let of_station =
            [("id", Some(&station.id)), ("name", name)].into_iter().filter(|_| !is_collection);
        let lines = of_station
            .chain([("unit", station.unit.as_ref())])
            .filter_map(|(key, value)| Some(format!("{key} = {}\n", quoted(value?))));
        format!(
            "# To paste into a study; `path` is relative to the study file.\n[[stations]]\n{}{}{}",
            lines.collect::<String>(),
            self.data_line(keys),
            if is_collection { String::new() } else { history_stubs(station) }
        )
    }
}

/// The keys that would put a station's historic peaks to use, as comments for a user to complete.
fn history_stubs(station: &Station) -> String {
    let has_no_discharge = |row: &&LeftOut| row.is_historic;
    let unmeasured: Vec<i32> =
        station.left_out.iter().filter(has_no_discharge).filter_map(|row| row.year).collect();
    let historic = || {
        station.historic_peaks.iter().filter_map(|peak| peak.year).chain(unmeasured.iter().copied())
    };
    let (Some(first), Some(latest)) = (historic().min(), historic().max()) else {
        return String::new();
    };
    let gauged = station.record.iter().filter_map(|peak| peak.year).find(|&year| year > latest);
    let last = gauged.map_or(latest, |year| year - 1);
    let least =
        station.historic_peaks.iter().filter_map(|peak| peak.value.or(peak.lower)).reduce(f64::min);
    let threshold = least.map_or("?".into(), |least| least.to_string());
    let mut text = format!(
        "\n# The historic peaks count only within a perception period. Say since when every flood above\n\
         # which threshold would have been noticed: this guess takes the first and the smallest of them.\n\
         # perception = [{{ years = [{first}, {last}], threshold = {threshold} }}]"
    );
    if !unmeasured.is_empty() {
        let floods =
            unmeasured.iter().map(|year| format!("{{ year = {year}, lower = ?, upper = ? }}"));
        text += &format!(
            "\n# These have no discharge. Estimate it from their stages.\n# floods = [{}]",
            floods.collect::<Vec<_>>().join(", ")
        );
    }
    text
}
