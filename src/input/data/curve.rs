//! Tables of two columns: a damage or a cost by level, a transfer, and the flows of a hydrograph.

use super::error::DataError;
use super::money::MoneyUnit;
use super::quantity::Quantity;
use super::rating::stage_unit;
use super::readings::Reading;
use super::table::{Content, Meaning, Table, Words, meaning};
use super::unit::Unit;

/// The units of time, with their hours.
const TIME_UNITS: [(&str, f64); 4] = [
    ("h hr hrs hour hours uur uren stunde stunden heure heures", 1.0),
    ("min mins minute minutes minuten", 1.0 / 60.0),
    ("s sec secs second seconds", 1.0 / 3600.0),
    ("d day days dag dagen tag tage jour jours", 24.0),
];
/// The words that tell the two sides of a transfer apart.
const OF_GAUGE: &str =
    "gauge gage station inflow in qin natural unregulated meetstation instroom pegel zufluss";
const OF_SITE: &str = "site outflow out qout regulated locatie uitstroom";
/// A first time beyond this is a date that is written as a number.
const LATEST_START: f64 = 1e4;

/// What the first column of a curve must be, with the study's unit for it.
#[derive(Clone, Copy)]
pub enum Level<'a> {
    Discharge(Option<&'a str>),
    Stage(Option<&'a str>),
}

pub struct CurveTable {
    pairs: Vec<[f64; 2]>,
    headers: [String; 2],
    units: [Option<Unit>; 2],
}

impl CurveTable {
    pub(super) fn read(content: Content) -> Result<Self, DataError> {
        let table = Table::find_plain(content)
            .filter(|table| table.width == 2)
            .ok_or(DataError::NoCurve)?;
        let header = |column: usize| table.header.get(column).cloned().unwrap_or_default();
        Ok(Self {
            pairs: table.pairs([0, 1], &[])?,
            headers: [0, 1].map(header),
            units: [0, 1].map(|column| table.stated_unit(column).map(|(unit, _)| unit)),
        })
    }

    fn is_stage(&self, column: usize) -> bool {
        meaning(&self.headers[column]) == Meaning::Measured(Quantity::Level)
    }

    fn is_level(&self, column: usize) -> bool {
        self.is_stage(column) || meaning(&self.headers[column]) == Meaning::Discharge
    }

    /// From a column's own unit, as far as both are known.
    fn factor(&self, column: usize, wanted: Level) -> Result<f64, DataError> {
        let is_stage = matches!(wanted, Level::Stage(_));
        if self.is_level(column) && self.is_stage(column) != is_stage {
            return Err(DataError::OtherLevel {
                column: self.headers[column].clone(),
                is_stage: !is_stage,
            });
        }
        match wanted {
            Level::Stage(unit) => {
                let sizes = stage_unit(&self.headers[column]).zip(unit.and_then(stage_unit));
                Ok(sizes.map_or(1.0, |((_, from), (_, to))| from / to))
            }
            Level::Discharge(unit) => self.units[column]
                .as_ref()
                .zip(unit)
                .map_or(Ok(1.0), |(from, to)| from.factor_to(&Unit::parse(to))),
        }
    }

    /// The level stands first, unless only the second header names one.
    fn level_column(&self) -> usize {
        usize::from(self.is_level(1) && !self.is_level(0))
    }

    pub fn money_unit(&self) -> Option<MoneyUnit> {
        MoneyUnit::of_header(&self.headers[1 - self.level_column()])
    }

    /// Pairs of a level and an amount.
    pub fn amounts(&self, level: Level) -> Result<Vec<[f64; 2]>, DataError> {
        let (column, factor) = (self.level_column(), self.factor(self.level_column(), level)?);
        Ok(self.pairs.iter().map(|pair| [factor * pair[column], pair[1 - column]]).collect())
    }

    /// Pairs of the gauge's discharge and the site's, in this unit. The gauge's stands first, unless
    /// the headers say otherwise.
    pub fn discharges(&self, unit: Option<&str>) -> Result<Vec<[f64; 2]>, DataError> {
        let is_of_site = |column: usize| {
            let words = Words::of(&self.headers[column]);
            i32::from(words.has(OF_SITE)) - i32::from(words.has(OF_GAUGE))
        };
        let [gauge, site] = if is_of_site(0) > is_of_site(1) { [1, 0] } else { [0, 1] };
        let [first, second] =
            [gauge, site].map(|column| self.factor(column, Level::Discharge(unit)));
        let (first, second) = (first?, second?);
        Ok(self.pairs.iter().map(|pair| [first * pair[gauge], second * pair[site]]).collect())
    }

    pub fn has_stages(&self) -> bool {
        self.is_stage(1)
    }

    /// Hours and flows, and whether the header says the unit of time. None if the times are dates.
    pub fn course(&self) -> Option<(Vec<[f64; 2]>, bool)> {
        let words = Words::of(&self.headers[0]);
        let unit =
            TIME_UNITS.iter().find(|(spellings, _)| words.has(spellings)).map(|&(_, hours)| hours);
        let points = self.pairs.iter().map(|&[time, flow]| [time * unit.unwrap_or(1.0), flow]);
        (self.pairs.first()?[0].abs() < LATEST_START).then(|| (points.collect(), unit.is_some()))
    }
}

/// The hours and flows of dated rows. None if one lacks either.
pub(super) fn dated_course(rows: &[Reading]) -> Option<Vec<[f64; 2]>> {
    let point = |row: &Reading| {
        Some([
            24.0 * f64::from(row.day()?) + f64::from(row.minute().unwrap_or(0)) / 60.0,
            row.value()?,
        ])
    };
    let mut points: Vec<[f64; 2]> = rows.iter().map(point).collect::<Option<_>>()?;
    points.sort_by(|a, b| a[0].total_cmp(&b[0]));
    Some(points)
}
