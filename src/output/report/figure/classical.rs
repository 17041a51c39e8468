//! Figures of the classical fits: their densities over a histogram, and the L-moment ratio diagram.

use super::axis::{Axis, steps};
use super::canvas::*;
use crate::output::report::labels;
use crate::output::wording::{Wording, say};
use crate::results::{LOCI, PointFit};

/// A histogram of n years has about this many times √n bins,
const BINS_PER_ROOT_YEAR: f64 = 1.3;
/// but enough to show a shape,
const FEWEST_BINS: f64 = 5.0;
/// and no more than leave the curves readable.
const MOST_BINS: f64 = 16.0;
/// Room above the tallest bar, for the peaks of the densities.
const HEADROOM: f64 = 1.2;
/// The axis reaches at least so many years, so that its ticks are whole numbers.
const LOWEST_TOP: f64 = 5.0;
/// The L-moment diagram reaches so far beyond its points.
const RATIO_MARGIN: f64 = 0.03;

/// `maxima` are sorted. The dry years among them count, but are not drawn.
pub fn histogram(
    wording: &Wording,
    maxima: &[f64],
    fits: &[(String, Pen, PointFit)],
    discharge_title: &str,
) -> String {
    let values = &maxima[maxima.partition_point(|&x| x <= 0.0)..];
    let (years, n) = (maxima.len() as f64, values.len() as f64);
    let wanted_bins = (BINS_PER_ROOT_YEAR * n.sqrt()).clamp(FEWEST_BINS, MOST_BINS);
    let bins = Axis::linear(values[0], values[values.len() - 1], wanted_bins, "");
    let width = bins.ticks[1].0 - bins.ticks[0].0;
    let below = |edge: f64| {
        if edge >= bins.high { n } else { values.partition_point(|&x| x < edge) as f64 }
    };
    let counts: Vec<(f64, f64)> = bins
        .ticks
        .windows(2)
        .map(|edges| (edges[0].0, below(edges[1].0) - below(edges[0].0)))
        .collect();
    let (low, high) = ((bins.low - width).max(0.0), bins.high + width);
    let tallest = counts.iter().map(|&(_, years)| years).fold(0.0, f64::max);
    let y = Axis::linear(
        0.0,
        (HEADROOM * tallest).max(LOWEST_TOP),
        5.0,
        say!(wording, "figure.histogram.years"),
    );
    let mut panel = Panel::wide(
        10.0,
        230.0,
        Axis::linear(low, high, 6.0, discharge_title).within(low, high),
        y,
    );
    counts
        .iter()
        .for_each(|&(from, count)| panel.bar((from, 0.0), (from + width, count), PALE, GREY));
    for (_, pen, fit) in fits {
        panel.line(steps(low, high, 120).map(|x| (x, years * width * fit.density(x))), *pen);
    }
    figure(
        wording,
        &say!(wording, "figure.histogram.title"),
        [panel],
        &fits.iter().map(|(label, pen, _)| (Key::Line(*pen), label.clone())).collect::<Vec<_>>(),
    )
}

/// (L-skewness, L-kurtosis) of `gauges` behind the loci, and of one record or their mean in front.
pub fn l_moment_diagram(
    wording: &Wording,
    gauges: &[(f64, f64)],
    main: (f64, f64),
    label: String,
) -> String {
    let axis = |of: fn(&(f64, f64)) -> f64, usual: (f64, f64), ticks: f64, title: String| {
        let values = || gauges.iter().chain([&main]).map(of);
        let (low, high) = (values().fold(f64::MAX, f64::min), values().fold(f64::MIN, f64::max));
        Axis::linear(
            (low - RATIO_MARGIN).min(usual.0),
            (high + RATIO_MARGIN).max(usual.1),
            ticks,
            title,
        )
    };
    let x = axis(|ratios| ratios.0, (-0.1, 0.5), 7.0, say!(wording, "figure.l-moments.skewness"));
    let y = axis(|ratios| ratios.1, (0.0, 0.4), 5.0, say!(wording, "figure.l-moments.kurtosis"));
    let mut panel = Panel::wide(10.0, 250.0, x, y);
    let (of_station, of_gauges) =
        (Marker::filled(Shape::Diamond, RED, 5.5), Marker::filled(Shape::Circle, GREY, 1.6));
    let mut legend = vec![(Key::Marker(of_station), label)];
    panel.markers_behind(gauges.iter().copied(), of_gauges);
    legend.extend(
        gauges.first().map(|_| (Key::Marker(of_gauges), say!(wording, "figure.map.gauge"))),
    );
    for (index, (name, points)) in LOCI.iter().enumerate() {
        let key = if points.len() > 1 {
            panel.line(points.clone(), Pen::series(index));
            Key::Line(Pen::series(index))
        } else {
            let marker =
                Marker::open([Shape::Circle, Shape::Square, Shape::Up][index % 3], INK, 3.5);
            panel.markers(points.clone(), marker);
            Key::Marker(marker)
        };
        legend.push((key, labels::family(wording, name)));
    }
    panel.markers([main], of_station);
    figure(wording, &say!(wording, "figure.l-moments.title"), [panel], &legend)
}
