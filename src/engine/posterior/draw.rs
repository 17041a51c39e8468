//! Single curves that are drawn from a posterior.

use super::nodes::Weighted;
use crate::engine::family::Fitted;
use crate::engine::record::adjustment::{Adjustment, Shift};
use crate::engine::record::evidence::annual_level;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

/// One curve G, for the year that the results hold for.
pub trait Draw: Send {
    /// The chance that a year exceeds a positive discharge.
    fn exceedance(&self, discharge: f64) -> f64;

    /// Replaces each of these discharges by that chance, which may be faster than one by one.
    fn to_exceedances(&self, discharges: &mut [f64]) {
        discharges.iter_mut().for_each(|discharge| *discharge = self.exceedance(*discharge));
    }

    /// The discharge with this annual exceedance probability. It is never negative, and none where
    /// the curve does not reach.
    fn discharge(&self, exceedance: f64) -> Option<f64>;

    /// The name of the candidate.
    fn distribution(&self) -> String;

    fn parameters(&self) -> Vec<(String, f64)>;
}

pub type Sampler<'a> = Box<dyn Fn(&mut ChaCha8Rng) -> Box<dyn Draw> + Sync + 'a>;

/// Draws from each in proportion to its weight.
pub fn mixture<'a>(parts: impl Iterator<Item = (f64, Sampler<'a>)>) -> Sampler<'a> {
    let parts: Weighted<Sampler> = parts.collect();
    Box::new(move |rng| parts.choose(rng)(rng))
}

/// Each draw has its own stream of random numbers, so that asking for more keeps the first ones.
pub fn draws(sampler: &Sampler, count: usize, seed: [u8; 32]) -> Vec<Box<dyn Draw>> {
    let draw = |number: usize| {
        let mut rng = ChaCha8Rng::from_seed(seed);
        rng.set_stream(number as u64);
        sampler(&mut rng)
    };
    (0..count).into_par_iter().map(draw).collect()
}

/// The factors of a trend and of a rating error, of those that there are.
pub fn factors(adjustment: &Adjustment, shift: Shift) -> Vec<(&'static str, f64)> {
    let names = ["trend_factor", "rating_factor"];
    adjustment.unknowns().map(|(axis, _)| (names[axis], shift[axis].exp())).collect()
}

/// A distribution of the annual maxima of the years with flow.
pub struct AnnualDraw {
    pub fitted: Fitted,
    pub chance_of_flow: f64,
    pub factors: Vec<(&'static str, f64)>,
}

impl Draw for AnnualDraw {
    fn exceedance(&self, discharge: f64) -> f64 {
        self.chance_of_flow * self.fitted.tails(discharge).above
    }

    fn discharge(&self, exceedance: f64) -> Option<f64> {
        annual_level(exceedance, self.chance_of_flow, |p| Some(self.fitted.quantile(p).max(0.0)))
    }

    fn distribution(&self) -> String {
        self.fitted.distribution.name().into()
    }

    fn parameters(&self) -> Vec<(String, f64)> {
        let flow = (self.chance_of_flow < 1.0).then_some(("chance_of_flow", self.chance_of_flow));
        self.fitted
            .values()
            .chain(flow)
            .chain(self.factors.iter().copied())
            .map(|(name, value)| (name.into(), value))
            .collect()
    }
}
