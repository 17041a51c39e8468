//! The expected annual damage ∫ G dD, and the protection of least total cost (van Dantzig 1956).
//!
//! Damage and cost are curves of a *level*, which is a discharge or a stage.

use crate::engine::numeric::polyline::Polyline;
use crate::engine::numeric::roots::climb;
use crate::engine::numeric::sample::sorted;

/// The annual exceedance probabilities at whose levels the integral is cut into pieces. Between two
/// of them, two Gauss points integrate G to 0.1%.
pub const CUTS: [f64; 14] =
    [0.999, 0.9, 0.6, 0.3, 0.1, 0.03, 0.01, 3e-3, 1e-3, 3e-4, 1e-4, 3e-5, 1e-5, 1e-6];
/// Beyond the last cut, each piece is so many times as long as the one before.
const WIDENING: f64 = 2.0;
/// Those points, as shares of a piece from its middle.
const GAUSS: f64 = 0.288_675_134_594_812_9;
/// The least cost is found to this share of it.
const COST_TOLERANCE: f64 = 1e-9;

/// None below its first point, and its last value beyond the last.
pub struct Damage<'a> {
    pub curve: &'a Polyline,
    /// Rising levels that hold all points of the curve.
    cuts: Vec<f64>,
}

/// The expected annual damage from the floods above a level.
pub struct Residual<'a, G> {
    damage: &'a Damage<'a>,
    /// The chance that a year exceeds a level.
    chance: G,
    /// ∫ G dD from each cut up.
    from_each: Vec<f64>,
}

/// Protection up to one level.
#[derive(Clone, Copy, Debug)]
pub struct Choice {
    pub level: f64,
    pub cost: f64,
    /// That which remains, a year.
    pub annual_damage: f64,
    pub total_cost: f64,
}

/// The present value of 1 a year, for so many years or for ever.
pub fn present_value(discount_rate: f64, years: Option<f64>) -> f64 {
    match years {
        Some(years) if discount_rate == 0.0 => years,
        Some(years) => -(-years * discount_rate.ln_1p()).exp_m1() / discount_rate,
        None => discount_rate.recip(),
    }
}

impl<'a> Damage<'a> {
    /// `levels` are those of the [`CUTS`], as far as they exist.
    pub fn new(curve: &'a Polyline, levels: &[f64]) -> Self {
        let mut cuts = sorted(levels.to_vec());
        cuts.dedup();
        while let [.., before, last] = cuts[..]
            && last < curve.last()[0]
        {
            cuts.push(last + WIDENING * (last - before));
        }
        cuts.extend(curve.points().iter().map(|point| point[0]));
        cuts = sorted(cuts);
        cuts.dedup();
        Self { curve, cuts }
    }

    pub fn at(&self, level: f64) -> f64 {
        if level < self.curve.first()[0] {
            0.0
        } else {
            self.curve.at(level.min(self.curve.last()[0]))
        }
    }

    /// Levels with weights, for ∫ G dD over part of one piece.
    fn nodes_between(&self, from: f64, to: f64) -> impl Iterator<Item = (f64, f64)> + use<> {
        let rise = if from < self.curve.first()[0] { 0.0 } else { self.at(to) - self.at(from) };
        let node = move |side: f64| (from + (to - from) * (0.5 + side * GAUSS), 0.5 * rise);
        [-1.0, 1.0].map(node).into_iter().filter(|&(_, weight)| weight > 0.0)
    }

    /// Levels with weights, such that the expected damage is Σ weight · G(level).
    pub fn nodes(&self) -> Vec<(f64, f64)> {
        let pieces = self.cuts.windows(2).flat_map(|piece| self.nodes_between(piece[0], piece[1]));
        pieces.chain([self.curve.first().into()]).collect()
    }

    pub fn under<G: Fn(f64) -> f64>(&'a self, chance: G) -> Residual<'a, G> {
        let mut from_each = vec![0.0; self.cuts.len()];
        for (k, piece) in self.cuts.windows(2).enumerate().rev() {
            let nodes = self.nodes_between(piece[0], piece[1]);
            from_each[k] =
                from_each[k + 1] + nodes.map(|(level, weight)| weight * chance(level)).sum::<f64>();
        }
        Residual { damage: self, chance, from_each }
    }
}

impl<G: Fn(f64) -> f64> Residual<'_, G> {
    /// E[D(Q); Q > level].
    pub fn above(&self, level: f64) -> f64 {
        let Self { damage, chance, from_each } = self;
        let level = level.max(damage.curve.first()[0]);
        let next = damage.cuts.partition_point(|&cut| cut < level);
        let rest = damage.cuts.get(next).map_or(0.0, |&cut| {
            from_each[next]
                + damage
                    .nodes_between(level, cut)
                    .map(|(at, weight)| weight * chance(at))
                    .sum::<f64>()
        });
        damage.at(level) * chance(level) + rest
    }

    pub fn expected(&self) -> f64 {
        self.above(f64::MIN)
    }

    pub fn choice(&self, cost: &Polyline, present_value: f64, level: f64) -> Choice {
        let (cost, annual_damage) = (cost.at(level), self.above(level));
        Choice { level, cost, annual_damage, total_cost: cost + present_value * annual_damage }
    }

    /// Within the levels of the curve of `cost`. Every dip among the cuts is searched.
    pub fn least_cost(&self, cost: &Polyline, present_value: f64) -> Choice {
        let within = self
            .damage
            .cuts
            .iter()
            .copied()
            .filter(|cut| (cost.first()[0]..cost.last()[0]).contains(cut));
        let mut levels = sorted(within.chain(cost.points().iter().map(|point| point[0])).collect());
        levels.dedup();
        let choice = |level: f64| self.choice(cost, present_value, level);
        let scanned: Vec<Choice> = levels.into_iter().map(choice).collect();
        let mut best = scanned[0];
        for (k, here) in scanned.iter().enumerate() {
            let sides = [scanned[k.saturating_sub(1)], scanned[(k + 1).min(scanned.len() - 1)]];
            if sides.iter().any(|side| side.total_cost < here.total_cost) {
                continue;
            }
            // The curves have kinks at the cuts, so each side is searched by itself.
            for side in sides.iter().filter(|side| side.level != here.level) {
                let range = (side.level.min(here.level), side.level.max(here.level));
                let (middle, gain) = (0.5 * (range.0 + range.1), COST_TOLERANCE * here.total_cost);
                let top = climb(
                    |level| -choice(level).total_cost,
                    middle,
                    0.25 * (range.1 - range.0),
                    range,
                    gain,
                );
                best = [*here, choice(top.at)]
                    .into_iter()
                    .fold(best, |a, b| if b.total_cost < a.total_cost { b } else { a });
            }
        }
        best
    }
}
