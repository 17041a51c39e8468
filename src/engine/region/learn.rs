//! Learns each family's regional prior and its weight, by expectation-maximisation.
//!
//! Every gauge is fitted once, to one [`ImportanceSample`] a family. A step weighs the samples by the present
//! priors, and then regresses their means on the predictors. A gauge counts for each family as much
//! as that family explains it, so that one family can serve a region's arid rivers and another its
//! steady ones.

use super::{Catchment, Design, Donor, RegionError, check_count, correlation};
use crate::engine::bayes::importance::ImportanceSample;
use crate::engine::bayes::regional::{FREEDOM, Growth, RegionalPrior, Usual};
use crate::engine::bayes::weights::posterior_weights;
use crate::engine::bayes::{FitError, Model};
use crate::engine::family::shape::SHAPE;
use crate::engine::numeric::simd::{LANES, total, vectorised};
use crate::engine::record::evidence::Evidence;
use nalgebra::{DMatrix, DVector, Matrix2, MatrixXx2};

/// The centre of a usual region counts as so many gauges, which only keeps the steps defined.
const USUAL_CENTRE_GAUGES: f64 = 1e-3;
/// Its scatter counts as so many, so that a handful of gauges cannot claim to be all alike.
const USUAL_SCATTER_GAUGES: f64 = 3.0;
/// No effect of a predictor counts as so many gauges.
const NO_EFFECT_GAUGES: f64 = 2.0;
/// Four times as many steps change a backtest's loss by under 0.1%.
const STEPS: usize = 30;
/// The t's density is this power of the nearness.
const POWER: i32 = FREEDOM as i32 / 2 + 1;

/// A gauge as the learning sees it.
pub struct GaugeLikelihood {
    catchment: Catchment,
    /// One for each family.
    samples: Vec<ImportanceSample>,
    influences: Vec<(i32, f64)>,
}

impl GaugeLikelihood {
    pub fn new(
        donor: &Donor,
        evidence: &Evidence,
        families: &[(Model, Usual)],
    ) -> Result<Self, (&'static str, FitError)> {
        let sample = |(model, usual): &(Model, Usual)| {
            ImportanceSample::new(model, *usual, evidence).map_err(|why| (usual.name, why))
        };
        Ok(Self {
            catchment: donor.catchment.clone(),
            samples: families.iter().map(sample).collect::<Result<_, _>>()?,
            influences: correlation::influences(donor),
        })
    }
}

/// What a region says of one family.
#[derive(Clone)]
pub struct Hyperparameters {
    pub name: &'static str,
    pub weight: f64,
    /// Of τ and κ: the centre, and then the change for one sd of each predictor.
    pub coefficients: MatrixXx2<f64>,
    /// The t's scale between gauges with the same predictors.
    scale: Matrix2<f64>,
    /// The covariance of a typical gauge's estimate about its truth.
    sampling: Matrix2<f64>,
    /// The inverse of the regression's normal matrix.
    inverse: DMatrix<f64>,
    bounds: (f64, f64),
}

pub struct Learned {
    pub families: Vec<Hyperparameters>,
    pub design: Design,
    pub donors: usize,
    /// The mean correlation between the errors of two gauges.
    pub shared: f64,
}

/// A gauge's posterior under a prior.
struct Expected {
    ln_marginal: f64,
    /// The mean of the factor by which the t scales its precision,
    weight: f64,
    /// and under that weight the mean and covariance of (τ, κ).
    mean: Growth,
    covariance: Matrix2<f64>,
}

fn expect(sample: &ImportanceSample, prior: &RegionalPrior) -> Expected {
    let mut sums = [[0.0; LANES]; 7];
    vectorised(
        #[inline(always)]
        || {
            for block in &sample.blocks {
                for (i, weight) in block.weight.iter().enumerate() {
                    let (x, y) =
                        (block.spread[i] - prior.centre.x, block.shape[i] - prior.centre.y);
                    let nearness = prior.remoteness(x, y).recip();
                    let mass = weight * nearness.powi(POWER);
                    let weighted = mass * nearness;
                    sums[0][i] += mass;
                    sums[1][i] += weighted;
                    sums[2][i] += weighted * x;
                    sums[3][i] += weighted * y;
                    sums[4][i] += weighted * x * x;
                    sums[5][i] += weighted * x * y;
                    sums[6][i] += weighted * y * y;
                }
            }
        },
    );
    let [mass, weighted, x, y, xx, xy, yy] = sums.map(|lanes| total(&lanes));
    let offset = Growth::new(x, y) / weighted;
    Expected {
        ln_marginal: sample.ln_scale + prior.ln_peak() + mass.ln(),
        weight: weighted / mass * (FREEDOM + 2.0) / FREEDOM,
        mean: prior.centre + offset,
        covariance: Matrix2::new(xx, xy, xy, yy) / weighted - offset * offset.transpose(),
    }
}

impl Hyperparameters {
    fn start(
        (model, usual): &(Model, Usual),
        index: usize,
        gauges: &[&GaugeLikelihood],
        columns: usize,
    ) -> Self {
        let (samples, count) =
            (|| gauges.iter().map(|gauge| &gauge.samples[index]), gauges.len() as f64);
        let centre: Growth = samples().map(|sample| sample.mean).sum::<Growth>() / count;
        let scatter: Matrix2<f64> = samples()
            .map(|sample| (sample.mean - centre) * (sample.mean - centre).transpose())
            .sum();
        let mut coefficients = MatrixXx2::zeros(columns);
        coefficients.set_row(0, &centre.transpose());
        Self {
            name: usual.name,
            weight: 1.0,
            coefficients,
            scale: 0.25 * (scatter / count + usual_scale(usual)),
            sampling: samples().map(|sample| sample.covariance).sum::<Matrix2<f64>>() / count,
            inverse: DMatrix::zeros(columns, columns),
            bounds: model.bounds[SHAPE].unwrap_or((f64::MIN, f64::MAX)),
        }
    }

    fn centre(&self, row: &DVector<f64>) -> Growth {
        self.coefficients.tr_mul(row)
    }

    /// One step. Each gauge comes with its row, its posterior and its share in this family.
    fn maximise<'a>(
        &mut self,
        usual: &Usual,
        gauges: impl Iterator<Item = (&'a DVector<f64>, &'a Expected, f64)> + Clone,
    ) {
        let columns = self.coefficients.nrows();
        let mut normal = DMatrix::from_diagonal_element(columns, columns, NO_EFFECT_GAUGES);
        let mut right = MatrixXx2::zeros(columns);
        normal[(0, 0)] = USUAL_CENTRE_GAUGES;
        right.set_row(0, &(Growth::from(usual.growth) * USUAL_CENTRE_GAUGES).transpose());
        for (row, expected, share) in gauges.clone() {
            normal.ger(share * expected.weight, row, row, 1.0);
            right.ger(share * expected.weight, row, &expected.mean, 1.0);
        }
        self.inverse = normal.cholesky().map_or(self.inverse.clone(), |factor| factor.inverse());
        self.coefficients = &self.inverse * right;
        let (mut scatter, mut count) =
            (usual_scale(usual) * USUAL_SCATTER_GAUGES, USUAL_SCATTER_GAUGES);
        for (row, expected, share) in gauges {
            let residual = expected.mean - self.centre(row);
            scatter +=
                (expected.covariance + residual * residual.transpose()) * (share * expected.weight);
            count += share;
        }
        self.scale = scatter / count;
    }

    /// The sd of τ and κ between gauges with the same predictors.
    pub fn scatter(&self) -> Growth {
        RegionalPrior::new(Growth::zeros(), self.scale).covariance().diagonal().map(f64::sqrt)
    }
}

fn usual_scale(usual: &Usual) -> Matrix2<f64> {
    Matrix2::from_diagonal(&Growth::from(usual.scatter).map(|sd| sd * sd))
}

impl Learned {
    pub fn new(
        gauges: &[&GaugeLikelihood],
        families: &[(Model, Usual)],
        predictors: usize,
    ) -> Result<Self, RegionError> {
        check_count(gauges.len(), predictors)?;
        let design = Design::new(gauges.iter().map(|gauge| &gauge.catchment));
        let rows: Vec<_> = gauges.iter().map(|gauge| design.row(&gauge.catchment)).collect();
        let shared = correlation::shared(gauges.iter().map(|gauge| &gauge.influences[..]));
        // Gauges that flood together are worth fewer.
        let worth = (1.0 + (gauges.len() as f64 - 1.0) * shared).recip();
        let start = |(index, family)| Hyperparameters::start(family, index, gauges, predictors + 1);
        let mut by_family: Vec<Hyperparameters> = families.iter().enumerate().map(start).collect();
        for _ in 0..STEPS {
            let of_family = |(index, hyperparameters): (usize, &Hyperparameters)| -> Vec<Expected> {
                let mut prior = RegionalPrior::new(Growth::zeros(), hyperparameters.scale);
                let of_gauge = |(gauge, row): (&&GaugeLikelihood, _)| {
                    prior.centre = hyperparameters.centre(row);
                    expect(&gauge.samples[index], &prior)
                };
                gauges.iter().zip(&rows).map(of_gauge).collect()
            };
            let expected: Vec<_> = by_family.iter().enumerate().map(of_family).collect();
            let weights: Vec<f64> =
                by_family.iter().map(|hyperparameters| hyperparameters.weight).collect();
            let shares_of = |gauge: usize| {
                let ln_marginals: Vec<f64> =
                    expected.iter().map(|of_family| of_family[gauge].ln_marginal).collect();
                posterior_weights(&weights, &ln_marginals)
            };
            let shares: Vec<Vec<f64>> = (0..gauges.len()).map(shares_of).collect();
            for (index, hyperparameters) in by_family.iter_mut().enumerate() {
                let of_gauges = rows.iter().zip(&expected[index]).zip(&shares);
                hyperparameters.maximise(
                    &families[index].1,
                    of_gauges.map(|((row, expected), shares)| (row, expected, shares[index])),
                );
                let won: f64 = shares.iter().map(|of_gauge| of_gauge[index]).sum();
                hyperparameters.weight =
                    (worth * won + 1.0) / (worth * gauges.len() as f64 + families.len() as f64);
            }
        }
        Ok(Self { families: by_family, design, donors: gauges.len(), shared })
    }

    /// Each family's weight and prior at a river.
    ///
    /// The scatter between gauges is widened by the regression's error, and twice by the error that
    /// gauges share: once since it moves the regional centre, and once since it is missing from the
    /// scatter that they show. A predictor that is not known adds the scatter that it explains.
    pub fn priors(&self, predictors: &[Option<f64>]) -> Vec<(&'static str, f64, RegionalPrior)> {
        let row = self.design.row(&self.design.completed(predictors));
        let prior = |hyperparameters: &Hyperparameters| {
            let leverage = row.dot(&(&hyperparameters.inverse * &row));
            let sampling = hyperparameters.sampling * (FREEDOM - 2.0) / FREEDOM;
            let mut scale = hyperparameters.scale * (1.0 + leverage)
                + sampling * (leverage + 2.0 * self.shared);
            for unknown in (0..predictors.len()).filter(|&k| predictors[k].is_none()) {
                let effect = Growth::from_fn(|k, _| hyperparameters.coefficients[(unknown + 1, k)]);
                scale += effect * effect.transpose() * (FREEDOM - 2.0) / FREEDOM;
            }
            (
                hyperparameters.name,
                hyperparameters.weight,
                RegionalPrior::new(hyperparameters.centre(&row), scale)
                    .within(hyperparameters.bounds),
            )
        };
        self.families.iter().map(prior).collect()
    }
}
