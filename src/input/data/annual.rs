//! From one station's rows to its record.

use super::course::Course;
use super::date::{calendar, water_year};
use super::error::{Advice, DataError};
use super::keys::{Data, InterruptedFloods};
use super::listing::{Listing, Skip, SkippedRow};
use super::readings::{About, Reading};
use super::season::Season;
use super::step::{self, Step};
use super::{abrupt, daily, dropped, gap_code, merged, outage, plausible, series, times_of_day};
use crate::engine::diagnostic::Diagnostic;
use crate::engine::record::outage::Outages;
use crate::engine::record::{Code, Flood, Omission, Origin, Record, Year};
use chrono::Datelike;
use std::collections::{BTreeMap, HashMap, HashSet};

/// More values than this without a date or a year are taken for a daily series.
const MOST_UNDATED: usize = 250;
const MOST_FAULTS_NAMED: usize = 6;

/// A station's record, with what its file holds besides.
#[derive(Clone, Debug, Default)]
pub struct Maxima {
    pub record: Record,
    pub skipped: Vec<SkippedRow>,
    pub advice: Option<Advice>,
    /// What the way of reading the file gives cause to warn about.
    pub diagnostics: Vec<Diagnostic>,
    /// The years that look mistyped, each with the question to ask unless the study vouches for it.
    pub far_years: Vec<(i32, DataError)>,
}

impl Maxima {
    /// Every row and year that does not count, for a reader to check. The years beyond `years` and
    /// the historic peaks are told apart elsewhere.
    pub fn left_out(&self) -> Vec<SkippedRow> {
        let years = self.record.years().iter().filter_map(|year| {
            let reason = year.left_out.clone()?;
            let is_listed = !matches!(reason, Omission::OutsideYears | Omission::Unperceived);
            let (value, reason) = (year.flood.value(), Skip::Omitted(reason));
            is_listed.then_some(SkippedRow { year: year.number, line: year.line, value, reason })
        });
        let mut all: Vec<SkippedRow> = self.skipped.iter().cloned().chain(years).collect();
        all.sort_by_key(|row| (row.year, row.line));
        all
    }

    /// In the station's unit, in which a cubic foot a second has this size.
    pub fn converted(mut self, factor: f64, cubic_foot: Option<f64>) -> Self {
        self.skipped.iter_mut().filter_map(|row| row.value.as_mut()).for_each(|x| *x *= factor);
        Self { record: self.record.scaled(factor).with_cubic_foot_per_second(cubic_foot), ..self }
    }
}

/// Whether a year column should name the peaks' years. It does if it is more than the calendar year
/// of their dates, if it separates peaks that the dates put in one water year, or if no day is given.
fn years_rule(rows: &[Reading], start: u32) -> bool {
    let both = || rows.iter().filter_map(|row| row.day().zip(row.year()));
    let by_date: HashSet<i32> = both().map(|(day, _)| water_year(day, start)).collect();
    let by_column: HashSet<i32> = both().map(|(_, year)| year).collect();
    both().any(|(day, year)| calendar(day).year() != year)
        || by_date.len() < by_column.len()
        || rows.iter().all(|row| row.day().is_none() || row.codes.has(Code::DayUnknown))
}

/// The first of these rows that cannot be read, as an error.
fn first_fault<'a>(
    rows: impl Iterator<Item = &'a Reading>,
    faults: &HashMap<u32, DataError>,
) -> Result<(), DataError> {
    // A grid has many rows on one line.
    let mut seen = HashSet::new();
    let mut lines = rows.filter(|row| row.is_faulty && seen.insert(row.line)).map(|row| row.line);
    let Some(line) = lines.next() else { return Ok(()) };
    let cause = faults.get(&line).cloned().unwrap_or(DataError::UnreadableRow).into();
    let also = lines.by_ref().take(MOST_FAULTS_NAMED).collect();
    Err(DataError::OnLine { line, cause, also, more: lines.next().is_some() })
}

pub fn maxima(
    id: &str,
    rows: &[Reading],
    faults: &HashMap<u32, DataError>,
    about: &About,
    data: &Data,
    step: Step,
    season: Season,
) -> Result<Maxima, DataError> {
    plausible::statistic(about, step)?;
    let by_column = about.names_its_years
        || step == Step::Annual
            && data.water_year_start.is_none()
            && years_rule(rows, season.water_year_start);
    let year_of = |row: &Reading| {
        let dated = row.day().map(|day| water_year(day, season.water_year_start));
        if by_column { row.year().or(dated) } else { dated.or(row.year()) }
    };
    let omits_none = data.years.is_none() && data.exclude.is_empty();
    let is_wanted = |row: &&Reading| omits_none || data.omission(year_of(row)).is_none();
    let wanted = || rows.iter().filter(is_wanted);
    // One pass over a long series mostly spares the three that look for these.
    let is_odd =
        |row: &Reading| row.is_faulty || row.day().is_none() || row.value().unwrap_or(0.0) < 0.0;
    let checked = if rows.iter().any(is_odd) { rows } else { &[] }.iter().filter(is_wanted);
    first_fault(checked.clone(), faults)?;
    plausible::signs(checked.clone(), step)?;
    let mut course = Course::default();
    let mut skipped = about.ignored.clone();
    let (mut years, mut advice) = if step == Step::Annual {
        check_dates(rows, data)?;
        (peaks(rows.iter().map(|row| (year_of(row), row)), data, season, &mut skipped)?, None)
    } else {
        if let Some(row) =
            checked.clone().find(|row| row.day().is_none() && row.flood() != Flood::Unknown)
        {
            return Err(DataError::NoDay.on_line(row.line));
        }
        times_of_day::check(wanted(), step, data)?;
        course = Course::new(rows, step == Step::SubDaily, season);
        daily::annual_maxima(rows, &course, step, season, step.min_coverage(data))?
    };
    // A list of floods is no remedy for a series from which `where` has taken the days.
    if let Some(Advice::Sparse { dropped }) = advice.filter(|_| is_filtered(about, data)) {
        advice = Some(Advice::Filtered { dropped });
    }
    for year in &mut years {
        year.left_out = data.omission(year.number).or(year.left_out.take());
    }
    let is_series = matches!(step, Step::Daily | Step::SubDaily);
    let course = if is_series { course } else { Course::default() };
    let mut outages = Outages { all: Vec::new(), give_bounds: data.interrupted_floods.is_some() };
    if data.interrupted_floods != Some(InterruptedFloods::Exact) {
        outages.all = outage::outages(&course, season, about.has_short_years);
    }
    let in_season =
        |row: &&Reading| row.day().is_none_or(|day| season.holds(calendar(day).month()));
    let filtered = about.dropped.get(id).into_iter().flatten().filter(is_wanted).filter(in_season);
    let filtered =
        dropped::account_for(filtered.filter_map(|row| Some((year_of(row)?, row))), &mut years);
    // An excluded year is unknown, whether or not the file has it.
    let held: HashSet<i32> = years.iter().filter_map(|year| year.number).collect();
    let absent =
        data.exclude.iter().map(|exclusion| exclusion.year).filter(|year| !held.contains(year));
    years.extend(absent.map(|number| Year {
        left_out: data.omission(Some(number)),
        ..Year::new(Some(number), Flood::Unknown, Origin::Gauged)
    }));
    let series = (data.keeps_series || data.keeps_flows)
        .then(|| series::of(rows, about, data, step, season.water_year_start));
    let record = Record::new(years).with_series(series.flatten()).with_outages(outages);
    // A study that states its years has vouched for those within them.
    let far_years = if data.years.is_some() { Vec::new() } else { plausible::far_years(&record) };
    let mut diagnostics = diagnostics(&record, about, data, step);
    diagnostics.extend(merged::stations(
        id,
        wanted(),
        &about.unread_labels,
        step.counts_no_days(data),
    ));
    diagnostics.extend(step::change(&course, &record));
    diagnostics.extend(filtered);
    if data.path.is_some() {
        let abrupt = abrupt::discharges(&course, season, &record);
        diagnostics.extend(gap_code::suspects(wanted(), &record, step == Step::Annual, abrupt));
    }
    Ok(Maxima { record, skipped: skipped.into_rows(), advice, diagnostics, far_years })
}

/// Whether `where` has dropped rows.
pub fn is_filtered(about: &About, data: &Data) -> bool {
    !data.conditions.is_empty() && about.rows.is_some_and(|rows| rows.others > 0)
}

fn diagnostics(record: &Record, about: &About, data: &Data, step: Step) -> Vec<Diagnostic> {
    let of_season = (step == Step::Annual && data.months.is_some()).then(|| {
        let outside =
            record.years().iter().filter(|year| year.left_out == Some(Omission::OutsideSeason));
        Diagnostic::SeasonOfPeaks { years: outside.filter_map(|year| year.number).collect() }
    });
    let are_maxima = about.statistic.as_ref().is_some_and(|(statistic, _)| statistic.is_peak());
    let monthly = (step == Step::Monthly && !are_maxima).then_some(Diagnostic::MonthlyValues);
    let numbers: Vec<i32> = record.years().iter().filter_map(|year| year.number).collect();
    let is_wanted = |year: &i32| data.omission(Some(*year)).is_none();
    let years: Vec<i32> =
        numbers.windows(2).flat_map(|pair| pair[0] + 1..pair[1]).filter(is_wanted).collect();
    let floodless =
        (step.counts_no_days(data) && !years.is_empty()).then(|| match is_filtered(about, data) {
            true => Diagnostic::YearsFilteredOut { years },
            false => Diagnostic::YearsWithoutFlood { years },
        });
    let has_no_days = step == Step::Annual && data.min_coverage.is_some_and(|share| share > 0.0);
    let has_no_gaps =
        !matches!(step, Step::Daily | Step::SubDaily) && data.interrupted_floods.is_some();
    let idle = [has_no_days.then_some("min_coverage"), has_no_gaps.then_some("interrupted_floods")];
    let idle = about.idle_keys.iter().copied().chain(idle.into_iter().flatten());
    let idle = idle.map(|key| Diagnostic::IdleKey { key });
    let of_rows = [of_season, monthly, floodless].into_iter().flatten();
    about.diagnostics.iter().cloned().chain(of_rows).chain(idle).collect()
}

/// What a row says of its year; nothing if it is just blank.
fn year_of_row(number: Option<i32>, row: &Reading, season: Season) -> Option<Year> {
    let (flood, is_historic) = (row.flood(), row.codes.has(Code::Historic));
    if flood == Flood::Unknown && !is_historic && !row.is_faulty {
        return None;
    }
    let omissions = [
        (flood == Flood::Unknown && is_historic, Omission::HistoricWithoutDischarge),
        (row.codes.has(Code::DamFailure), Omission::DamFailure),
        (row.codes.has(Code::Opportunistic), Omission::Opportunistic),
        (row.codes.has(Code::Rejected), Omission::Rejected),
        (
            row.day().is_some_and(|day| !season.holds(calendar(day).month())),
            Omission::OutsideSeason,
        ),
        (is_historic, Omission::Unperceived),
    ];
    Some(Year {
        date: row.date(),
        codes: row.codes,
        line: Some(row.line),
        left_out: omissions.into_iter().find(|(applies, _)| *applies).map(|(_, reason)| reason),
        ..Year::new(number, flood, if is_historic { Origin::Historic } else { Origin::Gauged })
    })
}

fn check_dates(rows: &[Reading], data: &Data) -> Result<(), DataError> {
    let values = rows.iter().filter(|row| row.year().or(row.day()).is_none()).count();
    let keys = [("years", data.years.is_some()), ("exclude", !data.exclude.is_empty())];
    match keys.into_iter().find(|&(_, is_set)| is_set && values > 0) {
        Some((key, _)) => Err(DataError::KeyNeedsYears { values, key }),
        None if values > MOST_UNDATED && data.path.is_some() => {
            Err(DataError::PerhapsDaily { values })
        }
        None if data.months.is_some() && rows.iter().all(|row| row.day().is_none()) => {
            Err(DataError::MonthsNeedDates)
        }
        None => Ok(()),
    }
}

/// The years of rows that are annual peaks. Of two rows for a year, one that counts goes first.
fn peaks<'a>(
    rows: impl Iterator<Item = (Option<i32>, &'a Reading)>,
    data: &Data,
    season: Season,
    skipped: &mut Listing,
) -> Result<Vec<Year>, DataError> {
    let omission = |year: &Year| year.left_out.clone().filter(|why| *why != Omission::Unperceived);
    let (mut undated, mut dated) = (Vec::new(), BTreeMap::<i32, Year>::new());
    for (number, row) in rows {
        let is_wanted = data.omission(number).is_none();
        let mut skip = |line: Option<u32>, value: Option<f64>, reason: Skip| {
            if is_wanted {
                skipped.add(SkippedRow { year: number, line, value, reason });
            }
        };
        let Some(year) = year_of_row(number, row, season) else {
            skip(Some(row.line), None, Skip::NoDischarge);
            continue;
        };
        let Some(number) = number else {
            undated.push(year);
            continue;
        };
        let Some(held) = dated.get_mut(&number) else {
            dated.insert(number, year);
            continue;
        };
        match (omission(held), omission(&year)) {
            _ if !is_wanted && year.flood.at_least() > held.flood.at_least() => *held = year,
            _ if !is_wanted => {}
            (_, Some(reason)) => skip(year.line, year.flood.value(), Skip::Omitted(reason)),
            (Some(reason), None) => {
                skip(held.line, held.flood.value(), Skip::Omitted(reason));
                *held = year;
            }
            (None, None) if held.flood == year.flood => {
                skip(year.line, row.value(), Skip::Repeats { line: held.line.unwrap_or(0) });
            }
            (None, None) => {
                return Err(DataError::TwoValuesInYear {
                    year: number,
                    lines: [held.line.unwrap_or(0), row.line],
                    values: [held.flood.value(), row.value()],
                    dated: held.date.is_some(),
                });
            }
        }
    }
    Ok(undated.into_iter().chain(dated.into_values()).collect())
}
