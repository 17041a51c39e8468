//! What it would change to censor the low outliers that a scenario keeps.

use super::candidates::Candidates;
use crate::analysis::assemble::Assembled;
use crate::engine::diagnostic::Diagnostic;
use crate::engine::posterior::Posterior;
use crate::input::study::Settings;
use crate::input::study::analysis::LowOutliers;
use crate::results::review::Variant;
use std::sync::Arc;

/// The design discharge hangs on the low outliers if censoring them moves it by this factor.
/// A smaller shift is lost in the interval of most records.
const HANGS_ON_FACTOR: f64 = 1.25;
/// A full second fit is spared if a quick one moves it by less than this.
const SCREEN_FACTOR: f64 = 1.2;

pub struct Censoring {
    threshold: f64,
    censored: Arc<Assembled>,
    /// The design discharge from a quick fit.
    rough_level: Option<f64>,
}

impl Censoring {
    /// None unless the Grubbs–Beck test finds low outliers, and none is censored.
    pub fn tried(settings: &Settings, candidates: &Candidates) -> Option<Self> {
        let assembled = &candidates.assembled;
        if settings.tests_low_outliers() || assembled.record.low_outliers().next().is_some() {
            return None;
        }
        let threshold = assembled.record.tested_threshold()?;
        let censoring =
            Settings { low_outliers: LowOutliers::Below(threshold), ..settings.clone() };
        let censored = assembled.with_settings(&censoring).ok()?;
        let rough_level = candidates.design_discharge_with(settings, &censored);
        Some(Self { threshold, censored, rough_level })
    }

    fn outliers(&self) -> usize {
        self.censored.record.low_outliers().count()
    }

    /// Its row of the sensitivity table.
    pub fn variant(&self) -> Option<(Variant, f64)> {
        Some((Variant::Censored { years: self.outliers() }, self.rough_level?))
    }

    pub fn diagnostic(&self, settings: &Settings, candidates: &Candidates) -> Option<Diagnostic> {
        let return_period = settings.design_return_period;
        let kept = candidates.mixture().bayes(return_period.recip())?;
        let moves = |to: f64, factor: f64| kept.max(to) > factor * kept.min(to);
        if self.rough_level.is_some_and(|level| !moves(level, SCREEN_FACTOR)) {
            return None;
        }
        let refitted = Candidates::fit_at(settings, &self.censored, candidates.location).ok()?;
        let censored = refitted.mixture().bayes(return_period.recip())?;
        moves(censored, HANGS_ON_FACTOR).then_some(Diagnostic::LowOutliers {
            outliers: self.outliers(),
            threshold: self.threshold,
            return_period,
            kept,
            censored,
        })
    }
}
