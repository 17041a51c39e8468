//! All that is known of a river's floods above a threshold: a series's peaks, and history.

use super::floods::{Floods, PeakError};
use super::likelihood::{Bounded, Likelihood};
use crate::engine::posterior::Years;
use crate::engine::record::adjustment::{Adjustment, Shift};
use crate::engine::record::evidence::Interval;
use crate::engine::record::series::{DAYS_A_YEAR, Series};
use crate::engine::record::{Flood, Origin, Record};

/// Years outside the series whose largest floods are known alike.
#[derive(Clone, Copy)]
pub(super) struct Historical {
    pub flood: Flood,
    pub years: Years,
    /// The year of a single flood.
    pub number: Option<i32>,
    /// The discharge above which a flood would have been noticed.
    pub noticed_above: f64,
}

#[derive(Clone)]
pub struct PeakEvidence {
    pub floods: Floods,
    pub adjustment: Adjustment,
    /// Of each of the floods' peaks.
    pub(super) covariates: Vec<f64>,
    /// The time that the series covers.
    pub(super) covered: Vec<Years>,
    pub(super) history: Vec<Historical>,
}

impl PeakEvidence {
    /// The floods of a series alone.
    pub fn plain(floods: Floods) -> Self {
        Self {
            adjustment: Adjustment::default(),
            covariates: vec![0.0; floods.peaks.len()],
            covered: vec![Years { covariate: 0.0, count: floods.years }],
            history: Vec::new(),
            floods,
        }
    }

    /// With a trend or a rating error. `covariate` is that of a water year.
    pub fn adjusted(
        self,
        adjustment: Adjustment,
        series: &Series,
        covariate: impl Fn(i32) -> f64,
    ) -> Self {
        let of_year = |(&year, &days): (&i32, &u32)| Years {
            covariate: covariate(year),
            count: f64::from(days) / DAYS_A_YEAR,
        };
        let mut covered: Vec<Years> = series.days.iter().map(of_year).collect();
        covered.dedup_by(|next, kept| next.merged_into(kept));
        let covariates = self.floods.peaks.iter().map(|peak| covariate(peak.water_year)).collect();
        Self { adjustment, covariates, covered, ..self }
    }

    /// With the years of a record that its series does not cover, and the classes of a historical prior.
    pub fn with_history(
        mut self,
        record: &Record,
        classes: &[Interval],
        covariate: impl Fn(i32) -> f64,
    ) -> Result<Self, PeakError> {
        for year in record.floods().chain(record.quiet()) {
            let least = year.flood.at_least();
            let least = if least > 0.0 { least } else { year.flood.at_most().unwrap_or(0.0) };
            self.check_above_threshold(year.flood, least, year.number)?;
            self.history.push(Historical {
                flood: year.flood,
                years: Years { covariate: year.number.map_or(0.0, &covariate), count: 1.0 },
                number: year.number.filter(|_| year.origin != Origin::Quiet),
                noticed_above: year.threshold.map_or(least, |threshold| threshold.min(least)),
            });
        }
        self.history.dedup_by(|next, kept| {
            let is_alike = next.number.or(kept.number).is_none() && next.flood == kept.flood;
            is_alike && next.years.merged_into(&mut kept.years)
        });
        let noticed_above = classes.iter().filter_map(|class| class.upper).fold(f64::MAX, f64::min);
        for class in classes.iter().filter(|class| class.count > 0.0) {
            let flood = Flood::new(None, class.lower, class.upper);
            self.check_above_threshold(flood, noticed_above, None)?;
            let years = Years { covariate: 0.0, count: class.count };
            self.history.push(Historical { flood, years, number: None, noticed_above });
        }
        Ok(self)
    }

    /// The peaks say nothing of smaller floods, so history cannot either.
    fn check_above_threshold(
        &self,
        flood: Flood,
        discharge: f64,
        year: Option<i32>,
    ) -> Result<(), PeakError> {
        let threshold = self.floods.threshold;
        match discharge < threshold || flood == Flood::Exact(threshold) {
            true => Err(PeakError::HistoryBelowThreshold { year, discharge, threshold }),
            false => Ok(()),
        }
    }

    /// The years of evidence of all kinds.
    pub fn years(&self) -> f64 {
        self.floods.years + self.history.iter().map(|known| known.years.count).sum::<f64>()
    }

    /// The largest discharge that the evidence names.
    pub fn largest(&self) -> f64 {
        let of_history = self
            .history
            .iter()
            .map(|known| known.flood.at_most().unwrap_or(known.flood.at_least()));
        of_history.chain(self.floods.values()).fold(0.0, f64::max)
    }

    /// A discharge of a year with this covariate, as a shift has it.
    pub(super) fn moved(&self, shift: Shift, discharge: f64, covariate: f64) -> f64 {
        self.adjustment.apply(shift, discharge, covariate).0
    }

    /// The peaks that every year of the series would have recorded under a shift, and the highest
    /// threshold of those years.
    pub fn comparable_peaks(&self, shift: Shift) -> (Vec<f64>, f64) {
        let threshold = |years: &Years| self.moved(shift, self.floods.threshold, years.covariate);
        let floor = self.covered.iter().map(threshold).fold(self.floods.threshold, f64::max);
        let peaks = self.floods.peaks.iter().zip(&self.covariates);
        let moved = peaks.map(|(peak, &covariate)| self.moved(shift, peak.value, covariate));
        (moved.filter(|&peak| peak > floor).collect(), floor)
    }

    /// The evidence under a shift, and the logarithm of its Jacobian times the shift's prior.
    pub(super) fn at(&self, shift: Shift) -> (Likelihood, f64) {
        let (mut all, mut ln_factor) = (Likelihood::default(), self.adjustment.ln_prior(shift));
        let threshold = self.floods.threshold;
        let mut exact: Vec<(f64, f64)> =
            self.floods.values().into_iter().zip(self.covariates.iter().copied()).collect();
        for &Years { covariate, count } in &self.covered {
            let upper = Some(self.moved(shift, threshold, covariate));
            all.years.push(Bounded { count, lower: None, upper });
        }
        for &Historical { flood, years: Years { covariate, count }, .. } in &self.history {
            exact.extend(flood.value().map(|value| (value, covariate)));
            let moved = flood.mapped(|discharge| self.moved(shift, discharge, covariate));
            let lower = matches!(moved, Flood::Range { .. }).then(|| moved.at_least());
            all.years.push(Bounded { count, lower, upper: moved.at_most() });
        }
        for (value, covariate) in exact {
            let (value, ln_slope) = self.adjustment.apply(shift, value, covariate);
            ln_factor += ln_slope;
            if value < threshold { &mut all.below } else { &mut all.above }.push(value);
        }
        (all, ln_factor)
    }
}
