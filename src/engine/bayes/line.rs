//! The quadrature rule along one axis, and the measure of how well it resolves the mass on it.

use crate::engine::numeric::legendre::Legendre;
use crate::engine::numeric::simd;

/// Where the mass was last found on an axis, and the spacing that suited it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cursor {
    pub centre: f64,
    /// For a bounded axis, the range over the number of nodes.
    pub step: f64,
}

/// One node of a rule.
pub struct Point {
    pub t: f64,
    pub ln_weight: f64,
}

/// Nodes by index. Only those with mass are ever visited, so a rule may be far longer than its work.
pub enum Rule {
    /// The trapezoid rule, which converges exponentially where the mass dies out on both sides.
    Even { centre: f64, step: f64, ln_step: f64, range: (f64, f64) },
    /// Gauss–Legendre, for an axis whose bounds can cut the mass off.
    Gauss { rule: &'static Legendre, low: f64, width: f64, ln_width: f64 },
}

impl Rule {
    pub fn new(range: Option<(f64, f64)>, cursor: Cursor, fewest: f64) -> Self {
        if let Some((low, high)) = range
            && let Some(rule) = Legendre::at_least(((high - low) / cursor.step).max(fewest))
        {
            return Self::Gauss { rule, low, width: high - low, ln_width: (high - low).ln() };
        }
        // Also for mass that is a speck within its bounds: the cells then end on the nearer bound.
        let step = cursor.step;
        let centre = range.map_or(cursor.centre, |(low, high)| {
            let (bound, side) =
                if cursor.centre - low < high - cursor.centre { (low, 1.0) } else { (high, -1.0) };
            bound + side * step * (((cursor.centre - bound) * side / step).max(0.0).floor() + 0.5)
        });
        Self::Even {
            centre,
            step,
            ln_step: step.ln(),
            range: range.unwrap_or((f64::NEG_INFINITY, f64::INFINITY)),
        }
    }

    /// The spacing in the sense of [`Cursor::step`].
    pub fn step(&self) -> f64 {
        match self {
            Self::Even { step, .. } => *step,
            Self::Gauss { rule, width, .. } => width / rule.nodes.len() as f64,
        }
    }

    /// The index of a node next to `t`.
    pub fn index_near(&self, t: f64) -> i32 {
        match self {
            Self::Even { .. } => 0,
            Self::Gauss { rule, low, width, .. } => {
                rule.nodes.partition_point(|x| low + width * x < t).min(rule.nodes.len() - 1) as i32
            }
        }
    }

    /// The first and last index of a finite rule.
    pub fn ends(&self) -> Option<[i32; 2]> {
        match self {
            Self::Even { .. } => None,
            Self::Gauss { rule, .. } => Some([0, rule.nodes.len() as i32 - 1]),
        }
    }

    pub fn point(&self, index: i32) -> Option<Point> {
        match self {
            Self::Even { centre, step, ln_step, range } => {
                Some(Point { t: centre + step * f64::from(index), ln_weight: *ln_step })
                    .filter(|point| point.t > range.0 && point.t < range.1)
            }
            Self::Gauss { rule, low, width, ln_width } => {
                let index = usize::try_from(index).ok()?;
                Some(Point {
                    t: low + width * rule.nodes.get(index)?,
                    ln_weight: ln_width + rule.ln_weights[index],
                })
            }
        }
    }
}

/// The log masses found along a rule, by rising index.
pub struct Masses<'a>(pub &'a [(i32, f64)]);

pub struct Survey {
    pub ln_total: f64,
    pub best: i32,
    pub ln_best: f64,
    /// The spacing over the sd of the mass, from the Hellinger distance between neighbours. It holds
    /// for any shape of mass, but only if the whole of it was visited.
    pub coarseness: f64,
    /// The same from the three nodes at the top.
    pub coarseness_at_top: f64,
}

impl Masses<'_> {
    #[inline(always)]
    pub fn survey(&self) -> Survey {
        let top =
            (0..self.0.len()).fold(0, |top, k| if self.0[k].1 > self.0[top].1 { k } else { top });
        let (best, ln_best) = self.0[top];
        let (mut total, mut distance, mut before) = (0.0, 0.0, None);
        for &(index, ln_mass) in self.0 {
            let root = simd::exp(0.5 * (ln_mass - ln_best));
            total += root * root;
            if let Some((_, last)) = before.filter(|&(last, _): &(i32, f64)| last + 1 == index) {
                distance += (root - last).powi(2);
            }
            before = Some((index, root));
        }
        let drops = [top.checked_sub(1), Some(top + 1)]
            .map(|k| k.and_then(|k| self.0.get(k)).map(|&(_, ln_mass)| ln_best - ln_mass));
        let coarseness_at_top = match drops {
            [Some(left), Some(right)] => (left + right).sqrt(),
            // At a bound, where a steep wall may hold much more mass than the last node shows.
            [Some(drop), None] | [None, Some(drop)] => (2.0 * drop).sqrt(),
            [None, None] => 0.0,
        };
        // For a normal, distance / total = 2 (1 − exp(−h² / 8σ²)).
        let coarseness = (-8.0 * (1.0 - 0.5 * distance / total).max(1e-3).ln()).sqrt();
        Survey { ln_total: ln_best + total.ln(), best, ln_best, coarseness, coarseness_at_top }
    }
}
