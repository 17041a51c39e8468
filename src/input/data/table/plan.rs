//! Which column of a table holds what. The study's keys go first, then the format, then detection.

use super::Table;
use super::filter::Filter;
use super::time::Time;
use super::words::Meaning;
use crate::engine::diagnostic::Diagnostic;
use crate::input::data::cell::GapCodes;
use crate::input::data::quantity::Statistic;
use crate::input::data::readings::{OtherQuantity, Reading};
use crate::input::data::source::{Choice, Reason};
use crate::input::data::unit::Unit;
use crate::input::data::{Data, DataError};

/// Of a grid with more columns than a year has months, the first and the last are named.
const MOST_NAMED: usize = 12;

/// Applies the qualifying codes in one cell to a row.
pub type Codes = (usize, fn(&str, &mut Reading));

/// A column of values with its time. Most tables have one.
#[derive(Clone, Copy, Debug)]
pub struct Block {
    pub time: Time,
    pub value: usize,
}

/// What a format knows of its columns.
#[derive(Clone, Default)]
pub struct Known {
    pub value: Option<usize>,
    pub time: Option<Time>,
    pub station: Option<usize>,
    /// Which rows hold discharge.
    pub filters: Vec<Filter>,
}

impl Known {
    pub fn value(value: Option<usize>) -> Self {
        Self { value, ..Self::default() }
    }
}

#[derive(Clone, Default)]
pub struct Plan {
    pub blocks: Vec<Block>,
    /// A column whose value goes first, on the rows that have one.
    pub correction: Option<usize>,
    pub lower: Option<usize>,
    pub upper: Option<usize>,
    pub station: Option<usize>,
    pub station_name: Option<usize>,
    /// Whether the format says which column names the stations.
    pub knows_station: bool,
    /// A column that repeats the unit.
    pub unit: Option<usize>,
    pub codes: Option<Codes>,
    pub filters: Vec<Filter>,
    pub decimal: Option<char>,
    /// Whether the format is known not to group thousands with points.
    pub has_decimal_point: bool,
    pub date_format: Option<String>,
    pub water_year_start: Option<u32>,
    /// The words and codes for a missing value, besides the usual ones.
    pub missing: GapCodes,
    pub other_quantity: Option<OtherQuantity>,
    pub reason: Reason,
    pub choices: Vec<Choice>,
    /// What this way of reading gives cause to warn about.
    pub diagnostics: Vec<Diagnostic>,
}

impl Plan {
    /// The first column of values.
    pub fn value(&self) -> usize {
        self.blocks[0].value
    }

    /// Whether a row's value is just what its cell says.
    pub fn has_bare_values(&self) -> bool {
        self.correction.or(self.lower).or(self.upper).is_none() && self.codes.is_none()
    }
}

impl Table<'_> {
    fn all_but(&self, taken: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let taken: Vec<usize> = taken.into_iter().collect();
        (0..self.width).filter(|column| !taken.contains(column)).collect()
    }

    /// Whether a table that seems to have no time may have it here, perhaps under a misleading header.
    fn may_be_time(&self, column: usize, value: usize) -> bool {
        let meaning = self.headings[column].meaning;
        let is_unexplained =
            column != value && meaning == Meaning::Unknown && !self.is_row_number(column);
        is_unexplained && self.mostly(column, |cell| cell.contains(char::is_numeric))
            || self.width > 1 && self.year_sparseness(column).is_some()
    }

    /// Of columns that could name the station, one that differs between the first rows is best.
    fn find_station(&self, value: Option<usize>) -> Option<usize> {
        let named = self.meaning_of(Meaning::Station).chain(self.meaning_of(Meaning::River));
        let mut found = named.filter(|&column| Some(column) != value && self.repeats(column));
        let differs = |&column: &usize| {
            self.first_cells(column).any(|cell| Some(cell) != self.first_cells(column).next())
        };
        found.clone().find(differs).or(found.next())
    }

    /// The columns of the series, where the table's `time` may be that of another station.
    fn find_blocks(
        &self,
        data: &Data,
        (value, reason): (Option<usize>, Reason),
        time: Time,
        free: &[usize],
    ) -> Result<(Vec<Block>, Reason), DataError> {
        let values: Vec<usize> = free
            .iter()
            .copied()
            .filter(|column| !time.columns().any(|of_time| of_time == *column))
            .collect();
        // A grid's own column of annual maxima goes before its months, unless those are means.
        let is_of_means =
            self.preamble.statistic().is_some_and(|(statistic, _)| !statistic.is_peak());
        if value.is_none()
            && let Some(grid) = self.grid(time, &values, data.date_format.as_deref())?
            && (is_of_means
                || time.date.is_some()
                || !values
                    .iter()
                    .any(|&value| self.is_peak(value) && grid.iter().all(|b| b.value != value)))
        {
            return Ok((grid, Reason::Grid));
        }
        if let Some(value) = value {
            self.check_not_one_day(value, time, data.date_format.as_deref())?;
        }
        let is_keyed = data.date_column.is_some() || data.year_column.is_some();
        let sides = self.blocks(&time);
        let names = |side: &std::ops::Range<usize>| -> Vec<&String> {
            self.header.iter().take(side.end).skip(side.start).filter(|n| !n.is_empty()).collect()
        };
        let within = |side: &std::ops::Range<usize>| -> Vec<usize> {
            free.iter().copied().filter(|column| side.contains(column)).collect()
        };
        let block = |side: &std::ops::Range<usize>, value: Option<usize>| {
            let time = if is_keyed { time } else { self.find_time(data, &within(side))? };
            let mut values = within(side);
            values.retain(|column| !time.columns().any(|of_time| of_time == *column));
            let value =
                value.map_or_else(|| self.find_value(&values).map(|(column, _)| column), Ok)?;
            Ok::<_, DataError>(Block { time, value })
        };
        let is_named_by_header =
            data.value_column().is_none_or(|label| self.column(&[&label.0]).is_some());
        let continues = sides.len() > 1
            && !is_keyed
            && is_named_by_header
            && sides.iter().all(|side| names(side) == names(&sides[0]));
        if continues {
            let at = |side: &std::ops::Range<usize>| {
                let name = self.header.get(value?)?;
                side.clone().find(|&column| self.header.get(column) == Some(name))
            };
            // Without headers, each block has its values where the first has them.
            let first = block(&sides[0], at(&sides[0]))?;
            let offset = first.value - sides[0].start;
            let alike = |side: &std::ops::Range<usize>| {
                let is_alike = self.header.is_empty() && side.len() == sides[0].len();
                is_alike.then_some(side.start + offset)
            };
            let all = sides.iter().map(|side| block(side, at(side).or(alike(side))));
            let blocks: Vec<Block> = all.collect::<Result<_, _>>()?;
            // Blocks with a title each are stations, and not one record that runs on.
            if self.have_titles(&sides) {
                let numbers = blocks.iter().map(|block| block.value + 1).collect();
                return Err(DataError::BlocksOfStations { numbers });
            }
            return Ok((blocks, Reason::Blocks));
        }
        let (value, reason) =
            value.map_or_else(|| self.find_value(&values), |column| Ok((column, reason)))?;
        let block = match sides.iter().find(|side| sides.len() > 1 && side.contains(&value)) {
            Some(side) => block(side, Some(value))?,
            None => Block { time, value },
        };
        Ok((vec![block], reason))
    }

    pub fn plan(&self, data: &Data, known: Known) -> Result<Plan, DataError> {
        let given = self.keyed("value_column", data.value_column())?;
        let value = (given.or(known.value), given.map_or(Reason::ByFormat, |_| Reason::ByKey));
        let station = self.keyed("station_column", data.station_column.as_ref())?;
        let station = station.or(known.station).or_else(|| self.find_station(value.0));
        let lower = self.keyed("lower_column", data.lower_column.as_ref())?;
        let upper = self.keyed("upper_column", data.upper_column.as_ref())?;
        let mut filters = self.conditions(data)?;
        let free = self.all_but([value.0, station, lower, upper].into_iter().flatten());
        let time_keys =
            [&data.date_column, &data.year_column, &data.month_column, &data.day_column];
        let known_time = known.time.filter(|_| time_keys.iter().all(|key| key.is_none()));
        let (mut blocks, reason) = match (known_time, value) {
            (Some(time), (Some(value), reason)) => (vec![Block { time, value }], reason),
            _ => self.find_blocks(data, value, self.find_time(data, &free)?, &free)?,
        };
        for Block { time, .. } in &mut blocks {
            time.century = self.century_column(*time, data.date_format.as_deref());
        }
        let Block { time, value } = blocks[0];
        if time.date.is_none()
            && time.year.is_none()
            && (0..self.width)
                .any(|column| Some(column) != station && self.may_be_time(column, value))
        {
            return Err(DataError::NoTimeColumn);
        }
        let mut other_quantity = self.other_quantity(value, reason);
        if known.filters.is_empty() {
            other_quantity = self.keep_discharge(&mut filters, station)?.or(other_quantity);
        }
        filters.extend(known.filters);
        let bound =
            |meaning| self.meaning_of(meaning).find(|&column| column != value && blocks.len() == 1);
        let mut plan = Plan {
            lower: lower.or(bound(Meaning::Lower)),
            upper: upper.or(bound(Meaning::Upper)),
            blocks,
            station,
            knows_station: known.station.is_some(),
            unit: self.meaning_of(Meaning::Unit).next(),
            filters,
            decimal: data.decimal,
            date_format: data.date_format.clone(),
            water_year_start: data.water_year_start,
            missing: data.missing_codes().with(self.preamble.missing_codes()),
            other_quantity,
            reason,
            ..Plan::default()
        };
        plan.diagnostics = Vec::from_iter(self.unread_blocks(&plan));
        plan.choices = self.choices(&plan, data, known_time.is_some());
        Ok(plan)
    }

    fn choices(&self, plan: &Plan, data: &Data, knows_time: bool) -> Vec<Choice> {
        let time = plan.blocks[0].time;
        let part = |part: Option<super::Part>| part.and_then(super::Part::column);
        let choice = |(role, column, is_keyed, is_known): (_, Option<usize>, bool, bool)| {
            let column = column?;
            let reason = match self.headings[column].meaning {
                _ if is_keyed => Reason::ByKey,
                _ if is_known => Reason::ByFormat,
                Meaning::Unknown => Reason::ByCells,
                _ => Reason::ByName,
            };
            Some(Choice { role, column: self.name(column), reason })
        };
        let before = [
            ("station", plan.station, data.station_column.is_some(), plan.knows_station),
            ("date", time.date, data.date_column.is_some(), knows_time),
            ("year", time.water_year.or(part(time.year)), data.year_column.is_some(), knows_time),
            ("month", part(time.month), data.month_column.is_some(), knows_time),
            ("day", part(time.day), data.day_column.is_some(), knows_time),
        ];
        let after = [
            ("lower", plan.lower, data.lower_column.is_some(), false),
            ("upper", plan.upper, data.upper_column.is_some(), false),
        ];
        let mut names: Vec<String> =
            plan.blocks.iter().map(|block| self.name(block.value)).collect();
        names.dedup();
        if names.len() > MOST_NAMED {
            names.splice(1..names.len() - 1, ["…".into()]);
        }
        let value = Choice { role: "discharge", column: names.join(", "), reason: plan.reason };
        let chosen = before.into_iter().filter_map(choice).chain([value]);
        chosen.chain(after.into_iter().filter_map(choice)).collect()
    }

    /// What a column's unit or the lines above say it holds, if not discharge.
    fn other_quantity(&self, value: usize, reason: Reason) -> Option<OtherQuantity> {
        let heading = &self.headings[value];
        match heading.meaning {
            Meaning::Discharge => None,
            _ if heading.unit.as_ref().is_some_and(Unit::is_of_volume) => None,
            Meaning::Measured(quantity) if heading.unit.is_some() => {
                Some(OtherQuantity { quantity, evidence: self.name(value), is_certain: true })
            }
            _ => self
                .preamble
                .other_quantity()
                .filter(|other| other.is_certain || reason != Reason::ByFormat),
        }
    }

    /// The unit of the values, and whether it is less sure for standing in a title or beside them.
    pub fn stated_unit(&self, column: usize) -> Option<(Unit, bool)> {
        let in_header = self.headings[column].unit.clone().map(|unit| (unit, false));
        // In "Mean (m3/s), Max, Min" the unit is said once.
        let of_mean = || {
            let mut means =
                self.meaning_of(Meaning::Discharge).map(|column| &self.headings[column]);
            let mean = means.find(|heading| heading.statistic == Some(Statistic::Mean))?;
            let unit = mean.unit.clone().filter(|unit| unit.is_known() && self.is_peak(column))?;
            Some((unit, true))
        };
        in_header.or_else(|| self.preamble.unit()).or_else(of_mean)
    }
}
