//! One region, with all that a study's stations ask to have learned from it.

use crate::analysis::failure::Failure;
use crate::engine::bayes::regional::Usual;
use crate::engine::bayes::{Location, Model};
use crate::engine::diagnostic::Diagnostic;
use crate::engine::record::adjustment::Normal;
use crate::engine::region::homogeneity::Homogeneity;
use crate::engine::region::index_flood::{Likeness, Ratios, most_similar};
use crate::engine::region::learn::{GaugeLikelihood, Learned};
use crate::engine::region::regression::IndexFloodRegression;
use crate::engine::region::trend::{self, Slope};
use crate::engine::region::{Catchment, Design, Donor, RegionError};
use crate::input::regions::{Region, check_donor, feh};
use crate::input::site::Link;
use crate::input::site::Site;
use crate::input::study::Settings;
use crate::input::study::analysis::{Classical, Group};
use crate::input::study::change::Trend;
use rayon::prelude::*;
use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Copy)]
pub enum Purpose<'a> {
    Run,
    /// The gauges have only these years.
    Withholding(&'a BTreeSet<i32>),
    /// Every station is taken as ungauged, and the gauges have these years or all.
    LeavingOut(Option<&'a BTreeSet<i32>>),
}

impl Purpose<'_> {
    pub(super) fn takes_as_ungauged(self, site: &Site) -> bool {
        site.plan.is_ungauged || matches!(self, Self::LeavingOut(_))
    }
}

/// None for the whole region.
pub(super) type Fold = Option<usize>;
/// What is learned for each cache key and fold.
type Cache<T> = BTreeMap<(String, Fold), Result<T, RegionError>>;

/// One region with all that is learned from it.
pub(super) struct RegionalModel<'a> {
    pub region: &'a Region<'a>,
    /// The donors that serve, by their index in the region.
    pub donors: BTreeMap<usize, Cow<'a, Donor>>,
    pub ratios: BTreeMap<usize, Ratios>,
    pub homogeneity: Option<Homogeneity>,
    /// With whether the donors' low outliers are censored.
    pub priors: Cache<(Learned, bool)>,
    /// The donors that a prior could not use, each with why.
    pub unfitted: BTreeMap<usize, Failure>,
    pub regressions: BTreeMap<Fold, Result<IndexFloodRegression, RegionError>>,
    pub trends: Cache<Normal>,
    pub feh_gauges: feh::Gauges,
    likeness: Likeness,
    places: BTreeMap<usize, Vec<f64>>,
}

/// Whether a station with a record takes the regression as the prior of its index flood.
pub(super) fn uses_regression(settings: &Settings, region: &Region) -> bool {
    let is_wanted =
        settings.pooling.as_ref().is_some_and(|pooling| pooling.regression != Some(false));
    is_wanted && !region.plan.predictors.is_empty()
}

/// The candidates in the order of their names.
fn families(settings: &Settings) -> Vec<(Model, Usual)> {
    let family = |candidate: &crate::input::study::analysis::Candidate| {
        Some((
            settings.model(candidate.0.family()?, Location::Fixed(0.0)),
            Usual::of(candidate.0.name())?,
        ))
    };
    let mut all: Vec<_> = settings.distributions.iter().filter_map(family).collect();
    all.sort_by_key(|(_, usual)| usual.name);
    all
}

/// The same for all settings that learn the same prior.
pub(super) fn prior_key(settings: &Settings) -> String {
    let bounded: Vec<_> =
        families(settings).iter().map(|(model, usual)| (usual.name, model.bounds)).collect();
    format!("{bounded:?} {}", settings.tests_low_outliers())
}

pub(super) fn trend_key(trend: &Trend) -> String {
    format!("{:?}", (trend.covariate, trend.step, &trend.path, &trend.column))
}

/// For each cache key, what it is made of and the folds that need it.
type Wanted<'a, T> = BTreeMap<String, (&'a T, BTreeSet<Fold>)>;

impl<'a> RegionalModel<'a> {
    pub fn new(region: &'a Region<'a>, sites: &[Site], purpose: Purpose) -> Self {
        let donor = |(index, donor): (usize, &'a Donor)| {
            let mut donor = Cow::Borrowed(donor);
            if let Purpose::Withholding(years) | Purpose::LeavingOut(Some(years)) = purpose {
                donor.to_mut().record = donor.record.clone().withholding_all_but(years);
            }
            check_donor(&donor.record).ok().map(|()| (index, donor))
        };
        let donors: BTreeMap<_, _> = region.donors.iter().enumerate().filter_map(donor).collect();
        let ratios: BTreeMap<_, _> =
            donors.iter().map(|(&index, donor)| (index, Ratios::of(donor))).collect();
        let (is_run, likeness) = (
            matches!(purpose, Purpose::Run),
            Likeness::new(donors.values().map(|donor| &donor.catchment)),
        );
        let mut regional = Self {
            region,
            homogeneity: is_run
                .then(|| Homogeneity::of(&Vec::from_iter(ratios.values().copied())))
                .flatten(),
            places: donors
                .iter()
                .filter_map(|(&index, donor)| Some((index, likeness.place(&donor.catchment)?)))
                .collect(),
            donors,
            ratios,
            likeness,
            feh_gauges: match purpose {
                Purpose::Withholding(years) | Purpose::LeavingOut(Some(years)) => {
                    feh::gauges(&region.feh_entries, Some(years))
                }
                _ => region.feh_gauges.clone(),
            },
            priors: Cache::new(),
            unfitted: BTreeMap::new(),
            regressions: BTreeMap::new(),
            trends: Cache::new(),
        };
        let (mut priors, mut trends, mut regressions) =
            (Wanted::new(), Wanted::new(), BTreeSet::new());
        let is_this = |id: &String| *id == region.plan.id;
        for site in sites {
            let Some(link) = site.links.get(&region.plan.id) else { continue };
            // The region's own page shows what all its gauges give.
            let folds = || [link.fold].into_iter().chain(is_run.then_some(None));
            for settings in site.plan.scenarios.iter().map(|plan| &plan.settings) {
                if settings.pooling.as_ref().is_some_and(|pooling| is_this(&pooling.region)) {
                    priors
                        .entry(prior_key(settings))
                        .or_insert((settings, BTreeSet::new()))
                        .1
                        .extend(folds());
                    if purpose.takes_as_ungauged(site) || uses_regression(settings, region) {
                        regressions.extend(folds());
                    }
                }
                if let Some(trend) = settings
                    .trend
                    .as_ref()
                    .filter(|trend| trend.region.as_ref().is_some_and(is_this))
                {
                    trends
                        .entry(trend_key(trend))
                        .or_insert((trend, BTreeSet::new()))
                        .1
                        .insert(link.fold);
                }
            }
        }
        priors.into_iter().for_each(|(cache_key, (settings, folds))| {
            regional.learn_priors(&cache_key, settings, &folds)
        });
        trends.into_iter().for_each(|(cache_key, (trend, folds))| {
            regional.learn_trends(&cache_key, trend, &folds)
        });
        let index_flood = |&fold: &Fold| {
            let donors: Vec<&Donor> = regional
                .outside(fold, &regional.donors)
                .into_iter()
                .map(|donor| &**donor)
                .collect();
            (fold, IndexFloodRegression::new(&donors, region.plan.predictors.len()))
        };
        regional.regressions = regressions.par_iter().map(index_flood).collect();
        regional
    }

    /// The entries of the donors that are not in a fold.
    pub fn outside<'t, T>(&self, fold: Fold, by_donor: &'t BTreeMap<usize, T>) -> Vec<&'t T> {
        let left_out = fold.map_or(&[][..], |fold| &self.region.folds[fold]);
        by_donor
            .iter()
            .filter(|(index, _)| left_out.binary_search(index).is_err())
            .map(|(_, entry)| entry)
            .collect()
    }

    fn learn_priors(&mut self, cache_key: &str, settings: &Settings, folds: &BTreeSet<Fold>) {
        // A threshold of one station means nothing at another, but the test does.
        let (families, censors) = (families(settings), settings.tests_low_outliers());
        let fit = |donor: &Donor| {
            let threshold = censors.then(|| donor.record.tested_threshold()).flatten();
            let evidence = donor.record.clone().censored_below(threshold).pooled_evidence(&[])?;
            GaugeLikelihood::new(donor, &evidence, &families)
                .map_err(|(family, cause)| Failure::InFamily { family, cause })
        };
        let mut fitted = BTreeMap::new();
        for (index, outcome) in
            self.donors.par_iter().map(|(&index, donor)| (index, fit(donor))).collect::<Vec<_>>()
        {
            match outcome {
                Ok(likelihood) => drop(fitted.insert(index, likelihood)),
                Err(why) => drop(self.unfitted.insert(index, why)),
            }
        }
        let learn = |&fold: &Fold| {
            let learned = Learned::new(
                &self.outside(fold, &fitted),
                &families,
                self.region.plan.predictors.len(),
            );
            ((cache_key.to_owned(), fold), learned.map(|learned| (learned, censors)))
        };
        let learned: Vec<_> = folds.par_iter().map(learn).collect();
        self.priors.extend(learned);
    }

    fn learn_trends(&mut self, cache_key: &str, trend: &Trend, folds: &BTreeSet<Fold>) {
        let slope = |(&index, donor): (&usize, &Cow<Donor>)| {
            Some((index, Slope::of(donor, |year| trend.covariate_in(year))?))
        };
        let slopes: BTreeMap<usize, Slope> = self.donors.iter().filter_map(slope).collect();
        for &fold in folds {
            self.trends
                .insert((cache_key.into(), fold), trend::regional(&self.outside(fold, &slopes)));
        }
    }

    pub fn failure(&self, cause: impl Into<Failure>) -> Failure {
        in_region(self.region, cause.into())
    }

    pub fn link<'s>(&self, site: &'s Site) -> Result<&'s Link, Failure> {
        site.links.get(&self.region.plan.id).ok_or(Failure::Fault)
    }

    pub fn catchment<'s>(&self, site: &'s Site) -> Result<&'s Catchment, Failure> {
        self.link(site)?.catchment.as_ref().map_err(|cause| self.failure(cause))
    }

    /// The attributes behind the predictors that are known.
    pub fn attributes(&self, values: impl Iterator<Item = Option<f64>>) -> BTreeMap<String, f64> {
        let known = self.region.plan.predictors.iter().zip(values);
        known
            .filter_map(|(predictor, value)| {
                Some((predictor.attribute.clone(), predictor.attribute_at(value?)))
            })
            .collect()
    }

    pub fn cached<'l, T>(
        &self,
        found: Option<&'l Result<T, RegionError>>,
    ) -> Result<&'l T, Failure> {
        found.ok_or(Failure::Fault)?.as_ref().map_err(|cause| self.failure(cause.clone()))
    }

    pub fn outside_range(&self, design: &Design, catchment: &Catchment) -> Vec<Diagnostic> {
        let all = self.region.plan.predictors.iter().zip(&catchment.predictors).zip(&design.ranges);
        let mut seen = BTreeSet::new();
        all.filter(|((predictor, value), [least, most])| {
            (*value < least || *value > most) && seen.insert(&predictor.attribute)
        })
        .map(|((predictor, &value), range)| Diagnostic::OutsideRegion {
            region: self.region.plan.id.clone(),
            attribute: predictor.attribute.clone(),
            value: predictor.attribute_at(value),
            range: range.map(|end| predictor.attribute_at(end)),
        })
        .collect()
    }

    /// A gauged station is a member of its own group, as Hosking and Wallis have it.
    pub fn group(
        &self,
        site: &Site,
        request: &Classical,
        is_ungauged: bool,
    ) -> Result<Group, Failure> {
        let itself = &self.link(site)?.itself;
        let serves = |index: &usize| !is_ungauged || !itself.contains(index);
        let chosen: Vec<usize> = match request.pooling_years {
            None => self.ratios.keys().copied().filter(serves).collect(),
            Some(years) => {
                let place =
                    self.likeness.place(self.catchment(site)?).filter(|_| !self.places.is_empty());
                let placed = self.places.iter().filter(|gauge| serves(gauge.0));
                let gauges = placed
                    .map(|(&index, position)| (index, &position[..], self.ratios[&index].years));
                most_similar(
                    gauges,
                    &place.ok_or(self.failure(RegionError::NoLikeness))?,
                    years as usize,
                )
            }
        };
        if chosen.is_empty() || self.ratios.len() < 2 {
            return Err(self.failure(RegionError::TooFewForGroup { donors: self.ratios.len() }));
        }
        let named = chosen.iter().filter(|_| request.pooling_years.is_some());
        Ok(Group {
            ratios: Ratios::mean(
                &chosen.iter().map(|index| self.ratios[index]).collect::<Vec<_>>(),
            ),
            members: named.map(|&index| self.region.names[index].0.clone()).collect(),
        })
    }
}

pub(super) fn in_region(region: &Region, cause: Failure) -> Failure {
    Failure::InRegion { id: region.plan.id.clone(), cause: cause.into() }
}
