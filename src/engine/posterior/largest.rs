//! The largest of several independent floods: G = 1 − Π (1 − Gᵢ).

use super::lines::Line;
use super::nodes::Weighted;
use super::quantile_curves::{QuantileCurves, QuantileProbit};
use super::{Chance, Draw, Posterior, QuantileDistribution, Range, Sampler, TargetYear, Years};
use crate::engine::numeric::simd::{normal_tail, vectorised};
use crate::engine::numeric::spline::Spline;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::LazyLock;

/// A year's hazard −ln(1 − G) is the sum of the parts'. Each part's is rounded to a whole number of
/// steps, so many of which make the hazard asked for. That moves a limit by under 0.1%.
const STEPS: usize = 48;
/// A part's distribution is computed at so few steps that its probits lie this far apart, as far as
/// they are within this of zero, and is interpolated between those. A limit is then within 1%;
/// with twice the gap, that of a heavy tail is up to 3% off.
const WIDEST_GAP: f64 = 0.6;
const PROBIT_REACH: f64 = 3.6;
/// So many lines give a limit to about 0.04 sd.
const LINES: usize = 1500;

pub struct Largest<'a> {
    named: Vec<(&'a str, Box<dyn Posterior + 'a>)>,
    /// One for each of those, since every limit of the whole needs many quantiles of each part.
    curves: Vec<QuantileCurves>,
}

struct LargestDraw {
    parts: Vec<(String, Box<dyn Draw>)>,
    range: Range,
}

fn chance_of_any(chances: impl Iterator<Item = f64>) -> f64 {
    -chances.map(|chance| (-chance.min(1.0)).ln_1p()).sum::<f64>().exp_m1()
}

/// For each number of steps, the probability that a hazard rounds to at most that.
type AtMost = [f64; STEPS + 1];

/// The upper end of each step, in steps.
fn end(step: usize) -> f64 {
    step as f64 + 0.5
}

static LN_ENDS: LazyLock<[f64; STEPS + 1]> = LazyLock::new(|| std::array::from_fn(|k| end(k).ln()));

/// The probability that two independent hazards add up to at most so many steps.
fn sum_at_most(first: &AtMost, second: &AtMost, steps: usize) -> f64 {
    let mass = |k: usize| first[k] - k.checked_sub(1).map_or(0.0, |before| first[before]);
    (0..=steps).map(|k| mass(k) * second[steps - k]).sum()
}

/// The posterior of one part's hazard at any discharge.
struct Hazard<'a> {
    part: &'a dyn Posterior,
    curves: &'a QuantileCurves,
    step: f64,
    /// For the upper end of each step.
    quantiles: Vec<OnceCell<QuantileProbit<'a>>>,
}

impl Hazard<'_> {
    fn at_most(&self, discharge: f64) -> AtMost {
        let probit = |k: usize| {
            let exceedance = || -(-end(k) * self.step).exp_m1();
            let share = end(k) / STEPS as f64;
            let probit = self.quantiles[k]
                .get_or_init(|| self.curves.probit(self.part, exceedance(), share));
            (k, probit(discharge))
        };
        let last = probit(STEPS);
        if last.1 < -PROBIT_REACH {
            return [0.0; STEPS + 1];
        }
        let mut known = vec![probit(0), last];
        let is_wide = |pair: &[(usize, f64)]| {
            pair[1].0 > pair[0].0 + 1
                && pair[1].1.min(PROBIT_REACH) - pair[0].1.max(-PROBIT_REACH) > WIDEST_GAP
        };
        while let Some(place) = known.windows(2).position(is_wide) {
            let (from, to) = (known[place].0, known[place + 1].0);
            known.insert(
                place + 1,
                probit(((end(from) * end(to)).sqrt() as usize).clamp(from + 1, to - 1)),
            );
        }
        let mut highest = f64::MIN;
        let rising = |&(k, z): &(usize, f64)| {
            highest = highest.max(z);
            [LN_ENDS[k], highest]
        };
        let table = Spline::new(&Vec::from_iter(known.iter().map(rising)));
        let mut at_most = LN_ENDS.map(|ln_end| table.at(ln_end));
        vectorised(
            #[inline(always)]
            || {
                for z in &mut at_most {
                    *z = normal_tail(-*z).0;
                }
            },
        );
        at_most
    }
}

impl<'a> Largest<'a> {
    /// At least one posterior, each with its name. Their parameters are independent too.
    pub fn new(named: Vec<(&'a str, Box<dyn Posterior + 'a>)>) -> Self {
        Self { curves: named.iter().map(|_| QuantileCurves::default()).collect(), named }
    }

    fn parts(&self) -> impl Iterator<Item = &dyn Posterior> {
        self.named.iter().map(|(_, part)| -> &dyn Posterior { &**part })
    }

    fn draw(&self, parts: impl Iterator<Item = Box<dyn Draw>>) -> Box<dyn Draw> {
        let names = self.named.iter().map(|&(name, _)| name.into());
        Box::new(LargestDraw { parts: names.zip(parts).collect(), range: self.range() })
    }
}

impl Posterior for Largest<'_> {
    fn range(&self) -> Range {
        let ranges = || self.parts().map(Posterior::range);
        Range {
            threshold: ranges().filter_map(|range| range.threshold).reduce(f64::max),
            spread: ranges().map(|range| range.spread).fold(0.0, f64::max),
        }
    }

    fn tail(&self) -> f64 {
        self.named[0].1.tail()
    }

    fn exceedance(&self, discharge: f64, year: TargetYear) -> Chance {
        let either = |a: Chance, b: Chance| Chance {
            probability: chance_of_any([a.probability, b.probability].into_iter()),
            density: a.density * (1.0 - b.probability) + b.density * (1.0 - a.probability),
        };
        self.parts().map(|part| part.exceedance(discharge, year)).fold(Chance::default(), either)
    }

    fn chance(&self, discharge: f64, year: TargetYear) -> f64 {
        chance_of_any(self.parts().map(|part| part.chance(discharge, year)))
    }

    fn bayes_in(&self, year: TargetYear, exceedance: f64) -> Option<f64> {
        let start =
            self.parts().filter_map(|part| part.bayes_in(year, exceedance)).reduce(f64::max);
        self.range().exceeded(|discharge| self.chance(discharge, year), exceedance, start)
    }

    fn chance_during(&self, discharge: f64, years: &[Years]) -> f64 {
        chance_of_any(self.parts().map(|part| part.chance_during(discharge, years)))
    }

    fn chances_within(&self, discharge: f64, spans: &[f64]) -> Vec<f64> {
        let all = Vec::from_iter(self.parts().map(|part| part.chances_within(discharge, spans)));
        (0..spans.len()).map(|k| chance_of_any(all.iter().map(|chances| chances[k]))).collect()
    }

    /// The T-year discharge is at most x exactly when the hazards at x add up to at most that of T.
    fn quantile(&self, exceedance: f64) -> QuantileDistribution<'_> {
        let step = -(-exceedance).ln_1p() / STEPS as f64;
        let hazard = |(part, curves)| Hazard {
            part,
            curves,
            step,
            quantiles: (0..=STEPS).map(|_| OnceCell::new()).collect(),
        };
        let hazards: Vec<Hazard> = self.parts().zip(&self.curves).map(hazard).collect();
        Box::new(move |discharge| {
            let mut parts = hazards.iter().map(|hazard| hazard.at_most(discharge));
            let none = [1.0; STEPS + 1];
            let last = parts.next_back().unwrap_or(none);
            let add = |sum, part| std::array::from_fn(|steps| sum_at_most(&sum, &part, steps));
            let others = parts.reduce(add).unwrap_or(none);
            0.5 * (sum_at_most(&others, &last, STEPS - 1) + sum_at_most(&others, &last, STEPS))
        })
    }

    fn sampler(&self) -> Sampler<'_> {
        let samplers: Vec<Sampler> = self.parts().map(Posterior::sampler).collect();
        Box::new(move |rng| self.draw(samplers.iter().map(|sampler| sampler(rng))))
    }

    /// Each takes a line of every part at random, and runs along all of them alike.
    fn lines(&self) -> Vec<Line<'_>> {
        fn weighted(part: &dyn Posterior) -> Weighted<Rc<Line<'_>>> {
            part.lines().into_iter().map(|line| (line.weight, Rc::new(line))).collect()
        }
        let (all, count) = (Vec::from_iter(self.parts().map(weighted)), self.named.len() as f64);
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        let line = |_| {
            let chosen = all
                .iter()
                .map(|lines| (lines.choose(&mut rng).clone(), rng.sample(StandardNormal)));
            let chosen: Vec<(Rc<Line>, f64)> = chosen.collect();
            let mean = chosen.iter().map(|(_, score)| score).sum::<f64>() / count;
            let at = move |z: f64| {
                self.draw(
                    chosen.iter().map(|(line, score)| (line.at)(z / count.sqrt() + score - mean)),
                )
            };
            Line { weight: (LINES as f64).recip(), at: Box::new(at) }
        };
        (0..LINES).map(line).collect()
    }
}

impl Draw for LargestDraw {
    fn exceedance(&self, discharge: f64) -> f64 {
        chance_of_any(self.parts.iter().map(|(_, part)| part.exceedance(discharge)))
    }

    fn discharge(&self, exceedance: f64) -> Option<f64> {
        let start =
            self.parts.iter().filter_map(|(_, part)| part.discharge(exceedance)).reduce(f64::max);
        self.range.exceeded(|discharge| self.exceedance(discharge), exceedance, start)
    }

    fn distribution(&self) -> String {
        Vec::from_iter(self.parts.iter().map(|(_, part)| part.distribution())).join(" + ")
    }

    fn parameters(&self) -> Vec<(String, f64)> {
        let of_part = |(name, part): &(String, Box<dyn Draw>)| {
            Vec::from_iter(
                part.parameters()
                    .into_iter()
                    .map(|(parameter, value)| (format!("{name}.{parameter}"), value)),
            )
        };
        self.parts.iter().flat_map(of_part).collect()
    }
}
