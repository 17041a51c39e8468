//! The gauges nearby whose errors correct the QMED of an ungauged site.

use super::edition::{Descriptors, Edition, RURAL_BELOW};
use super::gauge::Gauge;
use nalgebra::{DMatrix, DVector};

pub struct Donor {
    pub gauge: Gauge,
    pub km: f64,
    /// Its QMED by the equation, with its urban factor.
    pub predicted: f64,
    /// The power to which its ratio of observed to predicted is raised.
    pub weight: f64,
}

/// Of gauges with one centroid only the longest counts, since two would have no weights.
pub fn nearest<'a>(
    edition: Edition,
    site: &Descriptors,
    gauges: impl Iterator<Item = &'a Gauge>,
    count: usize,
) -> Vec<&'a Gauge> {
    let suits = |gauge: &&Gauge| {
        gauge.suits_qmed && (edition == Edition::Of2025 || gauge.descriptors.urbext < RURAL_BELOW)
    };
    let mut ranked: Vec<_> =
        gauges.filter(suits).map(|gauge| (site.km_to(&gauge.descriptors), gauge)).collect();
    ranked.sort_by(|a, b| {
        a.0.total_cmp(&b.0).then(b.1.floods.ratios.years.cmp(&a.1.floods.ratios.years))
    });
    let mut chosen: Vec<&Gauge> = Vec::new();
    for (_, gauge) in ranked {
        if chosen.len() == count {
            break;
        }
        if chosen.iter().all(|other| other.descriptors.centroid != gauge.descriptors.centroid) {
            chosen.push(gauge);
        }
    }
    chosen
}

/// None if two share a centroid.
pub fn weighed(edition: Edition, site: &Descriptors, gauges: &[&Gauge]) -> Option<Vec<Donor>> {
    let count = gauges.len();
    let correlation =
        |from: &Descriptors, to: usize| edition.correlation(from.km_to(&gauges[to].descriptors));
    let among = DMatrix::from_fn(count, count, |i, j| correlation(&gauges[i].descriptors, j));
    let weights = among.cholesky()?.solve(&DVector::from_fn(count, |i, _| correlation(site, i)));
    let donor = |(&gauge, &weight): (&&Gauge, &f64)| Donor {
        gauge: gauge.clone(),
        km: site.km_to(&gauge.descriptors),
        predicted: edition.urban_factor(&gauge.descriptors)
            * edition.rural_qmed(&gauge.descriptors),
        weight,
    };
    Some(gauges.iter().zip(&weights).map(donor).collect())
}

/// By which they multiply the site's QMED.
pub fn factor(donors: &[Donor]) -> f64 {
    donors
        .iter()
        .map(|donor| (donor.gauge.floods.qmed / donor.predicted).powf(donor.weight))
        .product()
}
