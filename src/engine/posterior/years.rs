//! The years that a posterior is asked about.

use crate::engine::numeric::gauss::condensed;
use crate::engine::numeric::sample::sorted;
use crate::engine::record::adjustment::{Adjustment, RATING, Shift};

/// So many covariates stand for those of a design life, by a Gauss rule. The sum of the years' chances
/// is then good to 0.1% if the last is 3,000 times the first.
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
        let runs =
            Vec::from_iter(all.chunk_by(|a, b| a == b).map(|run| (run[0], run.len() as f64)));
        let years = |(covariate, count)| Self { covariate, count };
        condensed(&runs, GROUPS).into_iter().map(years).collect()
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_few_years_stand_for_a_century_of_growing_chances() {
        let covariates = Vec::from_iter((0..100).map(|year| 0.1 * f64::from(year)));
        let growth = 3000_f64.ln() / 9.9;
        let groups = Years::grouped(&covariates);
        let found: f64 =
            groups.iter().map(|years| years.count * (growth * years.covariate).exp()).sum();
        let geometric_sum = (10.0 * growth).exp_m1() / (0.1 * growth).exp_m1();
        assert!((found / geometric_sum - 1.0).abs() < 1e-3, "{found} {geometric_sum}");
        assert!(groups.len() == GROUPS && (Years::total(&groups) - 100.0).abs() < 1e-9);
    }
}
