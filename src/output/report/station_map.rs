//! The index's map, coloured by growth factor: unlike a discharge, that compares rivers of any size.

use super::content::{Figure, Item};
use super::figure::canvas::{GREY, Marker, RED, Shape};
use super::figure::map::{self, Layer};
use super::ranking::Ranking;
use super::view::Summary;
use crate::output::wording::{Wording, say};
use crate::results::{percentile, sorted};

/// From light to dark, so that their order also shows in grey and to the colour-blind.
const COLOURS: [&str; 5] = ["#e3c51c", "#5ec962", "#21918c", "#3b528b", "#440154"];
/// The radius of a station's dot, and of the ring round one that needs looking at.
const DOT: f64 = 1.7;
const RING: f64 = 6.5;

/// The limits between classes of about equally many stations, to one decimal.
fn class_limits(factors: Vec<f64>) -> Vec<f64> {
    let factors = sorted(factors);
    let (Some(&least), Some(&most)) = (factors.first(), factors.last()) else { return Vec::new() };
    let shares = (1..COLOURS.len()).map(|class| class as f64 / COLOURS.len() as f64);
    let mut limits =
        Vec::from_iter(shares.map(|share| (10.0 * percentile(&factors, share)).round() / 10.0));
    limits.dedup();
    limits.retain(|&limit| least < limit && limit <= most);
    limits
}

/// The design return period of most stations. Growth factors of another cannot be set beside theirs.
fn usual_return_period(summaries: &[Summary]) -> Option<f64> {
    let designs = summaries.iter().filter_map(|summary| summary.scenarios.first());
    let periods = sorted(designs.map(|scenario| scenario.design.return_period).collect());
    periods.chunk_by(|a, b| a == b).max_by_key(|same| same.len()).map(|same| same[0])
}

pub fn item(wording: &Wording, summaries: &[Summary], ranking: &Ranking) -> Option<Item> {
    let return_period = usual_return_period(summaries);
    let factor = |summary: &Summary| {
        let first = summary
            .scenarios
            .first()
            .filter(|_| summary.error.is_none() && summary.coordinates().is_some())?;
        first.growth_factor.filter(|_| Some(first.design.return_period) == return_period)
    };
    let layer = |marker, label: String, is_in: &dyn Fn(&Summary) -> bool| {
        let within = summaries.iter().filter(|summary| is_in(summary));
        Layer { marker, label, points: within.filter_map(Summary::coordinates).collect() }
    };
    let factors = Vec::from_iter(summaries.iter().filter_map(factor));
    let (limits, range) = (class_limits(factors.clone()), sorted(factors));
    let class = |index: usize| {
        let lower = index.checked_sub(1).map_or(range.first(), |before| limits.get(before));
        let upper = limits.get(index).or(range.last());
        let (lower, upper) =
            ((10.0 * lower? + 1e-9).floor() / 10.0, (10.0 * upper? - 1e-9).ceil() / 10.0);
        let colour = COLOURS[index * (COLOURS.len() - 1) / limits.len().max(1)];
        let label = say!(wording, "figure.map.growth-factors", lower, upper);
        let is_in = |summary: &Summary| {
            factor(summary)
                .is_some_and(|factor| limits.partition_point(|&limit| limit <= factor) == index)
        };
        Some(layer(Marker::filled(Shape::Circle, colour, DOT), label, &is_in))
    };
    let urgent = Layer {
        marker: Marker::open(Shape::Ring, RED, RING),
        label: say!(wording, "figure.map.urgent"),
        points: ranking.urgent().filter_map(|(summary, _)| summary.coordinates()).collect(),
    };
    let others = [
        layer(
            Marker::filled(Shape::Cross, GREY, 2.0 * DOT),
            say!(wording, "figure.map.analysed"),
            &|summary| summary.error.is_none() && factor(summary).is_none(),
        ),
        layer(map::ODD, say!(wording, "figure.map.failed"), &|summary| summary.error.is_some()),
        urgent,
    ];
    let layers = Vec::from_iter((0..=limits.len()).filter_map(class).chain(others));
    let unplaced = summaries.iter().filter(|summary| summary.coordinates().is_none()).count();
    let return_period = return_period.filter(|_| !range.is_empty());
    let caption = say!(wording, "index.map", return_period, unplaced);
    Some(Item::Figure(Figure {
        caption,
        file: "figures/map.svg".into(),
        svg: map::map(wording, &layers)?,
    }))
}

#[cfg(test)]
mod tests {
    use super::class_limits;

    #[test]
    fn classes_hold_equally_many_stations_and_none_is_empty() {
        assert_eq!(
            class_limits((10..=20).map(|k| f64::from(k) / 5.0).collect()),
            [2.4, 2.8, 3.2, 3.6]
        );
        assert_eq!(class_limits(vec![2.01, 2.02, 2.03]), [0.0; 0]);
    }
}
