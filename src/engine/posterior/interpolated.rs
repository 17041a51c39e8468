//! Chances of many discharges, from those of a few.
//!
//! The predictive chance of a discharge is cheap, but its limits and its chance in many years cost sums
//! over a whole posterior. As probits of an annual chance, those are nearly straight against the probit
//! of the predictive chance. So only as many are computed as a spline needs, and the others are read off it.

use super::{FloodRarity, LEAST_PROBABILITY, Posterior, TargetYear};
use crate::engine::numeric::sample::sorted;
use crate::engine::numeric::special::{Tails, normal_tails};
use crate::engine::numeric::spline::Spline;
use rayon::prelude::*;
use std::collections::BTreeMap;

/// Up to so many discharges are all computed.
const ALL_COMPUTED: usize = 12;
/// The first ones that are computed part the others into so many stretches.
const FIRST_STRETCHES: usize = 3;
/// A stretch is split at this share of its length. At the very middle, a spline's error often changes sign.
const SPLIT: f64 = 0.4;
/// A stretch is done if the spline missed that point by less than this: a share of a chance in many
/// years, or a probit of a limit. With that point among its own, it errs by less.
const TOLERANCE: f64 = 3e-3;
const TOLERANCE_OF_LIMIT: f64 = 0.015;
/// A chance in many years that is nearer than this to 1 no longer shows the annual one.
const NEARLY_ONE: f64 = 1e-5;
/// Beyond these probits of the predictive chance, 1 − 1e-6 and 1e-12, no limit changes any more.
const PROBITS: (f64, f64) = (-4.75, 7.0);

/// How likely a flood is in a year, and at least once in each of two numbers of years.
pub type FloodChances = (FloodRarity, [f64; 2]);

/// A kind of chance that falls as the discharge rises.
#[derive(Clone, Copy)]
enum Column {
    Limit,
    Within { years: f64 },
}

fn probit(chance: f64) -> f64 {
    Tails::exceeded(chance.clamp(f64::MIN_POSITIVE, 1.0 - f64::EPSILON)).probit()
}

impl Column {
    /// That of the annual chance that stands for this one. None if it is as good as 0 or 1.
    fn probit(self, chance: f64) -> Option<f64> {
        match self {
            Self::Limit => (chance > 0.0 && chance < 1.0).then(|| probit(chance)),
            Self::Within { years } => (chance > 0.0 && chance < 1.0 - NEARLY_ONE)
                .then(|| probit(-((-chance).ln_1p() / years).exp_m1())),
        }
    }

    fn chance(self, probit: f64) -> f64 {
        let Tails { below, above } = normal_tails(probit);
        match self {
            Self::Limit if below.min(above) < 0.5 * LEAST_PROBABILITY => above.round(),
            Self::Limit => above,
            Self::Within { years } => -(years * (-above).ln_1p()).exp_m1(),
        }
    }

    fn is_near(self, guess: f64, found: f64) -> bool {
        let least = 0.5 * LEAST_PROBABILITY;
        let [guessed, of_found] = [guess, found].map(|p| probit(p.clamp(least, 1.0 - least)));
        match self {
            Self::Limit => (guessed - of_found).abs() < TOLERANCE_OF_LIMIT,
            Self::Within { .. } => (guess - found).abs() <= TOLERANCE * found,
        }
    }
}

/// Two chances, by the place of the predictive chance among these rising probits.
struct Table<'a> {
    probits: &'a [f64],
    columns: [Column; 2],
    known: BTreeMap<usize, [f64; 2]>,
}

impl<'a> Table<'a> {
    fn new(
        probits: &'a [f64],
        columns: [Column; 2],
        compute: impl Fn(usize) -> [f64; 2] + Sync,
    ) -> Self {
        let computed =
            |places: &[usize]| -> Vec<_> { places.par_iter().map(|&k| (k, compute(k))).collect() };
        let between = |[from, to]: [usize; 2], share: f64| {
            let wanted = probits[from] + share * (probits[to] - probits[from]);
            probits.partition_point(|&probit| probit < wanted).min(to)
        };
        let shares = (0..=FIRST_STRETCHES).map(|k| k as f64 / FIRST_STRETCHES as f64);
        let mut ends = Vec::from_iter(shares.map(|share| between([0, probits.len() - 1], share)));
        ends.dedup();
        let mut table = Self { probits, columns, known: computed(&ends).into_iter().collect() };
        let mut open = Vec::from_iter(ends.windows(2).map(|pair| [pair[0], pair[1]]));
        loop {
            open.retain(|&[from, to]| to - from > 1 && table.usable(from, to) != [[false; 2]; 2]);
            if open.is_empty() {
                return table;
            }
            let middle =
                |&[from, to]: &[usize; 2]| between([from, to], SPLIT).clamp(from + 1, to - 1);
            let found = computed(&Vec::from_iter(open.iter().map(middle)));
            let are_missed = Vec::from_iter(found.iter().map(|(k, found)| table.misses(*k, found)));
            table.known.extend(found.iter().copied());
            let halves = open.iter().zip(found).zip(are_missed).flat_map(
                |((&[from, to], (place, _)), is_missed)| {
                    let stays_open = |&half: &[usize; 2]| is_missed || table.has_an_end(half);
                    Vec::from_iter([[from, place], [place, to]].into_iter().filter(stays_open))
                },
            );
            open = halves.collect();
        }
    }

    /// For each end of a stretch and each column, whether it is among the spline's points or may lie
    /// across the whole range from the other end.
    fn usable(&self, from: usize, to: usize) -> [[bool; 2]; 2] {
        let [first, last] = [from, to].map(|place| self.known[&place]);
        let is_crossed = |k: usize| first[k] > 0.5 && last[k] == 0.0;
        let of_first = |k: usize| self.columns[k].probit(first[k]).is_some() || is_crossed(k);
        [[0, 1].map(of_first), [0, 1].map(|k| self.columns[k].probit(last[k]).is_some())]
    }

    /// Whether a chance reaches 0 or 1 in a stretch. It can bend sharply there, so none is extrapolated.
    fn has_an_end(&self, [from, to]: [usize; 2]) -> bool {
        let [first, last] = self.usable(from, to);
        first != last
    }

    fn misses(&self, place: usize, found: &[f64; 2]) -> bool {
        let guess = self.reader()(self.probits[place]);
        (0..2).any(|k| !self.columns[k].is_near(guess[k], found[k]))
    }

    /// The two chances at any probit of the predictive chance.
    fn reader(&self) -> impl Fn(f64) -> [f64; 2] {
        let splines = [0, 1].map(|k| {
            let point = |(&place, chances): (&usize, &[f64; 2])| {
                Some([self.probits[place], self.columns[k].probit(chances[k])?])
            };
            let points = Vec::from_iter(self.known.iter().filter_map(point));
            (!points.is_empty()).then(|| Spline::new(&points))
        });
        move |probit| {
            let known =
                || self.known.iter().map(|(&place, chances)| (self.probits[place], chances));
            let before = known().rfind(|&(at, _)| at <= probit).map_or([1.0; 2], |point| *point.1);
            let after = known().find(|&(at, _)| at >= probit).map_or([0.0; 2], |point| *point.1);
            [0, 1].map(|k| match &splines[k] {
                Some(spline) => {
                    self.columns[k].chance(spline.at(probit)).max(after[k]).min(before[k])
                }
                None if probit < self.probits[0] => after[k],
                None => before[k],
            })
        }
    }
}

/// The chances of each positive discharge, in a year and within these `spans` of years.
pub fn chances_of(
    posterior: &dyn Posterior,
    discharges: &[f64],
    spans: [f64; 2],
) -> Vec<FloodChances> {
    let within = |discharge: f64| {
        let chances = posterior.chances_within(discharge, &spans);
        [chances[0], chances[1]]
    };
    let computed = |&discharge: &f64| (posterior.flood(discharge), within(discharge));
    if discharges.len() <= ALL_COMPUTED {
        return discharges.par_iter().map(computed).collect();
    }
    let predictive = |discharge: f64| posterior.chance(discharge, TargetYear::default()).min(1.0);
    // Of the discharges beyond either end of the probits, the nearest stands for all.
    let mut points: Vec<(f64, f64)> = Vec::new();
    for discharge in sorted(discharges.to_vec()) {
        let at = probit(predictive(discharge));
        match points.last_mut() {
            Some(last) if at <= PROBITS.0 => *last = (at, discharge),
            Some(last) if at <= last.0 || last.0 >= PROBITS.1 => {}
            _ => points.push((at, discharge)),
        }
    }
    let (probits, chosen): (Vec<f64>, Vec<f64>) = points.into_iter().unzip();
    let limits = Table::new(&probits, [Column::Limit; 2], |k| posterior.flood_limits(chosen[k]));
    let columns = spans.map(|years| Column::Within { years });
    let in_spans = Table::new(&probits, columns, |k| within(chosen[k]));
    let (limits, in_spans) = (limits.reader(), in_spans.reader());
    let read_off = |&discharge: &f64| {
        let exceedance = predictive(discharge);
        let at = probit(exceedance);
        let in_spans = if exceedance > 0.0 { in_spans(at) } else { [0.0; 2] };
        (FloodRarity { exceedance, limits: limits(at) }, in_spans)
    };
    discharges.iter().map(read_off).collect()
}
