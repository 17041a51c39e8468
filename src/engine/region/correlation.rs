//! How much of their sampling error a region's gauges share, because they flood in the same years.

use super::Donor;
use crate::engine::numeric::special::Tails;
use std::collections::BTreeMap;
use std::f64::consts::SQRT_2;

/// For records without years. It is what a correlation of 0.4 between the floods gives.
const UNDATED: f64 = 0.16;

/// Each dated year's part in the error of the record's spread, by the second Hermite polynomial of
/// its normal score. The squares sum to about one.
pub fn influences(donor: &Donor) -> Vec<(i32, f64)> {
    let mut floods: Vec<(i32, f64)> =
        donor.floods().filter_map(|(year, x)| Some((year?, x))).collect();
    floods.sort_by(|a, b| a.1.total_cmp(&b.1));
    let count = floods.len() as f64;
    let score = |rank: usize| {
        let z = Tails::exceeded((rank as f64 + 0.5) / count).probit();
        (z * z - 1.0) / SQRT_2 / count.sqrt()
    };
    floods.iter().enumerate().map(|(rank, &(year, _))| (year, score(rank))).collect()
}

/// The mean correlation between the errors of two gauges.
pub fn shared<'a>(influences: impl Iterator<Item = &'a [(i32, f64)]>) -> f64 {
    let (mut by_year, mut squares, mut gauges) = (BTreeMap::<i32, f64>::new(), 0.0, 0.0);
    for of_gauge in influences.filter(|of_gauge| !of_gauge.is_empty()) {
        gauges += 1.0;
        for &(year, influence) in of_gauge {
            *by_year.entry(year).or_default() += influence;
            squares += influence * influence;
        }
    }
    let all: f64 = by_year.values().map(|sum| sum * sum).sum();
    if gauges < 2.0 {
        UNDATED
    } else {
        ((all - squares) / (squares * (gauges - 1.0))).clamp(0.0, 1.0)
    }
}
