//! The pooling group: the gauges most like a site, and their weighted L-moment ratios.

use super::edition::{Descriptors, Edition, RURAL_BELOW};
use super::gauge::Gauge;
use crate::engine::region::squared_distance;

pub struct Member {
    pub gauge: Gauge,
    pub distance: f64,
    /// Its L-CV and L-skewness as if it were rural.
    pub rural: [f64; 2],
    /// For each of the two.
    pub weights: [f64; 2],
}

/// How unlike a site other catchments are.
pub struct Similarity {
    edition: Edition,
    is_small: bool,
    place: [f64; 5],
}

impl Similarity {
    pub fn new(edition: Edition, site: &Descriptors, is_small: bool) -> Self {
        Self { edition, is_small, place: edition.place(site, is_small) }
    }

    fn distance(&self, gauge: &Gauge) -> f64 {
        squared_distance(&self.place, &self.edition.place(&gauge.descriptors, self.is_small)).sqrt()
    }

    /// The site's own gauge, and then the most similar that suit, until they have the edition's years.
    pub fn group<'a>(
        &self,
        itself: Option<&'a Gauge>,
        gauges: impl Iterator<Item = &'a Gauge>,
    ) -> Vec<&'a Gauge> {
        let suits = |gauge: &&Gauge| gauge.suits_pooling && gauge.descriptors.urbext < RURAL_BELOW;
        let mut ranked: Vec<_> =
            gauges.filter(suits).map(|gauge| (self.distance(gauge), gauge)).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut gathered = 0;
        let is_needed = |gauge: &&Gauge| {
            let is_short = gathered < self.edition.group_years();
            gathered += gauge.floods.ratios.years;
            is_short
        };
        itself
            .into_iter()
            .chain(ranked.into_iter().map(|(_, gauge)| gauge))
            .take_while(is_needed)
            .collect()
    }

    /// The site's own gauge, at `itself`, gets the further weight of the enhanced single-site analysis.
    pub fn weighed(&self, gauges: &[&Gauge], itself: Option<usize>) -> Vec<Member> {
        let member = |&gauge: &&Gauge| {
            let (l, urbext) = (gauge.floods.ratios.l, gauge.descriptors.urbext);
            let rural = self.edition.urbanised([l.scale, l.skew], -urbext);
            Member {
                gauge: gauge.clone(),
                distance: self.distance(gauge),
                rural,
                weights: [0.0; 2],
            }
        };
        let mut members: Vec<Member> = gauges.iter().map(member).collect();
        for ratio in 0..2 {
            let variance = |member: &Member| {
                self.edition.variances(member.distance, member.gauge.floods.ratios.years)[ratio]
            };
            let precision = |member: &Member| {
                (variance(member).of_unlikeness + variance(member).of_sampling).recip()
            };
            let total: f64 = members.iter().map(precision).sum();
            let of_site = itself.map_or(0.0, |place| {
                variance(&members[place]).of_unlikeness * precision(&members[place])
            });
            for (place, member) in members.iter_mut().enumerate() {
                let further = if itself == Some(place) { of_site } else { 0.0 };
                member.weights[ratio] = (1.0 - of_site) * precision(member) / total + further;
            }
        }
        members
    }
}

/// The group's rural L-CV and L-skewness.
pub fn pooled(members: &[Member]) -> [f64; 2] {
    [0, 1]
        .map(|ratio| members.iter().map(|member| member.weights[ratio] * member.rural[ratio]).sum())
}
