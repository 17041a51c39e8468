//! The gauged record, with the median and the design discharge through time.

use super::axis::Axis;
use super::canvas::*;
use super::frequency::COMBINED;
use super::record::GAUGED;
use crate::output::wording::{Wording, say};
use crate::results::Peak;

const MEDIAN: Pen = Pen::solid(BLUE, 1.6);
/// The axis of years reaches so far beyond the first and last.
const MARGIN: f64 = 1.0;

/// `levels` are (year, median, design discharge), in order and at least two.
pub fn through_time(
    wording: &Wording,
    record: &[Peak],
    levels: &[(f64, f64, f64)],
    return_period: f64,
    discharge_title: &str,
) -> String {
    let (first, last) = (levels[0].0 - MARGIN, levels[levels.len() - 1].0 + MARGIN);
    let points = record.iter().filter_map(|peak| Some((f64::from(peak.year?), peak.value?)));
    let drawn =
        points.clone().map(|(_, flood)| flood).chain(levels.iter().map(|&(_, _, design)| design));
    let mut x = Axis::linear(first, last, 7.0, say!(wording, "figure.record.water-year"))
        .within(first, last);
    x.ticks.iter_mut().for_each(|(year, label)| *label = format!("{year:.0}"));
    let y = Axis::linear(0.0, drawn.fold(0.0, f64::max), 5.0, discharge_title);
    let mut panel = Panel::wide(10.0, 240.0, x, y);
    panel.line(levels.iter().map(|&(year, median, _)| (year, median)), MEDIAN);
    panel.line(levels.iter().map(|&(year, _, design)| (year, design)), COMBINED);
    panel.markers(points, GAUGED);
    let legend = [
        (Key::Marker(GAUGED), say!(wording, "figure.record.annual-maximum")),
        (Key::Line(MEDIAN), say!(wording, "statistics.median")),
        (Key::Line(COMBINED), say!(wording, "label.level", return_period)),
    ];
    figure(wording, &say!(wording, "change.figure-title"), [panel], &legend)
}
