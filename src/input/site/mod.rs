//! A station once its data are read, and why one or all of them cannot be used.

pub(super) mod confirmed;

use super::data::{DataError, Loaded, Maxima, Source};
use super::study::{StationPlan, stem};
use super::suggestion::Suggestion;
use crate::engine::classical::feh::{Descriptors, Edition};
use crate::engine::design::DesignError;
use crate::engine::design::pattern::Pattern;
use crate::engine::numeric::polyline::{CurveError, Polyline};
use crate::engine::posterior::moved::Transfer;
use crate::engine::rating::{Rating, RatingError};
use crate::engine::region::{Catchment, Coordinates};
use serde::Serialize;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// Why no station of a valid study can be run.
#[derive(Debug)]
pub enum SitesError {
    /// A region's data or attributes cannot be used at all.
    InRegion {
        study: PathBuf,
        id: String,
        cause: Box<SiteError>,
    },
    /// A station gives an attribute that none of its regions has.
    UnknownAttribute {
        study: PathBuf,
        station: String,
        name: String,
        suggestion: Suggestion,
    },
    DuplicateId {
        study: PathBuf,
        id: String,
        earlier: String,
    },
}

/// Why a station has no record or no catchment, or a scenario no rating curve.
#[derive(Clone, Debug, Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum SiteError {
    InFile {
        path: String,
        cause: DataError,
    },
    InRating {
        path: String,
        cause: Box<SiteError>,
    },
    InCurve {
        key: &'static str,
        path: Option<String>,
        cause: Box<SiteError>,
    },
    NotFromZero,
    NegativeAmount,
    OtherMoney {
        stated: String,
        other: String,
    },
    NothingToExclude {
        year: i32,
    },
    NothingToConfirm {
        year: i32,
        station: Option<String>,
    },
    ExcludedFlood {
        year: i32,
    },
    LacksAttribute {
        name: String,
        has_row: bool,
    },
    UndefinedPredictor {
        predictor: String,
        value: f64,
    },
    NotDegrees {
        name: &'static str,
        value: f64,
    },
    NoDescriptorFiles,
    LacksDescriptors {
        edition: Edition,
        names: Vec<&'static str>,
        others: Vec<&'static str>,
    },
    ImpossibleDescriptor {
        name: &'static str,
        value: f64,
        range: [f64; 2],
    },
    FehUnit {
        unit: String,
    },
    GaugeTwice {
        id: String,
        files: [String; 2],
    },
    TooFewForFeh,
    NoFehGauge {
        id: String,
        cause: Box<SiteError>,
    },
    FarFromEquation {
        ratio: f64,
    },
    #[serde(untagged)]
    Data(DataError),
    #[serde(untagged)]
    Rating(RatingError),
    #[serde(untagged)]
    Curve(CurveError),
    #[serde(untagged)]
    Design(DesignError),
}

pub fn in_file(source: &Source, cause: DataError) -> SiteError {
    match source.path.clone() {
        Some(path) => SiteError::InFile { path, cause },
        None => SiteError::Data(cause),
    }
}

/// A rating curve in the station's unit.
#[derive(Clone, Debug)]
pub struct SiteRating {
    pub curve: Rating,
    /// The unit of its file, if the station has none to convert it to.
    pub assumed_unit: Option<String>,
}

/// A scenario's curves, in the station's units.
#[derive(Clone, Debug, Default)]
pub struct Curves {
    pub transfer: Option<Transfer>,
    pub damage: Option<Polyline>,
    pub cost: Option<Polyline>,
    pub money_unit: Option<String>,
    /// From a file, with whether that says the unit of its times.
    pub pattern: Option<(Pattern, bool)>,
    /// The path and the hash of each file.
    pub files: Vec<(String, String)>,
}

/// A station that is ready to be analysed.
pub struct Site<'a> {
    pub id: String,
    pub name: Option<String>,
    pub unit: Option<String>,
    pub plan: &'a StationPlan,
    pub source: Source,
    pub maxima: Result<Maxima, SiteError>,
    /// For each scenario, its rating curve if it has one.
    pub ratings: Vec<Result<Option<SiteRating>, SiteError>>,
    /// For each scenario.
    pub curves: Vec<Result<Curves, SiteError>>,
    /// Those that the study gives it, by value or in a file.
    pub attributes: BTreeMap<String, f64>,
    /// The path and the hash of that file.
    pub attributes_file: Option<(String, String)>,
    pub coordinates: Option<Coordinates>,
    /// For each region that it draws on, by its id.
    pub links: BTreeMap<String, Link>,
}

impl<'a> Site<'a> {
    /// Its id in the study, and that in its file.
    pub fn ids(&self) -> impl Iterator<Item = &str> {
        [Some(&self.id), self.source.station.as_ref()].into_iter().flatten().map(String::as_str)
    }

    /// Without its curves and its regions.
    pub fn new(plan: &'a StationPlan, loaded: Loaded) -> Self {
        let is_collection = plan.data.is_collection();
        let file_stem = || stem(Path::new(loaded.source.path.as_deref().unwrap_or_default()));
        let own_id = plan.id.clone().filter(|_| plan.data.pattern().is_none());
        let maxima = loaded.maxima.and_then(|maxima| {
            let unexplained = maxima.far_years.iter().find(|(year, _)| !plan.perceives(*year));
            unexplained.map(|(_, question)| question.clone()).map_or(Ok(maxima), Err)
        });
        let mut site = Self {
            id: loaded.id.filter(|_| is_collection).or(own_id).unwrap_or_else(file_stem),
            name: plan.name.clone().filter(|_| !is_collection).or(loaded.name),
            unit: loaded.unit,
            plan,
            maxima: maxima.map_err(|cause| in_file(&loaded.source, cause)),
            source: loaded.source,
            ratings: Vec::new(),
            curves: Vec::new(),
            attributes: BTreeMap::new(),
            attributes_file: None,
            coordinates: None,
            links: BTreeMap::new(),
        };
        confirmed::apply(&mut site);
        site
    }
}

/// What ties a station to one region.
#[derive(Debug)]
pub struct Link {
    pub catchment: Result<Catchment, SiteError>,
    /// As far as they are known.
    pub predictors: Vec<Option<f64>>,
    /// The donors that are this station, under whatever id and in whatever unit.
    pub itself: Vec<usize>,
    /// The index of the region's fold that holds those, if there are any.
    pub fold: Option<usize>,
    /// If an FEH fit draws on the region.
    pub descriptors: BTreeMap<Edition, Result<Descriptors, SiteError>>,
}

impl Link {
    /// Why a site cannot be pooled. One with a record can do without a predictor.
    pub fn obstacle(&self, is_ungauged: bool) -> Option<&SiteError> {
        let error = self.catchment.as_ref().err();
        error.filter(|error| is_ungauged || !matches!(error, SiteError::LacksAttribute { .. }))
    }
}
