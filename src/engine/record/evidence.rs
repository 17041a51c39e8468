//! What the likelihood sees of a station: exact values, and intervals with counts.

use super::Flood;
use crate::engine::numeric::special::{ln_gamma, logistic};
use std::sync::OnceLock;

/// So many years whose maximum lay between two discharges.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub lower: Option<f64>,
    pub upper: Option<f64>,
    pub count: f64,
}

impl Interval {
    /// One year's, if its flood is known as a range or as below a discharge.
    pub(super) fn of(flood: Flood) -> Option<Self> {
        match flood {
            Flood::Range { lower, upper } => Some(Self { lower: Some(lower), upper, count: 1.0 }),
            Flood::Below(upper) => Some(Self { lower: None, upper: Some(upper), count: 1.0 }),
            _ => None,
        }
    }
}

/// The gauged years that tell the chance of flow. Without a dry one, that chance is 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FlowCounts {
    pub dry: usize,
    /// The gauged years that certainly had flow: exact values, and ranges with a lower end.
    pub flowing: usize,
}

/// The density Beta(flowing + ½, dry + ½) of the chance of flow p, times a factor p for each year
/// outside the gauged record that certainly had flow.
#[derive(Clone, Copy, Debug)]
pub struct FlowDensity {
    /// The Beta's two parameters.
    flowing: f64,
    dry: f64,
    /// The number of factors p.
    outside: f64,
}

fn ln_beta(a: f64, b: f64) -> f64 {
    ln_gamma(a) + ln_gamma(b) - ln_gamma(a + b)
}

impl FlowDensity {
    pub fn mean(&self) -> f64 {
        (self.flowing + self.outside) / (self.flowing + self.outside + self.dry)
    }

    /// The sd of logit p, from the curvature at its mode.
    pub fn logit_sd(&self) -> f64 {
        ((self.flowing + self.outside).recip() + self.dry.recip()).sqrt()
    }

    /// The log of its integral over p.
    pub fn ln_total(&self) -> f64 {
        ln_beta(self.flowing + self.outside, self.dry) - ln_beta(self.flowing, self.dry)
    }

    /// Its log per unit of logit p.
    pub fn ln_per_logit(&self, logit: f64) -> f64 {
        let (ln_flowing, ln_dry) = (logistic(logit).ln(), logistic(-logit).ln());
        (self.flowing + self.outside) * ln_flowing + self.dry * ln_dry
            - ln_beta(self.flowing, self.dry)
    }

    /// The same at a chance, less the largest value that the Beta alone has.
    pub fn ln_relative(&self, chance: f64) -> f64 {
        let mode = self.flowing / (self.flowing + self.dry);
        let of_beta =
            self.flowing * (chance / mode).ln() + self.dry * ((1.0 - chance) / (1.0 - mode)).ln();
        of_beta + self.outside * chance.ln()
    }
}

/// The exceedance probability among the years with flow that gives this annual one; none if so many
/// years are dry that the discharge is zero.
pub fn given_flow(exceedance: f64, chance_of_flow: f64) -> Option<f64> {
    Some(exceedance / chance_of_flow).filter(|&p| p < 1.0)
}

/// The discharge with an annual exceedance probability, from the quantiles of the years with flow.
/// Where years can be dry, it is never negative.
pub fn annual_level(
    exceedance: f64,
    chance_of_flow: f64,
    quantile: impl FnOnce(f64) -> Option<f64>,
) -> Option<f64> {
    let level = given_flow(exceedance, chance_of_flow)
        .map_or(Some(0.0), quantile)
        .filter(|x| x.is_finite())?;
    Some(if chance_of_flow < 1.0 { level.max(0.0) } else { level })
}

#[derive(Clone, Debug)]
pub struct Evidence {
    /// Positive and rising. There is at least one, and without a regional prior three distinct ones.
    pub exact: Vec<f64>,
    /// Distinct, and in a fixed order.
    pub intervals: Vec<Interval>,
    /// The chance that a year has any flow, as the gauged years alone estimate it.
    pub flowing: f64,
    /// The log of the factor by which a trend has moved the floods of the middle of the gauged record.
    pub ln_trend_factor: f64,
    counts: FlowCounts,
    condensed: OnceLock<Vec<Interval>>,
}

impl Evidence {
    /// Puts the evidence in a fixed order, so that no result depends on the order of the years.
    pub fn new(mut exact: Vec<f64>, mut intervals: Vec<Interval>, counts: FlowCounts) -> Self {
        let flowing = Self::chance_of_flow(counts.flowing, counts.dry);
        exact.sort_unstable_by(f64::total_cmp);
        intervals.retain(|i| i.count > 0.0 && (i.lower.is_some() || i.upper.is_some()));
        let key = |i: &Interval| (i.lower.map(f64::to_bits), i.upper.map(f64::to_bits));
        intervals.sort_by_key(key);
        intervals.dedup_by(|next, kept| {
            let same = key(next) == key(kept);
            kept.count += if same { next.count } else { 0.0 };
            same
        });
        Self { exact, intervals, flowing, ln_trend_factor: 0.0, counts, condensed: OnceLock::new() }
    }

    /// Fewer intervals with the same likelihood, to a relative 1e-5.
    pub fn condensed_intervals(&self) -> &[Interval] {
        self.condensed.get_or_init(|| super::condensed::intervals(&self.intervals, self.lowest()))
    }

    #[cfg(test)]
    pub fn with(&self, interval: Interval) -> Self {
        self.replaced(self.exact.clone(), [&self.intervals[..], &[interval]].concat())
    }

    /// The same years with other discharges.
    pub(super) fn replaced(&self, exact: Vec<f64>, intervals: Vec<Interval>) -> Self {
        Self::new(exact, intervals, self.counts)
    }

    /// The chance of flow after `positive` years with flow and `zeros` without: (n + ½) / (n + z + 1).
    pub fn chance_of_flow(positive: usize, zeros: usize) -> f64 {
        if zeros == 0 { 1.0 } else { (positive as f64 + 0.5) / (positive + zeros + 1) as f64 }
    }

    /// The evidence of a gauged record alone.
    pub fn of_values(values: &[f64]) -> Self {
        let positive: Vec<f64> = values.iter().copied().filter(|&x| x > 0.0).collect();
        let counts = FlowCounts { dry: values.len() - positive.len(), flowing: positive.len() };
        Self::new(positive, Vec::new(), counts)
    }

    /// Whether it is less than any record that can be fitted alone.
    pub fn is_scant(&self) -> bool {
        let in_intervals: f64 = self.intervals.iter().map(|interval| interval.count).sum();
        self.exact.len() + self.counts.dry + (in_intervals as usize) < super::FEWEST_YEARS
            || self.exact.chunk_by(|a, b| a == b).nth(super::FEWEST_DISTINCT - 1).is_none()
    }

    pub fn has_dry_years(&self) -> bool {
        self.counts.dry > 0
    }

    /// Whether some year is only known to have stayed below a discharge, and so may have been dry.
    /// Such a year ties the chance of flow to the distribution of the years with flow.
    pub fn has_years_that_may_be_dry(&self) -> bool {
        self.has_dry_years() && self.intervals.iter().any(|i| i.lower.is_none())
    }

    /// All that the evidence says of the chance of flow alone. None if that chance is 1.
    pub fn flow_density(&self) -> Option<FlowDensity> {
        let ranges: f64 =
            self.intervals.iter().filter(|i| i.lower.is_some()).map(|i| i.count).sum();
        self.has_dry_years().then_some(FlowDensity {
            flowing: self.counts.flowing as f64 + 0.5,
            dry: self.counts.dry as f64 + 0.5,
            outside: self.exact.len() as f64 + ranges - self.counts.flowing as f64,
        })
    }

    /// [`given_flow`] at the gauged years' estimate of the chance of flow.
    pub fn given_flow(&self, exceedance: f64) -> Option<f64> {
        given_flow(exceedance, self.flowing)
    }

    /// The lowest discharge that some year with flow is known to have reached or stayed below.
    pub fn lowest(&self) -> f64 {
        let with_flow =
            self.intervals.iter().filter(|i| i.lower.is_some() || !self.has_dry_years());
        with_flow.filter_map(|i| i.upper).fold(self.exact[0], f64::min)
    }

    /// The highest discharge that some year is known to have reached.
    pub fn highest(&self) -> f64 {
        self.intervals
            .iter()
            .filter_map(|i| i.lower)
            .fold(self.exact[self.exact.len() - 1], f64::max)
    }
}
