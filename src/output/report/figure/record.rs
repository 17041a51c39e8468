//! The annual maxima over time, with a scenario's thresholds, ranges and censored years.

use super::axis::Axis;
use super::canvas::*;
use crate::output::wording::{Wording, say};
use crate::results::Peak;
use crate::results::Scenario;

pub const GAUGED: Marker = Marker::filled(Shape::Circle, INK, 1.8);
pub const CENSORED: Marker = Marker::open(Shape::Circle, INK, 2.4);
pub const HISTORICAL: Marker = Marker::filled(Shape::Square, RED, 3.0);
pub const RANGE: Pen = Pen::solid(RED, 2.0);

/// The axis reaches this factor above an exact value, to hold its marker,
const ROOM_ABOVE_VALUE: f64 = 1.03;
/// and this factor above a lower limit, to hold its arrow.
const ROOM_ABOVE_LIMIT: f64 = 1.15;
/// The length of the arrow of a range without an upper limit, as a share of the axis.
const ARROW_LENGTH: f64 = 0.12;
/// The axis has about so many ticks, and spans at least so many years so that they are whole.
const YEAR_TICKS: f64 = 7.0;
/// The stems together are about this wide, which leaves as much space between them.
const WIDTH_OF_STEMS: f64 = 0.5 * WIDTH;

type Legend = Vec<(Key, String)>;

fn year_axis(wording: &Wording, [first, last]: [f64; 2], dated: bool) -> Axis {
    let margin = 0.5 + 0.015 * (last - first);
    let mut x = Axis::linear(
        first,
        last.max(first + YEAR_TICKS),
        YEAR_TICKS,
        if dated {
            say!(wording, "figure.record.water-year")
        } else {
            say!(wording, "figure.record.order")
        },
    )
    .within(first - margin, last + margin);
    x.ticks.iter_mut().for_each(|(year, label)| *label = format!("{year:.0}"));
    x
}

fn perception_periods(
    wording: &Wording,
    panel: &mut Panel,
    scenario: &Scenario,
    legend: &mut Legend,
) {
    let periods = &scenario.settings.perception;
    let unknown = &scenario.evidence.unknown_years;
    for period in periods {
        let [from, to] = period.years;
        let known: Vec<i32> =
            (from..=to).filter(|year| unknown.binary_search(year).is_err()).collect();
        for run in known.chunk_by(|before, after| before + 1 == *after) {
            let (from, to) = (f64::from(run[0]), f64::from(run[run.len() - 1]));
            panel.bar((from - 0.5, 0.0), (to + 0.5, period.threshold), PALE, GREY);
        }
    }
    legend.extend(
        (!periods.is_empty())
            .then(|| (Key::Patch(PALE, GREY), say!(wording, "figure.record.unperceived"))),
    );
}

/// Draws the floods that are known as a range, each given with its year.
fn ranges<'a>(
    wording: &Wording,
    panel: &mut Panel,
    peaks: impl Iterator<Item = &'a (f64, Peak)>,
    legend: &mut Legend,
) {
    let top = panel.y.high;
    let ranges: Vec<_> = peaks
        .filter(|(_, peak)| peak.value.is_none())
        .map(|(year, peak)| (*year, peak.lower, peak.upper))
        .collect();
    let open_end = |lower: Option<f64>| (lower.unwrap_or(0.0) + ARROW_LENGTH * top).min(top);
    panel.lines(
        ranges.iter().map(|&(year, lower, upper)| {
            [(year, lower.unwrap_or(0.0)), (year, upper.unwrap_or(open_end(lower)))]
        }),
        RANGE,
    );
    legend.extend(
        (!ranges.is_empty()).then(|| (Key::Line(RANGE), say!(wording, "figure.record.range"))),
    );
    let above: Vec<_> = ranges
        .iter()
        .filter(|(_, _, upper)| upper.is_none())
        .map(|&(year, lower, _)| (year, open_end(lower)))
        .collect();
    let below: Vec<_> = ranges
        .iter()
        .filter(|(_, lower, _)| lower.is_none())
        .filter_map(|&(year, _, upper)| Some((year, upper?)))
        .collect();
    for (points, shape, label) in [
        (above, Shape::Up, say!(wording, "figure.record.no-upper-limit")),
        (below, Shape::Down, say!(wording, "figure.record.no-lower-limit")),
    ] {
        legend.extend(
            (!points.is_empty()).then(|| (Key::Marker(Marker::filled(shape, RED, 3.0)), label)),
        );
        panel.markers(points, Marker::filled(shape, RED, 3.0));
    }
}

pub fn annual_maxima(
    wording: &Wording,
    record: &[Peak],
    scenario: Option<&Scenario>,
    discharge_title: &str,
) -> String {
    let floods = scenario.map_or(&[][..], |scenario| &scenario.evidence.floods);
    let periods = scenario.map_or(&[][..], |scenario| &scenario.settings.perception);
    let threshold = scenario.and_then(|scenario| scenario.evidence.low_outlier_threshold);
    let dated = record.iter().all(|peak| peak.year.is_some());
    let gauged: Vec<(f64, Peak)> = record
        .iter()
        .zip(1..)
        .map(|(peak, number)| (f64::from(peak.year.unwrap_or(number)), *peak))
        .collect();
    let floods: Vec<(f64, Peak)> = floods
        .iter()
        .filter(|_| dated)
        .map(|peak| (f64::from(peak.year.unwrap_or(0)), *peak))
        .collect();
    let all = || gauged.iter().chain(&floods);
    let years = || {
        all()
            .map(|(year, _)| *year)
            .chain(periods.iter().flat_map(|period| period.years.map(f64::from)))
    };
    let (first, last) = (years().fold(f64::MAX, f64::min), years().fold(f64::MIN, f64::max));
    let highest = all().map(|(_, peak)| {
        peak.upper.unwrap_or(
            peak.typical() * if peak.value.is_some() { ROOM_ABOVE_VALUE } else { ROOM_ABOVE_LIMIT },
        )
    });
    let y = Axis::linear(
        0.0,
        highest.chain(periods.iter().map(|period| period.threshold)).fold(0.0, f64::max),
        5.0,
        discharge_title,
    );
    let x = year_axis(wording, [first, last], dated);
    let mut panel = Panel::wide(10.0, 220.0, x, y);
    let mut legend = vec![(Key::Marker(GAUGED), say!(wording, "figure.record.annual-maximum"))];
    if let Some(scenario) = scenario {
        perception_periods(wording, &mut panel, scenario, &mut legend);
    }
    let exact = |peaks: &[(f64, Peak)]| {
        peaks.iter().filter_map(|(year, peak)| Some((*year, peak.value?))).collect::<Vec<_>>()
    };
    let stem_width = (WIDTH_OF_STEMS / (last - first + 1.0)).round().clamp(1.0, 3.0);
    let stem = Pen::solid("#8db8d8", stem_width);
    panel.lines(exact(&gauged).into_iter().map(|(year, value)| [(year, 0.0), (year, value)]), stem);
    let (censored, kept): (Vec<_>, Vec<_>) =
        exact(&gauged).into_iter().partition(|(_, value)| Some(*value) < threshold);
    panel.markers(kept, GAUGED);
    if let Some(threshold) = threshold {
        let pen = Pen { dash: "5 3", ..Pen::solid(INK, 1.0) };
        panel.line(
            [(gauged[0].0 - 0.5, threshold), (gauged[gauged.len() - 1].0 + 0.5, threshold)],
            pen,
        );
        panel.markers(censored, CENSORED);
        legend.extend([
            (Key::Marker(CENSORED), say!(wording, "figure.record.censored")),
            (Key::Line(pen), say!(wording, "figure.record.threshold")),
        ]);
    }
    panel.markers(exact(&floods), HISTORICAL);
    legend.extend(
        (!exact(&floods).is_empty())
            .then(|| (Key::Marker(HISTORICAL), say!(wording, "figure.record.historical"))),
    );
    ranges(wording, &mut panel, all(), &mut legend);
    figure(
        wording,
        &say!(wording, "figure.record.title"),
        [panel],
        if legend.len() > 1 { &legend } else { &[] },
    )
}
