//! The figures that show whether a threshold is well chosen.

use super::axis::Axis;
use super::canvas::*;
use super::frequency::COMBINED;
use super::record::GAUGED;
use crate::output::wording::{Wording, say};
use crate::results::peaks::{PeaksFound, ThresholdTried};

const THRESHOLD: Pen = Pen { dash: "5 3", ..Pen::solid(RED, 1.2) };
const FLOW: Pen = Pen::solid("#8db8d8", 1.0);
/// A series is drawn as the range of its values in each of about so many columns.
const COLUMNS: f64 = WIDTH;
const TICKS: f64 = 5.0;
/// The limits may stretch the axis to this multiple of the largest level.
const BAND_REACH: f64 = 2.0;

fn year_of(time: f64) -> f64 {
    1970.0 + time / 365.25
}

fn threshold_key(wording: &Wording) -> (Key, String) {
    (Key::Line(THRESHOLD), say!(wording, "peaks.threshold"))
}

pub fn series(wording: &Wording, found: &PeaksFound, discharge_title: &str) -> String {
    let peaks = || found.peaks.iter().map(|peak| (year_of(peak.time), peak.value));
    let years =
        || peaks().map(|(year, _)| year).chain(found.series.iter().map(|&(time, _)| year_of(time)));
    let (first, last) =
        (years().fold(f64::MAX, f64::min).floor(), years().fold(f64::MIN, f64::max).ceil());
    let mut x = Axis::linear(first, last, 7.0, say!(wording, "label.year")).within(first, last);
    x.ticks.retain(|(year, _)| year.fract() == 0.0);
    x.ticks.iter_mut().for_each(|(year, label)| *label = format!("{year:.0}"));
    let y = Axis::linear(
        0.0,
        peaks().map(|(_, peak)| peak).fold(0.0, f64::max),
        TICKS,
        discharge_title,
    );
    let mut panel = Panel::wide(10.0, 220.0, x, y);
    let column = |time: f64| ((year_of(time) - first) / (last - first) * COLUMNS) as i32;
    let ranges = found.series.chunk_by(|a, b| column(a.0) == column(b.0)).map(|part| {
        let values = || part.iter().map(|&(_, flow)| flow);
        [values().fold(f64::MAX, f64::min).max(0.0), values().fold(0.0, f64::max)]
            .map(|end| (year_of(part[0].0), end))
    });
    panel.lines(ranges, FLOW);
    panel.line([(first, found.threshold), (last, found.threshold)], THRESHOLD);
    panel.markers(peaks(), GAUGED);
    let legend = [(Key::Marker(GAUGED), say!(wording, "peaks.peak")), threshold_key(wording)];
    figure(wording, &say!(wording, "peaks.series-title"), [panel], &legend)
}

/// A figure of each threshold tried, with a band if it has one.
pub fn against_threshold(
    wording: &Wording,
    found: &PeaksFound,
    of: fn(&ThresholdTried) -> [Option<f64>; 3],
    [x_title, y_title]: [&str; 2],
) -> String {
    let along = |k: usize| {
        found.tried.iter().filter_map(move |tried| Some((tried.threshold, of(tried)[k]?)))
    };
    let largest = |k: usize| along(k).map(|(_, value)| value).fold(0.0, f64::max);
    let top = largest(2).min(BAND_REACH * largest(1)).max(largest(1));
    let (first, last) = (found.tried[0].threshold, found.tried[found.tried.len() - 1].threshold);
    let y = Axis::linear(0.0, top, TICKS, y_title);
    let chosen = [(found.threshold, 0.0), (found.threshold, y.high)];
    let mut panel = Panel::wide(10.0, 170.0, Axis::linear(first, last, TICKS, x_title), y);
    if along(2).next().is_some() {
        panel.area(along(0).chain(along(2).rev()), BAND, "none");
    }
    panel.line(chosen, THRESHOLD);
    panel.line(along(1), COMBINED);
    panel.markers(along(1), GAUGED);
    figure(wording, y_title, [panel], &[threshold_key(wording)])
}

pub fn counts(wording: &Wording, yearly: &[usize]) -> String {
    let (years, most) = (yearly.len() as f64, yearly.iter().copied().max().unwrap_or(0) + 1);
    let mean = yearly.iter().sum::<usize>() as f64 / years;
    let observed: Vec<f64> =
        (0..=most).map(|k| yearly.iter().filter(|&&count| count == k).count() as f64).collect();
    let poisson =
        std::iter::successors(Some((0.0, years * (-mean).exp())), |&(k, expected): &(f64, f64)| {
            Some((k + 1.0, expected * mean / (k + 1.0)))
        });
    let expected: Vec<(f64, f64)> = poisson.take(most + 1).collect();
    let top = observed
        .iter()
        .copied()
        .chain(expected.iter().map(|&(_, years)| years))
        .fold(0.0, f64::max);
    let mut x = Axis::linear(0.0, most as f64, 10.0, say!(wording, "peaks.floods-a-year"))
        .within(-0.6, most as f64 + 0.6);
    x.ticks.retain(|(count, _)| count.fract() == 0.0);
    let mut panel =
        Panel::wide(10.0, 170.0, x, Axis::linear(0.0, top, TICKS, say!(wording, "label.years")));
    for (&count, &(k, _)) in observed.iter().zip(&expected) {
        panel.bar((k - 0.4, 0.0), (k + 0.4, count), BAND, GREY);
    }
    panel.line(expected.clone(), Pen::solid(INK, 1.2));
    panel.markers(expected, GAUGED);
    let legend = [
        (Key::Patch(BAND, GREY), say!(wording, "figure.frequency.observed")),
        (Key::Marker(GAUGED), say!(wording, "peaks.poisson")),
    ];
    figure(wording, &say!(wording, "peaks.counts-title"), [panel], &legend)
}
