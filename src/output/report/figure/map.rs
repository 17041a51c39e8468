//! Stations on a plain grid of latitude and longitude, true to scale at its middle.

use super::axis::Axis;
use super::canvas::*;
use crate::output::wording::numbers::digits;
use crate::output::wording::{Wording, say};
use crate::results::Coordinates;

pub const GAUGE: Marker = Marker::filled(Shape::Circle, BLUE, 1.6);
pub const ODD: Marker = Marker::open(Shape::Square, INK, 2.8);
pub const SITE: Marker = Marker::filled(Shape::Diamond, RED, 5.0);

/// Along a meridian.
const KM_A_DEGREE: f64 = 111.2;
/// The panel's width, and its least and greatest height.
const ACROSS: f64 = WIDTH - 90.0;
const DOWN: (f64, f64) = (180.0, 440.0);
/// The map is so many times as large as the stations' extent, and at least so many km across.
const MARGIN: f64 = 1.18;
const LEAST_KM: f64 = 5.0;
/// Nearer the poles the grid is no use.
const HIGHEST_LATITUDE: f64 = 80.0;
/// Fewer points than this get larger marks.
const FEW_POINTS: usize = 100;

pub struct Layer {
    pub marker: Marker,
    pub label: String,
    pub points: Vec<Coordinates>,
}

/// The same meridian, between −180 and 180.
pub fn wrapped(longitude: f64) -> f64 {
    if longitude.abs() <= 180.0 { longitude } else { (longitude + 180.0).rem_euclid(360.0) - 180.0 }
}

fn middle_and_extent(values: impl Iterator<Item = f64> + Clone) -> (f64, f64) {
    let (least, most) = (values.clone().fold(f64::MAX, f64::min), values.fold(f64::MIN, f64::max));
    (0.5 * (least + most), most - least)
}

/// A bar of a round length, at the lower left.
fn scale_bar(wording: &Wording, panel: &mut Panel, km_across: f64) {
    let length = Axis::linear(0.0, km_across, 5.0, "").ticks[1].0;
    let (width, height) = (panel.x.high - panel.x.low, panel.y.high - panel.y.low);
    let (left, y) = (panel.x.low + 0.02 * width, panel.y.low + 9.0 / panel.height * height);
    let right = left + length / km_across * width;
    panel.line([(left, y), (right, y)], Pen::solid(INK, 3.0));
    let (x, y) = panel.at((right, y));
    panel.text((x + 6.0, y), "start", &say!(wording, "figure.map.kilometres", length));
}

/// None without any point. Later layers lie on top.
pub fn map(wording: &Wording, layers: &[Layer]) -> Option<String> {
    let points = layers.iter().flat_map(|layer| &layer.points);
    // A region may lie across the date line.
    let first = wrapped(points.clone().next()?.longitude);
    let east = |coordinates: &Coordinates| first + wrapped(coordinates.longitude - first);
    let (latitude, down) =
        middle_and_extent(points.clone().map(|coordinates| coordinates.latitude));
    let (longitude, across) = middle_and_extent(points.clone().map(east));
    let km_a_longitude = KM_A_DEGREE * latitude.abs().min(HIGHEST_LATITUDE).to_radians().cos();
    let (km_across, km_down) = (MARGIN * across * km_a_longitude, MARGIN * down * KM_A_DEGREE);
    let km_a_pixel = (km_across.max(LEAST_KM) / ACROSS).max(km_down / DOWN.1);
    let height = (km_down / km_a_pixel).clamp(DOWN.0, DOWN.1).round();
    let axis = |middle: f64, extent: f64, title: String| {
        let (low, high) = (middle - 0.5 * extent, middle + 0.5 * extent);
        Axis::linear(low, high, 6.0, title).within(low, high)
    };
    let mut x = axis(
        longitude,
        ACROSS * km_a_pixel / km_a_longitude,
        say!(wording, "figure.map.longitude"),
    );
    x.ticks.iter_mut().for_each(|(value, label)| *label = digits(wrapped(*value), 6));
    let y = axis(latitude, height * km_a_pixel / KM_A_DEGREE, say!(wording, "figure.map.latitude"));
    let mut panel = Panel::new([WIDTH - ACROSS - 20.0, 10.0, ACROSS, height], x, y);
    let (is_sparse, mut legend) = (points.count() < FEW_POINTS, Vec::new());
    for Layer { marker, label, points } in layers.iter().filter(|layer| !layer.points.is_empty()) {
        let marker = Marker { size: marker.size.max(if is_sparse { 3.0 } else { 0.0 }), ..*marker };
        panel.markers(
            points.iter().map(|coordinates| (east(coordinates), coordinates.latitude)),
            marker,
        );
        legend.push((Key::Marker(marker), label.clone()));
    }
    scale_bar(wording, &mut panel, ACROSS * km_a_pixel);
    Some(figure(wording, &say!(wording, "figure.map.title"), [panel], &legend))
}
