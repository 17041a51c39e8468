//! The keys for an extension and for populations.

use super::data::{data, one_station};
use crate::engine::record::series::holds_month;
use crate::input::study::Settings;
use crate::input::study::analysis::{Analysis, ComputationType, PriorType};
use crate::input::study::change::Trend;
use crate::input::study::mistakes::{Mistakes, child};
use crate::input::study::records::{Membership, OtherRecord};
use crate::input::study::switch::Switch;
use crate::input::suggestion::suggest;

fn other_record(at: &str, other: &OtherRecord, mistakes: &mut Mistakes) {
    data(&child(at, "data"), &other.keys, mistakes);
    one_station(&child(at, "data"), &other.keys, mistakes);
}

fn ways(one: &Membership) -> usize {
    [one.months.is_some(), one.years.is_some(), one.data.is_some()]
        .into_iter()
        .filter(|&is_set| is_set)
        .count()
}

fn membership(at: &str, one: &Membership, earlier: &[&Membership], mistakes: &mut Mistakes) {
    one.data.iter().for_each(|other| other_record(at, other, mistakes));
    if ways(one) > 1 {
        mistakes.at(
            at,
            "a population is chosen by one of `months`, `years` and `data`",
            "keep one",
        );
    }
    for other in earlier {
        let id = &other.id;
        let month = one.months.zip(other.months).and_then(|(own, theirs)| {
            (1..=12).find(|&month| holds_month(own, month) && holds_month(theirs, month))
        });
        let year = one
            .years
            .iter()
            .flatten()
            .find(|year| other.years.as_ref().is_some_and(|theirs| theirs.contains(year)));
        if id.to_lowercase() == one.id.to_lowercase() {
            mistakes.at(&child(at, "id"), "this id is used twice", "give each its own id");
        } else if let Some(month) = month {
            mistakes.at(
                &child(at, "months"),
                format!("month {month} belongs to \"{id}\" too"),
                "give each month to one population",
            );
        } else if let Some(year) = year {
            mistakes.at(
                &child(at, "years"),
                format!("{year} belongs to \"{id}\" too"),
                "give each year to the population that caused its largest flood",
            );
        } else if ways(one) + ways(other) == 0 {
            mistakes.at(
                at,
                format!("this and \"{id}\" would both be the rest"),
                "give one of them `months`, `years` or `data`",
            );
        }
    }
}

/// One table of analysis keys.
pub fn records(at: &str, analysis: &Analysis, mistakes: &mut Mistakes) {
    if let Some(Switch::On(extension)) = &analysis.extension {
        other_record(&child(at, "extension"), &extension.data, mistakes);
    }
    let all: Vec<&Membership> =
        analysis.populations.iter().flatten().map(|population| &population.membership).collect();
    if all.len() == 1 {
        mistakes.at(
            &child(at, "populations"),
            "one population is the whole river",
            "add another, such as { id = \"other\" } for the rest",
        );
    }
    for (k, one) in all.iter().enumerate() {
        membership(&format!("{at}/populations/{k}"), one, &all[..k], mistakes);
    }
}

/// The keys that are set and cannot be honoured, each with the reason and the remedy.
fn conflicts(
    settings: &Settings,
) -> impl Iterator<Item = (&'static str, &'static str, &'static str)> {
    let trends =
        || settings.populations.iter().filter_map(|population| population.settings.trend.as_ref());
    let covariate = |trend: &Trend| {
        (trend.covariate, trend.at, trend.step, trend.path.clone(), trend.column.clone())
    };
    let has_own_data =
        settings.populations.iter().any(|population| population.membership.data.is_some());
    let is_prescribed =
        settings.classical.iter().any(|fit| Some(fit.method) == settings.headline.method());
    let all = [
        (
            settings.pooling.is_some(),
            ("pooling", "a region knows only whole years", "set pooling = false here"),
        ),
        (
            settings.extension.is_some(),
            ("extension", "the added values have no cause", "set extension = false here"),
        ),
        (
            settings.peaks_over_threshold.is_some(),
            (
                "peaks_over_threshold",
                "populations are fitted to annual maxima",
                "set peaks_over_threshold = false here",
            ),
        ),
        (
            settings.computation.kind == ComputationType::Mcmc,
            (
                "computation",
                "they are combined by integration",
                "set computation = { type = \"integration\" } here",
            ),
        ),
        (
            settings.prior.kind == PriorType::Historical,
            (
                "prior",
                "its counted floods have no cause",
                "give that history as `perception` and `floods`",
            ),
        ),
        (
            settings.expert.iter().any(|opinion| opinion.return_period.is_some()),
            (
                "expert",
                "a discharge of the whole river is none of a population's",
                "move that opinion into the population that it is about",
            ),
        ),
        (
            trends().any(|trend| trend.region.is_some()),
            (
                "trend",
                "a region's trend is that of whole years",
                "give it a `mean` and an `sd` in place of `region`",
            ),
        ),
        (
            trends().any(|trend| settings.trend.as_ref().map(covariate) != Some(covariate(trend))),
            (
                "trend",
                "their results must hold for one year",
                "give their trends the same covariate and `at`",
            ),
        ),
        (
            has_own_data && !settings.design.durations_days.is_empty(),
            (
                "durations_days",
                "only the peaks of a population's own `data` are used",
                "choose the populations by `months` or `years`",
            ),
        ),
        (
            is_prescribed,
            (
                "headline",
                "that method fits one curve to all floods",
                "remove `headline`, or set classical = [] here",
            ),
        ),
    ];
    all.into_iter().filter(|&(is_set, _)| is_set).map(|(_, conflict)| conflict)
}

/// Those of a scenario together. `at` is the place of `populations`, if any table has it.
pub fn populations_together(
    settings: &Settings,
    at: Option<&str>,
    scenario_at: &str,
    mistakes: &mut Mistakes,
) {
    let Some(at) = at else {
        if let Some(flood) = settings.floods.iter().find(|flood| flood.population.is_some()) {
            let message =
                format!("the flood of {} names a `population`, and there are none", flood.year);
            mistakes.at(scenario_at, message, "add `populations`, or remove that key");
        }
        return;
    };
    let ids: Vec<&str> =
        settings.populations.iter().map(|population| population.membership.id.as_str()).collect();
    if ids.is_empty() {
        return;
    }
    for (key, why, remedy) in conflicts(settings) {
        mistakes.at(at, format!("this `{key}` does not go with `populations`: {why}"), remedy);
    }
    for (k, flood) in settings.floods.iter().enumerate() {
        let (year, named) = (flood.year, flood.population.as_deref());
        let lists_year =
            |one: &&Membership| one.years.iter().flatten().any(|&listed| listed == year);
        let listing =
            settings.populations.iter().map(|population| &population.membership).find(lists_year);
        match named {
            None => mistakes.at(
                at,
                format!("the flood of {year} in `floods` has no population"),
                format!("add one, such as population = \"{}\"", ids[0]),
            ),
            Some(id) if !ids.contains(&id) => mistakes.at(
                at,
                format!("the flood of {year} names \"{id}\", which is no population"),
                suggest(id, &ids).to_string(),
            ),
            _ if settings.floods[..k].iter().any(|other| other.year == year)
                || listing.is_some_and(|one| Some(one.id.as_str()) != named) =>
            {
                mistakes.at(
                    at,
                    format!("the flood of {year} is given to two populations"),
                    "keep that water year's largest flood",
                );
            }
            _ => {}
        }
    }
}
