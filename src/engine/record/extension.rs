//! MOVE.3 (Bulletin 17C, appendix 8): a long neighbouring record lends its years to a short one.
//!
//! All is in log₁₀. y is the station and x the neighbour, with n₁ common years and n₂ of x alone.

use super::{Flood, Omission, Origin, Record, RecordError, Year};
use serde::Serialize;
use std::collections::BTreeMap;

/// The Bulletin's limits.
const FEWEST_COMMON: usize = 10;
const LEAST_CORRELATION: f64 = 0.8;
/// Fewer values have no variance.
const FEWEST_ADDED: usize = 2;

/// The extension of a record with a neighbour's.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "readers", derive(schemars::JsonSchema))]
pub struct Extension {
    /// The correlation of the logarithms of the two records in their common years.
    pub correlation: f64,
    /// The number of years that both records have.
    pub common_years: usize,
    /// The number of years that are added.
    pub added_years: usize,
    /// The added values.
    pub values: Vec<AddedValue>,
}

/// A value that an extension adds to the record.
#[derive(Clone, Copy, Debug, Serialize)]
#[cfg_attr(feature = "readers", derive(schemars::JsonSchema))]
pub struct AddedValue {
    /// The water year.
    pub year: i32,
    /// The discharge.
    pub value: f64,
}

/// The variance divides by n − 1.
struct Sample {
    n: f64,
    mean: f64,
    variance: f64,
}

impl Sample {
    fn of(values: impl Iterator<Item = f64> + Clone) -> Self {
        let n = values.clone().count() as f64;
        let mean = values.clone().sum::<f64>() / n;
        Self { n, mean, variance: values.map(|x| (x - mean).powi(2)).sum::<f64>() / (n - 1.0) }
    }
}

/// Matalas and Jacobs's estimates of y's mean and variance over all the years of x.
fn long_term(y: &Sample, [common, alone]: [&Sample; 2], rho: f64) -> (f64, f64) {
    let (n1, n2, d) = (y.n, alone.n, alone.mean - common.mean);
    let (all, beta) = (n1 + n2, rho * (y.variance / common.variance).sqrt());
    let alpha_squared = n2 * (n1 - 4.0) * (n1 - 1.0) / ((n2 - 1.0) * (n1 - 3.0) * (n1 - 2.0));
    let of_alone = beta * beta * alone.variance + alpha_squared * (1.0 - rho * rho) * y.variance;
    let squares =
        (n1 - 1.0) * y.variance + (n2 - 1.0) * of_alone + (beta * d).powi(2) * n1 * n2 / all;
    (y.mean + beta * d * n2 / all, squares / (all - 1.0))
}

/// The further years of y that would tell its variance as well as that estimate does.
fn equivalent_years(n1: f64, n2: f64, rho: f64) -> f64 {
    let g = n1 * n2 * (n1 - 4.0) / ((n1 - 3.0) * (n1 - 2.0));
    let a = (n2 + 2.0) * (n1 - 6.0) * (n1 - 8.0) / (n1 - 5.0)
        + (n1 - 4.0) * (g - 2.0 * n2 * (n1 - 4.0) / (n1 - 3.0) - 4.0);
    let b = 6.0 * (n2 + 2.0) * (n1 - 6.0) / (n1 - 5.0)
        + 2.0 * (n1 * n1 - n1 - 14.0)
        + (n1 - 4.0) * (2.0 * n2 * (n1 - 5.0) / (n1 - 3.0) - 2.0 * (n1 + 3.0) - 2.0 * g);
    let c = 2.0 * (n1 + 1.0) + 3.0 * (n2 + 2.0) / (n1 - 5.0)
        - (n1 + 1.0) * (2.0 * n1 + n2 - 2.0) * (n1 - 3.0) / (n1 - 1.0)
        + (n1 - 4.0) * (2.0 * n2 / (n1 - 3.0) + 2.0 * (n1 + 1.0) + g);
    let gain = n2 * (a * rho.powi(4) + b * rho * rho + c) / ((n1 + n2 - 1.0).powi(2) * (n1 - 3.0));
    (1.0 + 2.0 / (2.0 / (n1 - 1.0) + gain) - n1).round()
}

/// By year, of the floods that were measured whatever their size.
fn logarithms(record: &Record) -> Result<BTreeMap<i32, f64>, RecordError> {
    let of_year = |place: usize| match record.years[place] {
        Year { number: Some(number), flood: Flood::Exact(value), .. } => {
            Ok((number, value.log10()))
        }
        Year { number: None, .. } => Err(RecordError::ExtensionNeedsYears),
        _ => Err(RecordError::ExtensionOfDryYears),
    };
    record.systematic().into_iter().map(of_year).collect()
}

impl Extension {
    /// No value is added to a year that has other evidence, or that a backtest withholds.
    pub fn of(station: &Record, neighbour: &Record) -> Result<Self, RecordError> {
        let (own, others) = (logarithms(station)?, logarithms(neighbour)?);
        let pairs: Vec<(f64, f64)> =
            own.iter().filter_map(|(year, &y)| Some((*others.get(year)?, y))).collect();
        let common_years = pairs.len();
        if common_years < FEWEST_COMMON {
            return Err(RecordError::FewCommonYears {
                common: common_years,
                fewest: FEWEST_COMMON,
            });
        }
        let (x, y) = (
            Sample::of(pairs.iter().map(|pair| pair.0)),
            Sample::of(pairs.iter().map(|pair| pair.1)),
        );
        let products: f64 = pairs.iter().map(|pair| (pair.0 - x.mean) * (pair.1 - y.mean)).sum();
        let correlation = Some(products / ((y.n - 1.0) * (x.variance * y.variance).sqrt()));
        let correlation = correlation.filter(|rho| rho.is_finite()).map_or(0.0, |rho| rho.min(1.0));
        if correlation < LEAST_CORRELATION {
            return Err(RecordError::WeakCorrelation {
                correlation,
                least: LEAST_CORRELATION,
                common: common_years,
            });
        }
        let is_taken = |year: &Year| year.is_used() || year.left_out == Some(Omission::Withheld);
        let alone: Vec<(i32, f64)> = others
            .into_iter()
            .filter(|&(year, _)| !station.year(year).is_some_and(is_taken))
            .collect();
        let added_years =
            (equivalent_years(y.n, alone.len() as f64, correlation) as usize).min(alone.len());
        if added_years < FEWEST_ADDED {
            return Err(RecordError::NothingToAdd { alone: alone.len(), correlation });
        }
        let (mean, variance) =
            long_term(&y, [&x, &Sample::of(alone.iter().map(|year| year.1))], correlation);
        let latest = &alone[alone.len() - added_years..];
        let added = Sample::of(latest.iter().map(|year| year.1));
        let centre = ((y.n + added.n) * mean - y.n * y.mean) / added.n;
        let explained = (y.n - 1.0) * y.variance
            + y.n * (y.mean - mean).powi(2)
            + added.n * (centre - mean).powi(2);
        let slope = (((y.n + added.n - 1.0) * variance - explained)
            / ((added.n - 1.0) * added.variance))
            .sqrt();
        if !slope.is_normal() {
            return Err(RecordError::NoSpreadToAdd { correlation });
        }
        let value = |&(year, x): &(i32, f64)| AddedValue {
            year,
            value: 10_f64.powf(centre + slope * (x - added.mean)),
        };
        Ok(Self {
            correlation,
            common_years,
            added_years,
            values: latest.iter().map(value).collect(),
        })
    }
}

impl Record {
    /// In place of any earlier one.
    pub fn with_extension(self, extension: Option<&Extension>) -> Self {
        let year = |added: &AddedValue| {
            Year::new(Some(added.year), Flood::Exact(added.value), Origin::Added)
        };
        Self { added: extension.iter().flat_map(|found| &found.values).map(year).collect(), ..self }
    }
}
