//! The growth curve: a kappa distribution with a fixed second shape, scaled to its median.

use crate::engine::family::generalised_logistic::GeneralisedLogistic;
use crate::engine::family::gev::Gev;
use crate::engine::family::kappa3::{self, Kappa3};
use crate::engine::family::{Distribution, Fitted};
use crate::engine::region::kappa;

/// Each with its second shape.
pub const DISTRIBUTIONS: [(&dyn Distribution, f64); 3] =
    [(&GeneralisedLogistic, -1.0), (&Gev, 0.0), (&Kappa3, kappa3::SECOND_SHAPE)];

pub fn second_shape(distribution: &dyn Distribution) -> Option<f64> {
    DISTRIBUTIONS.iter().find(|(known, _)| known.name() == distribution.name()).map(|&(_, h)| h)
}

/// The method takes the GEV's from Hosking's approximation.
pub fn first_shape(l_skewness: f64, h: f64) -> Option<f64> {
    let c = 2.0 / (3.0 + l_skewness) - 2_f64.log(3.0);
    let k = match h {
        -1.0 => Some(-l_skewness),
        0.0 => Some(7.8590 * c + 2.9554 * c * c),
        _ => kappa::first_shape(l_skewness, h),
    };
    k.filter(|&k| k > -1.0 && h * k > -1.0)
}

/// The curve with this L-CV and L-skewness whose 2-year flood is `median`.
pub fn curve(
    distribution: &'static dyn Distribution,
    [l_cv, l_skewness]: [f64; 2],
    median: f64,
) -> Option<Fitted> {
    let h = second_shape(distribution)?;
    let k = first_shape(l_skewness, h)?;
    let standard = kappa::l_moments(k, h);
    let standard_median = Fitted::new(distribution, &[0.0, 1.0, k], 0.0)?.quantile(0.5);
    let scale = median * l_cv / (standard.scale + l_cv * (standard_median - standard.mean));
    Fitted::new(distribution, &[median - scale * standard_median, scale, k], 0.0)
}
