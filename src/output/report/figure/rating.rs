//! The rating curve, with the pairs that it was fitted to.

use super::axis::{Axis, steps};
use super::canvas::*;
use super::record::GAUGED;
use crate::output::report::labels;
use crate::output::wording::{Wording, say};
use crate::results::{Rating, RatingShape, sorted};

const CURVE: Pen = Pen::solid(BLUE, 2.0);
/// The axis reaches at least this share of alpha beyond q0, so that there is a curve to draw.
const SHORTEST_REACH: f64 = 1e-3;

/// The curve up to the largest discharge that it is used for.
pub fn rating_curve(
    wording: &Wording,
    rating: &Rating,
    largest: f64,
    discharge_title: &str,
) -> String {
    let [q0, h0] = rating.start();
    let least_rise = if let RatingShape::PowerLaw(law) = rating.shape { law.alpha } else { 0.0 };
    let reach = largest.max(q0 + least_rise * SHORTEST_REACH);
    let high = rating.pairs.iter().map(|&[_, discharge]| discharge).fold(reach, f64::max);
    let stage_at_high = rating.stage(high).unwrap_or(h0);
    let top = rating.pairs.iter().map(|&[stage, _]| stage).fold(stage_at_high, f64::max);
    let x = Axis::linear(0.0, high, 6.0, discharge_title);
    let y = Axis::linear(h0, top, 5.0, labels::stage(wording, rating.unit.as_deref()));
    let mut panel = Panel::wide(10.0, 200.0, x, y);
    // The points crowd towards q0, where the curve bends most.
    let discharges = steps(0.0, 1.0, 40).map(|share| q0 + (high - q0) * share * share);
    // A table bends at its pairs.
    let of_table =
        rating.pairs.iter().map(|&[_, discharge]| discharge).filter(|_| least_rise == 0.0);
    let discharges = sorted(discharges.chain(of_table).collect()).into_iter();
    panel.line(
        discharges.filter_map(|discharge| Some((discharge, rating.stage(discharge)?))),
        CURVE,
    );
    panel.markers(rating.pairs.iter().map(|&[stage, discharge]| (discharge, stage)), GAUGED);
    let name = match rating.shape {
        RatingShape::PowerLaw(_) => say!(wording, "figure.rating.curve"),
        _ => say!(wording, "figure.rating.table"),
    };
    let legend =
        [(Key::Line(CURVE), name), (Key::Marker(GAUGED), say!(wording, "figure.rating.pairs"))];
    let title = say!(wording, "figure.rating.title");
    figure(wording, &title, [panel], if rating.pairs.is_empty() { &[] } else { &legend })
}
