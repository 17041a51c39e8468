//! Hosking and Wallis's (1997) index flood: one growth curve for all gauges of a group.

use super::catchment::squared_distance;
use super::{Catchment, Design, Donor};
use crate::engine::numeric::sample::{LMoments, sorted};

/// The L-kurtosis needs so many values.
pub const FEWEST_FLOODS: usize = 4;

/// The L-moments of one gauge or the mean ones of several, for a mean of 1.
#[derive(Clone, Copy, Debug)]
pub struct Ratios {
    pub l: LMoments,
    pub gauges: usize,
    /// The years with flow.
    pub years: usize,
}

impl Ratios {
    pub fn of_sorted(values: &[f64]) -> Self {
        let l = LMoments::of(values);
        Self {
            l: LMoments { mean: 1.0, scale: l.scale / l.mean, ..l },
            gauges: 1,
            years: values.len(),
        }
    }

    pub fn of(donor: &Donor) -> Self {
        Self::of_sorted(&sorted(donor.floods().map(|(_, flood)| flood).collect()))
    }

    /// Weighted by the lengths of the records.
    pub fn mean(all: &[Self]) -> Self {
        let years: usize = all.iter().map(|ratios| ratios.years).sum();
        let mean = |of: fn(&LMoments) -> f64| {
            all.iter().map(|ratios| ratios.years as f64 * of(&ratios.l)).sum::<f64>() / years as f64
        };
        let l = LMoments {
            mean: 1.0,
            scale: mean(|l| l.scale),
            skew: mean(|l| l.skew),
            kurtosis: mean(|l| l.kurtosis),
        };
        Self { l, gauges: all.len(), years }
    }

    /// The L-moments of a river with this mean.
    pub fn scaled(&self, mean: f64) -> LMoments {
        LMoments { mean, scale: mean * self.l.scale, ..self.l }
    }
}

/// Where catchments are compared: among the standardised predictors, or without any on the map.
pub struct Likeness(Design);

impl Likeness {
    pub fn new<'a>(catchments: impl Iterator<Item = &'a Catchment> + Clone) -> Self {
        Self(Design::new(catchments))
    }

    pub fn place(&self, catchment: &Catchment) -> Option<Vec<f64>> {
        match catchment.predictors.is_empty() {
            true => Some(catchment.coordinates?.in_space().to_vec()),
            false => Some(self.0.row(catchment).data.into()),
        }
    }
}

/// The indices of the gauges nearest to `place` that together have so many years, nearest first.
pub fn most_similar<'a>(
    gauges: impl Iterator<Item = (usize, &'a [f64], usize)>,
    place: &[f64],
    years: usize,
) -> Vec<usize> {
    let mut ranked: Vec<_> = gauges
        .map(|(index, position, years)| (squared_distance(position, place), index, years))
        .collect();
    let order =
        |a: &(f64, usize, usize), b: &(f64, usize, usize)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
    let most = years.div_ceil(FEWEST_FLOODS);
    if ranked.len() > most {
        ranked.select_nth_unstable_by(most, order);
        ranked.truncate(most);
    }
    ranked.sort_unstable_by(order);
    let mut gathered = 0;
    let is_needed = |gauge: &&(f64, usize, usize)| {
        gathered += gauge.2;
        gathered - gauge.2 < years
    };
    ranked.iter().take_while(is_needed).map(|&(_, index, _)| index).collect()
}
