//! The largest of several independent floods: G = 1 − Π (1 − Gᵢ).

use super::{Chance, Draw, Posterior, QuantileDistribution, Range, Sampler, TargetYear, Years};

/// A year's hazard −ln(1 − G) is the sum of the parts'. Each part's is rounded to a whole number of
/// steps, so many of which make the hazard asked for. That moves a limit by under 0.1%.
const STEPS: usize = 48;

/// At least one posterior. Their parameters are independent too.
pub struct Largest<'a>(pub Vec<&'a dyn Posterior>);

struct LargestDraw {
    parts: Vec<Box<dyn Draw>>,
    range: Range,
}

fn chance_of_any(chances: impl Iterator<Item = f64>) -> f64 {
    -chances.map(|chance| (-chance.min(1.0)).ln_1p()).sum::<f64>().exp_m1()
}

/// The probabilities of a sum of two counts, as far as theirs go.
fn convolved(first: Vec<f64>, second: Vec<f64>) -> Vec<f64> {
    (0..first.len()).map(|sum| (0..=sum).map(|k| first[k] * second[sum - k]).sum()).collect()
}

impl Posterior for Largest<'_> {
    fn range(&self) -> Range {
        let ranges = || self.0.iter().map(|part| part.range());
        Range {
            threshold: ranges().filter_map(|range| range.threshold).reduce(f64::max),
            spread: ranges().map(|range| range.spread).fold(0.0, f64::max),
        }
    }

    fn tail(&self) -> f64 {
        self.0[0].tail()
    }

    fn exceedance(&self, discharge: f64, year: TargetYear) -> Chance {
        let either = |a: Chance, b: Chance| Chance {
            probability: chance_of_any([a.probability, b.probability].into_iter()),
            density: a.density * (1.0 - b.probability) + b.density * (1.0 - a.probability),
        };
        self.0.iter().map(|part| part.exceedance(discharge, year)).fold(Chance::default(), either)
    }

    fn chance_during(&self, discharge: f64, years: &[Years]) -> f64 {
        chance_of_any(self.0.iter().map(|part| part.chance_during(discharge, years)))
    }

    /// The T-year discharge is at most x exactly when the hazards at x add up to at most that of T.
    fn quantile(&self, exceedance: f64) -> QuantileDistribution<'_> {
        let step = -(-exceedance).ln_1p() / STEPS as f64;
        let ends = || (0..=STEPS).map(|k| -(-(k as f64 + 0.5) * step).exp_m1());
        let parts: Vec<Vec<_>> =
            self.0.iter().map(|part| ends().map(|end| part.quantile(end)).collect()).collect();
        Box::new(move |discharge| {
            let masses = |part: &Vec<QuantileDistribution>| -> Vec<f64> {
                let mut before = 0.0;
                let mass = |up_to: f64| up_to - std::mem::replace(&mut before, up_to);
                part.iter().map(|below| below(discharge)).map(mass).collect()
            };
            let sums = parts.iter().map(masses).reduce(convolved).unwrap_or_default();
            sums[..STEPS].iter().sum::<f64>() + 0.5 * sums[STEPS]
        })
    }

    fn sampler(&self) -> Sampler<'_> {
        let samplers: Vec<Sampler> = self.0.iter().map(|part| part.sampler()).collect();
        Box::new(move |rng| {
            let parts = samplers.iter().map(|sampler| sampler(rng)).collect();
            Box::new(LargestDraw { parts, range: self.range() })
        })
    }
}

impl Draw for LargestDraw {
    fn exceedance(&self, discharge: f64) -> f64 {
        chance_of_any(self.parts.iter().map(|part| part.exceedance(discharge)))
    }

    fn discharge(&self, exceedance: f64) -> Option<f64> {
        let start =
            self.parts.iter().filter_map(|part| part.discharge(exceedance)).reduce(f64::max);
        self.range.exceeded(|discharge| self.exceedance(discharge), exceedance, start)
    }

    fn distribution(&self) -> String {
        Vec::from_iter(self.parts.iter().map(|part| part.distribution())).join(" + ")
    }

    fn parameters(&self) -> Vec<(&'static str, f64)> {
        self.parts.iter().flat_map(|part| part.parameters()).collect()
    }
}
