//! A scenario's settings with every default filled in.

mod populations;

pub use populations::PopulationSettings;

use super::accept::Acceptance;
use super::analysis::*;
use super::change::{self, DesignLife, RatingError, Trend};
use super::design::Design;
use super::peaks::PeaksOverThreshold;
use super::records::{Extension, OtherRecord};
use super::region::Pooling;
use super::switch::Switch;
use crate::engine::bayes::{self, Model, Opinion, Subject};
use crate::engine::family::{self, Distribution, Family, Measure};
use crate::engine::peaks::ExcessModel;
use crate::engine::record::adjustment::Adjustment;
use crate::engine::record::evidence::Interval;
use crate::engine::record::history::{History, Period};
use crate::engine::record::{Flood, Year};
use crate::engine::region::Pooled;
use serde::Serialize;
use std::collections::{BTreeMap, BTreeSet};

const RETURN_PERIODS: [f64; 8] = [2.0, 5.0, 10.0, 25.0, 50.0, 100.0, 500.0, 1000.0];
/// Of those, the one that a report leads with.
const DESIGN_RETURN_PERIOD: f64 = 100.0;
const CREDIBLE_MASS: f64 = 0.9;
const MCMC_DRAWS: u32 = 20_000;

#[derive(Clone, Debug, Serialize)]
pub struct Settings {
    /// The scenario's own choice of water years.
    pub years: Option<[i32; 2]>,
    pub distributions: Vec<Candidate>,
    /// Rising and distinct.
    pub return_periods: Vec<f64>,
    /// The one of them that the report leads with, and that warnings are about.
    pub design_return_period: f64,
    /// Which fit the report leads with.
    pub headline: Headline,
    pub credible_mass: f64,
    pub weights: Weights,
    /// Normalised, for every candidate.
    pub prior_weights: BTreeMap<&'static str, f64>,
    pub location: Location,
    pub prior: Prior,
    /// Defaults included, for every family that is fitted.
    pub bounds: BTreeMap<&'static str, BTreeMap<&'static str, [f64; 2]>>,
    pub computation: Computation,
    pub classical: Vec<Classical>,
    pub low_outliers: LowOutliers,
    pub perception: Vec<Perception>,
    pub floods: Vec<ListedFlood>,
    pub expert: Vec<Expert>,
    pub trend: Option<Trend>,
    pub rating_error: Option<RatingError>,
    pub peaks_over_threshold: Option<PeaksOverThreshold>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pooling: Option<Pooling>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub populations: Vec<PopulationSettings>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub extension: Option<Extension>,
    pub design_life: Vec<DesignLife>,
    pub discharges: Vec<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub posterior_draws: Option<u32>,
    pub references: Vec<Reference>,
    pub rating_curve: Option<RatingCurve>,
    pub plotting_positions: PlottingPositions,
    /// It changes no figure, and the results give each reason with its warning.
    #[serde(skip)]
    pub accept: Vec<Acceptance>,
    #[serde(flatten)]
    pub design: Design,
}

/// The entry for a family in a table whose keys may use either spelling.
fn entry<'a, T>(
    table: Option<&'a BTreeMap<String, T>>,
    family: &dyn Distribution,
) -> Option<&'a T> {
    table?
        .iter()
        .find(|(name, _)| family::named(name).is_some_and(|named| named.name() == family.name()))
        .map(|(_, value)| value)
}

/// The bounds of each family that has any: those given, and else the defaults.
fn bounds_of(
    families: impl Iterator<Item = &'static dyn Distribution>,
    given: Option<&BTreeMap<String, BTreeMap<String, [f64; 2]>>>,
) -> BTreeMap<&'static str, BTreeMap<&'static str, [f64; 2]>> {
    let of_family = |family: &'static dyn Distribution| {
        let of_parameter = |parameter: &family::Parameter| {
            let range = entry(given, family).and_then(|ranges| ranges.get(parameter.name).copied());
            Some((parameter.name, range.or(parameter.default_bounds.map(Into::into))?))
        };
        let ranges: BTreeMap<_, _> = family.parameters().iter().filter_map(of_parameter).collect();
        (!ranges.is_empty()).then(|| (family.name(), ranges))
    };
    families.filter_map(of_family).collect()
}

fn completed_location(given: Location) -> Location {
    let lower = (given.kind != LocationType::Fixed).then(|| given.lower.unwrap_or(0.0));
    Location { lower, ..given }
}

fn completed_computation(given: Computation) -> Computation {
    match given.kind {
        ComputationType::Mcmc => Computation {
            draws: given.draws.or(Some(MCMC_DRAWS)),
            seed: given.seed.or(Some(1)),
            ..given
        },
        _ => given,
    }
}

impl Settings {
    /// Each key comes whole from the first of `layers` that has it.
    pub fn resolve(layers: &[&Analysis], years: Option<[i32; 2]>) -> Self {
        macro_rules! innermost {
            ($key:ident) => {
                layers.iter().find_map(|layer| layer.$key.clone())
            };
        }
        let populations: Vec<Population> = innermost!(populations).unwrap_or_default();
        let of_first_population = || populations.first()?.analysis.distributions.clone();
        let distributions =
            innermost!(distributions).or_else(of_first_population).unwrap_or_default();
        let given = innermost!(return_periods);
        let longest = given.iter().flatten().copied().reduce(f64::max);
        let mut return_periods = given.unwrap_or(RETURN_PERIODS.to_vec());
        return_periods.sort_by(f64::total_cmp);
        return_periods.dedup();
        let given = innermost!(prior_weights);
        let weight =
            |candidate: &Candidate| entry(given.as_ref(), candidate.0).copied().unwrap_or(1.0);
        let total: f64 = distributions.iter().map(weight).sum();
        let classical = innermost!(classical).unwrap_or_default();
        let likelihood_fits = classical
            .iter()
            .filter(|fit| fit.method == Method::MaximumLikelihood)
            .filter_map(|fit| family::weighable(&fit.distribution));
        let fitted = distributions.iter().map(|candidate| candidate.0).chain(likelihood_fits);
        let bounds = bounds_of(fitted, innermost!(bounds).as_ref());
        Self {
            years,
            prior_weights: distributions
                .iter()
                .map(|candidate| (candidate.0.name(), weight(candidate) / total))
                .collect(),
            bounds,
            distributions,
            return_periods,
            design_return_period: longest.unwrap_or(DESIGN_RETURN_PERIOD),
            headline: Headline::Bayes,
            credible_mass: innermost!(credible_mass).unwrap_or(CREDIBLE_MASS),
            weights: innermost!(weights).unwrap_or_default(),
            location: completed_location(innermost!(location).unwrap_or_default()),
            prior: innermost!(prior).unwrap_or_default(),
            computation: completed_computation(innermost!(computation).unwrap_or_default()),
            classical,
            low_outliers: innermost!(low_outliers).unwrap_or(LowOutliers::Test(OutlierTest::None)),
            perception: innermost!(perception).unwrap_or_default(),
            floods: innermost!(floods).unwrap_or_default(),
            expert: innermost!(expert).unwrap_or_default(),
            trend: innermost!(trend).and_then(Switch::on).map(Trend::with_defaults),
            rating_error: innermost!(rating_error).and_then(Switch::on),
            peaks_over_threshold: innermost!(peaks_over_threshold).and_then(Switch::on),
            pooling: innermost!(pooling).and_then(Switch::on),
            populations: Vec::new(),
            extension: innermost!(extension).and_then(Switch::on),
            design_life: innermost!(design_life).unwrap_or_default(),
            discharges: innermost!(discharges).unwrap_or_default(),
            posterior_draws: innermost!(posterior_draws).filter(|&count| count > 0),
            references: innermost!(references).unwrap_or_default(),
            rating_curve: innermost!(rating_curve).and_then(Switch::on),
            plotting_positions: innermost!(plotting_positions).unwrap_or_default(),
            accept: innermost!(accept).unwrap_or_default(),
            design: Design {
                transfer: innermost!(transfer).and_then(Switch::on),
                allowances: innermost!(allowances).unwrap_or_default(),
                durations_days: Vec::from_iter(BTreeSet::from_iter(
                    innermost!(durations_days).unwrap_or_default(),
                )),
                hydrograph: innermost!(hydrograph).and_then(Switch::on),
                damage: innermost!(damage).and_then(Switch::on),
                protection: innermost!(protection).and_then(Switch::on),
            },
        }
        .with_populations(&populations, layers)
    }

    /// With other candidates: of equal weight, within their usual bounds, and without opinions on shapes.
    pub fn with_plain_candidates(&self, names: &[&str]) -> Self {
        let distributions = names.iter().filter_map(|name| family::weighable(name)).map(Candidate);
        let keys = Analysis { distributions: Some(distributions.collect()), ..Analysis::default() };
        let Self { distributions, prior_weights, bounds, .. } = Self::resolve(&[&keys], None);
        let mut expert = self.expert.clone();
        expert.retain(|opinion| opinion.distribution.is_none());
        Self { distributions, prior_weights, bounds, expert, ..self.clone() }
    }

    /// For another record than the station's own peaks: without all that is stated in their
    /// discharges, without a region, and with nothing asked but levels.
    pub fn without_discharges(&self) -> Self {
        let plain = Self::resolve(&[], None);
        let mut expert = self.expert.clone();
        expert.retain(|opinion| opinion.return_period.is_none());
        Self {
            years: self.years,
            distributions: self.distributions.clone(),
            return_periods: self.return_periods.clone(),
            design_return_period: self.design_return_period,
            credible_mass: self.credible_mass,
            weights: self.weights,
            prior_weights: self.unpooled().prior_weights,
            prior: if self.prior.kind == PriorType::Flat { self.prior } else { plain.prior },
            bounds: self.bounds.clone(),
            low_outliers: if let LowOutliers::Below(_) = self.low_outliers {
                plain.low_outliers
            } else {
                self.low_outliers
            },
            expert,
            trend: self.trend.clone(),
            plotting_positions: self.plotting_positions,
            populations: self
                .populations
                .iter()
                .map(PopulationSettings::without_discharges)
                .collect(),
            ..plain
        }
    }

    /// The neighbour of an extension, and the populations' own records.
    pub fn other_records(&self) -> impl Iterator<Item = &OtherRecord> {
        let own =
            self.populations.iter().filter_map(|population| population.membership.data.as_ref());
        self.extension.iter().map(|extension| &extension.data).chain(own)
    }

    /// As they would be without a region.
    pub fn unpooled(&self) -> Self {
        let even = (self.distributions.len() as f64).recip();
        let prior_weights = match self.pooling {
            Some(_) => self.prior_weights.keys().map(|&name| (name, even)).collect(),
            None => self.prior_weights.clone(),
        };
        Self { pooling: None, prior_weights, ..self.clone() }
    }

    /// In the order of the candidates.
    pub fn prior_weights_in_order(&self) -> Vec<f64> {
        self.distributions.iter().map(|candidate| self.prior_weights[candidate.0.name()]).collect()
    }

    /// The posterior probability on each side of an interval.
    pub fn tail(&self) -> f64 {
        0.5 * (1.0 - self.credible_mass)
    }

    /// The longest return period of the levels and the references.
    pub fn longest_shown_period(&self) -> f64 {
        let of_references = self.references.iter().map(|reference| reference.return_period);
        self.return_periods.iter().copied().chain(of_references).fold(0.0, f64::max)
    }

    pub fn adjustment(&self) -> Option<Adjustment> {
        change::adjustment(self.trend.as_ref(), self.rating_error)
    }

    /// Zero without a trend, and for a year whose covariate is unknown.
    pub fn covariate_of(&self, year: &Year) -> f64 {
        self.trend.as_ref().and_then(|trend| trend.covariate_in(year.number?)).unwrap_or(0.0)
    }

    /// None if the location is to be optimised.
    pub fn given_location(&self) -> Option<bayes::Location> {
        match self.location.kind {
            LocationType::Uncertain => {
                Some(bayes::Location::Uncertain { lower: self.lowest_location() })
            }
            LocationType::Fixed => self.location.value.map(bayes::Location::Fixed),
            LocationType::Optimised => None,
        }
    }

    pub fn lowest_location(&self) -> f64 {
        self.location.lower.unwrap_or(0.0)
    }

    pub fn tests_low_outliers(&self) -> bool {
        matches!(self.low_outliers, LowOutliers::Test(OutlierTest::Mgbt))
    }

    pub fn has_history(&self) -> bool {
        self.prior.kind == PriorType::Historical
            || !self.perception.is_empty()
            || !self.floods.is_empty()
    }

    pub fn history(&self) -> History {
        let period = |period: &Perception| Period {
            years: period.years,
            threshold: period.threshold,
            ceiling: period.upper,
        };
        let flood =
            |flood: &ListedFlood| (flood.year, Flood::new(flood.value, flood.lower, flood.upper));
        History {
            periods: self.perception.iter().map(period).collect(),
            floods: self.floods.iter().map(flood).collect(),
        }
    }

    /// The years of a historical prior, by class.
    pub fn historical_classes(&self) -> Vec<Interval> {
        let Prior { kind, r1, r2, r3, y1, y2 } = self.prior;
        let class = |lower, upper, count: Option<u32>| Interval {
            lower,
            upper,
            count: count.unwrap_or(0).into(),
        };
        match kind {
            PriorType::Historical => {
                vec![class(None, y1, r1), class(y1, y2, r2), class(y2, None, r3)]
            }
            _ => Vec::new(),
        }
    }

    /// A distribution with its bounds and the opinions on it, as excesses over a threshold need it.
    pub fn excess_model(&self, family: &'static dyn Distribution) -> ExcessModel {
        let index_of = |name: &str| family.parameters().iter().position(|p| p.name == name);
        let opinion = |expert: &Expert| {
            let about = match (expert.return_period, expert.distribution) {
                (Some(years), _) => Subject::Discharge(years.recip()),
                (_, Some(named)) if named.0.name() == family.name() => {
                    Subject::Parameter(index_of(expert.parameter.as_deref()?)?)
                }
                _ => return None,
            };
            Some(Opinion { about, mean: expert.mean, sd: expert.sd })
        };
        let mut all = std::array::from_fn(|k| family.parameters().get(k)?.default_bounds);
        for (name, &bounds) in self.bounds.get(family.name()).into_iter().flatten() {
            if let Some(index) = index_of(name) {
                all[index] = Some(bounds.into());
            }
        }
        ExcessModel {
            distribution: family,
            bounds: all,
            opinions: self.expert.iter().filter_map(opinion).collect(),
        }
    }

    /// A family's model at a location, under its regional prior if that is learned.
    pub fn model(&self, family: &'static dyn Family, location: bayes::Location) -> Model {
        let ExcessModel { bounds, opinions, .. } = self.excess_model(family);
        let measure =
            if self.prior.kind == PriorType::Flat { Measure::Flat } else { Measure::Jeffreys };
        let model = Model { bounds, location, measure, opinions, ..Model::new(family) };
        match self.pooled().and_then(|pooled| pooled.prior_of(family.name())) {
            Some(prior) => model.pooled(prior),
            None => model,
        }
    }

    /// The ids of the regions that these settings draw on.
    pub fn regions(&self) -> impl Iterator<Item = &str> {
        let pooled = self.pooling.iter().map(|pooling| &pooling.region);
        let of_trend = self.trend.iter().filter_map(|trend| trend.region.as_ref());
        pooled
            .chain(of_trend)
            .chain(self.classical.iter().filter_map(|request| request.region.as_ref()))
            .map(String::as_str)
    }

    pub fn pooled(&self) -> Option<&Pooled> {
        self.pooling.as_ref()?.learned.as_ref()
    }
}
