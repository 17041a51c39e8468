//! The USGS Water Data API, as CSV or GeoJSON: daily and continuous values, and annual peaks. A user
//! can choose which columns it sends, and in any order.

use super::agency::Selector;
use super::usgs_peaks::apply_codes;
use super::{Format, Input};
use crate::engine::record::Code;
use crate::input::data::quantity::Quantity;
use crate::input::data::readings::{Reading, Readings};
use crate::input::data::table::{Known, Part, Plan, Table, Time};
use crate::input::data::{Data, DataError};

pub(super) const FORMAT: Format = Format {
    name: "usgs-api",
    detect: |input| {
        let marks = ["monitoring_location_id", "time_series_id", "unit_of_measure", "peak_since"];
        let has = |mark: &str| input.has_columns(&["value", mark]);
        marks.into_iter().any(has) || has("qualifier") && (has("water_year") || has("time"))
    },
    read,
};

/// The words in `qualifier`, and the peak codes that they stand for.
const QUALIFIERS: [(&str, &str); 11] = [
    ("MAXDAILYMEAN", "1"),
    ("ESTIMATED", "2"),
    ("DAMFAILURE", "3"),
    ("LESSTHAN", "4"),
    ("UNKNOWNREGULATION", "5"),
    ("REGULATED", "6"),
    ("HISTORIC", "7"),
    ("GREATERTHAN", "8"),
    ("YEARUNKNOWN", "A"),
    ("URBAN", "C"),
    ("OPPORTUNISTIC", "O"),
];

/// What a parameter's code measures. A spreadsheet drops its leading zeros.
pub fn quantity_of(code: &str) -> Quantity {
    match code.trim_start_matches('0') {
        "65" | "62614" | "62615" | "63160" | "72019" => Quantity::Level,
        "10" | "11" | "20" => Quantity::Temperature,
        "45" => Quantity::Rainfall,
        _ => Quantity::Other,
    }
}

/// Parameter 00060 is discharge, and statistic 00002 the daily minimum.
const SELECTORS: [Selector; 2] = [
    Selector {
        column: &["parameter_code"],
        keeps: |code| code.trim_start_matches('0') == "60",
        quantity: quantity_of,
    },
    Selector {
        column: &["statistic_id"],
        keeps: |code| code.trim_start_matches('0') != "2",
        quantity: |_| Quantity::Other,
    },
];

fn apply_qualifiers(cell: &str, reading: &mut Reading) {
    for word in cell.split(|c: char| !c.is_ascii_alphabetic()) {
        match word {
            // `time` has January and day 1 for what is unknown.
            "MONTHUNKNOWN" => {
                let year = reading.date().map(|date| date.year);
                *reading = reading.with_year(reading.year().or(year)).with_day(None);
            }
            "DAYUNKNOWN" => reading.codes.insert(Code::DayUnknown),
            _ => {
                let known = QUALIFIERS.iter().filter(|(qualifier, _)| *qualifier == word);
                known.for_each(|(_, code)| apply_codes(code, reading));
            }
        }
    }
}

/// Without the columns that only peaks have, no two of them are likely to share a month.
fn holds_peaks(table: &Table) -> bool {
    let is_sparse = |column: usize| {
        let months: Vec<_> = table.first_cells(column).filter_map(|cell| cell.get(..7)).collect();
        let distinct: std::collections::HashSet<_> = months.iter().collect();
        3 * distinct.len() > months.len()
    };
    table.column(&["water_year", "peak_since"]).is_some()
        || table.column(&["statistic_id"]).is_none()
            && table.column(&["time"]).is_some_and(is_sparse)
}

fn read(input: &Input, data: &Data) -> Result<Readings, DataError> {
    let table = input.table()?;
    let part = |name: &str| table.column(&[name]).map(Part::Column);
    // A peak's `time` is in UTC, and its year, month and day are local.
    let time = match (["year", "month", "day"].map(part), table.column(&["time"])) {
        ([year @ Some(_), month @ Some(_), day @ Some(_)], _) => {
            Some(Time { year, month, day, ..Time::default() })
        }
        (_, date) => date.map(Time::dated),
    };
    let water_year = table.column(&["water_year"]);
    let known = Known {
        value: table.column(&["value"]),
        time: time.map(|time| Time { water_year, ..time }),
        station: table.column(&["monitoring_location_id"]),
        filters: SELECTORS.iter().filter_map(|selector| selector.filter(table)).collect(),
    };
    let qualifier = table.column(&["qualifier"]).filter(|_| holds_peaks(table));
    let mut readings = table.read(&Plan {
        codes: qualifier.map(|column| (column, apply_qualifiers as _)),
        has_decimal_point: true,
        ..table.plan(data, known)?
    })?;
    if readings.about.unit.is_none() && table.column(&["parameter_code"]).is_some() {
        readings.about.set_unit("cfs");
    }
    // Another start of the year regroups the peaks by their dates.
    readings.about.names_its_years =
        water_year.is_some() && data.water_year_start.is_none_or(|start| start == 10);
    Ok(readings)
}
