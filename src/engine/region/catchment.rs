//! What is known of a river besides its record, and regressions on that.

use crate::engine::numeric::sample::mean_and_variance;
use nalgebra::DVector;
use serde::Serialize;

const EARTH_RADIUS_KM: f64 = 6371.0;

/// A position on the earth.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "readers", derive(schemars::JsonSchema))]
pub struct Coordinates {
    /// The latitude in degrees north.
    pub latitude: f64,
    /// The longitude in degrees east.
    pub longitude: f64,
}

impl Coordinates {
    pub fn km_to(self, other: Self) -> f64 {
        squared_distance(&self.in_space(), &other.in_space()).sqrt()
    }

    /// In km from the earth's centre. Within a region, the chord between two is their distance.
    pub fn in_space(self) -> [f64; 3] {
        let (north, east) = (self.latitude.to_radians(), self.longitude.to_radians());
        [north.cos() * east.cos(), north.cos() * east.sin(), north.sin()]
            .map(|x| x * EARTH_RADIUS_KM)
    }
}

pub fn squared_distance(from: &[f64], to: &[f64]) -> f64 {
    from.iter().zip(to).map(|(a, b)| (a - b).powi(2)).sum()
}

#[derive(Clone, Debug, Default)]
pub struct Catchment {
    /// In the order of the region's, and transformed as it says.
    pub predictors: Vec<f64>,
    pub coordinates: Option<Coordinates>,
}

/// The predictors' means, sds and ranges over some gauges.
#[derive(Clone, Debug)]
pub struct Design {
    standards: Vec<(f64, f64)>,
    pub ranges: Vec<[f64; 2]>,
}

impl Design {
    pub fn new<'a>(catchments: impl Iterator<Item = &'a Catchment> + Clone) -> Self {
        let count = catchments.clone().next().map_or(0, |catchment| catchment.predictors.len());
        let of_predictor = |k: usize| {
            let values = catchments.clone().map(move |catchment| catchment.predictors[k]);
            let (mean, variance) = mean_and_variance(values.clone());
            let range = [values.clone().fold(f64::MAX, f64::min), values.fold(f64::MIN, f64::max)];
            // A predictor that is the same everywhere predicts nothing.
            ((mean, if range[0] < range[1] { variance.sqrt() } else { f64::INFINITY }), range)
        };
        let (standards, ranges) = (0..count).map(of_predictor).unzip();
        Self { standards, ranges }
    }

    /// A catchment that has the mean of each predictor that is not known.
    pub fn completed(&self, known: &[Option<f64>]) -> Catchment {
        let predictors =
            known.iter().zip(&self.standards).map(|(value, &(mean, _))| value.unwrap_or(mean));
        Catchment { predictors: predictors.collect(), coordinates: None }
    }

    /// 1, and then each predictor in sds from its mean.
    pub fn row(&self, catchment: &Catchment) -> DVector<f64> {
        let standard =
            catchment.predictors.iter().zip(&self.standards).map(|(x, (mean, sd))| (x - mean) / sd);
        DVector::from_iterator(self.standards.len() + 1, [1.0].into_iter().chain(standard))
    }
}
