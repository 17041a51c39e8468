//! Fits every method of a study on part of each record, and scores it on the rest.

mod resample;
mod scores;
mod trial;
mod years;

use crate::analysis::failure::Failure;
use crate::analysis::regional::{PriorProvider, Purpose};
use crate::engine::numeric::sample::sorted;
use crate::input::regions::Region;
use crate::input::site::Site;
use crate::input::study::analysis::Method;
use crate::results::backtest::*;
use crate::results::{Provenance, Text};
use rayon::prelude::*;
use resample::{Draw, Scores, draws, with_interval};
use scores::YearScore;
use std::collections::{HashMap, HashSet};
use trial::{Contender, Rules, Trial, unscored_ranges};

/// The method whose loss others are measured against, if the study has it.
const BASELINE: Contender =
    Contender::Classical { distribution: "gev", method: Method::LMoments, scenario: None };

/// The L-CVs that part steady rivers, ordinary ones, flashy ones and arid ones.
const SPREAD_LIMITS: [f64; 3] = [0.2, 0.3, 0.45];

/// A year as the resampling draws it.
#[derive(PartialEq, Eq, Hash)]
enum DrawnYear {
    Numbered(i32),
    /// A year without a number is shared with no other station.
    Own {
        station: usize,
        place: usize,
    },
}

/// One method at all stations.
struct MethodScores {
    contender: Contender,
    scores: Scores,
    failed: usize,
    /// Each station's class by [`SPREAD_LIMITS`].
    classes: HashMap<usize, usize>,
    medians: Vec<(f64, Option<bool>)>,
}

#[derive(Default)]
struct Pool {
    methods: Vec<MethodScores>,
    years: HashMap<DrawnYear, usize>,
    stations: usize,
    skipped: Vec<Skipped>,
}

fn name(contender: &Contender) -> Text {
    Text::of("backtest", contender)
}

impl Pool {
    fn add(&mut self, id: &str, trials: Vec<(Contender, Trial)>) {
        let station = self.stations;
        self.stations += 1;
        for (contender, trial) in trials {
            let known = self.methods.iter().position(|known| known.contender == contender);
            let method = match known {
                Some(index) => &mut self.methods[index],
                None => self.methods.push_mut(MethodScores {
                    contender,
                    scores: Scores::default(),
                    failed: 0,
                    classes: HashMap::new(),
                    medians: Vec::new(),
                }),
            };
            let scored = match trial {
                Ok(scored) => scored,
                Err(failure) => {
                    method.failed += 1;
                    let method = Some(name(&method.contender));
                    self.skipped.push(Skipped {
                        station: id.into(),
                        method,
                        reason: failure.text(),
                    });
                    continue;
                }
            };
            method
                .classes
                .insert(station, SPREAD_LIMITS.partition_point(|&limit| limit <= scored.l_cv));
            method.medians.extend(scored.median);
            for (place, (number, score)) in scored.years.into_iter().enumerate() {
                let year = number.map_or(DrawnYear::Own { station, place }, DrawnYear::Numbered);
                let next = self.years.len();
                method.scores.cells.push((station, *self.years.entry(year).or_insert(next)));
                method.scores.values.extend(score.0);
            }
        }
    }
}

/// What every method is judged by.
struct Judge<'a> {
    draws: Vec<Draw>,
    return_periods: &'a [f64],
    baseline: Option<&'a Scores>,
}

impl Judge<'_> {
    /// Those of the whole sample, and then of each resample.
    fn means(&self, scores: &Scores) -> Vec<YearScore> {
        scores.means(&self.draws).into_iter().map(YearScore).collect()
    }

    fn resampled(&self, figure: impl Fn(usize) -> f64) -> Option<Resampled> {
        with_interval((0..self.draws.len()).map(figure))
    }

    /// Losses are compared over the years in which both were scored.
    fn levels(&self, scores: &Scores, means: &[YearScore]) -> Vec<LevelScore> {
        let years = scores.cells.len() as f64;
        let shared_with = |scores: &Scores, other: &Scores| {
            let cells: HashSet<_> = other.cells.iter().collect();
            self.means(&scores.only(|cell| cells.contains(cell)))
        };
        let compared =
            self.baseline.map(|other| (shared_with(scores, other), shared_with(other, scores)));
        let if_scored = |figure: Option<Resampled>| figure.filter(|_| years > 0.0);
        let level = |(period, &return_period): (usize, &f64)| LevelScore {
            return_period,
            exceedances: (means[0].exceeded(period) * years).round() as usize,
            expected: years / return_period,
            ratio: if_scored(self.resampled(|draw| means[draw].exceeded(period) * return_period)),
            loss: if_scored(self.resampled(|draw| means[draw].loss(period))),
            relative_loss: compared.as_ref().and_then(|(ours, other)| {
                self.resampled(|draw| ours[draw].loss(period) / other[draw].loss(period))
            }),
        };
        self.return_periods.iter().enumerate().map(level).collect()
    }

    fn class(&self, method: &MethodScores, class: usize) -> Option<SpreadScore> {
        let scores = method.scores.only(|(station, _)| method.classes[station] == class);
        (!scores.cells.is_empty()).then(|| SpreadScore {
            least_l_cv: class.checked_sub(1).map(|below| SPREAD_LIMITS[below]),
            most_l_cv: SPREAD_LIMITS.get(class).copied(),
            stations: scores.stations(),
            levels: self.levels(&scores, &self.means(&scores)),
        })
    }

    fn score(&self, method: &MethodScores) -> MethodScore {
        let (years_tested, means) = (method.scores.cells.len(), self.means(&method.scores));
        let impossible_years = (means[0].impossible() * years_tested as f64).round() as usize;
        MethodScore {
            method: name(&method.contender),
            stations: method.scores.stations(),
            failed: method.failed,
            years_tested,
            log_score: self
                .resampled(|draw| means[draw].log_score())
                .filter(|_| means[0].has_log_score()),
            impossible_years,
            levels: self.levels(&method.scores, &means),
            by_spread: (0..=SPREAD_LIMITS.len())
                .filter_map(|class| self.class(method, class))
                .collect(),
            median: median_score(&method.medians),
        }
    }
}

fn median_score(medians: &[(f64, Option<bool>)]) -> Option<MedianScore> {
    let count = medians.len() as f64;
    let held: Option<f64> = medians.iter().map(|&(_, is_held)| is_held.map(f64::from)).sum();
    (!medians.is_empty()).then(|| MedianScore {
        factor_of_error: (medians.iter().map(|&(ln_error, _)| ln_error * ln_error).sum::<f64>()
            / count)
            .sqrt()
            .exp(),
        coverage: held.map(|held| held / count),
    })
}

/// `done` is called after each station.
pub fn run(
    provenance: Provenance,
    sites: &[Site],
    regions: &[Region],
    design: Design,
    done: &(dyn Fn() + Sync),
) -> Backtest {
    let plans = sites.iter().flat_map(|site| &site.plan.scenarios);
    let mut return_periods =
        sorted(plans.flat_map(|plan| plan.settings.return_periods.clone()).collect());
    return_periods.dedup();
    let common_years = years::common(sites, &design);
    let purpose = match &common_years {
        Some(years) if !design.leaves_stations_out() => Purpose::Withholding(years),
        years => Purpose::LeavingOut(years.as_ref()),
    };
    let provider = PriorProvider::new(regions, sites, purpose);
    let rules = Rules {
        design: &design,
        return_periods: &return_periods,
        common_years: common_years.as_ref(),
        provider: &provider,
    };
    let by_station: Vec<_> =
        sites.par_iter().map(|site| rules.trials(site)).inspect(|_| done()).collect();
    let mut pool = Pool::default();
    for (site, outcome) in sites.iter().zip(by_station) {
        let unscored = match outcome {
            Ok(trials) => {
                pool.add(&site.id, trials);
                unscored_ranges(site)
            }
            Err(failure) => Some(failure),
        };
        let skipped =
            |why: Failure| Skipped { station: site.id.clone(), method: None, reason: why.text() };
        pool.skipped.extend(unscored.map(skipped));
    }
    let Pool { mut methods, years, stations, skipped } = pool;
    methods.sort_by_key(|method| !matches!(method.contender, Contender::Bayes { .. }));
    let usual_baseline = methods.iter().position(|method| method.contender == BASELINE);
    let baseline = usual_baseline.or((methods.len() > 1).then_some(0));
    let judge = Judge {
        draws: draws(stations, years.len(), design.resamples, design.seed),
        return_periods: &return_periods,
        baseline: baseline.map(|index| &methods[index].scores),
    };
    Backtest {
        provenance,
        design,
        stations,
        baseline: baseline.map(|index| name(&methods[index].contender)),
        methods: methods.iter().map(|method| judge.score(method)).collect(),
        fitted_years: common_years.filter(|_| design.fit_until.is_none()).map(Vec::from_iter),
        skipped,
    }
}
