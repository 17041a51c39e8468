//! The years that a posterior is asked about.

use crate::engine::numeric::sample::{mean_and_variance, sorted};
use crate::engine::record::adjustment::{Adjustment, RATING, Shift};

/// A design life's years are taken in so many groups, each as two years with the group's mean and
/// variance of the covariate. That is exact for a cubic.
const GROUPS: usize = 5;

/// A year for which something is predicted. The default is the one that the results hold for.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct TargetYear {
    pub covariate: f64,
    /// Whether its discharge is as the doubtful rating will give it, and not the true one.
    pub is_as_measured: bool,
}

/// So many years in which a trend's covariate has this value.
#[derive(Clone, Copy, Debug)]
pub struct Years {
    pub covariate: f64,
    pub count: f64,
}

impl TargetYear {
    pub fn with_covariate(covariate: f64) -> Self {
        Self { covariate, is_as_measured: false }
    }

    /// The discharge that is as rare in the year that the results hold for, and the logarithm of
    /// that map's slope.
    pub fn in_reference_year(
        self,
        adjustment: &Adjustment,
        mut shift: Shift,
        discharge: f64,
    ) -> (f64, f64) {
        if self == Self::default() {
            return (discharge, 0.0);
        }
        if !self.is_as_measured {
            shift[RATING] = 0.0;
        }
        adjustment.apply(shift, discharge, self.covariate)
    }
}

impl Years {
    /// A few that stand for years with these covariates.
    pub fn grouped(covariates: &[f64]) -> Vec<Self> {
        let all = sorted(covariates.to_vec());
        let of_run = |run: &[f64]| Self { covariate: run[0], count: run.len() as f64 };
        let runs: Vec<Self> = all.chunk_by(|a, b| a == b).map(of_run).collect();
        if runs.len() <= 2 * GROUPS {
            return runs;
        }
        let pair = |group: &[f64]| {
            let (mean, variance) = mean_and_variance(group.iter().copied());
            let count = 0.5 * group.len() as f64;
            [-1.0, 1.0].map(|side| Self { covariate: mean + side * variance.sqrt(), count })
        };
        all.chunks(all.len().div_ceil(GROUPS)).flat_map(pair).collect()
    }

    /// Adds these years to others if they have the same covariate, and says whether it did.
    pub fn merged_into(self, others: &mut Self) -> bool {
        let is_same = self.covariate == others.covariate;
        others.count += if is_same { self.count } else { 0.0 };
        is_same
    }

    pub fn total(all: &[Self]) -> f64 {
        all.iter().map(|years| years.count).sum()
    }
}
