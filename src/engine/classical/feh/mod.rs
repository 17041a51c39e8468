//! The statistical method of the Flood Estimation Handbook: a median flood, QMED, times the growth
//! curve of a pooling group. Discharges are in m³/s.

pub mod checks;
pub mod donors;
mod edition;
mod gauge;
pub mod group;
pub mod growth;
#[cfg(test)]
mod tests;

pub use edition::{DESCRIPTOR_RANGES, Descriptors, Edition};
pub use gauge::{Floods, Gauge};

use super::EstimateError;
use crate::engine::numeric::special::Tails;
use donors::Donor;
use group::{Member, Similarity};

/// In km²: the 2008 edition's variant for small catchments is the default below the first, and allowed
/// up to the second.
pub const SMALL_AREAS: [f64; 2] = [25.0, 40.0];

/// Which gauges serve, by their places among the region's.
#[derive(Clone, Debug)]
pub enum Choice {
    Nearest(usize),
    Named(Vec<usize>),
}

/// A site, with what the analyst has decided.
#[derive(Clone, Debug)]
pub struct Site {
    pub id: String,
    pub edition: Edition,
    pub descriptors: Descriptors,
    /// Its urban extent in the year that the estimate is for.
    pub urbext: f64,
    pub is_small: bool,
    pub donors: Choice,
    /// The analyst's group. None stands for the site's own gauge.
    pub members: Option<Vec<Option<usize>>>,
    /// The gauges that are neither donors nor members: those excluded, and the site's own.
    pub barred: Vec<usize>,
    pub pools_itself: bool,
}

pub struct Estimate {
    pub rural_qmed: f64,
    pub urban_factor: f64,
    /// None at a gauge.
    pub donors: Vec<Donor>,
    /// The site's own, if it is gauged.
    pub floods: Option<Floods>,
    pub qmed: f64,
    pub members: Vec<Member>,
    /// The pooled L-CV and L-skewness, before and after the site's urban adjustment.
    pub rural: [f64; 2],
    pub ratios: [f64; 2],
}

impl Site {
    pub fn estimate(
        &self,
        floods: Option<Floods>,
        gauges: &[Gauge],
    ) -> Result<Estimate, EstimateError> {
        let Self { edition, descriptors, .. } = *self;
        let is_free = |(place, _): &(usize, &Gauge)| !self.barred.contains(place);
        let free = || gauges.iter().enumerate().filter(is_free).map(|(_, gauge)| gauge);
        let chosen = match &self.donors {
            _ if floods.is_some() => Vec::new(),
            Choice::Nearest(count) => donors::nearest(edition, &descriptors, free(), *count),
            Choice::Named(places) => places.iter().map(|&place| &gauges[place]).collect(),
        };
        let donors =
            donors::weighed(edition, &descriptors, &chosen).ok_or(EstimateError::NotFinite)?;
        let rural_qmed = edition.rural_qmed(&descriptors);
        let urban_factor =
            edition.urban_factor(&Descriptors { urbext: self.urbext, ..descriptors });

        let itself = floods.filter(|_| self.pools_itself).map(|floods| Gauge {
            id: self.id.clone(),

            descriptors,
            floods,
            suits_qmed: true,
            suits_pooling: true,
        });
        let similarity = Similarity::new(edition, &descriptors, self.is_small);
        let group = match &self.members {
            Some(named) => named
                .iter()
                .filter_map(|place| place.map(|place| &gauges[place]).or(itself.as_ref()))
                .collect(),
            None => similarity.group(itself.as_ref(), free()),
        };
        if group.is_empty() {
            return Err(EstimateError::NoPoolingGroup);
        }
        let own_place = itself
            .as_ref()
            .and_then(|itself| group.iter().position(|&gauge| std::ptr::eq(gauge, itself)));
        let members = similarity.weighed(&group, own_place);
        let rural = group::pooled(&members);
        Ok(Estimate {
            qmed: floods
                .map_or(rural_qmed * urban_factor * donors::factor(&donors), |floods| floods.qmed),
            ratios: edition.urbanised(rural, self.urbext),
            rural_qmed,
            urban_factor,
            donors,
            floods,
            members,
            rural,
        })
    }

    /// The factorial standard error of the level that is `growth` times QMED, by Hammond's (2021)
    /// approximations for the 2008 edition. They give donors no credit.
    pub fn factorial_error(&self, floods: Option<Floods>, return_period: f64, growth: f64) -> f64 {
        let Some(Floods { ratios, .. }) = floods else {
            let reduced = Tails::exceeded(return_period.recip()).reduced_variate();
            let of_growth = 0.0069 * reduced * reduced - 0.0099 * reduced + 1.0039;
            return self.edition.qmed_error() * if return_period > 2.0 { of_growth } else { 1.0 };
        };
        let [l_cv, _] =
            self.edition.urbanised([ratios.l.scale, ratios.l.skew], -self.descriptors.urbext);
        let ln_odds = (return_period - 1.0).ln();
        let of_period = (1.3125 + 0.599 * ln_odds + 0.00399 * ln_odds * ln_odds).exp();
        (l_cv * (of_period / ratios.years as f64).sqrt() / growth).exp()
    }
}
