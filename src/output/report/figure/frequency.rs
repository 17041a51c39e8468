//! The frequency curve on probability paper, and the same as a distribution function.

use super::axis::Axis;
use super::canvas::*;
use super::record::{CENSORED, GAUGED, HISTORICAL, RANGE};
use crate::output::report::labels;
use crate::output::wording::{Wording, say};
use crate::results::Position;
use crate::results::keys::Reference;
use crate::results::{Level, ReportOptions, Scenario, sorted};

pub const COMBINED: Pen = Pen::solid(INK, 2.4);
const FAINT: Pen = Pen::solid("#c3c9cf", 0.8);
const REFERENCE_SHAPES: [Shape; 4] = [Shape::Diamond, Shape::Up, Shape::Down, Shape::Square];

/// A family below this weight is drawn faintly and not named.
pub const FAINT_BELOW: f64 = 0.01;
/// The band may stretch the axis to this multiple of the longest Bayes discharge,
pub(super) const BAND_REACH: f64 = 2.0;
/// and nothing but a reference beyond this multiple of the largest flood.
const FARTHEST_REACH: f64 = 1000.0;
/// The distribution function runs past the largest flood by this share of the observed range.
const CUMULATIVE_MARGIN: f64 = 0.15;

/// The years of a usual record.
const USUAL_RECORD: f64 = 50.0;

/// How an observation is marked.
#[derive(Clone, Copy, PartialEq)]
enum Observation {
    Gauged,
    Censored,
    HistoricalOrRange,
    NoUpperLimit,
    NoLowerLimit,
}

/// A named curve of (return period, discharge); it has no pen if it is faint.
pub struct Curve {
    pub label: String,
    pub pen: Option<Pen>,
    pub points: Vec<(f64, f64)>,
}

pub fn reference_marker(index: usize) -> Marker {
    Marker {
        filled: index / REFERENCE_SHAPES.len() % 2 == 1,
        ..Marker::open(REFERENCE_SHAPES[index % REFERENCE_SHAPES.len()], RED, 4.5)
    }
}

fn along(
    levels: &[Level],
    of: fn(&Level) -> Option<f64>,
) -> impl DoubleEndedIterator<Item = (f64, f64)> {
    // At the low end a missing figure lies below a threshold, and at the high end beyond all numbers.
    let start = levels.iter().position(|level| of(level).is_some()).unwrap_or(0);
    levels[start..].iter().map(move |level| (level.return_period, of(level).unwrap_or(f64::MAX)))
}

/// A curve from where the river flows, so that it does not drop to a zero or a negative discharge.
fn flowing(points: impl Iterator<Item = (f64, f64)>) -> impl Iterator<Item = (f64, f64)> {
    points.skip_while(|&(_, discharge)| discharge <= 0.0)
}

pub(super) fn band(levels: &[Level]) -> impl Iterator<Item = (f64, f64)> {
    along(levels, |level| level.lower).chain(along(levels, |level| level.upper).rev())
}

fn band_key(wording: &Wording, scenario: &Scenario) -> (Key, String) {
    (Key::Patch(BAND, "none"), labels::interval(wording, scenario.settings.credible_mass))
}

/// Draws the observations at `place` of (return period, discharge).
pub(super) fn observations(
    wording: &Wording,
    panel: &mut Panel,
    positions: &[Position],
    place: impl Fn(f64, f64) -> (f64, f64),
    legend: &mut Vec<(Key, String)>,
) {
    let kind_of =
        |position: &Position| match (position.peak.value, position.peak.lower, position.peak.upper)
        {
            (None, Some(_), None) => Observation::NoUpperLimit,
            (None, None, Some(_)) => Observation::NoLowerLimit,
            (None, ..) => Observation::HistoricalOrRange,
            _ if position.historical => Observation::HistoricalOrRange,
            _ if position.censored => Observation::Censored,
            _ => Observation::Gauged,
        };
    let ranges = positions.iter().filter_map(|position| {
        Some(
            [position.peak.lower?, position.peak.upper?]
                .map(|end| place(position.exceedance.recip(), end)),
        )
    });
    panel.lines(ranges, Pen { width: 1.2, ..RANGE });
    for (kind, marker, label) in [
        (Observation::Gauged, GAUGED, say!(wording, "figure.frequency.observed")),
        (Observation::Censored, CENSORED, say!(wording, "figure.frequency.censored")),
        (Observation::HistoricalOrRange, HISTORICAL, say!(wording, "figure.frequency.historical")),
        (
            Observation::NoUpperLimit,
            Marker { shape: Shape::Up, ..HISTORICAL },
            say!(wording, "figure.record.no-upper-limit"),
        ),
        (
            Observation::NoLowerLimit,
            Marker { shape: Shape::Down, ..HISTORICAL },
            say!(wording, "figure.record.no-lower-limit"),
        ),
    ] {
        let chosen = || positions.iter().filter(|position| kind_of(position) == kind);
        panel.markers(
            chosen().map(|position| place(position.exceedance.recip(), position.peak.typical())),
            marker,
        );
        legend.extend(chosen().next().map(|_| (Key::Marker(marker), label)));
    }
}

/// The smallest positive observation, the median of those, and the largest. A region's curve makes up
/// for a scant record.
pub(super) fn observed_range(scenario: &Scenario) -> [f64; 3] {
    let curve = scenario.combined.curve.iter().filter(|level| level.return_period < USUAL_RECORD);
    let is_scant = scenario.pooling.as_ref().is_some_and(|found| found.record_alone.is_none());
    let of_curve = curve.filter(|_| is_scant).filter_map(|level| level.bayes);
    let observed = scenario.plotted().iter().map(|position| position.peak.typical());
    let values = sorted(observed.chain(of_curve).filter(|&x| x > 0.0).collect());
    [values.first(), values.get(values.len().saturating_sub(1) / 2), values.last()]
        .map(|value| value.copied().unwrap_or(1.0))
}

/// The families' own curves.
pub fn families(wording: &Wording, scenario: &Scenario) -> Vec<Curve> {
    let curves = scenario.distributions.iter().filter(|_| scenario.distributions.len() > 1).map(
        |candidate| {
            // A family keeps its pen from one figure to the next.
            let index = crate::results::DISTRIBUTIONS
                .iter()
                .position(|known| known.name() == candidate.name)
                .unwrap_or(0);
            Curve {
                label: say!(
                    wording,
                    "figure.frequency.family",
                    name = candidate.name,
                    weight = candidate.weight
                ),
                pen: (candidate.weight >= FAINT_BELOW).then(|| Pen::series(index)),
                points: candidate.curve.clone(),
            }
        },
    );
    curves.collect()
}

fn mark_references(
    wording: &Wording,
    panel: &mut Panel,
    references: &[Reference],
    legend: &mut Vec<(Key, String)>,
) {
    let unlabelled = say!(wording, "label.reference");
    let mut listed: Vec<&str> = Vec::new();
    for reference in references {
        let label = reference.label.as_deref().unwrap_or(&unlabelled);
        let index = listed.iter().position(|known| *known == label).unwrap_or_else(|| {
            legend.push((Key::Marker(reference_marker(listed.len())), label.into()));
            listed.push(label);
            listed.len() - 1
        });
        panel.markers([(reference.return_period, reference.value)], reference_marker(index));
    }
}

/// The axis follows the combination and the observations, so that no single family can stretch it.
pub fn frequency_curve(
    wording: &Wording,
    options: &ReportOptions,
    scenario: &Scenario,
    curves: &[Curve],
    discharge_title: &str,
) -> String {
    let (levels, references) = (&scenario.combined.curve, &scenario.settings.references);
    let (first, last) =
        (levels.first().copied().unwrap_or_default(), levels.last().copied().unwrap_or_default());
    let [least, typical, most] = observed_range(scenario);
    let [bayes, upper] = [last.bayes, last.upper].map(|level| level.unwrap_or(f64::MAX));
    let ceiling = bayes.max(upper.min(BAND_REACH * bayes)).min(FARTHEST_REACH * most);
    let high = references.iter().map(|reference| reference.value).fold(ceiling.max(most), f64::max);
    let x = Axis::return_periods(
        options.paper,
        scenario.plotted().last().map_or(first.return_period, |position| {
            first.return_period.min(position.exceedance.recip())
        }),
        last.return_period,
        say!(wording, "label.return-period-in-years"),
    );
    let probabilities: Vec<_> =
        x.ticks.iter().map(|(years, _)| (*years, wording.digits(100.0 / years, 2))).collect();
    let mut panel = Panel::wide(
        42.0,
        260.0,
        x,
        Axis::scaled(options.axis, [least, typical, high], 6.0, discharge_title),
    );
    panel.label_edge(&probabilities, 31.0);
    panel.text(
        (panel.left + 0.5 * panel.width, 12.0),
        "middle",
        &say!(wording, "figure.frequency.probability"),
    );
    panel.area(band(levels), BAND, "none");
    let name = if !scenario.populations.is_empty() {
        say!(wording, "populations.together")
    } else if scenario.distributions.len() > 1 {
        say!(wording, "label.bayes-combination")
    } else {
        say!(wording, "figure.frequency.bayes-discharge")
    };
    let mut legend = vec![(Key::Line(COMBINED), name), band_key(wording, scenario)];
    panel.lines(
        curves
            .iter()
            .filter(|curve| curve.pen.is_none())
            .map(|curve| flowing(curve.points.iter().copied())),
        FAINT,
    );
    curves
        .iter()
        .filter_map(|curve| Some((curve, curve.pen?)))
        .for_each(|(curve, pen)| panel.line(flowing(curve.points.iter().copied()), pen));
    panel.line(flowing(along(levels, |level| level.bayes)), COMBINED);
    observations(
        wording,
        &mut panel,
        scenario.plotted(),
        |years, discharge| (years, discharge),
        &mut legend,
    );
    legend.extend(
        curves.iter().filter_map(|curve| Some((Key::Line(curve.pen?), curve.label.clone()))),
    );
    legend.extend(curves.iter().any(|curve| curve.pen.is_none()).then(|| {
        (Key::Line(FAINT), say!(wording, "figure.frequency.faint", weight = FAINT_BELOW))
    }));
    mark_references(wording, &mut panel, references, &mut legend);
    figure(wording, &say!(wording, "figure.frequency.title"), [panel], &legend)
}

pub fn cumulative(wording: &Wording, scenario: &Scenario, discharge_title: &str) -> String {
    let (levels, [least, typical, most]) = (&scenario.combined.curve, observed_range(scenario));
    let place = |years: f64, discharge: f64| (discharge, 1.0 - years.recip());
    let x = Axis::discharge(
        least,
        typical,
        most + CUMULATIVE_MARGIN * (most - least),
        6.0,
        discharge_title,
    );
    let mut panel = Panel::wide(
        10.0,
        230.0,
        x,
        Axis::linear(0.0, 1.0, 5.0, say!(wording, "figure.cumulative.probability")),
    );
    panel.area(band(levels).map(|(years, discharge)| place(years, discharge)), BAND, "none");
    panel.line(
        along(levels, |level| level.bayes).map(|(years, discharge)| place(years, discharge)),
        Pen::solid(BLUE, 2.0),
    );
    let mut legend = vec![
        (Key::Line(Pen::solid(BLUE, 2.0)), say!(wording, "figure.cumulative.predictive")),
        band_key(wording, scenario),
    ];
    observations(wording, &mut panel, scenario.plotted(), place, &mut legend);
    figure(wording, &say!(wording, "figure.cumulative.title"), [panel], &legend)
}
