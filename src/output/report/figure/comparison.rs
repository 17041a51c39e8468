//! Figures with one row a family or a scenario: weights, and design discharges with their intervals.

use super::axis::Axis;
use super::canvas::*;
use super::frequency::reference_marker;
use crate::output::report::labels;
use crate::output::wording::{Wording, say};
use crate::results::{Distribution, Level};

const ROW: f64 = 23.0;
/// A longer label is cut, so that the panel keeps half of the figure.
const WIDEST_LABEL: f64 = 0.5 * WIDTH;
/// An interval widens the axis to at most this factor from the middle level.
const FARTHEST_END: f64 = 100.0;
/// A Bayes discharge widens it downward to at most this factor.
const FARTHEST_BELOW: f64 = 1e4;
/// Levels that differ by more than this factor get a logarithmic axis,
const WIDEST_LINEAR: f64 = 12.0;
/// which reaches this factor beyond them.
const LOG_MARGIN: f64 = 1.3;

/// A panel with a label at the left of each row.
fn rows(labels: &[String], x: Axis, right: f64) -> Panel {
    let labels: Vec<String> = labels.iter().map(|label| shortened(label, WIDEST_LABEL)).collect();
    let left = 16.0 + labels.iter().map(|label| text_width(label)).fold(0.0, f64::max).ceil();
    let mut panel = Panel::new(
        [left, 6.0, WIDTH - left - right, ROW * labels.len() as f64],
        x,
        Axis::rows(labels.len()),
    );
    for (row, label) in labels.iter().enumerate() {
        panel.text((left - 8.0, panel.at((panel.x.low, row as f64)).1), "end", label);
    }
    panel
}

pub fn weights(wording: &Wording, distributions: &[Distribution]) -> String {
    let most = distributions
        .iter()
        .map(|candidate| candidate.weight_laplace.unwrap_or(0.0).max(candidate.weight))
        .chain(distributions.iter().filter_map(|candidate| candidate.weight_exact))
        .fold(0.0, f64::max);
    let labels: Vec<String> =
        distributions.iter().map(|candidate| labels::family(wording, candidate.name)).collect();
    let mut panel = rows(
        &labels,
        Axis::linear(0.0, 100.0 * most, 5.0, say!(wording, "figure.weights.weight")),
        60.0,
    );
    for (candidate, row) in distributions.iter().zip((0..).map(f64::from)) {
        candidate.weight_exact.into_iter().for_each(|weight| {
            panel.bar((0.0, row - 0.36), (100.0 * weight, row - 0.02), BLUE, BLUE)
        });
        if let Some(weight) = candidate.weight_laplace {
            panel.bar((0.0, row + 0.04), (100.0 * weight, row + 0.36), "#fff", INK);
        }
        panel.text(
            (WIDTH - 8.0, panel.at((0.0, row)).1),
            "end",
            &wording.percent(candidate.weight),
        );
    }
    let mut legend = Vec::new();
    if distributions.iter().any(|candidate| candidate.weight_exact.is_some()) {
        legend.push((Key::Patch(BLUE, BLUE), say!(wording, "figure.weights.exact")));
    }
    if distributions.iter().any(|candidate| candidate.weight_laplace.is_some()) {
        legend.push((Key::Patch("#fff", INK), say!(wording, "figure.weights.laplace")));
    }
    figure(wording, &say!(wording, "figure.weights.title"), [panel], &legend)
}

pub enum Entry {
    /// A level, and whether it may set the range of the axis.
    Level {
        label: String,
        level: Box<Level>,
        leads: bool,
        is_total: bool,
    },
    Reference {
        label: String,
        value: f64,
    },
}

fn discharge_axis(entries: &[Entry], title: &str) -> Axis {
    let centre = |entry: &Entry| match entry {
        Entry::Level { level, leads, .. } => level.bayes.filter(|_| *leads),
        Entry::Reference { value, .. } => Some(*value),
    };
    let centres = crate::results::sorted(entries.iter().filter_map(centre).collect());
    let middle = centres.get(centres.len() / 2).copied().unwrap_or(1.0).max(1e-30);
    let ends = entries.iter().flat_map(|entry| match entry {
        Entry::Level { level, leads, .. } => {
            [level.lower, level.bayes, level.upper, level.ml].map(|end| end.filter(|_| *leads))
        }
        Entry::Reference { value, .. } => [Some(*value); 4],
    });
    let ends: Vec<f64> = ends
        .flatten()
        .map(|end| end.clamp(middle / FARTHEST_END, FARTHEST_END * middle))
        .chain([middle])
        .collect();
    let (low, high) =
        (ends.iter().copied().fold(f64::MAX, f64::min), ends.iter().copied().fold(0.0, f64::max));
    // A family with little weight may widen the axis downward, where no level is absurd.
    let lightest = entries.iter().filter_map(|entry| {
        if let Entry::Level { level, .. } = entry { level.bayes } else { None }
    });
    let low = lightest.fold(low, f64::min).max(middle / FARTHEST_BELOW);
    if high > WIDEST_LINEAR * low {
        Axis::log(low / LOG_MARGIN, high * LOG_MARGIN, 5.0, title)
    } else {
        Axis::linear(low, high, 5.0, title)
    }
}

/// A level beyond the axis is marked at its edge, with its value.
pub fn intervals(
    wording: &Wording,
    entries: &[Entry],
    title: &str,
    interval_label: &str,
) -> String {
    let labels: Vec<String> = entries
        .iter()
        .map(|(Entry::Level { label, .. } | Entry::Reference { label, .. })| label.clone())
        .collect();
    let mut panel = rows(&labels, discharge_axis(entries, title), 24.0);
    let (bayes, ml) =
        (Marker::filled(Shape::Circle, BLUE, 3.5), Marker::open(Shape::Cross, INK, 3.0));
    let mut legend = vec![
        (Key::Marker(bayes), say!(wording, "label.bayes")),
        (Key::Line(Pen::solid(BLUE, 2.0)), interval_label.into()),
    ];
    if entries.iter().any(|entry| matches!(entry, Entry::Level { level, .. } if level.ml.is_some()))
    {
        legend.push((Key::Marker(ml), say!(wording, "label.maximum-likelihood")));
    }
    for (entry, row) in entries.iter().zip((0..).map(f64::from)) {
        match entry {
            Entry::Reference { value, .. } => panel.markers([(*value, row)], reference_marker(0)),
            Entry::Level { level, leads, is_total, .. } => {
                let colour = match (is_total, leads) {
                    (true, _) => INK,
                    (false, true) => BLUE,
                    (false, false) => GREY,
                };
                let edge = panel.x.high;
                let [lower, upper, centre] =
                    [level.lower, level.upper, level.bayes].map(|end| end.unwrap_or(f64::MAX));
                panel.line(
                    [(lower, row), (upper, row)],
                    Pen::solid(colour, if *is_total { 3.0 } else { 2.0 }),
                );
                panel.markers(level.ml.map(|value| (value, row)), ml);
                panel.markers([(centre, row)], Marker { colour, ..bayes });
                panel.markers(
                    (upper.max(centre) > edge).then_some((edge, row)),
                    Marker::filled(Shape::Right, colour, 3.5),
                );
                let (_, y) = panel.at((edge, row));
                let value = level.bayes.map_or_else(
                    || say!(wording, "figure.intervals.off-scale"),
                    |value| wording.significant(value, 2),
                );
                if lower > edge && level.ml.is_none_or(|ml| ml > edge) {
                    panel.text((panel.left + panel.width - 9.0, y), "end", &value);
                } else if upper.max(centre) < panel.x.low {
                    panel.text((panel.left + 5.0, y), "start", &format!("← {value}"));
                }
            }
        }
    }
    legend.extend(
        entries
            .iter()
            .any(|entry| matches!(entry, Entry::Reference { .. }))
            .then(|| (Key::Marker(reference_marker(0)), say!(wording, "label.reference"))),
    );
    figure(wording, &say!(wording, "figure.intervals.title"), [panel], &legend)
}
