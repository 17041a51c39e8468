//! Reads the curves that a scenario names: its rating, transfer, damage, cost and pattern.

use super::data::curve::{CurveTable, Level};
use super::data::money::MoneyUnit;
use super::data::unit::Unit;
use super::data::{DataError, File, portable};
use super::site::{Curves, SiteError, SiteRating};
use super::study::analysis::RatingCurve;
use super::study::{Settings, Study, design};
use crate::engine::design::DesignError;
use crate::engine::design::pattern::Pattern;
use crate::engine::numeric::polyline::Polyline;
use crate::engine::posterior::moved::{Map, Transfer};
use crate::engine::rating::Rating;

type Pairs = Vec<[f64; 2]>;

/// A smaller doubt about a transfer changes no figure that is reported.
const LEAST_SD: f64 = 1e-4;

pub fn rating(
    study: &Study,
    keys: &RatingCurve,
    unit: Option<&str>,
) -> Result<SiteRating, SiteError> {
    let (q0, stage_unit) = (keys.q0.unwrap_or(0.0), keys.unit.clone());
    let Some(path) = &keys.path else {
        let [alpha, beta, h0] = [keys.alpha, keys.beta, keys.h0].map(Option::unwrap_or_default);
        let curve = Rating { unit: stage_unit, ..Rating::given(alpha, beta, q0, h0) };
        return Ok(SiteRating { curve, assumed_unit: None });
    };
    let fit = || {
        let file = File::open(&study.locate(path)).map_err(SiteError::Data)?;
        let table = file.rating_table().map_err(SiteError::Data)?;
        let pairs = table.pairs_in(stage_unit.as_deref(), unit).map_err(SiteError::Data)?;
        let curve = Rating {
            unit: stage_unit.clone().or(table.stage_unit().map(str::to_owned)),
            sha256: Some(file.sha256().into()),
            ..match keys.interpolate {
                true => Rating::table(pairs).map_err(SiteError::Curve)?,
                false => Rating::fit(pairs, q0, keys.h0).map_err(SiteError::Rating)?,
            }
        };
        let assumed_unit = table.discharge_unit.filter(|_| unit.is_none()).map(|unit| unit.name);
        Ok(SiteRating { curve, assumed_unit })
    };
    fit().map_err(|cause: SiteError| SiteError::InRating {
        path: portable(path),
        cause: cause.into(),
    })
}

/// Remembers the hash of each file that it opens.
struct Reader<'a> {
    study: &'a Study,
    files: Vec<(String, String)>,
    /// As the study or the first file of amounts states it.
    money: Option<MoneyUnit>,
}

fn in_curve(key: &'static str, path: Option<&String>) -> impl FnOnce(SiteError) -> SiteError {
    move |cause| SiteError::InCurve {
        key,
        path: path.map(|path| portable(path)),
        cause: cause.into(),
    }
}

impl Reader<'_> {
    fn read<T>(
        &mut self,
        path: &str,
        read: impl Fn(&File) -> Result<T, DataError>,
    ) -> Result<T, SiteError> {
        let file = File::open(&self.study.locate(path)).map_err(SiteError::Data)?;
        self.files.push((portable(path), file.sha256().into()));
        read(&file).map_err(SiteError::Data)
    }

    /// A damage or a cost. Amounts are not converted, so all must be in one unit.
    fn amounts(
        &mut self,
        (given, path): (&Option<Pairs>, &Option<String>),
        level: Level,
    ) -> Result<Polyline, SiteError> {
        let table = path.as_ref().map(|path| self.read(path, File::curve_table)).transpose()?;
        if let Some(stated) = table.as_ref().and_then(CurveTable::money_unit) {
            let other = self.money.get_or_insert(stated.clone());
            if stated.contradicts(other) {
                return Err(SiteError::OtherMoney {
                    stated: stated.text,
                    other: other.text.clone(),
                });
            }
        }
        let pairs = table.map(|table| table.amounts(level)).transpose().map_err(SiteError::Data)?;
        Self::curve(pairs.or(given.clone()).unwrap_or_default())
    }

    fn curve(points: Pairs) -> Result<Polyline, SiteError> {
        let curve = Polyline::new(points).map_err(SiteError::Curve)?;
        if curve.first()[1] < 0.0 { Err(SiteError::NegativeAmount) } else { Ok(curve) }
    }

    fn transfer(
        &mut self,
        keys: &design::Transfer,
        unit: Option<&str>,
    ) -> Result<Transfer, SiteError> {
        let sd = keys.sd.filter(|&sd| sd >= LEAST_SD).unwrap_or(0.0);
        if let Some(factor) = keys.total_factor() {
            return Ok(Transfer { map: Map::Factor(factor), sd });
        }
        let read = keys
            .path
            .as_ref()
            .map(|path| self.read(path, |file| file.curve_table()?.discharges(unit)));
        let given = Self::curve(read.transpose()?.or(keys.curve.clone()).unwrap_or_default())?;
        let beyond_zero = given.points().iter().copied().filter(|&point| point != [0.0; 2]);
        let curve = Polyline::new([[0.0; 2]].into_iter().chain(beyond_zero).collect()).ok();
        let curve = curve.filter(|curve| curve.last()[1] > 0.0).ok_or(SiteError::NotFromZero)?;
        Ok(Transfer { map: Map::Curve(curve.into()), sd })
    }

    fn pattern(&mut self, path: &str) -> Result<(Pattern, bool), SiteError> {
        let (points, states_unit) = self.read(path, File::hydrograph)?;
        Ok((Pattern::given(&points).map_err(SiteError::Design)?, states_unit))
    }
}

fn check_volumes(settings: &Settings, unit: Option<&str>) -> Result<(), SiteError> {
    let of_discharges = [
        ("durations_days", !settings.design.durations_days.is_empty()),
        ("hydrograph", settings.design.hydrograph.is_some()),
        ("rating_curve", settings.rating_curve.is_some()),
    ];
    match of_discharges.into_iter().find(|&(_, is_set)| is_set) {
        Some((key, _)) if unit.is_some_and(|unit| Unit::parse(unit).is_of_volume()) => {
            Err(SiteError::Design(DesignError::NotForVolumes { key }))
        }
        _ => Ok(()),
    }
}

pub fn curves(
    study: &Study,
    settings: &Settings,
    unit: Option<&str>,
    rating: Option<&Rating>,
) -> Result<Curves, SiteError> {
    check_volumes(settings, unit)?;
    let (design, mut all) = (&settings.design, Curves::default());
    let money =
        design.damage.as_ref().and_then(|keys| keys.unit.as_deref()).map(MoneyUnit::of_label);
    let mut reader = Reader { study, files: Vec::new(), money };
    let level = match design.is_against_stage() {
        true => Level::Stage(rating.and_then(|rating| rating.unit.as_deref())),
        false => Level::Discharge(unit),
    };
    if let Some(keys) = &design.transfer {
        all.transfer =
            Some(reader.transfer(keys, unit).map_err(in_curve("transfer", keys.path.as_ref()))?);
    }
    if let Some(keys) = &design.damage {
        let curve = reader.amounts((&keys.curve, &keys.path), level);
        all.damage = Some(curve.map_err(in_curve("damage", keys.path.as_ref()))?);
    }
    if let Some(keys) = &design.protection {
        let curve = reader.amounts((&keys.cost, &keys.path), level);
        all.cost = Some(curve.map_err(in_curve("protection", keys.path.as_ref()))?);
    }
    if let Some(path) = design.hydrograph.as_ref().and_then(design::Hydrograph::path) {
        all.pattern = Some(reader.pattern(path).map_err(in_curve("hydrograph", Some(path)))?);
    }
    Ok(Curves { files: reader.files, money_unit: reader.money.map(|unit| unit.text), ..all })
}
