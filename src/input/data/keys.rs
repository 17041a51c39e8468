//! The `data` keys of a study: which file to read, and how.

use super::cell::GapCodes;
use super::text::{fold, plain_spaces};
use crate::engine::record::{Omission, is_kept};
use schemars::JsonSchema;
use serde::Deserialize;
use std::collections::BTreeMap;

/// A year with fewer of its days than this may well have missed its flood.
const USUAL_MIN_COVERAGE: f64 = 0.9;

#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Data {
    /// A file of annual maxima or of daily or finer values, relative to the study file. A pattern such as `nrfa/*.am` takes every file that matches, each with its station's number or else its own name as its id.
    #[schemars(length(min = 1))]
    pub path: Option<String>,
    /// Annual maxima written in the study, in place of `path`.
    #[schemars(inner(range(min = 0, max = 1e15)))]
    pub values: Option<Vec<f64>>,
    /// The water year of the first of `values`.
    #[schemars(range(min = -100_000, max = 3000))]
    pub first_year: Option<i32>,
    /// Where `floodstudy fetch` refreshes `path` from. `run` never uses the network.
    pub url: Option<String>,
    /// Keep these water years: `[first, last]`. The file's other years are unknown, also within a perception period.
    pub years: Option<[i32; 2]>,
    /// Water years to leave out, each with the reason that the report prints.
    pub exclude: Vec<Exclusion>,
    /// Floods that you have checked and found real, so that they are not taken for a slip of the unit or a code for a gap.
    pub confirmed: Vec<Confirmation>,
    /// The file's format. Default: detected from its content.
    #[schemars(extend("enum" = super::format_names()))]
    pub format: Option<String>,
    /// The file to read in a zip archive, if several hold data.
    pub member: Option<String>,
    /// The sheet of a workbook, if several hold data.
    pub sheet: Option<String>,
    /// The header of the column of discharges or its number counted from 1; in NetCDF, the name of the variable. A list takes a station from each column, with the header as its id.
    pub value_column: Option<Labels>,
    /// The header or number of the column of dates.
    pub date_column: Option<Label>,
    /// The header or number of the column of water years.
    pub year_column: Option<Label>,
    /// The header or number of the column of months, beside one of years.
    pub month_column: Option<Label>,
    /// The header or number of the column of days, beside those of years and months.
    pub day_column: Option<Label>,
    /// The header or number of the column of lower bounds, for floods that are known as a range.
    pub lower_column: Option<Label>,
    /// The header or number of the column of upper bounds.
    pub upper_column: Option<Label>,
    /// Keep the rows with these cells, by their columns' headers or numbers: `{ parameter = "discharge" }`. A list keeps any of its cells.
    #[serde(rename = "where")]
    pub conditions: BTreeMap<String, Labels>,
    /// Further codes and words that mean no value: `[-9, "gap"]`.
    #[schemars(extend("items" = { "type": ["string", "number"] }))]
    pub missing: Vec<Label>,
    /// How dates are written, such as `"%d/%m/%Y"` or `"%m/%d/%Y"`; `"%y"` for a column of years of two digits;
    /// `"%s"` for Unix times in seconds, and `"%s%3f"` in milliseconds.
    pub date_format: Option<String>,
    /// The decimal mark, for a file in which 1.234 could be either.
    #[schemars(extend("enum" = [".", ","]))]
    pub decimal: Option<char>,
    /// The header or number of the column that names the station, in a file of many.
    pub station_column: Option<Label>,
    /// The station to take from a file of many, or a list of them. Without it all are taken, each with its own value as its id.
    pub station: Option<Labels>,
    /// The file's unit, if the file does not state it.
    #[schemars(length(min = 1))]
    pub unit: Option<String>,
    /// The month in which a water year starts. A water year is named by the year in which it ends. Default: what the file states, or 10.
    #[schemars(range(min = 1, max = 12))]
    pub water_year_start: Option<u32>,
    /// The first and last month of a seasonal gauge's season, such as `[4, 10]`.
    #[schemars(inner(range(min = 1, max = 12)))]
    pub months: Option<[u32; 2]>,
    /// The share of a year's or season's days that must have a value, or of its months for monthly maxima. 0 reads a list of floods. Default: 0.9.
    #[schemars(range(min = 0, max = 1))]
    pub min_coverage: Option<f64>,
    /// What a year's largest value is where a gap may hide the crest: only a `"lower-bound"` of its flood, or `"exact"` because you know that it was the peak. Default: exact, with a warning.
    pub interrupted_floods: Option<InterruptedFloods>,
    /// In place of `path`: daily or finer series to add up, as below a confluence. Each part takes the keys of `data`. A day counts only if all parts have it.
    #[schemars(schema_with = "parts_schema")]
    pub sum: Vec<Data>,
    /// In place of `path`: successive gauges or columns that form one record. Each part takes the keys of `data`. The first part that has a day, or a year, gives it.
    #[schemars(schema_with = "parts_schema")]
    pub join: Vec<Data>,
    /// In a part of `sum` or `join`: its discharges are multiplied by this.
    #[schemars(range(min = 1e-6, max = 1e6))]
    pub factor: Option<f64>,
    /// In a part of `sum`: the days that its water takes to reach the site.
    #[schemars(range(min = -60, max = 60))]
    pub lag_days: Option<f64>,
    /// The records of a station's populations, if it has none of its own.
    #[serde(skip)]
    pub largest: Vec<Data>,
    /// Whether a scenario needs every flood, from a series or a list.
    #[serde(skip)]
    pub keeps_series: bool,
    /// Whether one needs the flows of a series.
    #[serde(skip)]
    pub keeps_flows: bool,
    /// Whether one needs the time of day of each value, and not only its date.
    #[serde(skip)]
    pub needs_times: bool,
    /// The days that part two floods, in each scenario with peaks over a threshold.
    #[serde(skip)]
    pub separations: Vec<f64>,
}

/// Where a study's schema describes these keys. Other places refer to it, and so keep the schema short.
pub const DATA_SCHEMA: &str = "#/properties/stations/items/properties/data";

fn parts_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
    schemars::json_schema!({ "type": "array", "minItems": 2, "maxItems": 20, "items": { "type": "object", "$ref": DATA_SCHEMA } })
}

/// How parts form one record. Each way is named as its key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Combination {
    /// The parts' series are added up.
    Sum,
    /// The first part that has a day, or a year, gives it.
    Join,
    /// Each year has the largest of the parts' floods.
    Largest,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum InterruptedFloods {
    LowerBound,
    Exact,
}

#[derive(Clone, Debug, Deserialize, serde::Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Exclusion {
    /// The water year. It is then unknown, also within a perception period.
    #[schemars(range(min = -100_000, max = 100_000))]
    pub year: i32,
    /// Why, such as "Dam failure".
    #[schemars(length(min = 1))]
    pub reason: String,
}

#[derive(Clone, Debug, PartialEq, Deserialize, serde::Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Confirmation {
    /// The station's id. Needed where `data` names many stations.
    #[serde(default, skip_serializing)]
    pub station: Option<Label>,
    /// The flood's water year.
    #[schemars(range(min = -100_000, max = 100_000))]
    pub year: i32,
    /// How it was checked, such as "Surveyed flood marks". The report prints it.
    #[schemars(length(min = 1))]
    pub reason: String,
}

/// Text, or a whole number that stands for its digits.
#[derive(Clone, Debug, PartialEq, Eq, Hash, serde::Serialize, JsonSchema)]
#[schemars(extend("type" = ["string", "integer"]))]
pub struct Label(pub String);

impl<'de> Deserialize<'de> for Label {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let value = serde_json::Value::deserialize(deserializer)?;
        Ok(Self(value.as_str().map_or_else(|| value.to_string(), str::to_owned)))
    }
}

/// One label, or a list of them.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(untagged)]
pub enum Labels {
    List(Vec<Label>),
    One(Label),
}

impl JsonSchema for Labels {
    fn schema_name() -> std::borrow::Cow<'static, str> {
        "Labels".into()
    }

    fn json_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
        schemars::json_schema!({
            "type": ["string", "integer", "array"],
            "items": { "type": ["string", "integer"] },
            "minItems": 1,
            "uniqueItems": true,
        })
    }
}

impl Labels {
    pub fn all(&self) -> &[Label] {
        match self {
            Self::List(labels) => labels,
            Self::One(label) => std::slice::from_ref(label),
        }
    }

    pub fn one(&self) -> Option<&Label> {
        if let Self::One(label) = self { Some(label) } else { None }
    }
}

impl Label {
    /// What labels that say the same have in common. A number in a study, or in a spreadsheet,
    /// loses its leading zeros, and may gain a decimal.
    pub fn key(text: &str) -> String {
        fold(&plain_spaces(text.strip_suffix(".0").unwrap_or(text)))
            .trim_start_matches('0')
            .to_owned()
    }

    pub fn matches(&self, cell: &str) -> bool {
        self.0 == cell || !cell.is_empty() && Self::key(&self.0) == Self::key(cell)
    }
}

impl Data {
    /// None for one file, or for values.
    pub fn parts(&self) -> Option<(Combination, &[Self])> {
        let all = [
            (Combination::Sum, &self.sum),
            (Combination::Join, &self.join),
            (Combination::Largest, &self.largest),
        ];
        all.into_iter().find(|(_, parts)| !parts.is_empty()).map(|(how, parts)| (how, &parts[..]))
    }

    /// A part's keys, with what these say of the years and the season.
    pub fn for_part(&self, part: &Self) -> Self {
        // A lag brings in days of the years before and after.
        let margin = i32::from(part.lag_days.is_some());
        Self {
            years: part.years.or(self.years.map(|[first, last]| [first - margin, last + margin])),
            exclude: [&part.exclude[..], &self.exclude].concat(),
            water_year_start: part.water_year_start.or(self.water_year_start),
            months: part.months.or(self.months),
            min_coverage: part.min_coverage.or(self.min_coverage),
            interrupted_floods: self.interrupted_floods,
            keeps_series: self.keeps_series,
            keeps_flows: true,
            separations: self.separations.clone(),
            needs_times: self.needs_times || !self.sum.is_empty(),
            ..part.clone()
        }
    }

    /// The keys of each file, however deep it stands among the parts.
    pub fn files(&self) -> Vec<Self> {
        match self.parts() {
            Some((_, parts)) => parts.iter().flat_map(|part| self.for_part(part).files()).collect(),
            None => vec![self.clone()],
        }
    }

    /// Why these keys leave a year out, if they do.
    pub fn omission(&self, year: Option<i32>) -> Option<Omission> {
        match self.exclude.iter().find(|exclusion| Some(exclusion.year) == year) {
            Some(exclusion) => Some(Omission::Excluded { reason: exclusion.reason.clone() }),
            None => (!is_kept(self.years, year)).then_some(Omission::OutsideYears),
        }
    }

    /// Whether both have the same keys for parsing a file, as opposed to what is taken from it.
    pub fn parses_like(&self, other: &Self) -> bool {
        self.parsing() == other.parsing()
    }

    fn parsing(&self) -> impl PartialEq {
        let time = (&self.date_column, &self.year_column, &self.month_column, &self.day_column);
        let values = (&self.value_column, &self.lower_column, &self.upper_column);
        let cells = (
            &self.date_format,
            self.decimal,
            &self.missing,
            self.water_year_start,
            self.keeps_series || self.keeps_flows,
            self.may_be_list(),
        );
        let part = (&self.member, &self.sheet);
        (&self.format, part, time, values, cells, &self.station_column, &self.conditions)
    }

    /// Whether the study accepts a list of floods, with any number in a year.
    pub fn may_be_list(&self) -> bool {
        self.min_coverage == Some(0.0) || self.keeps_series
    }

    /// The keys that are set and say how a table is laid out.
    pub fn table_keys(&self) -> Vec<&'static str> {
        let keys = [
            ("value_column", self.value_column.is_some()),
            ("date_column", self.date_column.is_some()),
            ("year_column", self.year_column.is_some()),
            ("month_column", self.month_column.is_some()),
            ("day_column", self.day_column.is_some()),
            ("lower_column", self.lower_column.is_some()),
            ("upper_column", self.upper_column.is_some()),
            ("where", !self.conditions.is_empty()),
            ("date_format", self.date_format.is_some()),
            ("decimal", self.decimal.is_some()),
        ];
        keys.into_iter().filter(|(_, is_set)| *is_set).map(|(key, _)| key).collect()
    }

    /// The one column of discharges, if it is named.
    pub fn value_column(&self) -> Option<&Label> {
        self.value_column.as_ref()?.one()
    }

    /// These keys, or for a list of columns those of each.
    pub fn by_column(&self) -> Vec<Self> {
        let one =
            |label: &Label| Self { value_column: Some(Labels::One(label.clone())), ..self.clone() };
        self.listed_columns()
            .map_or_else(|| vec![self.clone()], |all| all.iter().map(one).collect())
    }

    /// The columns that are a station each, if they are listed.
    pub fn listed_columns(&self) -> Option<&[Label]> {
        self.value_column.as_ref().filter(|labels| labels.one().is_none()).map(Labels::all)
    }

    pub fn missing_codes(&self) -> GapCodes {
        GapCodes::default().with(self.missing.iter().map(|label| &label.0))
    }

    /// The path, if it stands for many files.
    pub fn pattern(&self) -> Option<&str> {
        self.path.as_deref().filter(|path| path.contains(['*', '?']))
    }

    pub fn min_coverage(&self) -> f64 {
        self.min_coverage.unwrap_or(USUAL_MIN_COVERAGE)
    }

    /// Whether this names many stations, which then bring their own ids.
    pub fn is_collection(&self) -> bool {
        let of_one_file = match &self.station {
            Some(labels) => labels.one().is_none(),
            None => self.station_column.is_some(),
        };
        of_one_file || self.listed_columns().is_some() || self.pattern().is_some()
    }
}
