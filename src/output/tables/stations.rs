//! For a GIS: a row for each station and scenario, as a table and as GeoJSON (RFC 7946).

use super::parquet::ParquetFile;
use super::rows::{Column, Layout, Rows};
use crate::output::report::figure::map::wrapped;
use crate::output::report::{Formats, LevelSummary, ScenarioSummary, Summary};
use crate::output::{OutputError, Sink, json};
use crate::results::sorted;
use serde_json::{Map, Value, json};

pub(super) const TEXT: [Column; 12] = [
    ("station", "The station's id."),
    ("name", "The station's name."),
    ("scenario", "The scenario's id. A station without any result has one row, with no scenario."),
    ("status", "Whether the station could be analysed: `ok` or `failed`."),
    ("unit", "The unit of the discharges."),
    ("method", "The method of the `headline`, or `bayes`."),
    ("holds_for", "The year of a trend, or the site of a transfer, for which the discharges hold."),
    ("warning", "The code of the gravest warning that is not accepted."),
    ("gravity", "That warning's gravity."),
    ("years", "The number of gauged years that the scenario uses."),
    ("first_year", "The first of those years."),
    ("last_year", "The last of those years."),
];
const INTEGERS: [&str; 3] = ["years", "first_year", "last_year"];
/// Those of each return period follow.
pub(super) const NUMBERS: [Column; 9] = [
    ("latitude", "The latitude in degrees north."),
    ("longitude", "The longitude in degrees east."),
    ("warning_effect", "The effect of the gravest warning, if it has one."),
    ("credible_mass", "The probability of the intervals."),
    ("return_period", "The design return period in years."),
    ("discharge", "The design discharge, before any allowance."),
    ("lower", "The lower limit of its interval."),
    ("upper", "The upper limit of its interval."),
    ("growth_factor", "The design discharge at the gauge over the median flood."),
];

struct Row {
    text: [String; TEXT.len()],
    numbers: Vec<Option<f64>>,
    /// The longitude and the latitude.
    point: Option<[f64; 2]>,
}

fn figures(level: Option<&LevelSummary>) -> [Option<f64>; 3] {
    level.map_or([None; 3], |level| [level.discharge, level.lower, level.upper])
}

/// A plain word as JSON gives it.
fn word(value: impl serde::Serialize) -> String {
    json!(value).as_str().unwrap_or_default().into()
}

impl Row {
    /// A station without any result has a row without a scenario.
    fn of(station: &Summary, scenario: Option<&ScenarioSummary>, periods: &[f64]) -> Self {
        let mut open = station.open_warnings().into_iter();
        let gravest =
            open.find(|warning| scenario.is_none_or(|scenario| warning.holds_in(&scenario.id)));
        let of_scenario =
            |text: fn(&ScenarioSummary) -> &String| scenario.map(text).cloned().unwrap_or_default();
        let period = scenario.and_then(|scenario| scenario.period);
        let [first_year, last_year] =
            period.map(|years| years.map(|year| year.to_string())).unwrap_or_default();
        let text = [
            station.id.clone(),
            station.name.clone(),
            of_scenario(|scenario| &scenario.id),
            if station.error.is_some() { "failed" } else { "ok" }.into(),
            station.unit.clone().unwrap_or_default(),
            of_scenario(|scenario| &scenario.method),
            of_scenario(|scenario| &scenario.holds_for),
            gravest.map(|warning| warning.code.clone()).unwrap_or_default(),
            word(gravest.map(|warning| warning.gravity)),
            scenario.map_or(station.years, |scenario| scenario.years).to_string(),
            first_year,
            last_year,
        ];
        let point = station.coordinates().map(|place| [wrapped(place.longitude), place.latitude]);
        let mut numbers = vec![
            point.map(|[_, latitude]| latitude),
            point.map(|[longitude, _]| longitude),
            gravest.and_then(|warning| warning.effect),
            scenario.map(|scenario| scenario.credible_mass),
            scenario.map(|scenario| scenario.design.return_period),
        ];
        numbers.extend(figures(scenario.map(|scenario| &scenario.design)));
        numbers.push(scenario.and_then(|scenario| scenario.growth_factor));
        let level =
            |period: f64| scenario?.levels.iter().find(|level| level.return_period == period);
        numbers.extend(periods.iter().flat_map(|&period| figures(level(period))));
        Self { text, numbers, point }
    }

    fn feature(&self, layout: Layout) -> Value {
        let text =
            layout.text.iter().zip(&self.text).map(|((name, _), cell)| match cell.as_str() {
                "" => Value::Null,
                _ if layout.integers.contains(name) => json!(cell.parse::<i64>().ok()),
                _ => json!(cell),
            });
        let values = text.chain(self.numbers.iter().map(|number| json!(number)));
        let names = layout.column_names().map(str::to_owned);
        json!({
            "type": "Feature",
            "geometry": self.point.map(|point| json!({ "type": "Point", "coordinates": point })),
            "properties": Map::from_iter(names.zip(values)),
        })
    }
}

/// Such as `q100`, `q100_lower` and `q100_upper`. A GIS takes no full stop in a name.
pub(super) fn level_columns(return_period: f64) -> [(String, &'static str); 3] {
    let years = return_period.to_string().replace('.', "_");
    let figures = [
        ("", "The discharge of the return period in the column's name."),
        ("_lower", "The lower limit of its interval."),
        ("_upper", "The upper limit of its interval."),
    ];
    figures.map(|(figure, meaning)| (format!("q{years}{figure}"), meaning))
}

pub fn write(stations: &[Summary], formats: Formats, sink: &dyn Sink) -> Result<(), OutputError> {
    let levels = stations
        .iter()
        .flat_map(|station| &station.scenarios)
        .flat_map(|scenario| &scenario.levels);
    let mut periods = sorted(levels.map(|level| level.return_period).collect());
    periods.dedup();
    let of_levels = Vec::from_iter(periods.iter().copied().flat_map(level_columns));
    let of_levels = of_levels.iter().map(|(name, meaning)| (name.as_str(), *meaning));
    let numbers = Vec::from_iter(NUMBERS.into_iter().chain(of_levels));
    let layout = Layout { name: "stations", text: &TEXT, integers: &INTEGERS, numbers: &numbers };
    let rows = || {
        stations.iter().flat_map(|station| {
            let scenarios = station.scenarios.iter().map(Some);
            let scenarios = scenarios.chain(station.scenarios.is_empty().then_some(None));
            scenarios.map(|scenario| Row::of(station, scenario, &periods))
        })
    };
    let mut table = Rows {
        csv: formats.csv.then(|| layout.csv_header()),
        cells: formats.parquet.then(Default::default),
        count: 0,
    };
    rows().for_each(|row| table.push(&row.text.each_ref().map(String::as_str), &row.numbers));
    if let Some(csv) = table.csv {
        sink.append("stations.csv", &csv)?;
    }
    if let Some(cells) = table.cells {
        let mut file = ParquetFile::new(layout)?;
        file.append(cells, sink)?;
        file.finish(sink)?;
    }
    if formats.json && stations.iter().any(|station| station.coordinates().is_some()) {
        sink.append(
            "stations.geojson",
            &json::feature_collection(rows().map(|row| row.feature(layout))),
        )?;
    }
    Ok(())
}
