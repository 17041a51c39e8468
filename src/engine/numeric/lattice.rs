//! Weighted nodes on an even lattice.

use std::collections::BTreeMap;

/// The points into which a node's cell is divided for the unknown's own quantiles.
const POINTS_A_CELL: usize = 40;

/// Its multiples, modulo 1, lie evenly between 0 and 1, however many are taken.
pub const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;

pub type Place = [i32; 2];

pub fn neighbours(place: Place, axes: &[usize]) -> impl Iterator<Item = Place> {
    axes.iter().flat_map(move |&axis| {
        [-1, 1].map(|side| {
            let mut next = place;
            next[axis] += side;
            next
        })
    })
}

/// The marginal along one axis, from each node's place, value and mass, where the values are `step`
/// apart. It has close points with weights that sum to one, from parabolas through the log masses.
pub fn marginal(nodes: impl Iterator<Item = (i32, f64, f64)>, step: f64) -> Vec<(f64, f64)> {
    let mut by_place = BTreeMap::<i32, (f64, f64)>::new();
    for (place, value, mass) in nodes {
        by_place.entry(place).or_insert((value, 0.0)).1 += mass;
    }
    let rows = Vec::from_iter(by_place.into_values().filter(|&(_, mass)| mass > 0.0));
    if rows.len() < 3 {
        return rows;
    }
    let mut points = Vec::new();
    for k in 0..rows.len() {
        let middle = k.clamp(1, rows.len() - 2);
        let [low, mid, high] = [middle - 1, middle, middle + 1].map(|j| rows[j].1.ln());
        points.extend((0..POINTS_A_CELL).map(|j| {
            let t = (j as f64 + 0.5) / POINTS_A_CELL as f64 - 0.5 + k as f64 - middle as f64;
            let ln_mass = mid + 0.5 * t * (high - low + t * (high + low - 2.0 * mid));
            (rows[middle].0 + t * step, ln_mass.exp())
        }));
    }
    let total: f64 = points.iter().map(|point| point.1).sum();
    points.into_iter().map(|(value, mass)| (value, mass / total)).collect()
}

/// The heavy nodes, and of the light ones a systematic sample that carries their weight.
pub fn thinned<T>(nodes: &[T], weight_of: impl Fn(&T) -> f64, least: f64) -> Vec<(f64, &T)> {
    thinned_from(0.5, nodes, weight_of, least)
}

/// The same, where `start`, between 0 and 1, sets which light node is the first to be kept. Many short
/// samples that are summed need different starts, or they all leave out the same tails.
pub fn thinned_from<T>(
    start: f64,
    nodes: &[T],
    weight_of: impl Fn(&T) -> f64,
    least: f64,
) -> Vec<(f64, &T)> {
    let (mut kept, mut owed) = (Vec::with_capacity(nodes.len()), 0.0);
    for node in nodes {
        let weight = weight_of(node);
        owed += if weight < least { weight } else { 0.0 };
        if weight >= least {
            kept.push((weight, node));
        } else if owed > start * least {
            kept.push((least, node));
            owed -= least;
        }
    }
    kept
}
