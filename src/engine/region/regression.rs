//! The index flood of a river, which is its median flood: a regression on the predictors, corrected by
//! kriging with the residuals of the nearest gauges.

use super::catchment::squared_distance;
use super::{Catchment, Coordinates, Design, Donor, RegionError, check_count, floods};
use crate::engine::bayes::regional::IndexFloodPrior;
use crate::engine::numeric::sample::{mean_and_variance, percentile, sorted};
use crate::engine::record::Record;
use nalgebra::{DMatrix, DVector};
use std::f64::consts::FRAC_PI_2;

/// Further gauges add next to nothing to kriging.
const NEIGHBOURS: usize = 16;
/// The shares of the residual variance that neighbours may have in common, and the distances in km
/// over which that may fall by a factor e. Cross-validation chooses.
const SHARES: [f64; 4] = [0.25, 0.5, 0.7, 0.85];
const RANGES: [f64; 5] = [10.0, 30.0, 100.0, 300.0, 1000.0];
/// So many gauges tell those apart, and keep the cost linear.
const MOST_VALIDATED: usize = 300;
/// With fewer gauges on the map, cross-validation would choose by chance.
const FEWEST_FOR_KRIGING: usize = 20;
/// Keeps the regression defined where predictors repeat each other, and changes no other.
const RIDGE: f64 = 1e-3;
/// A gauge is odd if it lies so many sd from the regression of the others, and alone makes up this
/// share of the squared error.
const ODD_DEVIATIONS: f64 = 5.0;
const ODD_SHARE: f64 = 0.25;

/// A gauge on the map.
struct Residual {
    /// Its place among the donors given.
    donor: usize,
    place: [f64; 3],
    value: f64,
    /// The sampling variance of its ln median, as a share of the residual variance.
    noise: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Kriging {
    /// The share of the residual variance that close neighbours have in common.
    pub share: f64,
    pub range_km: f64,
}

pub struct IndexFloodRegression {
    pub design: Design,
    /// Of ln median: the centre, and then the change for one sd of each predictor.
    pub coefficients: DVector<f64>,
    inverse: DMatrix<f64>,
    /// Of a gauge's ln median about the regression.
    variance: f64,
    freedom: f64,
    residuals: Vec<Residual>,
    pub kriging: Kriging,
    /// The squared errors of cross-validation over those that kriging expected.
    calibration: f64,
    /// The root mean square error of ln median at a gauge that is left out.
    pub error: f64,
    /// The place, among the donors given, of one that spoils the regression.
    pub odd: Option<usize>,
}

/// Of a record's years with flow, times a factor, with its sampling variance.
pub fn ln_median(record: &Record, factor: f64) -> (f64, f64) {
    let logs = sorted(floods(record).map(|(_, flood)| (flood * factor).ln()).collect());
    let variance = mean_and_variance(logs.iter().copied()).1;
    (percentile(&logs, 0.5), FRAC_PI_2 * variance / logs.len() as f64)
}

fn nearest<'a>(all: impl Iterator<Item = &'a Residual>, place: &[f64; 3]) -> Vec<&'a Residual> {
    let mut found: Vec<_> =
        all.map(|gauge| (squared_distance(&gauge.place, place), gauge)).collect();
    if found.len() > NEIGHBOURS {
        found.select_nth_unstable_by(NEIGHBOURS, |a, b| a.0.total_cmp(&b.0));
    }
    found.into_iter().take(NEIGHBOURS).map(|(_, gauge)| gauge).collect()
}

impl Kriging {
    /// Each neighbour's weight at a place, and the share of the variance that is left.
    fn weights(self, neighbours: &[&Residual], place: &[f64; 3]) -> (DVector<f64>, f64) {
        let common = |from: &[f64; 3], to: &[f64; 3]| {
            self.share * (-squared_distance(from, to).sqrt() / self.range_km).exp()
        };
        let count = neighbours.len();
        let among = DMatrix::from_fn(count, count, |i, j| match i == j {
            true => 1.0 + neighbours[i].noise,
            false => common(&neighbours[i].place, &neighbours[j].place),
        });
        let with = DVector::from_fn(count, |i, _| common(&neighbours[i].place, place));
        let weights = among.cholesky().map_or(DVector::zeros(count), |factor| factor.solve(&with));
        let left = 1.0 - weights.dot(&with);
        (weights, left)
    }

    /// The residual at a place, and the share of the variance that is left.
    fn predict(self, neighbours: &[&Residual], place: &[f64; 3]) -> (f64, f64) {
        let (weights, left) = self.weights(neighbours, place);
        (weights.iter().zip(neighbours).map(|(weight, gauge)| weight * gauge.value).sum(), left)
    }
}

impl IndexFloodRegression {
    pub fn new(donors: &[&Donor], predictors: usize) -> Result<Self, RegionError> {
        check_count(donors.len(), predictors)?;
        let known: Vec<_> = donors
            .iter()
            .filter_map(|donor| {
                Some((&donor.catchment, ln_median(&donor.record, donor.to_region_unit?)))
            })
            .collect();
        if let Err(RegionError::TooFewDonors { donors, fewest, .. }) =
            check_count(known.len(), predictors)
        {
            return Err(RegionError::TooFewWithUnit { donors, fewest });
        }
        let design = Design::new(known.iter().map(|&(catchment, _)| catchment));
        let rows = DMatrix::from_columns(
            &known.iter().map(|&(catchment, _)| design.row(catchment)).collect::<Vec<_>>(),
        );
        let ln_medians =
            DVector::from_iterator(known.len(), known.iter().map(|&(_, ln_median)| ln_median.0));
        let mut normal = &rows * rows.transpose();
        (1..=predictors).for_each(|k| normal[(k, k)] += RIDGE);
        let inverse = normal
            .cholesky()
            .map_or(DMatrix::zeros(predictors + 1, predictors + 1), |factor| factor.inverse());
        let coefficients = &inverse * (&rows * &ln_medians);
        let (misses, freedom) =
            (ln_medians - rows.tr_mul(&coefficients), (known.len() - predictors - 1) as f64);
        let noise =
            known.iter().map(|&(_, ln_median)| ln_median.1).sum::<f64>() / known.len() as f64;
        // Medians that agree better than their noise allows do so by luck.
        let variance = (misses.norm_squared() / freedom).max(noise);
        let with_unit: Vec<usize> =
            (0..donors.len()).filter(|&k| donors[k].to_region_unit.is_some()).collect();
        let residual = |k: usize| {
            let (catchment, (_, noise)) = known[k];
            Some(Residual {
                donor: with_unit[k],
                place: catchment.coordinates?.in_space(),
                value: misses[k],
                noise: noise / variance,
            })
        };
        let is_odd = |k: &usize| {
            let leverage = rows.column(*k).dot(&(&inverse * rows.column(*k)));
            let of_gauge = misses[*k].powi(2) / (1.0 - leverage).max(f64::EPSILON);
            let of_others = ((misses.norm_squared() - of_gauge) / (freedom - 1.0)).max(noise);
            of_gauge > (ODD_DEVIATIONS.powi(2) * of_others).max(ODD_SHARE * misses.norm_squared())
        };
        let mut model = Self {
            odd: (0..known.len()).find(is_odd).map(|k| with_unit[k]),
            residuals: (0..known.len()).filter_map(residual).collect(),
            error: (variance * known.len() as f64 / freedom).sqrt(),
            design,
            coefficients,
            inverse,
            variance,
            freedom,
            kriging: Kriging::default(),
            calibration: 1.0,
        };
        model.choose_kriging();
        Ok(model)
    }

    /// Takes the kriging that predicts the gauges best when each is left out, if any beats none.
    fn choose_kriging(&mut self) {
        let all = &self.residuals;
        if all.len() < FEWEST_FOR_KRIGING {
            return;
        }
        let with_neighbours = |gauge: &'_ Residual| {
            nearest(all.iter().filter(|other| !std::ptr::eq(*other, gauge)), &gauge.place)
        };
        let validated = all.iter().step_by(all.len().div_ceil(MOST_VALIDATED));
        let cases: Vec<_> = validated.map(|gauge| (gauge, with_neighbours(gauge))).collect();
        let count = cases.len() as f64;
        let plain = cases.iter().map(|(gauge, _)| gauge.value.powi(2)).sum::<f64>() / count;
        let mut best = (plain, self.kriging, 1.0);
        for kriging in
            SHARES.iter().flat_map(|&share| RANGES.map(|range_km| Kriging { share, range_km }))
        {
            let (mut squares, mut expected) = (0.0, 0.0);
            for (gauge, neighbours) in &cases {
                let (predicted, left) = kriging.predict(neighbours, &gauge.place);
                squares += (gauge.value - predicted).powi(2) / count;
                expected += left * plain / count;
            }
            if squares < best.0 {
                best = (squares, kriging, squares / expected);
            }
        }
        self.error *= if best.0 < plain { (best.0 / plain).sqrt() } else { 1.0 };
        (_, self.kriging, self.calibration) = best;
    }

    /// The km to the nearest gauge, if that is further than the gauges lie from each other.
    pub fn remoteness(&self, catchment: &Catchment) -> Option<f64> {
        let distances = |place: [f64; 3]| {
            self.residuals.iter().map(move |gauge| squared_distance(&gauge.place, &place).sqrt())
        };
        let extent = distances(self.residuals.first()?.place).fold(0.0, f64::max);
        distances(catchment.coordinates?.in_space())
            .reduce(f64::min)
            .filter(|&nearest| nearest > extent)
    }

    /// None without kriging.
    fn kriged_place(&self, catchment: &Catchment) -> Option<[f64; 3]> {
        catchment.coordinates.filter(|_| self.kriging.share > 0.0).map(Coordinates::in_space)
    }

    /// The gauges that correct a prediction: each one's place among the donors, its km and its weight.
    pub fn neighbours(&self, catchment: &Catchment) -> Vec<(usize, f64, f64)> {
        let Some(place) = self.kriged_place(catchment) else { return Vec::new() };
        let neighbours = nearest(self.residuals.iter(), &place);
        let (weights, _) = self.kriging.weights(&neighbours, &place);
        let km = |gauge: &Residual| squared_distance(&gauge.place, &place).sqrt();
        neighbours
            .iter()
            .zip(&weights)
            .map(|(gauge, &weight)| (gauge.donor, km(gauge), weight))
            .collect()
    }

    /// Its error includes that of the gauges' own medians, and so errs on the wide side.
    pub fn predict(&self, catchment: &Catchment) -> IndexFloodPrior {
        let row = self.design.row(catchment);
        let place = self.kriged_place(catchment);
        let (residual, left) = place.map_or((0.0, 1.0), |place| {
            let (residual, left) =
                self.kriging.predict(&nearest(self.residuals.iter(), &place), &place);
            (residual, left * self.calibration)
        });
        let leverage = row.dot(&(&self.inverse * &row));
        IndexFloodPrior {
            ln_median: self.coefficients.dot(&row) + residual,
            scale: (self.variance * (left + leverage)).sqrt(),
            freedom: self.freedom,
        }
    }
}
