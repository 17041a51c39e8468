//! Whether a record's largest floods fall in another season than the rest.

use super::Record;
use super::series::holds_month;
use crate::engine::diagnostic::Diagnostic;
use statrs::distribution::{DiscreteCDF, Hypergeometric};

/// The largest floods are the first so many, or else one in so many.
const FEWEST_LARGEST: usize = 5;
const LARGEST_ONE_IN: usize = 6;
const FEWEST_FLOODS: usize = 20;
const LONGEST_SEASON: u32 = 6;
/// Such a season has at least this share of the largest floods, and at most that of the others.
const SHARE_OF_LARGEST: f64 = 0.6;
const SHARE_OF_OTHERS: f64 = 0.3;
/// Many seasons are tried, so chance must explain the best one this rarely.
const SIGNIFICANCE: f64 = 0.002;
/// A population needs so many floods.
const FEWEST_IN_SEASON: usize = 5;

/// `months` are those of the floods, from the largest down.
fn apart(months: &[u32], largest: usize, season: [u32; 2]) -> Option<(f64, Diagnostic)> {
    let count = |months: &[u32]| months.iter().filter(|&&month| holds_month(season, month)).count();
    let (within, all) = (count(&months[..largest]), count(months));
    let share = (all - within) as f64 / (months.len() - largest) as f64;
    if (within as f64) < SHARE_OF_LARGEST * largest as f64
        || share > SHARE_OF_OTHERS
        || all < FEWEST_IN_SEASON
    {
        return None;
    }
    let p = Hypergeometric::new(months.len() as u64, all as u64, largest as u64)
        .ok()?
        .sf(within as u64 - 1);
    let [first, last] = season;
    (p < SIGNIFICANCE)
        .then_some((p, Diagnostic::OtherSeason { first, last, within, largest, share }))
}

pub fn check(record: &Record) -> Option<Diagnostic> {
    let dated = record
        .gauged()
        .filter_map(|year| Some((year.flood.at_least(), u32::from(year.date?.month))));
    let mut floods: Vec<(f64, u32)> = dated.filter(|&(flood, _)| flood > 0.0).collect();
    if floods.len() < FEWEST_FLOODS {
        return None;
    }
    floods.sort_by(|a, b| b.0.total_cmp(&a.0));
    let months: Vec<u32> = floods.into_iter().map(|(_, month)| month).collect();
    let seasons = (0..LONGEST_SEASON)
        .flat_map(|more| (1..=12).map(move |first| [first, (first + more - 1) % 12 + 1]));
    let counts = [FEWEST_LARGEST, (months.len() / LARGEST_ONE_IN).max(FEWEST_LARGEST)];
    let found =
        seasons.flat_map(|season| counts.map(|largest| apart(&months, largest, season))).flatten();
    found.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, diagnostic)| diagnostic)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::record::{Flood, Origin, PeakDate, Year};
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    /// The share of rivers that are named, if each month's flood is a Gumbel of this location and scale.
    fn named(years: i32, of_month: impl Fn(u8) -> (f64, f64)) -> f64 {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        let mut year = |number: i32| {
            let floods = (1..=12).map(|month| {
                let (location, scale) = of_month(month);
                (location - scale * (-rng.random::<f64>().ln()).ln(), month)
            });
            let (flood, month) = floods.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
            let date = Some(PeakDate { year: number, month, day: None });
            Year { date, ..Year::new(Some(number), Flood::Exact(flood), Origin::Gauged) }
        };
        (0..400)
            .filter(|_| check(&Record::new((0..years).map(&mut year).collect())).is_some())
            .count() as f64
            / 400.0
    }

    #[test]
    fn one_kind_of_flood_is_seldom_named_and_two_kinds_mostly_are() {
        for years in [25, 60, 120] {
            for swing in [0.0, 0.15, 0.5] {
                let size = |month: u8| {
                    1.0 + swing * (f64::from(month) * std::f64::consts::TAU / 12.0).cos()
                };
                let share = named(years, |month| (100.0 * size(month), 30.0 * size(month)));
                assert!(share < 0.05, "{share} at {years} years and a swing of {swing}");
            }
        }
        let melt_and_storms = |month: u8| match month {
            4 | 5 => (100.0, 15.0),
            9 => (-40.0, 110.0),
            _ => (10.0, 5.0),
        };
        assert!(named(80, melt_and_storms) > 0.7);
    }
}
