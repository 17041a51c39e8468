//! A fit by the Flood Estimation Handbook's statistical method, and its results.

use crate::engine::classical::feh::donors::{self, Donor};
use crate::engine::classical::feh::group::Member;
use crate::engine::classical::feh::{Estimate, Floods, checks, growth};
use crate::engine::classical::{EstimateError, PointFit};
use crate::engine::diagnostic::{Diagnostic, GroupDiagnostic};
use crate::engine::numeric::special::Tails;
use crate::engine::record::{FEWEST_YEARS, Record};
use crate::engine::region::homogeneity::{LARGEST_Z, discordancies};
use crate::input::study::classical::{Classical, FehInputs};
use crate::results::ClassicalLevel;
use crate::results::feh::{FehDonor, FehFit, FehMember};
use crate::results::region::FitMeasure;
use std::sync::OnceLock;

/// Over three factorial standard errors of the equation.
const FAR_FROM_DESCRIPTORS: f64 = 4.0;

pub struct Steps {
    inputs: FehInputs,
    estimate: Estimate,
    pub point: PointFit,
    /// H2 and each Z, simulated when they are first asked for. A backtest never asks.
    tests: OnceLock<(Option<f64>, Vec<FitMeasure>)>,
}

/// A record that is too short for L-moments leaves the site ungauged.
pub fn fit(request: &Classical, record: Option<&Record>) -> Result<Steps, EstimateError> {
    let (distribution, inputs) =
        request.resolved().zip(request.feh.clone()).ok_or(EstimateError::NoSuchEstimator)?;
    let floods =
        record.map_or(inputs.floods, |record| Floods::of(record, inputs.to_site_unit.recip()));
    let estimate = inputs.site.estimate(floods, &inputs.gauges)?;
    let point = PointFit::of_growth_curve(
        distribution,
        estimate.ratios,
        estimate.qmed * inputs.to_site_unit,
    )?;
    Ok(Steps { inputs, estimate, point, tests: OnceLock::new() })
}

impl Steps {
    fn growth_factor(&self, return_period: f64) -> Option<f64> {
        Some(self.point.level(return_period)? / (self.estimate.qmed * self.inputs.to_site_unit))
    }

    /// None for a record so short that its L-CV, on which the error rests, may be anything.
    fn factorial_error(&self, return_period: f64) -> Option<f64> {
        if self.estimate.floods.is_some_and(|floods| floods.ratios.years < FEWEST_YEARS) {
            return None;
        }
        let growth = self.growth_factor(return_period).filter(|&growth| growth > 0.0)?;
        Some(self.inputs.site.factorial_error(self.estimate.floods, return_period, growth))
            .filter(|error| error.is_finite())
    }

    /// At the gauge, with limits that hold so much of the probability.
    pub fn level(&self, return_period: f64, mass: f64) -> ClassicalLevel {
        let (value, error) = (self.point.level(return_period), self.factorial_error(return_period));
        let deviate = Tails::exceeded(0.5 * (1.0 - mass)).probit().abs();
        let [lower, upper] = [-deviate, deviate]
            .map(|power| Some(value? * error?.powf(power)).filter(|limit| limit.is_finite()));
        ClassicalLevel {
            return_period,
            value,
            lower,
            upper,
            variance: error.map(|error| error.log10().powi(2)),
            stage: None,
        }
    }

    fn growth_curves(&self, periods: &[f64]) -> Vec<Vec<(f64, f64)>> {
        let ratios = [self.estimate.ratios]
            .into_iter()
            .chain(self.estimate.members.iter().map(|member| member.rural));
        let curves =
            ratios.filter_map(|ratios| growth::curve(self.point.fitted.distribution, ratios, 1.0));
        curves
            .map(|curve| {
                periods.iter().map(|&years| (years, curve.quantile(years.recip()))).collect()
            })
            .collect()
    }

    pub fn describe(
        &self,
        request: &Classical,
        return_periods: &[f64],
        curve_periods: &[f64],
    ) -> FehFit {
        let Self { inputs: FehInputs { site, to_site_unit, .. }, estimate, .. } = self;
        let group: Vec<_> =
            estimate.members.iter().map(|member| member.gauge.floods.ratios).collect();
        let discordancies = discordancies(&group);
        let donor = |Donor { gauge, km, predicted, weight }: &Donor| FehDonor {
            id: gauge.id.clone(),
            km: *km,
            area: gauge.descriptors.area,
            years: gauge.floods.ratios.years,
            observed: gauge.floods.qmed * to_site_unit,
            predicted: predicted * to_site_unit,
            weight: *weight,
        };
        let member =
            |(place, Member { gauge, distance, rural, weights }): (usize, &Member)| FehMember {
                id: gauge.id.clone(),
                distance: *distance,
                area: gauge.descriptors.area,
                ratios: gauge.floods.ratios.into(),
                rural_l_cv: rural[0],
                rural_l_skewness: rural[1],
                weight: weights[0],
                l_skewness_weight: weights[1],
                discordancy: discordancies.as_ref().map(|all| all[place]),
            };
        let named = site.edition.descriptors().into_iter().zip(site.descriptors.values());
        let simulate = || {
            let fits = checks::fits(&group).into_iter().map(|(name, z)| FitMeasure { name, z });
            (checks::heterogeneity(&group), fits.collect())
        };
        let tests = (request.tests != Some(false)).then(|| self.tests.get_or_init(simulate));
        let (h2, fits) = tests.cloned().unwrap_or_default();
        FehFit {
            edition: site.edition.into(),
            region: request.region.clone().unwrap_or_default(),
            gauged: estimate.floods.is_some(),
            small_catchment: site.is_small,
            descriptors: named.map(|(name, value)| (name.into(), value.into())).collect(),
            urbext: site.urbext,
            rural_qmed: estimate.rural_qmed * to_site_unit,
            urban_factor: estimate.urban_factor,
            donor_factor: donors::factor(&estimate.donors),
            qmed: estimate.qmed * to_site_unit,
            donors: estimate.donors.iter().map(donor).collect(),
            members: estimate.members.iter().enumerate().map(member).collect(),
            years: group.iter().map(|ratios| ratios.years).sum(),
            rural_l_cv: estimate.rural[0],
            rural_l_skewness: estimate.rural[1],
            l_cv: estimate.ratios[0],
            l_skewness: estimate.ratios[1],
            h2,
            fits,
            growth_factors: return_periods.iter().map(|&years| self.growth_factor(years)).collect(),
            factorial_errors: return_periods
                .iter()
                .map(|&years| self.factorial_error(years))
                .collect(),
            growth_curves: self.growth_curves(curve_periods),
        }
    }

    /// The ids of the gauges that serve against their flags: the site's own, or those that were named.
    fn unsuitable(&self) -> Vec<String> {
        let Self { inputs: FehInputs { site, gauges, .. }, estimate, .. } = self;
        let in_group = |id: &str| estimate.members.iter().any(|member| member.gauge.id == id);
        let listed = site.barred.iter().map(|&place| &gauges[place]);
        let itself = listed.filter(|gauge| gauge.id == site.id && estimate.floods.is_some());
        let itself =
            itself.filter(|gauge| !gauge.suits_qmed || !gauge.suits_pooling && in_group(&gauge.id));
        let donors =
            estimate.donors.iter().map(|donor| &donor.gauge).filter(|gauge| !gauge.suits_qmed);
        let members = estimate
            .members
            .iter()
            .map(|member| &member.gauge)
            .filter(|gauge| !gauge.suits_pooling);
        let ids: std::collections::BTreeSet<_> =
            itself.chain(donors).chain(members).map(|gauge| gauge.id.clone()).collect();
        Vec::from_iter(ids)
    }

    fn poor_fit(&self, found: &FehFit) -> Option<GroupDiagnostic> {
        let distribution = self.point.fitted.distribution.name();
        let z = found.fits.iter().find(|fit| fit.name == distribution)?.z;
        let best = found.fits.iter().min_by(|a, b| a.z.abs().total_cmp(&b.z.abs()))?;
        (z.abs() > LARGEST_Z && best.z.abs() <= LARGEST_Z)
            .then_some(GroupDiagnostic::PoorGrowthCurve { distribution, z, better: best.name })
    }

    pub fn diagnostics(&self, request: &Classical, found: &FehFit) -> Vec<Diagnostic> {
        let ratio = found.qmed / (found.rural_qmed * found.urban_factor);
        let (wanted, ids) = (self.inputs.site.edition.group_years(), self.unsuitable());
        let [desirable, essential] = checks::REVIEW_ABOVE;
        let all = [
            found
                .h2
                .filter(|&h2| h2 > desirable)
                .map(|h2| GroupDiagnostic::HeterogeneousGroup { h2, is_essential: h2 > essential }),
            (found.years < wanted)
                .then_some(GroupDiagnostic::ShortGroup { years: found.years, wanted }),
            self.poor_fit(found),
            (found.gauged && ratio.ln().abs() > FAR_FROM_DESCRIPTORS.ln())
                .then_some(GroupDiagnostic::FarFromDescriptors { ratio }),
            (found.gauged && request.names_donors()).then_some(GroupDiagnostic::UnusedDonors),
            (!ids.is_empty()).then_some(GroupDiagnostic::UnsuitableGauges { ids }),
        ];
        all.into_iter().flatten().map(Diagnostic::Group).collect()
    }
}
