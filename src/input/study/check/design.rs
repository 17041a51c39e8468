//! The keys for a transfer, allowances, durations, hydrographs, damage and protection.

use super::keys;
use crate::engine::numeric::polyline::{CurveError, Polyline};
use crate::input::study::analysis::Analysis;
use crate::input::study::design::{Protection, Transfer};
use crate::input::study::mistakes::{Mistakes, child};
use crate::input::study::settings::Settings;
use crate::input::study::switch::Switch;

/// A higher discount rate is a percentage.
const LARGEST_DISCOUNT_RATE: f64 = 0.5;

fn one_of(at: &str, given: &[(&str, bool)], mistakes: &mut Mistakes) {
    if given.iter().filter(|(_, is_given)| *is_given).count() != 1 {
        let names: Vec<String> = given.iter().map(|(key, _)| format!("`{key}`")).collect();
        mistakes.at(
            at,
            format!("this needs exactly one of {}", names.join(", ")),
            "give one, and remove the others",
        );
    }
}

fn curve(at: &str, key: &str, points: Option<&Vec<[f64; 2]>>, mistakes: &mut Mistakes) {
    let Some(points) = points else { return };
    let (message, remedy) = match Polyline::new(points.clone()) {
        Ok(curve) if curve.first()[1] < 0.0 => {
            ("this curve starts below zero".into(), "correct its first pair")
        }
        Ok(_) => return,
        Err(CurveError::OnePoint) => ("a curve needs at least two pairs".into(), "add one"),
        Err(CurveError::CurveOutOfOrder { before, after }) => (
            format!("{after} follows {before}"),
            "put the pairs in rising order, and give each value once",
        ),
        Err(CurveError::CurveFalls { at, from, to }) => {
            (format!("this curve falls from {from} to {to} at {at}"), "correct that pair")
        }
    };
    mistakes.at(&child(at, key), message, remedy);
}

fn transfer(at: &str, transfer: &Transfer, mistakes: &mut Mistakes) {
    let area = ("area", transfer.area.is_some());
    let ways = [
        ("factor", transfer.factor.is_some()),
        area,
        ("curve", transfer.curve.is_some()),
        ("path", transfer.path.is_some()),
    ];
    if transfer.factor.is_some() && transfer.area.is_some() {
        mistakes.at(
            at,
            "a transfer takes `factor` or `area`, and not both",
            "to apply both, give only `factor`: yours times (area / gauged_area) to the power of the exponent",
        );
    } else {
        one_of(at, &ways, mistakes);
    }
    let of_area = [
        ("gauged_area", transfer.gauged_area.is_some()),
        ("exponent", transfer.exponent.is_some()),
    ];
    match transfer.area {
        Some(_) => keys(at, "a transfer by `area`", &of_area[..1], &[], mistakes),
        None => keys(at, "a transfer without `area`", &[], &of_area, mistakes),
    }
    curve(at, "curve", transfer.curve.as_ref(), mistakes);
}

fn protection(at: &str, protection: &Protection, mistakes: &mut Mistakes) {
    one_of(
        at,
        &[("cost", protection.cost.is_some()), ("path", protection.path.is_some())],
        mistakes,
    );
    curve(at, "cost", protection.cost.as_ref(), mistakes);
    let (rate, rate_at) = (protection.discount_rate, child(at, "discount_rate"));
    if rate > LARGEST_DISCOUNT_RATE {
        mistakes.at(
            &rate_at,
            format!("this is a rate of {}% a year", 100.0 * rate),
            format!("for {rate}%, write {}", rate / 100.0),
        );
    } else if rate == 0.0 && protection.years.is_none() {
        mistakes.at(
            &rate_at,
            "damage without end and without discount has no total",
            "give `years`",
        );
    }
}

/// One table of analysis keys.
pub fn design(at: &str, analysis: &Analysis, mistakes: &mut Mistakes) {
    if let Some(Switch::On(keys)) = &analysis.transfer {
        transfer(&child(at, "transfer"), keys, mistakes);
    }
    if let Some(Switch::On(keys)) = &analysis.damage {
        let at = child(at, "damage");
        one_of(&at, &[("curve", keys.curve.is_some()), ("path", keys.path.is_some())], mistakes);
        curve(&at, "curve", keys.curve.as_ref(), mistakes);
    }
    if let Some(Switch::On(keys)) = &analysis.protection {
        protection(&child(at, "protection"), keys, mistakes);
    }
    let allowances = analysis.allowances.as_deref().unwrap_or_default();
    for (k, allowance) in allowances.iter().enumerate() {
        if allowances[..k].iter().any(|earlier| earlier.id == allowance.id) {
            mistakes.at(
                &format!("{at}/allowances/{k}/id"),
                "this id is used twice",
                "give each its own id",
            );
        }
    }
}

/// Those of a scenario together. `place` says where the key that counts stands.
pub fn together(
    settings: &Settings,
    place: impl Fn(&str, fn(&Analysis) -> bool) -> String,
    mistakes: &mut Mistakes,
) {
    let design = &settings.design;
    if design.is_against_stage() && settings.rating_curve.is_none() {
        let remedy = "add the site's `rating_curve`, or give the damage against the discharge";
        mistakes.at(
            &place("damage", |a| a.damage.is_some()),
            "damage against a stage needs a rating",
            remedy,
        );
    }
    if design.protection.is_some() && design.damage.is_none() {
        let remedy = "add `damage`, or set protection = false here";
        mistakes.at(
            &place("protection", |a| a.protection.is_some()),
            "`protection` needs the damage that it prevents",
            remedy,
        );
    }
    let Some(hydrograph) = &design.hydrograph else { return };
    let at = place("hydrograph", |a| a.hydrograph.is_some());
    if hydrograph.balanced && design.durations_days.is_empty() {
        let remedy = "add them, such as durations_days = [3, 7], or remove `balanced`";
        mistakes.at(&child(&at, "balanced"), "a balanced hydrograph needs durations", remedy);
    }
    if hydrograph.balanced
        && design.transfer.as_ref().is_some_and(|keys| keys.total_factor().is_none())
    {
        let message =
            "a transfer curve moves the peak and not the volumes, so the two cannot be balanced";
        let remedy =
            "remove `balanced`, or balance at the gauge in a scenario with transfer = false";
        mistakes.at(&child(&at, "balanced"), message, remedy);
    }
    for years in hydrograph
        .return_periods
        .iter()
        .flatten()
        .filter(|years| !settings.return_periods.contains(years))
    {
        let message = format!("{years} is not among the scenario's `return_periods`");
        mistakes.at(&child(&at, "return_periods"), message, "add it to them, or choose from them");
    }
}
