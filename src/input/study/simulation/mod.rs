//! A simulation file as it is written, and its checks.

mod estimator;

pub use estimator::Estimator;

use crate::engine::family;
use crate::engine::family::parent::{Parent, ParentError};
use crate::input::study::analysis::Analysis;
use crate::input::study::mistakes::Mistakes;
use crate::input::study::resolve::Resolver;
use crate::input::study::{Settings, StudyError, document, stem};
use estimator::EstimatorTable;
use schemars::JsonSchema;
use serde::Deserialize;
use std::collections::{BTreeMap, HashSet};
use std::path::Path;

/// A Monte Carlo experiment: records drawn from known parents, and estimators of their levels.
#[derive(Default, Deserialize, JsonSchema)]
#[serde(default)]
#[schemars(title = "floodstudy simulation", deny_unknown_fields, extend("required" = ["parents", "estimators", "sample_sizes", "return_periods"]))]
pub struct SimulationFile {
    /// The report's title. Default: the file's name.
    title: Option<String>,
    /// The seed of all draws. Default: 1.
    seed: Option<u64>,
    /// The number of records of each parent and size. Default: 1000.
    #[schemars(range(min = 2, max = 1_000_000))]
    replications: Option<u32>,
    /// The lengths of the records, in years.
    #[schemars(length(min = 1), inner(range(min = 10, max = 100_000)))]
    sample_sizes: Vec<u32>,
    /// The return periods whose levels are estimated.
    #[schemars(length(min = 1), extend("items" = { "type": "number", "exclusiveMinimum": 1, "maximum": 1e9 }))]
    return_periods: Vec<f64>,
    /// The true distributions. A draw below zero counts as a year without flow.
    #[schemars(length(min = 1))]
    parents: Vec<ParentTable>,
    /// Each a classical fit, with `distribution` and `method`, or a Bayesian one, with `analysis`.
    #[schemars(length(min = 1))]
    estimators: Vec<EstimatorTable>,
}

impl crate::input::study::schema::Described for SimulationFile {
    const SCHEMA: &str = include_str!("../../../../schemas/simulation.schema.json");
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct ParentTable {
    /// The parent's name in the results.
    id: String,
    /// `"wakeby"`, or any distribution of a study.
    #[schemars(extend("enum" = family::ALL.iter().map(|d| d.name()).chain(["wakeby"]).collect::<Vec<_>>()))]
    distribution: String,
    /// Its parameters by name; Wakeby's are xi, alpha, beta, gamma and delta.
    parameters: BTreeMap<String, f64>,
    /// The factor by which its floods grow in a decade. Records end in the year 2000, for which the parameters hold. Default: 1.
    #[schemars(range(min = 0.5, max = 2))]
    trend: Option<f64>,
    /// If given, the distribution is that of single floods, of which so many come in a year on average. Estimators with `peaks_over_threshold` need it.
    #[schemars(range(min = 0.2, max = 20))]
    floods_per_year: Option<f64>,
    /// An error in its records: the true excess over `above` is `factor` times the recorded one.
    rating_error: Option<WrongRating>,
}

#[derive(Clone, Copy, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct WrongRating {
    /// The discharge up to which the rating is right.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub above: f64,
    /// The true excess over the recorded one.
    #[schemars(range(min = 0.1, max = 10))]
    pub factor: f64,
}

/// Where simulated records come from.
pub struct River {
    pub id: String,
    pub parent: Parent,
    pub growth_per_decade: f64,
    pub floods_per_year: Option<f64>,
    pub rating: Option<WrongRating>,
}

pub struct Simulation {
    pub title: String,
    pub sha256: String,
    pub seed: u64,
    pub replications: u32,
    pub sample_sizes: Vec<u32>,
    pub return_periods: Vec<f64>,
    pub parents: Vec<River>,
    pub estimators: Vec<Estimator>,
}

/// A parent's mistake and its remedy.
fn parent_mistake(name: &str, error: ParentError) -> (String, String) {
    let (needed, takes_location) = Parent::parameters(name);
    let optional = if takes_location { ", and d (default 0)" } else { "" };
    let all = format!("{name} has the parameters {}{optional}", needed.join(", "));
    let check = || "check their signs and sizes".into();
    match error {
        ParentError::UnknownParameter(key) => {
            (format!("`{key}` is not a parameter of {name}"), all)
        }
        ParentError::MissingParameter(key) => (format!("`{key}` is missing"), all),
        ParentError::NotPositive(key) => (format!("`{key}` must be above 0"), check()),
        ParentError::NoDistribution => {
            ("these parameters give no distribution of positive discharges".into(), check())
        }
    }
}

impl Simulation {
    /// The number of records that are drawn.
    pub fn records(&self) -> usize {
        self.parents.len() * self.sample_sizes.len() * self.replications as usize
    }

    pub fn load(path: &Path) -> Result<Self, StudyError> {
        let document::Document { content: file, sha256, mut mistakes } =
            document::read::<SimulationFile>(path)?;
        let parents = file.rivers(&mut mistakes);
        let estimators = file.estimators(&mut mistakes);
        mistakes.finish()?;
        Ok(Self {
            title: file.title.unwrap_or_else(|| stem(path)),
            sha256,
            seed: file.seed.unwrap_or(1),
            replications: file.replications.unwrap_or(1000),
            sample_sizes: file.sample_sizes,
            return_periods: file.return_periods,
            parents,
            estimators,
        })
    }
}

impl SimulationFile {
    fn rivers(&self, mistakes: &mut Mistakes) -> Vec<River> {
        let (mut rivers, mut ids) = (Vec::new(), HashSet::new());
        for (k, table) in self.parents.iter().enumerate() {
            match Parent::new(&table.distribution, &table.parameters) {
                Ok(_) if !ids.insert(&table.id) => mistakes.at(
                    &format!("/parents/{k}/id"),
                    "this id is used twice",
                    "give each its own id",
                ),
                Ok(parent) => rivers.push(River {
                    id: table.id.clone(),
                    parent,
                    growth_per_decade: table.trend.unwrap_or(1.0),
                    floods_per_year: table.floods_per_year,
                    rating: table.rating_error,
                }),
                Err(error) => {
                    let (message, remedy) = parent_mistake(&table.distribution, error);
                    mistakes.at(&format!("/parents/{k}/parameters"), message, remedy)
                }
            }
        }
        rivers
    }

    fn estimators(&self, mistakes: &mut Mistakes) -> Vec<Estimator> {
        let periods =
            Analysis { return_periods: Some(self.return_periods.clone()), ..Analysis::default() };
        let (mut estimators, mut names) = (Vec::new(), HashSet::new());
        let mut resolver = Resolver::new(mistakes);
        for (k, table) in self.estimators.iter().enumerate() {
            let at = format!("/estimators/{k}");
            let Some(estimator) = table.resolve(&at, &periods, &mut resolver) else { continue };
            self.check_needs(&at, &estimator.settings, resolver.mistakes);
            let name = match (&estimator.id, &estimator.classical) {
                (Some(id), _) => id.clone(),
                (None, Some(fit)) => format!("{} by {}", fit.name(), fit.method.name()),
                (None, None) => "Bayes".into(),
            };
            if !names.insert(name.clone()) {
                let message = format!("two estimators are named \"{name}\"");
                resolver.mistakes.at(&format!("{at}/id"), message, "give each its own `id`");
            }
            estimators.push(estimator);
        }
        resolver.finish();
        estimators
    }

    /// Reports what an estimator needs and a simulated record lacks.
    fn check_needs(&self, at: &str, settings: &Settings, mistakes: &mut Mistakes) {
        if settings.trend.as_ref().is_some_and(|trend| trend.path.is_some()) {
            let message = "a simulated record has no covariate from a file";
            mistakes.at(&format!("{at}/analysis/trend"), message, "use the year, or a step");
        }
        if settings.peaks_over_threshold.is_some()
            && self.parents.iter().any(|parent| parent.floods_per_year.is_none())
        {
            let message =
                "`peaks_over_threshold` needs every flood, and a parent gives annual maxima only";
            mistakes.at(at, message, "give each parent `floods_per_year`");
        }
    }
}
