//! Posterior predictive checks: a record beside records simulated from its own fit.

use crate::engine::numeric::lattice::GOLDEN_RATIO;
use crate::engine::numeric::sample::{LMoments, percentile, sorted};
use crate::engine::numeric::simd::{LANES, limit, vectorised};
use crate::engine::numeric::single::Lanes;
use crate::engine::numeric::sorting::{Row, parting, sort_each_lane};
use crate::engine::numeric::variates::Generator;
use rand::SeedableRng;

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
/// A simulated flood lies at most so many times the record's range from its median.
const FARTHEST: f32 = 1e30;

/// Simulated floods are counted from the record's median, in units of its range. Single precision then
/// serves however narrow the record is.
#[derive(Clone, Copy)]
pub struct RecordScale {
    median: f64,
    pub range: f64,
}

impl RecordScale {
    pub fn counted(self, discharge: f64) -> f32 {
        ((discharge - self.median) / self.range) as f32
    }

    fn discharge(self, counted: f64) -> f64 {
        self.median + self.range * counted
    }
}

/// Fills the simulated record that has this number, in any order.
type Simulation<'a> = Box<dyn Fn(usize, &mut [f32], &mut Generator) + 'a>;

/// A record's floods, and the fit that should be able to produce them.
pub struct Replicator<'a> {
    /// Rising.
    observed: Vec<f64>,
    scale: RecordScale,
    /// Those of each rank in the probability-weighted moments.
    weights: Vec<[f32; 4]>,
    simulation: Simulation<'a>,
}

/// Sixteen simulated records, one in each lane.
struct Block {
    /// A row for each rank, rising.
    floods: Vec<Row>,
    measures: [[f64; 4]; LANES],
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

fn measures(largest: f64, l: LMoments) -> [f64; 4] {
    [largest, l.scale / l.mean, l.skew, l.kurtosis]
}

/// The measures with too few simulated records on one side, first among the screened and then among
/// all. It asks for no more records than it takes to clear them.
fn hardly_possible(
    observed: [f64; 4],
    mut simulated: impl FnMut(usize) -> [f64; 4],
) -> Vec<&'static str> {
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
    /// `floods` are at least four. `simulate` fills a record from one of the [`evenly`] spread points
    /// of a posterior.
    pub fn new<T: 'a>(
        floods: Vec<f64>,
        points: Vec<T>,
        simulate: impl Fn(&T, &mut [f32], RecordScale, &mut Generator) + 'a,
    ) -> Self {
        let observed = sorted(floods);
        let [least, median, largest] = [0.0, 0.5, 1.0].map(|share| percentile(&observed, share));
        let scale =
            RecordScale { median, range: if largest > least { largest - least } else { largest } };
        let simulation = move |index: usize, record: &mut [f32], rng: &mut Generator| {
            let place = (index as f64 * GOLDEN_RATIO).fract() * points.len() as f64;
            simulate(&points[place as usize], record, scale, rng);
        };
        let weights = LMoments::rank_weights(observed.len())
            .map(|of_rank| of_rank.map(|weight| weight as f32))
            .collect();
        Self { observed, scale, weights, simulation: Box::new(simulation) }
    }

    fn observed_measures(&self) -> [f64; 4] {
        measures(self.observed[self.observed.len() - 1], LMoments::of(&self.observed))
    }

    /// The block with this number.
    fn block(&self, number: usize) -> Block {
        let count = self.observed.len();
        let (mut floods, mut record) = (vec![Row::default(); count], vec![0.0; count]);
        let mut rng = Generator::seed_from_u64(number as u64);
        for lane in 0..LANES {
            (self.simulation)(number * LANES + lane, &mut record, &mut rng);
            for (Row(row), &flood) in floods.iter_mut().zip(&record) {
                row[lane] = limit(flood, -FARTHEST, FARTHEST);
            }
        }
        sort_each_lane(&mut floods);
        let mut moments = [[0.0; LANES]; 4];
        vectorised(
            #[inline(always)]
            || {
                for (Row(row), weights) in floods.iter().zip(&self.weights) {
                    for (moment, weight) in moments.iter_mut().zip(weights) {
                        for i in 0..LANES {
                            moment[i] += weight * row[i];
                        }
                    }
                }
            },
        );
        let of_lane = |i: usize| {
            let l = LMoments::from_weighted_moments(moments.map(|moment: Lanes| moment[i].into()));
            let (mean, scale) = (self.scale.discharge(l.mean), self.scale.range * l.scale);
            measures(
                self.scale.discharge(floods[count - 1].0[i].into()),
                LMoments { mean, scale, ..l },
            )
        };
        Block { measures: std::array::from_fn(of_lane), floods }
    }

    /// The names of the measures that are hardly possible.
    pub fn outside(&self) -> Vec<&'static str> {
        let mut simulated = Vec::new();
        hardly_possible(self.observed_measures(), |index| {
            if index == simulated.len() {
                simulated.extend(self.block(index / LANES).measures);
            }
            simulated[index]
        })
    }

    /// See [`Replicates::ranks`].
    fn ranks(&self, blocks: &[Block]) -> Vec<[f64; 4]> {
        let places = [TAIL, 0.5, 1.0 - TAIL].map(|share| (share * RECORDS as f64) as u32);
        // Each search starts from the rank before, and with about the step that it took.
        let mut searches = [(0.0, 1.0); 3];
        let of_rank = |(rank, &flood): (usize, &f64)| {
            let rows = Vec::from_iter(blocks.iter().map(|block| block.floods[rank].0));
            let [lower, median, upper] = [0, 1, 2].map(|k| {
                let (start, step) = searches[k];
                let found = parting(&rows.as_flattened()[..RECORDS], places[k], start, step);
                searches[k] = (found, (found - start).abs());
                self.scale.discharge(found)
            });
            [flood, lower, median, upper]
        };
        self.observed.iter().enumerate().map(of_rank).collect()
    }

    pub fn all(&self) -> Replicates {
        let blocks = Vec::from_iter((0..RECORDS.div_ceil(LANES)).map(|number| self.block(number)));
        let simulated =
            Vec::from_iter(blocks.iter().flat_map(|block| block.measures).take(RECORDS));
        let observed = self.observed_measures();
        let outside = hardly_possible(observed, |index| simulated[index]);
        let measure = |(k, name): (usize, &'static str)| {
            let of_records = simulated.iter().map(|measures| measures[k]);
            let mut all = Vec::from_iter(of_records.filter(|measure| measure.is_finite()));
            let count = all.len() as f64;
            let larger =
                all.iter().filter(|&&measure| measure > observed[k]).count() as f64 / count;
            (!all.is_empty() && observed[k].is_finite()).then(|| Measure {
                name,
                observed: observed[k],
                band: [TAIL, 1.0 - TAIL].map(|share| {
                    *all.select_nth_unstable_by((share * count) as usize, f64::total_cmp).1
                }),
                larger,
                is_outside: outside.contains(&name),
            })
        };
        Replicates {
            measures: MEASURES.into_iter().enumerate().filter_map(measure).collect(),
            ranks: self.ranks(&blocks),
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
