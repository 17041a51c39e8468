//! What the results say of a series and of its floods.

use crate::engine::diagnostic::Diagnostic;
use crate::engine::peaks::Floods;
use crate::engine::record::PeakDate;
use crate::engine::record::series::Series;
use crate::results::SIGNIFICANCE;
use crate::results::peaks::{FloodPeak, PeaksFound};

/// Yearly counts are much more dispersed than Poisson's from this ratio, if chance hardly explains it.
const MUCH_DISPERSED: f64 = 1.5;
/// A run of years without a flood in a list is taken for an outage if its chance is below this.
const OUTAGE_CHANCE: f64 = 0.001;
/// A river is not in flood for more than this share of the time.
const MOST_TIME_IN_FLOOD: f64 = 1.0 / 3.0;

/// Without the other thresholds that are tried.
pub fn found(
    series: &Series,
    floods: &Floods,
    separation: f64,
    with_figures: bool,
) -> (PeaksFound, Option<Diagnostic>) {
    let counts = floods.counts(series);
    let dispersed = counts
        .as_ref()
        .filter(|counts| counts.dispersion > MUCH_DISPERSED && counts.p_value < SIGNIFICANCE);
    let diagnostic = dispersed.map(|counts| Diagnostic::Overdispersed {
        dispersion: counts.dispersion,
        p: counts.p_value,
    });
    let peaks = floods.peaks.iter().map(|point| FloodPeak {
        date: PeakDate::of_day(point.time.floor() as i32),
        time: point.time,
        value: point.value,
    });
    let drawn = series.points.iter().filter(|_| with_figures && !series.is_list);
    let found = PeaksFound {
        threshold: floods.threshold,
        separation_days: separation,
        count: floods.peaks.len(),
        years: floods.years,
        per_year: floods.rate(),
        dispersion: counts.as_ref().map(|counts| counts.dispersion),
        peaks: peaks.collect(),
        yearly_counts: counts.map(|counts| counts.by_year).unwrap_or_default(),
        series: drawn.map(|point| (point.time, point.value)).collect(),
        tried: Vec::new(),
    };
    (found, diagnostic)
}

pub fn record_diagnostic(series: &Series, floods: &Floods) -> Option<Diagnostic> {
    if series.is_list {
        let [first, last] = floods.quiet_run(series, OUTAGE_CHANCE)?;
        return Some(Diagnostic::ListOutage { first, last });
    }
    let above = series.points.iter().filter(|point| point.value > floods.threshold).count();
    let share = above as f64 / series.points.len() as f64;
    (share > MOST_TIME_IN_FLOOD).then_some(Diagnostic::LowThreshold { share })
}
