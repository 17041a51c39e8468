//! Every method at one station: fitted on part of its record, and scored on the rest.

use super::scores::YearScore;
use crate::analysis::assemble::scenario_record;
use crate::analysis::failure::Failure;
use crate::analysis::prediction::{PredictedLevel, Question, generator};
use crate::analysis::regional::PriorProvider;
use crate::engine::numeric::sample::{LMoments, percentile, sorted};
use crate::engine::record::{FEWEST_YEARS, Flood, Record};
use crate::input::site::Site;
use crate::input::study::Settings;
use crate::input::study::analysis::{Classical, Method};
use crate::results::backtest::{Design, Split};
use rand::seq::SliceRandom;
use serde::Serialize;
use std::collections::BTreeSet;

/// What is scored under one name at all stations.
#[derive(Clone, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Contender {
    Bayes {
        scenario: String,
    },
    /// Without a scenario if no setting of one touches the fit, so that it is scored once.
    Classical {
        distribution: &'static str,
        method: Method,
        scenario: Option<String>,
    },
}

impl Contender {
    fn of(scenario: &str, settings: &Settings, classical: Option<&Classical>) -> Self {
        let Some(request) = classical else { return Self::Bayes { scenario: scenario.into() } };
        let is_touched = request.method.estimator().is_none()
            || settings.years.is_some()
            || settings.extension.is_some();
        let scenario = is_touched.then(|| scenario.into());
        Self::Classical { distribution: request.name(), method: request.method, scenario }
    }
}

/// One method's scores at one station.
pub struct Scored {
    /// Of the withheld years, each with its number if it has one.
    pub years: Vec<(Option<i32>, YearScore)>,
    /// The L-CV of the years that were fitted, or of all at a station that is left out.
    pub l_cv: f64,
    /// At such a station: ln(predicted / observed median), and whether the interval held the latter.
    pub median: Option<(f64, Option<bool>)>,
}

pub type Trial = Result<Scored, Failure>;

/// What all stations' trials share.
pub struct Rules<'a> {
    pub design: &'a Design,
    pub return_periods: &'a [f64],
    /// The years to fit, if they are the same for all.
    pub common_years: Option<&'a BTreeSet<i32>>,
    pub provider: &'a PriorProvider<'a>,
}

/// A scenario's record in two parts.
struct Parts {
    /// None for a station that is left out.
    fitted: Option<Record>,
    withheld: Vec<(Option<i32>, f64)>,
    /// The mean annual maximum, in which losses are measured.
    mean: f64,
}

impl Rules<'_> {
    /// The places in the record of the years to withhold.
    fn hidden(&self, site: &Site, record: &Record) -> Result<Vec<usize>, Failure> {
        let mut places = record.systematic();
        if let Some(common) = self.common_years {
            record.is_dated().then_some(()).ok_or(Failure::NoSharedYears)?;
            let all = places.len();
            places.retain(|&place| {
                record.years()[place].number.is_some_and(|number| !common.contains(&number))
            });
            let (years, fewest) = (all - places.len(), FEWEST_YEARS);
            return if years < fewest {
                Err(Failure::TooFewFitted { years, fewest })
            } else {
                Ok(places)
            };
        }
        if self.design.split == Split::Random {
            places.shuffle(&mut generator(self.design.seed, &site.id));
        }
        let fitted = if self.design.split == Split::Stations { 0 } else { self.design.fit_years };
        Ok(places.into_iter().skip(fitted).collect())
    }

    /// With as many of its gauged years as the design lets a station keep. They are not scored either.
    fn shortened(&self, site: &Site, record: Record) -> Record {
        let Some(kept) = self.design.station_years else { return record };
        let mut places = record.systematic();
        places.shuffle(&mut generator(self.design.seed, &format!("{}/kept", site.id)));
        record.without(places.get(kept..).unwrap_or_default())
    }

    /// Only the years that were measured whatever their size can be withheld: they alone are a fair
    /// test. Ranges and history stay with the fit. None if nothing would be withheld.
    fn split(
        &self,
        site: &Site,
        station: &Record,
        settings: &Settings,
    ) -> Result<Option<Parts>, Failure> {
        let record = scenario_record(station, settings)?;
        let hidden = self.hidden(site, &record)?;
        if hidden.is_empty() {
            return Ok(None);
        }
        let years = hidden.iter().map(|&place| &record.years()[place]);
        let withheld = years.filter_map(|year| Some((year.number, year.flood.value()?))).collect();
        let selected = record.selected_by_size();
        let fair = station
            .gauged()
            .filter(|year| year.number.is_none_or(|number| !selected.contains(&number)));
        let values: Vec<f64> = fair.filter_map(|year| year.flood.value()).collect();
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        let fitted = match self.design.leaves_stations_out() {
            true => record.check_usable().map(|()| None)?,
            false => Some(self.shortened(site, record.withholding(&hidden))),
        };
        Ok(Some(Parts { fitted, withheld, mean }))
    }

    fn trial(&self, parts: &Parts, settings: &Settings, classical: Option<&Classical>) -> Trial {
        let return_periods = self.return_periods;
        let question =
            Question { return_periods, with_intervals: false, withheld: &parts.withheld };
        let (prediction, known, median) = match &parts.fitted {
            Some(fitted) => (
                question.put_to(settings, classical, Some(fitted))?,
                sorted(fitted.values().collect()),
                None,
            ),
            None => {
                let values = sorted(parts.withheld.iter().map(|&(_, flood)| flood).collect());
                let of_median =
                    Question { return_periods: &[2.0], with_intervals: true, withheld: &[] };
                let PredictedLevel { discharge, lower, upper } =
                    of_median.put_to(settings, classical, None)?.levels[0];
                let observed = Some(percentile(&values, 0.5)).filter(|&median| median > 0.0);
                let median = discharge.zip(observed).map(|(predicted, observed)| {
                    (
                        (predicted / observed).ln(),
                        lower.zip(upper).map(|(from, to)| (from..=to).contains(&observed)),
                    )
                });
                (question.put_to(settings, classical, None)?, values, median)
            }
        };
        let steady: Vec<_> = prediction.levels.iter().map(|level| level.discharge).collect();
        let score = |(k, &(year, value)): (usize, &(Option<i32>, f64))| {
            let levels = prediction.by_year.get(k).unwrap_or(&steady).iter().copied();
            let levels: Vec<f64> =
                levels.collect::<Option<_>>().ok_or(Failure::LevelBeyondNumbers)?;
            Ok((
                year,
                YearScore::new(value, prediction.densities[k], &levels, return_periods, parts.mean),
            ))
        };
        let years = parts.withheld.iter().enumerate().map(score).collect::<Result<_, Failure>>()?;
        // A shortened record may be too short for an L-CV.
        let is_shortened = self.design.station_years.is_some();
        let l = LMoments::of(&if is_shortened {
            sorted(parts.withheld.iter().map(|&(_, flood)| flood).collect())
        } else {
            known
        });
        Ok(Scored { years, l_cv: l.scale / l.mean, median })
    }

    pub fn trials(&self, site: &Site) -> Result<Vec<(Contender, Trial)>, Failure> {
        let (station, mut all) = (&site.maxima.as_ref()?.record, Vec::<(Contender, Trial)>::new());
        let is_left_out = self.design.leaves_stations_out();
        for plan in site
            .plan
            .scenarios
            .iter()
            .filter(|plan| !is_left_out || plan.settings.pooling.is_some())
        {
            let completed =
                self.provider.with_priors(site, &plan.settings).map(|(settings, _)| settings);
            let settings = completed.as_ref().unwrap_or(&plan.settings);
            let parts = match self.split(site, station, settings).transpose() {
                Some(Err(why @ (Failure::TooFewFitted { .. } | Failure::NoSharedYears)))
                    if all.is_empty() =>
                {
                    return Err(why);
                }
                Some(parts) => completed.as_ref().map_err(Failure::clone).and(parts),
                None => continue,
            };
            let fits = settings
                .classical
                .iter()
                .filter(|request| !is_left_out || request.region.is_some());
            for classical in [None].into_iter().chain(fits.map(Some)) {
                let contender = Contender::of(&plan.id, settings, classical);
                if all.iter().all(|(known, _)| *known != contender) {
                    let parts = parts.as_ref().map_err(Failure::clone);
                    all.push((
                        contender,
                        parts.and_then(|parts| self.trial(parts, settings, classical)),
                    ));
                }
            }
        }
        match (all.is_empty(), self.common_years) {
            (false, _) => Ok(all),
            _ if is_left_out && !site.plan.is_ungauged => Err(Failure::NotPooled),
            (true, Some(_)) => Err(Failure::NothingToTest { fit_years: station.gauged().count() }),
            (true, None) => Err(Failure::NothingToTest { fit_years: self.design.fit_years }),
        }
    }
}

/// The ranges among a station's gauged years. They cannot be scored, and are mostly its largest floods.
pub fn unscored_ranges(site: &Site) -> Option<Failure> {
    let settings = &site.plan.scenarios.first()?.settings;
    let record = scenario_record(&site.maxima.as_ref().ok()?.record, settings).ok()?;
    let ranges = record.unbroken_spans().filter(|year| matches!(year.flood, Flood::Range { .. }));
    let years: Vec<i32> = ranges.filter_map(|year| year.number).collect();
    (!years.is_empty()).then_some(Failure::RangesNotScored { years })
}
