//! Posterior predictive checks: a record beside records simulated from its own fit.

use crate::engine::numeric::lattice::GOLDEN_RATIO;
use crate::engine::numeric::sample::{LMoments, percentile, sorted};
use crate::engine::numeric::simd::{LANES, sort_each_lane};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

pub const RECORDS: usize = 1000;
/// The names of the measures, in their order.
pub const MEASURES: [&str; 4] = ["largest", "l-cv", "l-skew", "l-kurtosis"];
/// A measure is hardly possible if fewer simulated records than this share lie beyond it.
const LEAST_SHARE: f64 = 0.005;
/// Among so many first records, a measure with so many on each side of it is possible. That spares
/// most stations the rest.
const SCREENED: usize = 60;
const SCREEN_COUNT: f64 = 2.0;
/// The share of the simulated records on each side of a band.
const TAIL: f64 = 0.05;

/// A record's floods, and the fit that should be able to produce them.
pub struct Replicator<'a> {
    /// Rising.
    observed: Vec<f64>,
    /// The simulated record with this number, in any order.
    record: Box<dyn Fn(usize) -> Vec<f64> + 'a>,
}

#[derive(Clone)]
pub struct Measure {
    pub name: &'static str,
    pub observed: f64,
    pub band: [f64; 2],
    /// The share of the simulated records with a larger one.
    pub larger: f64,
    pub is_outside: bool,
}

#[derive(Clone)]
pub struct Replicates {
    pub measures: Vec<Measure>,
    /// For each rank: the flood, and the lower end, median and upper end of the simulated ones.
    pub ranks: Vec<[f64; 4]>,
}

/// A point for each simulated record, at equal steps of the weight.
pub fn evenly<T: Copy>(weighted: impl Iterator<Item = (f64, T)> + Clone) -> Vec<T> {
    let step = weighted.clone().map(|(weight, _)| weight).sum::<f64>() / RECORDS as f64;
    let (mut points, mut passed) = (Vec::with_capacity(RECORDS), 0.0);
    for (weight, point) in weighted {
        passed += weight;
        while (points.len() as f64 + 0.5) * step < passed {
            points.push(point);
        }
    }
    points
}

fn measures(sorted: &[f64]) -> [f64; 4] {
    let l = LMoments::of(sorted);
    [sorted[sorted.len() - 1], l.scale / l.mean, l.skew, l.kurtosis]
}

/// The measures with too few simulated records on one side, first among the screened and then among
/// all. It asks for no more records than it takes to clear them.
fn hardly_possible(observed: [f64; 4], simulated: impl Fn(usize) -> [f64; 4]) -> Vec<&'static str> {
    let mut suspects = observed.map(f64::is_finite);
    for (records, least) in [(SCREENED, SCREEN_COUNT), (RECORDS, LEAST_SHARE * RECORDS as f64)] {
        let mut sides = [[0.0; 2]; 4];
        for index in 0..records {
            if !suspects.contains(&true) {
                break;
            }
            for (k, measure) in simulated(index).into_iter().enumerate() {
                sides[k][usize::from(measure > observed[k])] += f64::from(measure.is_finite());
                suspects[k] &= sides[k][0] < least || sides[k][1] < least;
            }
        }
        suspects = std::array::from_fn(|k| suspects[k] && sides[k] != [0.0; 2]);
    }
    MEASURES.into_iter().zip(suspects).filter_map(|(name, is_so)| is_so.then_some(name)).collect()
}

impl<'a> Replicator<'a> {
    /// `floods` are at least four. `simulate` gives so many floods from one of the [`evenly`] spread
    /// points of a posterior.
    pub fn new<T: 'a>(
        floods: Vec<f64>,
        points: Vec<T>,
        simulate: impl Fn(&T, usize, &mut ChaCha8Rng) -> Vec<f64> + 'a,
    ) -> Self {
        let count = floods.len();
        let record = move |index: usize| {
            let place = (index as f64 * GOLDEN_RATIO).fract() * points.len() as f64;
            let mut rng = ChaCha8Rng::seed_from_u64(index as u64);
            simulate(&points[place as usize], count, &mut rng)
        };
        Self { observed: sorted(floods), record: Box::new(record) }
    }

    /// The names of the measures that are hardly possible.
    pub fn outside(&self) -> Vec<&'static str> {
        hardly_possible(measures(&self.observed), |index| measures(&sorted((self.record)(index))))
    }

    /// For each rank, that flood of every simulated record.
    fn by_rank(&self) -> Vec<[f64; RECORDS]> {
        let mut ranks = vec![[0.0; RECORDS]; self.observed.len()];
        let mut block = vec![[0.0; LANES]; ranks.len()];
        for first in (0..RECORDS).step_by(LANES) {
            let count = LANES.min(RECORDS - first);
            for lane in 0..count {
                for (lanes, flood) in block.iter_mut().zip((self.record)(first + lane)) {
                    lanes[lane] = flood;
                }
            }
            sort_each_lane(&mut block);
            for (rank, lanes) in ranks.iter_mut().zip(&block) {
                rank[first..first + count].copy_from_slice(&lanes[..count]);
            }
        }
        ranks
    }

    pub fn all(&self) -> Replicates {
        let (mut ranks, mut record) = (self.by_rank(), Vec::new());
        let of_record = |index: usize| {
            record.clear();
            record.extend(ranks.iter().map(|rank| rank[index]));
            measures(&record)
        };
        let simulated: Vec<[f64; 4]> = (0..RECORDS).map(of_record).collect();
        let observed = measures(&self.observed);
        let outside = hardly_possible(observed, |index| simulated[index]);
        let measure = |(k, name): (usize, &'static str)| {
            let all = sorted(
                simulated
                    .iter()
                    .map(|measures| measures[k])
                    .filter(|measure| measure.is_finite())
                    .collect(),
            );
            let larger = 1.0
                - all.partition_point(|&measure| measure <= observed[k]) as f64 / all.len() as f64;
            (!all.is_empty() && observed[k].is_finite()).then(|| Measure {
                name,
                observed: observed[k],
                band: [TAIL, 1.0 - TAIL].map(|share| percentile(&all, share)),
                larger,
                is_outside: outside.contains(&name),
            })
        };
        let rank = |(all, &flood): (&mut [f64; RECORDS], &f64)| {
            let place = |share: f64| (share * RECORDS as f64) as usize;
            let (below, &mut median, above) =
                all.select_nth_unstable_by(place(0.5), f64::total_cmp);
            let at =
                |part: &mut [f64], place| *part.select_nth_unstable_by(place, f64::total_cmp).1;
            [flood, at(below, place(TAIL)), median, at(above, place(1.0 - TAIL) - place(0.5) - 1)]
        };
        Replicates {
            measures: MEASURES.into_iter().enumerate().filter_map(measure).collect(),
            ranks: ranks.iter_mut().zip(&self.observed).map(rank).collect(),
        }
    }
}

impl Replicates {
    /// The names of the measures that are hardly possible.
    pub fn outside(&self) -> Vec<&'static str> {
        self.measures
            .iter()
            .filter(|measure| measure.is_outside)
            .map(|measure| measure.name)
            .collect()
    }
}
