//! What each diagnostic could do to the design discharge.

use super::Diagnostic;
use super::list::kinds;
use serde::{Deserialize, Serialize};

/// How much the cause of a warning could affect the design discharge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "readers", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub enum Gravity {
    /// The warning does not concern the design discharge.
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
                let listed = kinds().find(|(code, ..)| *code == self.code());
                listed.map_or(Gravity::Medium, |&(_, gravity, _)| gravity)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Diagnostic;

    use std::collections::BTreeSet;

    #[test]
    fn a_minor_warning_stays_minor_in_a_part() {
        let minor = Diagnostic::UnboundedLikelihood { families: Vec::new(), sets_weights: false };
        assert!(!minor.in_part("a").is_major() && Diagnostic::NoLimits.in_part("a").is_major());
    }

    #[test]
    fn every_code_is_listed_once() {
        let given = include_str!("code.rs").split('"').skip(1).step_by(2);
        let mut listed = crate::engine::diagnostic::codes();
        listed.sort_unstable();
        assert_eq!(listed, Vec::from_iter(BTreeSet::from_iter(given)));
    }
}
