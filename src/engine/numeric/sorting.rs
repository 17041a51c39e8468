//! Sorting and order statistics whose loops over the values have no branches, so that they are vectorised.

use super::roots::rising_root;
use super::simd::{LANES, vectorised};
use super::single::Lanes;

/// It fills one line of the processor's cache, so that what was just stored is quickly read again.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct Row(pub Lanes);

#[inline(always)]
fn exchange(Row(low): &mut Row, Row(high): &mut Row) {
    let (mut least, mut most) = (*low, *high);
    for i in 0..LANES {
        let (one, other) = (least[i].to_bits().cast_signed(), most[i].to_bits().cast_signed());
        least[i] = f32::from_bits(one.min(other).cast_unsigned());
        most[i] = f32::from_bits(one.max(other).cast_unsigned());
    }
    (*low, *high) = (least, most);
}

/// Turns a number's bits into those of an integer that sorts as it does, or back. The compiler
/// vectorises the least of two integers, but not that of two floats.
#[inline(always)]
fn flipped(bits: u32) -> u32 {
    bits ^ ((bits.cast_signed() >> 31).cast_unsigned() >> 1)
}

#[inline(always)]
fn flip_all(rows: &mut [Row]) {
    for Row(values) in rows {
        for value in values {
            *value = f32::from_bits(flipped(value.to_bits()));
        }
    }
}

/// A number with so many of the finite `values` below it, searched from `start` with a first `step`.
/// Where values are tied it lies within 1e-7 of them.
pub fn parting(values: &[f32], place: u32, start: f64, step: f64) -> f64 {
    const TOLERANCE: f64 = 1e-7;
    let surplus = |trial: f64| {
        let below = vectorised(
            #[inline(always)]
            || values.iter().map(|&value| u32::from(value < trial as f32)).sum::<u32>(),
        );
        f64::from(below) - f64::from(place)
    };
    let range = (f32::MIN.into(), f32::MAX.into());
    rising_root(surplus, start, step.max(TOLERANCE), range, TOLERANCE).unwrap_or(start)
}

/// Sorts the numbers in each lane of the rows, by Batcher's merge exchange (Knuth 1998, algorithm 5.2.2M).
pub fn sort_each_lane(rows: &mut [Row]) {
    let halvings = |from: usize| std::iter::successors(Some(from), |k| Some(k / 2));
    let widest = rows.len().next_power_of_two() / 2;
    vectorised(
        #[inline(always)]
        || {
            flip_all(rows);
            for bit in halvings(widest).take_while(|&bit| bit > 0) {
                let merges = halvings(widest).take_while(|&span| span > bit);
                for (gap, set) in [(bit, 0)].into_iter().chain(merges.map(|span| (span - bit, bit)))
                {
                    // It visits the rows whose number has this bit as `set` has.
                    let mut row = set;
                    while row + gap < rows.len() {
                        let (low, high) = rows.split_at_mut(row + gap);
                        exchange(&mut low[row], &mut high[0]);
                        row = (((row | bit) + 1) & !bit) | set;
                    }
                }
            }
            flip_all(rows);
        },
    );
}

#[cfg(test)]
mod tests {
    use super::super::sample::sorted;
    use super::*;
    use rand::{RngExt, SeedableRng};

    #[test]
    fn a_parting_lies_between_its_neighbours_among_the_sorted_values() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for (size, floor) in [(1e-3, -1.0), (1.0, -1.0), (1.0, -0.5), (1e30, -1.0)] {
            let mut value = |_| size * rng.random_range(-1.0..1.0_f32).max(floor);
            let values = Vec::from_iter((0..1000).map(&mut value));
            let all = sorted(values.iter().copied().map(f64::from).collect());
            for place in [1, 50, 500, 999] {
                let found = parting(&values, place as u32, 0.3, 0.0);
                let slack = 2e-7 * f64::from(size.max(1.0));
                assert!(
                    (all[place - 1] - slack..all[place] + slack).contains(&found),
                    "{size} {place}"
                );
            }
        }
    }

    #[test]
    fn each_lane_is_sorted_as_by_the_standard_library() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for count in (0..70).chain([500]) {
            let mut row =
                |_| Row(std::array::from_fn(|_| f32::from(rng.random_range(-40..40_i16))));
            let rows: Vec<Row> = (0..count).map(&mut row).collect();
            let mut found = rows.clone();
            sort_each_lane(&mut found);
            for i in 0..LANES {
                let lane =
                    |rows: &[Row]| Vec::from_iter(rows.iter().map(|row| f64::from(row.0[i])));
                assert_eq!(lane(&found), sorted(lane(&rows)));
            }
        }
    }
}
