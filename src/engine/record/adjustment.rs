//! A trend and a rating error. Each is one unknown that maps the evidence to other discharges.

use super::evidence::{Evidence, Interval};
use super::{Flood, Origin, Record, Year};
use crate::engine::numeric::gauss::condensed;
use crate::engine::numeric::sample::{mean_and_variance, percentile};
use std::collections::BTreeMap;

/// The unknowns' places in a [`Shift`].
pub const TREND: usize = 0;
pub const RATING: usize = 1;

/// Of ln x, for a guess from a record that is too scant to tell.
const USUAL_LOG_VARIANCE: f64 = 0.1;
/// So many covariates give the log likelihood of a threshold's years to about 1e-5 of itself.
const COVARIATES_PER_THRESHOLD: usize = 8;

/// The trend's β, and the logarithm of the rating's factor. Zero changes nothing.
pub type Shift = [f64; 2];

/// A normal prior, or a normal guess at a posterior.
#[derive(Clone, Copy, Debug)]
pub struct Normal {
    pub mean: f64,
    pub sd: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Adjustment {
    /// The priors of the unknowns that there are.
    pub priors: [Option<Normal>; 2],
    /// Above this the rating is in doubt.
    pub rating_above: Option<f64>,
}

impl Adjustment {
    /// The places of the unknowns, with their priors.
    pub fn unknowns(&self) -> impl Iterator<Item = (usize, Normal)> + use<> {
        self.priors.into_iter().enumerate().filter_map(|(axis, prior)| Some((axis, prior?)))
    }

    pub fn ln_prior(&self, shift: Shift) -> f64 {
        let ln_density = |(axis, Normal { mean, sd }): (usize, Normal)| {
            -0.5 * (((shift[axis] - mean) / sd).powi(2) + (std::f64::consts::TAU * sd * sd).ln())
        };
        self.unknowns().map(ln_density).sum()
    }

    /// A discharge as measured in a year with this covariate, made true and moved to where the
    /// covariate is zero; and the logarithm of that map's slope.
    pub fn apply(&self, shift: Shift, discharge: f64, covariate: f64) -> (f64, f64) {
        let (true_discharge, ln_slope) = match self.rating_above {
            Some(above) if discharge > above => {
                (above + shift[RATING].exp() * (discharge - above), shift[RATING])
            }
            _ => (discharge, 0.0),
        };
        let ln_factor = -shift[TREND] * covariate;
        (true_discharge * ln_factor.exp(), ln_slope + ln_factor)
    }

    fn flood(&self, shift: Shift, flood: Flood, covariate: f64) -> Flood {
        flood.mapped(|discharge| self.apply(shift, discharge, covariate).0)
    }

    /// The record as a shift would have it.
    pub fn record(
        &self,
        shift: Shift,
        record: &Record,
        covariate: impl Fn(&Year) -> f64,
    ) -> Record {
        let moved = |year: &Year| Year {
            flood: self.flood(shift, year.flood, covariate(year)),
            ..year.clone()
        };
        Record::new(record.used().map(moved).collect())
    }
}

/// Evidence that keeps each year's covariate, so that it can be shifted.
#[derive(Clone, Debug)]
pub struct Adjustable {
    pub adjustment: Adjustment,
    /// With the low outliers censored, since those are found before any adjustment.
    years: Vec<(Flood, f64)>,
    /// Intervals of many years, each with a covariate. That of a historical prior's classes is zero,
    /// since they have no years, so only a rating error moves them.
    classes: Vec<(Interval, f64)>,
    unshifted: Evidence,
    /// Of the gauged years.
    mean_covariate: f64,
}

impl Adjustable {
    /// `unshifted` is the evidence of this record and these classes.
    pub fn new(
        adjustment: Adjustment,
        record: &Record,
        classes: &[Interval],
        unshifted: Evidence,
        covariate: impl Fn(&Year) -> f64,
    ) -> Self {
        let mean_covariate =
            record.gauged().map(&covariate).sum::<f64>() / record.gauged().count() as f64;
        // In the middle of the record, added values say nothing of a trend.
        let placed = |year: &Year| {
            if year.origin == Origin::Added { mean_covariate } else { covariate(year) }
        };
        let years = record.fitted().map(|year| (record.censored(year), placed(year))).collect();
        let classes = classes.iter().map(|&class| (class, 0.0)).collect();
        Self { adjustment, years, classes, unshifted, mean_covariate }
    }

    /// The same with the many years below one high threshold replaced by a Gauss rule in their
    /// covariate, for a sampler that shifts the evidence at every step. The log chance of staying below
    /// a threshold is smooth in the covariate, unless the threshold lies near the lowest flood.
    /// [`Evidence::condensed_intervals`] gives fewer still, but would have to find its rule at every step.
    pub fn condensed(&self) -> Self {
        let median = percentile(&self.unshifted.exact, 0.5);
        let (mut years, mut classes) = (Vec::new(), self.classes.clone());
        let mut by_threshold = BTreeMap::<u64, Vec<(f64, f64)>>::new();
        for &(flood, covariate) in &self.years {
            match flood {
                Flood::Below(threshold) if threshold > median => {
                    by_threshold.entry(threshold.to_bits()).or_default().push((covariate, 1.0));
                }
                _ => years.push((flood, covariate)),
            }
        }
        for (bits, points) in by_threshold {
            let upper = Some(f64::from_bits(bits));
            let class = |(covariate, count)| (Interval { lower: None, upper, count }, covariate);
            classes.extend(condensed(&points, COVARIATES_PER_THRESHOLD).into_iter().map(class));
        }
        Self { years, classes, ..self.clone() }
    }

    /// The evidence under a shift, and the logarithm of its Jacobian times the shift's prior.
    pub fn at(&self, shift: Shift) -> (Evidence, f64) {
        let (mut exact, mut ln_factor) =
            (Vec::with_capacity(self.years.len()), self.adjustment.ln_prior(shift));
        let class = |&(interval, covariate): &(Interval, f64)| {
            let moved = |end: f64| self.adjustment.apply(shift, end, covariate).0;
            Interval {
                lower: interval.lower.map(moved),
                upper: interval.upper.map(moved),
                ..interval
            }
        };
        let mut intervals: Vec<Interval> = self.classes.iter().map(class).collect();
        for &(flood, covariate) in &self.years {
            if let Flood::Exact(value) = flood {
                let (value, ln_slope) = self.adjustment.apply(shift, value, covariate);
                exact.push(value);
                ln_factor += ln_slope;
            } else {
                intervals.extend(Interval::of(self.adjustment.flood(shift, flood, covariate)));
            }
        }
        let mut evidence = self.unshifted.replaced(exact, intervals);
        evidence.ln_trend_factor = -shift[TREND] * self.mean_covariate;
        (evidence, ln_factor)
    }

    /// From a regression of the logarithms: a guess at the trend's posterior, and the precision
    /// that β has besides if the typical flood at covariate zero is known.
    pub fn guess_trend(&self, prior: Normal) -> (Normal, f64) {
        let exact = self.years.iter().filter_map(|&(flood, z)| match flood {
            Flood::Exact(value) => Some((z, value.ln())),
            _ => None,
        });
        let (mean_z, variance_z) = mean_and_variance(exact.clone().map(|(z, _)| z));
        let (mean_log, variance) = mean_and_variance(exact.clone().map(|(_, log)| log));
        let count = exact.clone().count() as f64;
        let variance =
            variance.max(if self.unshifted.is_scant() { USUAL_LOG_VARIANCE } else { 0.0 });
        let products: f64 = exact.map(|(z, log)| (z - mean_z) * (log - mean_log)).sum();
        let precision = prior.sd.powi(-2) + count * variance_z / variance;
        let mean = (prior.mean / prior.sd.powi(2) + products / variance) / precision;
        (Normal { mean, sd: precision.sqrt().recip() }, count * mean_z * mean_z / variance)
    }
}
