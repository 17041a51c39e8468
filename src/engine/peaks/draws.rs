//! Draws from one candidate's posterior.

use super::evidence::PeakEvidence;
use super::excess::Excess;
use super::fit::Excesses;
use super::grid::{GridPoint, Surface};
use crate::engine::posterior::draw::factors;
use crate::engine::posterior::lines::Line;
use crate::engine::posterior::nodes::{Weighted, off_grid};
use crate::engine::posterior::{Draw, Sampler};
use crate::engine::record::adjustment::Shift;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rand_distr::Gamma;

struct PeaksDraw {
    excess: Excess,
    /// Floods a year above the threshold.
    rate: f64,
    factors: Vec<(&'static str, f64)>,
}

impl Draw for PeaksDraw {
    fn exceedance(&self, discharge: f64) -> f64 {
        -(-self.rate * self.excess.above(discharge.max(self.excess.threshold))).exp_m1()
    }

    fn discharge(&self, exceedance: f64) -> Option<f64> {
        let of_peak = -(-exceedance).ln_1p() / self.rate;
        (of_peak < 1.0).then(|| self.excess.fitted.quantile(of_peak)).filter(|x| x.is_finite())
    }

    fn distribution(&self) -> String {
        self.excess.fitted.distribution.name().into()
    }

    fn parameters(&self) -> Vec<(String, f64)> {
        let others =
            [("floods_per_year", self.rate)].into_iter().chain(self.factors.iter().copied());
        self.excess
            .fitted
            .values()
            .chain(others)
            .map(|(name, value)| (name.into(), value))
            .collect()
    }
}

impl GridPoint {
    /// It runs along the rate, whose quantiles are Wilson and Hilferty's cube.
    pub(super) fn line(&self, weight: f64) -> Line<'_> {
        let at = move |z: f64| -> Box<dyn Draw> {
            let variance = (9.0 * self.rate.shape).recip();
            let rate = self.rate.mean() * (1.0 - variance + z * variance.sqrt()).max(0.0).powi(3);
            Box::new(PeaksDraw { excess: self.excess, rate, factors: Vec::new() })
        };
        Line { weight, at: Box::new(at) }
    }
}

impl Excesses {
    /// The point with these coordinates, and its log density. They are the unknowns of the shift,
    /// the inner axis, and the outer if there is one.
    fn point_at(&self, evidence: &PeakEvidence, coordinates: &[f64]) -> (f64, GridPoint) {
        let (mut shift, mut coordinates) = (Shift::default(), coordinates.iter().copied());
        let mut next = || coordinates.next().unwrap_or(0.0);
        evidence.adjustment.unknowns().for_each(|(axis, _)| shift[axis] = next());
        let (surface, [inner, outer]) =
            (Surface::new(&self.model, evidence, shift), [next(), next()]);
        let (ln_density, point) = surface.point(outer, inner, true);
        let is_allowed = surface.is_within_bounds(outer);
        (if is_allowed { ln_density + surface.ln_factor } else { f64::NEG_INFINITY }, point)
    }

    pub(super) fn sampler<'a>(&'a self, evidence: &'a PeakEvidence) -> Sampler<'a> {
        let points: Weighted<&GridPoint> =
            self.points.iter().map(|(weight, point)| (*weight, point)).collect();
        let start = move |rng: &mut ChaCha8Rng| {
            let point = points.choose(rng);
            let shift = evidence.adjustment.unknowns().map(|(axis, _)| point.shift[axis]);
            shift.chain(point.place.into_iter().take(self.unknowns.len())).collect()
        };
        let draw_point = off_grid(start, |coordinates| self.point_at(evidence, coordinates).0);
        Box::new(move |rng| {
            let GridPoint { excess, rate, shift, .. } = self.point_at(evidence, &draw_point(rng)).1;
            let rate = Gamma::new(rate.shape, rate.exposure.recip())
                .map_or(rate.mean(), |gamma| rng.sample(gamma));
            Box::new(PeaksDraw { excess, rate, factors: factors(&evidence.adjustment, shift) })
        })
    }
}
