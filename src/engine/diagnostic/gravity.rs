//! What each diagnostic could do to the design discharge.

use super::Diagnostic;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Gravity {
    /// It bears on a side figure only.
    None,
    /// The interval already shows the doubt, or the design discharge hardly moves.
    Low,
    /// An assumption is in doubt, so the design discharge may be biased.
    Medium,
    /// The record may be misread or the fit unsound, so the design discharge may be far out.
    High,
}

/// A design discharge that moves by this factor changes a design,
const MEDIUM_EFFECT: f64 = 1.1;
/// and by this one it leaves the interval of a record of usual length.
const HIGH_EFFECT: f64 = 1.25;
/// What a misread record is taken to do, to rank it among the effects that are estimated.
const UNKNOWN_HIGH_EFFECT: f64 = 2.0;

impl Gravity {
    /// Of a factor, from 1 up, by which the design discharge could move.
    pub fn of_effect(factor: f64) -> Self {
        match factor {
            HIGH_EFFECT.. => Self::High,
            MEDIUM_EFFECT.. => Self::Medium,
            _ => Self::Low,
        }
    }

    /// The factor by which a warning is ranked if its own is not known.
    pub fn usual_effect(self) -> f64 {
        match self {
            Self::None | Self::Low => 1.0,
            Self::Medium => MEDIUM_EFFECT,
            Self::High => UNKNOWN_HIGH_EFFECT,
        }
    }
}

/// The codes of each gravity. An estimate of a warning's effect can raise it.
const CODES: [(Gravity, &[&str]); 3] = [
    (
        Gravity::High,
        &[
            "daily-series",
            "filtered-flood",
            "gap-code",
            "history-conflict",
            "impossible-level",
            "merged-rows",
            "monthly-values",
            "population-overstated",
        ],
    ),
    (
        Gravity::Medium,
        &[
            "allowance-on-trend",
            "censored-level",
            "dropped-flood",
            "dry-donors",
            "factor-on-volumes",
            "far-transfer",
            "flood-outside-perception",
            "historic-peak-unused",
            "history-twice",
            "interrupted-flood",
            "list-outage",
            "low-outliers",
            "low-threshold",
            "mcmc-mixing",
            "not-converged",
            "odd-donor",
            "other-season",
            "outside-region",
            "parts-disagree",
            "poor-fit",
            "prior-conflict",
            "rating-extrapolated",
            "rating-unit",
            "region-unit",
            "regulation",
            "season-of-peaks",
            "small-allowance",
            "small-population",
            "time-step",
            "trend-extrapolated",
            "unbounded-likelihood",
            "unit-slip",
            "unknown-in-perception",
            "unperceivable-peaks",
            "unread-blocks",
            "urbanisation",
            "weak-predictors",
            "years-without-flood",
        ],
    ),
    (
        Gravity::Low,
        &[
            "below-threshold",
            "bound-below-flood",
            "damage-beyond-curve",
            "distorted-hydrograph",
            "extrapolation",
            "gauge-nearby",
            "heterogeneous",
            "idle-key",
            "lacks-predictor",
            "many-ties",
            "mcmc-error",
            "no-limits",
            "overdispersed",
            "pattern-unit",
            "population-unknown",
            "populations-correlate",
            "protection-at-end",
            "protection-does-not-pay",
            "rating-unfit",
            "review-group",
            "serial-correlation",
            "shared-flood",
            "short-record",
            "step-change",
            "trend",
            "uneven-priors",
            "unlike-region",
            "volumes-cross",
        ],
    ),
];

/// Every code that a warning can have.
pub fn codes() -> Vec<&'static str> {
    CODES.iter().flat_map(|(_, codes)| *codes).copied().collect()
}

impl Diagnostic {
    /// The gravity that it has whatever its effect is estimated to be.
    pub fn least_gravity(&self) -> Gravity {
        match self {
            _ if !self.is_major() => Gravity::None,
            Self::InDuration { cause, .. }
            | Self::InPart { cause, .. }
            | Self::InPopulation { cause, .. } => {
                // Another record's effect is not estimated, so a sign of change in it is not dismissed.
                match **cause {
                    Self::Trend { .. } | Self::StepChange { .. } => Gravity::Medium,
                    _ => cause.least_gravity(),
                }
            }
            Self::EvidenceSlip { .. } | Self::NoPredictors { .. } => Gravity::High,
            _ => {
                let listed = CODES.iter().find(|(_, codes)| codes.contains(&self.code()));
                listed.map_or(Gravity::Medium, |&(gravity, _)| gravity)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    #[test]
    fn every_code_is_listed_once() {
        let given = include_str!("code.rs").split('"').skip(1).step_by(2);
        let mut listed = super::codes();
        listed.sort_unstable();
        assert_eq!(listed, Vec::from_iter(BTreeSet::from_iter(given)));
    }
}
