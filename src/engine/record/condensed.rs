//! A few thresholds that stand for many in a likelihood.
//!
//! Under a trend each quiet year has a threshold of its own, and so has each year in which another
//! population caused the flood. The log chance of staying below one is smooth in ln(threshold − lowest),
//! since every support starts below the lowest flood. So a Gauss rule in that variable gives the sum.

use super::evidence::Interval;
use crate::engine::numeric::gauss::condensed;
use crate::engine::numeric::simd::LANES;

/// The rule has so many points, and more for each unit of that variable that the thresholds span.
const FEWEST_POINTS: f64 = 4.0;
const POINTS_PER_UNIT: f64 = 4.0;
/// It is cut down to what fills a block of lanes, but not below this.
const FEWEST_WHEN_CUT: usize = 10;
/// Its error grows with the number of years, so beyond so many it may fill a second block.
const MANY_YEARS: f64 = 100.0;

/// The intervals, with those that only have an upper end above `lowest` replaced by fewer.
pub fn intervals(all: &[Interval], lowest: f64) -> Vec<Interval> {
    let is_smooth = |interval: &Interval| interval.lower.is_none() && interval.upper > Some(lowest);
    let (smooth, mut kept): (Vec<Interval>, Vec<_>) = all.iter().copied().partition(is_smooth);
    let point = |interval: &Interval| Some(((interval.upper? - lowest).ln(), interval.count));
    let points: Vec<(f64, f64)> = smooth.iter().filter_map(point).collect();
    let span = points.first().zip(points.last()).map_or(0.0, |(first, last)| last.0 - first.0);
    let years: f64 = points.iter().map(|(_, count)| count).sum();
    let lanes = if years > MANY_YEARS { 2 * LANES } else { LANES };
    let room = lanes.saturating_sub(kept.len()).max(FEWEST_WHEN_CUT);
    let count = room.min((FEWEST_POINTS + POINTS_PER_UNIT * span).ceil() as usize);
    if points.len() <= count {
        return all.to_vec();
    }
    let below =
        |(at, count): (f64, f64)| Interval { lower: None, upper: Some(lowest + at.exp()), count };
    kept.splice(..0, condensed(&points, count).into_iter().map(below));
    kept
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::family::candidate;
    use rand::{RngExt, SeedableRng};

    #[test]
    fn the_likelihood_of_many_thresholds_is_kept() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let curves = [
            ("gev", [100.0, 3.4, 0.1, 0.0]),
            ("gev", [100.0, 3.4, -0.4, 0.0]),
            ("weibull", [0.3, 4.0, 0.0, 59.9]),
            ("normal", [120.0, -7.4, 0.0, 0.0]),
        ];
        for years in [17, 40, 1000] {
            let flood = |_| 100.0 - 30.0 * (-rng.random::<f64>().ln()).ln();
            let floods = crate::engine::numeric::sample::sorted((0..years).map(flood).collect());
            let below = |&x: &f64| Interval { lower: None, upper: Some(x.max(60.0)), count: 1.0 };
            let all: Vec<Interval> = floods.iter().map(below).collect();
            let fewer = intervals(&all, 60.0);
            assert!(
                fewer.iter().filter(|interval| interval.upper > Some(60.0)).count()
                    <= if years > 100 { 2 * LANES } else { LANES }
            );
            for (name, params) in curves {
                let term = |interval: &Interval| {
                    let tails = candidate(name).unwrap().tails(&params, interval.upper.unwrap());
                    interval.count * tails.below.ln()
                };
                let [found, wanted] = [&fewer, &all].map(|list| list.iter().map(term).sum::<f64>());
                assert!((found / wanted - 1.0).abs() < 1e-5, "{name} {years}: {found} {wanted}");
            }
        }
    }
}
