//! What a mixture says of its trend and rating error, and of years other than the one it holds for.

use super::Fit;
use super::chance::Chance;
use super::component::BAYES_TOLERANCE;
use super::lattice::Slice;
use super::levels::Mixture;
use super::quantile::{heaviest, mixed};
use crate::engine::numeric::roots::rising_root;
use crate::engine::numeric::sample::{mean_and_variance, sorted, weighted_quantile};
use crate::engine::record::adjustment::{Shift, TREND};
use crate::engine::record::evidence::annual_level;

/// A design life's years are taken in so many groups, each as two years with the group's mean and
/// variance of the covariate. That is exact for a cubic.
const GROUPS_OF_YEARS: usize = 5;
/// In the scale's position, which is about a share of the record's spread.
const LIFE_TOLERANCE: f64 = 1e-5;
const LIFE_FIRST_STEP: f64 = 0.1;
const FARTHEST_POSITION: f64 = 300.0;

/// A year for which something is predicted.
#[derive(Clone, Copy, Debug)]
pub struct OtherYear {
    pub covariate: f64,
    /// Whether its discharge is as the doubtful rating will give it, and not the true one.
    pub is_as_measured: bool,
}

impl OtherYear {
    /// The chance of exceeding a discharge, from a slice's chance where its results hold.
    fn chance(self, fit: &Fit, discharge: f64, of: impl Fn(&Slice, f64) -> Chance) -> Chance {
        fit.mean_given_flow(|slice| {
            let shift = if self.is_as_measured { slice.shift } else { trend_only(slice.shift) };
            let (moved, ln_slope) = fit.adjustment.apply(shift, discharge, self.covariate);
            let chance = of(slice, moved);
            Chance { density: chance.density * ln_slope.exp(), ..chance }
        })
    }
}

fn trend_only(shift: Shift) -> Shift {
    let mut only = Shift::default();
    only[TREND] = shift[TREND];
    only
}

/// Covariates with their numbers of years.
fn compressed(covariates: &[f64]) -> Vec<(f64, f64)> {
    let all = sorted(covariates.to_vec());
    let runs: Vec<_> = all.chunk_by(|a, b| a == b).map(|run| (run[0], run.len() as f64)).collect();
    if runs.len() <= 2 * GROUPS_OF_YEARS {
        return runs;
    }
    let pair = |group: &[f64]| {
        let (mean, variance) = mean_and_variance(group.iter().copied());
        [-1.0, 1.0].map(|side| (mean + side * variance.sqrt(), 0.5 * group.len() as f64))
    };
    all.chunks(all.len().div_ceil(GROUPS_OF_YEARS)).flat_map(pair).collect()
}

impl Mixture<'_> {
    /// The lower limit, the median and the upper limit of one unknown of a [`Shift`].
    pub fn unknown(&self, axis: usize) -> [f64; 3] {
        let weighted = |&(weight, fit): &(f64, &Fit)| {
            fit.lattice.marginal(axis).into_iter().map(move |(value, mass)| (value, weight * mass))
        };
        let mut points: Vec<(f64, f64)> = self.parts.iter().flat_map(weighted).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        [self.tail, 0.5, 1.0 - self.tail].map(|share| weighted_quantile(&points, share))
    }

    /// The Bayes discharge in another year.
    pub fn bayes_in(&self, year: OtherYear, exceedance: f64) -> Option<f64> {
        let (chance_of_flow, parts) = self.given_flow(Fit::chance_of_flow);
        annual_level(exceedance, chance_of_flow, |p| {
            let of_fit = |fit: &Fit, x: f64| year.chance(fit, x, |own, y| own.fit.exceedance(y));
            let chance = |x: f64| mixed(&parts, p, |fit| of_fit(fit, x));
            let start = heaviest(&parts).maximum.fitted.quantile(p);
            self.scale().solve(chance, false, p, start, BAYES_TOLERANCE)
        })
    }

    /// The predictive density of a positive annual maximum in another year.
    pub fn density_in(&self, year: OtherYear, discharge: f64) -> f64 {
        let term = |&(weight, fit): &(f64, &Fit)| {
            let chance = year.chance(fit, discharge, |own, y| own.fit.summed_exceedance(y));
            weight * fit.chance_of_flow() * chance.density
        };
        self.parts.iter().map(term).sum()
    }

    /// The chance of at least one such flood in some years, each covariate with its number of them,
    /// averaged over the posterior.
    pub(super) fn chance_during(&self, discharge: f64, years: &[(f64, f64)]) -> f64 {
        let of_slice = |fit: &Fit, slice: &Slice| {
            let moved = |&(covariate, count): &(f64, f64)| {
                (fit.adjustment.apply(trend_only(slice.shift), discharge, covariate).0, count)
            };
            slice.fit.chance_of_any(&years.iter().map(moved).collect::<Vec<_>>())
        };
        let terms =
            self.parts.iter().map(|(weight, fit)| weight * fit.mean(|own| of_slice(fit, own)));
        terms.sum::<f64>().min(1.0)
    }

    /// The discharge that is exceeded with this chance at least once in years of these covariates.
    pub fn design_life_level(&self, covariates: &[f64], chance: f64) -> Option<f64> {
        let (years, scale) = (compressed(covariates), self.scale());
        if self.evidence.has_dry_years() && self.chance_during(f64::MIN_POSITIVE, &years) <= chance
        {
            return Some(0.0);
        }
        let annual = -((-chance).ln_1p() / covariates.len() as f64).exp_m1();
        let middle = OtherYear { covariate: years[years.len() / 2].0, is_as_measured: false };
        let start = scale.position(self.bayes_in(middle, annual)?);
        let miss = |at: f64| {
            (chance / self.chance_during(scale.discharge_at(at), &years).max(f64::MIN_POSITIVE))
                .ln()
        };
        let range = (-FARTHEST_POSITION, FARTHEST_POSITION);
        rising_root(miss, start, LIFE_FIRST_STEP, range, LIFE_TOLERANCE)
            .map(|at| scale.discharge_at(at))
    }
}
