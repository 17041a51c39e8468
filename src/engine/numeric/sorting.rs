//! Sorting and order statistics without branches, so that they are vectorised.

use super::simd::{LANES, vectorised};
use super::single::Lanes;

#[inline(always)]
fn exchange(low: &mut Lanes, high: &mut Lanes) {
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
fn flip_all(rows: &mut [Lanes]) {
    for value in rows.as_flattened_mut() {
        *value = f32::from_bits(flipped(value.to_bits()));
    }
}

/// The values that have so many others below them, to a relative 5e-4. Each is found bit by bit.
pub fn order_statistics<const N: usize>(values: &[f32], places: [u32; N]) -> [f32; N] {
    const LAST_BIT: u32 = 12;
    let value_of = |key: u32| f32::from_bits(flipped(key ^ (1 << 31)));
    let mut keys = [0; N];
    vectorised(
        #[inline(always)]
        || {
            for bit in (LAST_BIT..u32::BITS).rev() {
                for (key, place) in keys.iter_mut().zip(places) {
                    let (trial, mut below) = (value_of(*key | (1 << bit)), 0_u32);
                    for &value in values {
                        below += u32::from(value < trial);
                    }
                    *key |= u32::from(below <= place) << bit;
                }
            }
        },
    );
    keys.map(value_of)
}

/// Sorts the numbers in each lane of the rows, by Batcher's merge exchange (Knuth 1998, algorithm 5.2.2M).
pub fn sort_each_lane(rows: &mut [Lanes]) {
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
    fn order_statistics_are_those_of_the_sorted_values() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for size in [1e-20, 1.0, 1e30] {
            let values = Vec::from_iter((0..1000).map(|_| size * rng.random_range(-1.0..1.0_f32)));
            let (all, places) =
                (sorted(values.iter().copied().map(f64::from).collect()), [0, 50, 999]);
            for (found, place) in order_statistics(&values, places).into_iter().zip(places) {
                assert!(
                    (f64::from(found) / all[place as usize] - 1.0).abs() < 5e-4,
                    "{size} {place}"
                );
            }
        }
    }

    #[test]
    fn each_lane_is_sorted_as_by_the_standard_library() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for count in (0..70).chain([500]) {
            let mut row = |_| std::array::from_fn(|_| f32::from(rng.random_range(-40..40_i16)));
            let rows: Vec<Lanes> = (0..count).map(&mut row).collect();
            let mut found = rows.clone();
            sort_each_lane(&mut found);
            for i in 0..LANES {
                let lane =
                    |rows: &[Lanes]| Vec::from_iter(rows.iter().map(|row| f64::from(row[i])));
                assert_eq!(lane(&found), sorted(lane(&rows)));
            }
        }
    }
}
