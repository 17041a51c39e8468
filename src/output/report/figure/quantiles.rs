//! The quantile plot: observed floods against simulated ones of the same rank.

use super::axis::Axis;
use super::canvas::*;
use super::record::GAUGED;
use crate::output::wording::{Wording, say};

const EQUAL: Pen = Pen::solid(BLUE, 1.4);
/// The band may stretch the axis to this multiple of the largest flood.
const BAND_REACH: f64 = 1.5;

/// Each rank is [observed, lower, median, upper], and they rise.
pub fn quantile_plot(
    wording: &Wording,
    ranks: &[[f64; 4]],
    [x_title, y_title]: [String; 2],
) -> String {
    let (first, middle, last) = (ranks[0], ranks[ranks.len() / 2], ranks[ranks.len() - 1]);
    let largest = last[0].max(last[2]);
    let axis = |high: f64, title| Axis::discharge(first[0], middle[0], high, 5.0, title);
    let mut panel = Panel::wide(
        10.0,
        250.0,
        axis(largest, x_title),
        axis(largest.max(last[3].min(BAND_REACH * largest)), y_title),
    );
    let along = |k: usize| ranks.iter().map(move |rank| (rank[2], rank[k]));
    panel.area(along(1).chain(along(3).rev()), BAND, "none");
    panel.line([panel.x.low, panel.x.high].map(|end| (end, end)), EQUAL);
    // A simulated flood can lie below zero, and its point then stands at the edge.
    let (left, bottom) = (panel.x.low, panel.y.low);
    panel.markers(along(0).map(|(x, y)| (x.max(left), y.max(bottom))), GAUGED);
    let legend = [
        (Key::Marker(GAUGED), say!(wording, "figure.frequency.observed")),
        (Key::Line(EQUAL), say!(wording, "review.equal")),
        (Key::Patch(BAND, "none"), say!(wording, "review.band")),
    ];
    figure(wording, &say!(wording, "review.quantiles-title"), [panel], &legend)
}
