//! Parts that are put together year by year, and how their annual maxima compare.

use super::part::{ReadPart, in_part};
use crate::engine::diagnostic::Diagnostic;
use crate::engine::numeric::sample::{percentile, sorted};
use crate::engine::record::{Flood, Omission, Origin, Year};
use crate::input::data::{Combination, Data, DataError, Overlap};
use std::collections::BTreeMap;

/// Parts disagree if their maxima differ by this factor, over at least so many years.
const DISAGREEMENT: f64 = 1.1;
const FEWEST_COMPARED: usize = 3;

/// Each year, with the index of the part that gives it.
pub type Given = BTreeMap<i32, (Year, usize)>;

fn check(parts: &[ReadPart]) -> Result<(), DataError> {
    let first = parts.iter().find_map(|part| part.source.water_year_start);
    parts.iter().try_for_each(|part| {
        let other = part.source.water_year_start.zip(first).filter(|(start, other)| start != other);
        let undated = (!part.maxima.record.is_dated()).then_some(DataError::PartWithoutYears);
        let error =
            undated.or(other.map(|(start, other)| DataError::OtherWaterYear { start, other }));
        error.map_or(Ok(()), |error| Err(in_part(&part.name, error)))
    })
}

fn is_excluded(year: &Year) -> bool {
    matches!(year.left_out, Some(Omission::Excluded { .. }))
}

/// Each year that a part holds, as the whole leaves it out if it has no maximum for it. The river is
/// known to have flowed then, so the year must not pass for a quiet one.
pub fn omitted(how: Combination, parts: &[ReadPart], data: &Data) -> Vec<Year> {
    let mut all = BTreeMap::<Option<i32>, Year>::new();
    for year in parts.iter().flat_map(|part| part.maxima.record.years()) {
        let left_out = data.omission(year.number).or(year.left_out.clone());
        let flood = match how {
            Combination::Sum => Flood::new(None, Some(year.flood.at_least()), None),
            _ => year.flood,
        };
        let omitted = Year {
            flood,
            line: None,
            left_out: left_out.or(Some(Omission::OutsideYears)),
            ..year.clone()
        };
        let rank = |year: &Year| (is_excluded(year), year.flood.at_least());
        if all.get(&year.number).is_none_or(|held| rank(&omitted) > rank(held)) {
            all.insert(year.number, omitted);
        }
    }
    all.into_values().collect()
}

/// In a join, a year that a part leaves out goes to the next part that has it. The largest of several
/// floods is known only in the years that all their records know.
pub fn by_year(how: Combination, parts: &[ReadPart]) -> Result<Given, DataError> {
    check(parts)?;
    let mut given = Given::new();
    for (index, part) in parts.iter().enumerate() {
        for year in part.maxima.record.years() {
            let Some(number) = year.number else { continue };
            let goes_first = given.get(&number).is_none_or(|(held, _)| {
                let is_larger =
                    how == Combination::Largest && year.flood.at_least() > held.flood.at_least();
                let is_unwanted =
                    held.left_out == Some(Omission::OutsideYears) || held.flood == Flood::Unknown;
                year.is_used() && (!held.is_used() || is_larger)
                    || is_unwanted
                        && !held.is_used()
                        && (year.origin == Origin::Historic || is_excluded(year))
            });
            if goes_first {
                given.insert(number, (Year { line: None, ..year.clone() }, index));
            }
        }
    }
    if how == Combination::Largest {
        for (&number, (year, _)) in
            given.iter_mut().filter(|(_, (year, _))| year.origin == Origin::Gauged)
        {
            if !parts.iter().all(|part| part.maxima.record.covers(number)) {
                year.left_out.get_or_insert(Omission::OutsideYears);
            }
        }
    }
    Ok(given)
}

/// With the earlier part that shares most years with it.
pub fn overlap(part: &ReadPart, earlier: &[ReadPart]) -> Option<Overlap> {
    let floods = |part: &ReadPart| -> BTreeMap<i32, f64> {
        let exact =
            part.maxima.record.gauged().filter_map(|year| year.number.zip(year.flood.value()));
        exact.filter(|&(_, flood)| flood > 0.0).collect()
    };
    let ours = floods(part);
    let compared = earlier.iter().filter_map(|other| {
        let ratios =
            floods(other).into_iter().filter_map(|(year, theirs)| Some(ours.get(&year)? / theirs));
        let ratios = Some(sorted(ratios.collect())).filter(|ratios| !ratios.is_empty())?;
        Some(Overlap {
            with: other.name.clone(),
            years: ratios.len(),
            ratio: percentile(&ratios, 0.5),
        })
    });
    compared.max_by_key(|overlap| overlap.years)
}

pub fn disagreement(part: &ReadPart, overlap: &Overlap) -> Option<Diagnostic> {
    let Overlap { with, years, ratio } = overlap.clone();
    (years >= FEWEST_COMPARED && ratio.ln().abs() > DISAGREEMENT.ln()).then(|| {
        Diagnostic::PartsDisagree {
            name: part.name.clone(),
            with,
            years,
            ratio,
            factor: part.keys.factor.unwrap_or(1.0) / ratio,
        }
    })
}
