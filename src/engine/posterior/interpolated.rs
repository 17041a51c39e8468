//! Chances of many discharges, from those of a few.
//!
//! Each costs sums over a whole posterior, and each is smooth as a probit against ln discharge. So
//! only as many are computed as a spline needs, and the others are read off it.

use crate::engine::numeric::sample::sorted;
use crate::engine::numeric::special::{Tails, normal_tails};
use crate::engine::numeric::spline::Spline;
use rayon::prelude::*;
use std::collections::BTreeMap;

/// Up to so many discharges are all computed.
const ALL_COMPUTED: usize = 12;
/// The first ones that are computed part the others into so many stretches.
const FIRST_STRETCHES: usize = 3;
/// A stretch is done if the spline missed its middle by less than this probit. With that middle among
/// its points, a chance is then good to about 0.2% of itself.
const TOLERANCE: f64 = 4e-3;
/// A chance nearer than this to 1 has no useful probit, and needs none.
const NEARLY_ONE: f64 = 1e-6;

/// None for a chance that is as good as 0 or 1.
fn probit(chance: f64) -> Option<f64> {
    (chance > 0.0 && chance < 1.0 - NEARLY_ONE).then(|| Tails::exceeded(chance).probit())
}

/// The chances that are known, by their place among the rising discharges.
struct Known<'a, const N: usize> {
    discharges: &'a [f64],
    chances: BTreeMap<usize, [f64; N]>,
}

impl<const N: usize> Known<'_, N> {
    /// One chance at a place between two known ones. None if just one of those is 0 or 1.
    fn between(&self, place: usize, column: usize) -> Option<f64> {
        let sides = [self.chances.range(..place).next_back()?, self.chances.range(place..).next()?];
        match sides.map(|(_, chances)| (chances[column], probit(chances[column]))) {
            [(_, Some(_)), (_, Some(_))] => {
                let point = |(&k, chances): (&usize, &[f64; N])| {
                    Some([self.discharges[k].ln(), probit(chances[column])?])
                };
                let spline = Spline::new(&Vec::from_iter(self.chances.iter().filter_map(point)));
                Some(normal_tails(spline.at(self.discharges[place].ln())).above)
            }
            [(low, None), (high, None)] if (low - high).abs() < NEARLY_ONE => Some(high),
            _ => None,
        }
    }

    fn foretells(&self, place: usize, chances: &[f64; N]) -> bool {
        (0..N).all(|column| {
            self.between(place, column).is_some_and(|guess| {
                match (probit(guess), probit(chances[column])) {
                    (Some(guessed), Some(found)) => (guessed - found).abs() < TOLERANCE,
                    (guessed, found) => guessed == found,
                }
            })
        })
    }
}

/// What `chances` gives for each positive discharge. They must all fall as the discharge rises.
pub fn chances_of<const N: usize>(
    discharges: &[f64],
    chances: impl Fn(f64) -> [f64; N] + Sync,
) -> Vec<[f64; N]> {
    let mut rising = sorted(discharges.to_vec());
    rising.dedup();
    if rising.len() <= ALL_COMPUTED {
        return discharges.par_iter().map(|&discharge| chances(discharge)).collect();
    }
    let computed = |places: &[usize]| -> Vec<_> {
        places.par_iter().map(|&k| (k, chances(rising[k]))).collect()
    };
    let ends =
        Vec::from_iter((0..=FIRST_STRETCHES).map(|k| k * (rising.len() - 1) / FIRST_STRETCHES));
    let mut known = Known { discharges: &rising, chances: computed(&ends).into_iter().collect() };
    let mut open = Vec::from_iter(ends.windows(2).map(|pair| [pair[0], pair[1]]));
    while !open.is_empty() {
        let middle = |&[from, to]: &[usize; 2]| {
            rising
                .partition_point(|&x| x < (rising[from] * rising[to]).sqrt())
                .clamp(from + 1, to - 1)
        };
        let found = computed(&Vec::from_iter(open.iter().map(middle)));
        let missed = open
            .iter()
            .zip(&found)
            .filter(|(_, (place, chances))| !known.foretells(*place, chances));
        let halves = missed.flat_map(|(&[from, to], &(place, _))| [[from, place], [place, to]]);
        open = halves.filter(|[from, to]| to - from > 1).collect();
        known.chances.extend(found);
    }
    let of_discharge = |&discharge: &f64| {
        let place = rising.partition_point(|&x| x < discharge);
        let read_off = || {
            (0..N)
                .map(|column| known.between(place, column))
                .collect::<Option<Vec<_>>>()?
                .try_into()
                .ok()
        };
        known.chances.get(&place).copied().or_else(read_off).unwrap_or_else(|| chances(discharge))
    };
    discharges.iter().map(of_discharge).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    #[test]
    fn a_few_chances_give_the_rest_also_where_they_reach_zero_or_one() {
        let exact = |x: f64| {
            let annual = -(-(1.0 + 0.1 * (x - 100.0) / 30.0).powi(-10)).exp_m1();
            [
                annual,
                1.0 - (1.0 - annual).powi(50),
                if annual < 1e-3 { 0.0 } else { annual * annual },
            ]
        };
        let (discharges, calls) = (
            Vec::from_iter((0..400).rev().map(|k| 60.0 + 2.0 * f64::from(k))),
            AtomicUsize::new(0),
        );
        let found = chances_of(&discharges, |x| (calls.fetch_add(1, Relaxed), exact(x)).1);
        for (&x, found) in discharges.iter().zip(found) {
            for (found, wanted) in found.into_iter().zip(exact(x)) {
                assert!((found - wanted).abs() <= 3e-3 * wanted, "{x}: {found} {wanted}");
            }
        }
        assert!(calls.into_inner() < 60);
    }
}
