//! The figures of one scenario that moved, appeared or disappeared.

use super::stored::{Change, Damage, Fit, Hydrograph, Level, Life, Protection, Scenario};
use super::{Move, StationChange, paired};

pub(super) struct ScenarioChange<'a> {
    pub change: &'a mut StationChange,
    pub id: &'a str,
    pub tolerance: f64,
}

/// What the name of an allowance's figures starts with.
pub(super) const ALLOWANCE: &str = "the allowance ";

/// A figure before and after.
type Pair = [Option<f64>; 2];

impl ScenarioChange<'_> {
    fn note(
        &mut self,
        of: &str,
        figure: &'static str,
        return_period: Option<f64>,
        [old, new]: Pair,
    ) {
        let scale = |old: f64| if figure == "weight" { 1.0 } else { old.abs() };
        let is_beyond = |(old, new): (f64, f64)| (new - old).abs() > self.tolerance * scale(old);
        if old.zip(new).map_or(old != new, is_beyond) {
            let (scenario, of) = (self.id.into(), of.into());
            self.change.moves.push(Move { scenario, of, figure, return_period, old, new });
        }
    }

    /// Both sides, or else an event.
    fn both<T>(&mut self, what: &str, old: Option<T>, new: Option<T>) -> Option<[T; 2]> {
        self.change.both(&format!("in scenario {}, {what}", self.id), old, new).map(Into::into)
    }

    fn fit(&mut self, of: &str, [old, new]: [&Fit; 2]) {
        self.note(of, "weight", None, [old.weight, new.weight]);
        self.levels(of, [&old.levels, &new.levels]);
    }

    fn levels(&mut self, of: &str, [old, new]: [&[Level]; 2]) {
        let key = |level: &Level| level.return_period.to_string();
        for (years, old, new) in paired(old, new, key) {
            if of == "combined" {
                self.both(&format!("the return period {years}"), old, new);
            }
            let Some((old, new)) = old.zip(new) else { continue };
            let stage = |level: &Level| level.stage.get("bayes").unwrap_or(&level.stage).as_f64();
            for (figure, pair) in [
                ("discharge", [old.bayes, new.bayes]),
                ("lower", [old.lower, new.lower]),
                ("upper", [old.upper, new.upper]),
                ("ml", [old.ml, new.ml]),
                ("volume", [old.volume, new.volume]),
                ("stage", [old, new].map(stage)),
            ] {
                self.note(of, figure, Some(new.return_period), pair);
            }
        }
    }

    fn fits(&mut self, old: &Scenario, new: &Scenario) {
        let name = |fit: &Fit| match &fit.method {
            Some(method) => format!("{} by {method}", fit.name),
            None => fit.name.clone(),
        };
        self.fit("combined", [&old.combined, &new.combined]);
        let families = paired(&old.distributions, &new.distributions, name);
        for (of, old, new) in
            families.into_iter().chain(paired(&old.classical, &new.classical, name))
        {
            if let Some(fits) = self.both(&of, old, new) {
                self.fit(&of, fits);
            }
        }
    }

    fn discharges(&mut self, old: &Scenario, new: &Scenario) {
        let floods = paired(&old.discharges, &new.discharges, |flood| flood.discharge.to_string());
        for (discharge, old, new) in floods {
            if let Some(floods) = self.both(&format!("the discharge {discharge}"), old, new) {
                let chances = floods.map(|flood| flood.exceedance_probability);
                self.note(&format!("a flood of {discharge}"), "probability", None, chances);
            }
        }
    }

    fn design_lives(&mut self, old: &Scenario, new: &Scenario) {
        let name = |Life { years: [first, last], chance, .. }: &Life| {
            format!("the life {first} to {last} at a chance of {chance}")
        };
        for (of, old, new) in paired(&old.design_life, &new.design_life, name) {
            if let Some(lives) = self.both(&of, old, new) {
                self.note(&of, "design level", None, lives.map(|life| life.bayes));
            }
        }
    }

    /// `climate` follows a name, and is empty for today's.
    fn risk(
        &mut self,
        climate: &str,
        damage: [&Option<Damage>; 2],
        protection: [&Option<Protection>; 2],
    ) {
        let of = format!("the annual damage{climate}");
        if let Some(found) = self.both(&of, damage[0].as_ref(), damage[1].as_ref()) {
            self.note(&of, "mean", None, found.map(|damage| Some(damage.mean)));
            self.note(&of, "lower", None, found.map(|damage| Some(damage.lower)));
            self.note(&of, "upper", None, found.map(|damage| Some(damage.upper)));
        }
        let of = format!("the protection{climate}");
        if let Some(found) = self.both(&of, protection[0].as_ref(), protection[1].as_ref()) {
            self.note(&of, "level", None, found.map(|best| Some(best.level)));
            self.note(&of, "height", None, found.map(|best| best.stage));
            self.note(&of, "total cost", None, found.map(|best| Some(best.total_cost)));
        }
    }

    fn hydrographs(&mut self, old: &Scenario, new: &Scenario) {
        let name = |found: &Hydrograph| {
            let climate = found.allowance.as_ref().map(|id| format!(" under {id}"));
            format!("the {}-year hydrograph{}", found.return_period, climate.unwrap_or_default())
        };
        for (of, old, new) in paired(&old.hydrographs, &new.hydrographs, name) {
            let Some(found) = self.both(&of, old, new) else { continue };
            let sum = |flood: &Hydrograph| flood.discharges.iter().sum::<f64>();
            let mean = |flood: &Hydrograph| Some(sum(flood) / flood.discharges.len() as f64);
            self.note(
                &of,
                "peak",
                None,
                found.map(|flood| flood.discharges.iter().copied().reduce(f64::max)),
            );
            self.note(&of, "mean discharge", None, found.map(mean));
            self.note(&of, "hours", None, found.map(|flood| flood.hours.last().copied()));
        }
    }

    fn design(&mut self, old: &Scenario, new: &Scenario) {
        self.risk("", [&old.damage, &new.damage], [&old.protection, &new.protection]);
        for (id, old, new) in paired(&old.allowances, &new.allowances, |found| found.id.clone()) {
            let of = format!("{ALLOWANCE}{id}");
            let Some([old, new]) = self.both(&of, old, new) else { continue };
            self.levels(&of, [&old.levels, &new.levels]);
            self.risk(
                &format!(" under {id}"),
                [&old.damage, &new.damage],
                [&old.protection, &new.protection],
            );
        }
        for (of, old, new) in
            paired(&old.durations, &new.durations, |found| format!("the {}-day flood", found.days))
        {
            if let Some(found) = self.both(&of, old, new) {
                self.fit(&of, found.map(|duration| &duration.combined));
            }
        }
        self.hydrographs(old, new);
    }

    /// The old and the new factors of a trend and a rating error.
    fn factors(&mut self, whose: &str, changes: [[&Option<Change>; 2]; 2]) {
        for (k, name) in ["the trend", "the rating error"].into_iter().enumerate() {
            let factors = changes.map(|both| Some(both[k].as_ref()?.factor));
            self.note(&format!("{name}{whose}"), "factor", None, factors);
        }
    }

    pub(super) fn figures(&mut self, old: &Scenario, new: &Scenario) {
        self.fits(old, new);
        self.discharges(old, new);
        self.factors("", [old, new].map(|scenario| [&scenario.trend, &scenario.rating_error]));
        let peaks = [old, new].map(|scenario| scenario.peaks_over_threshold.as_ref());
        self.note("the peaks", "threshold", None, peaks.map(|peaks| Some(peaks?.threshold)));
        self.note("the peaks", "number", None, peaks.map(|peaks| Some(peaks?.count)));
        self.design_lives(old, new);
        self.design(old, new);
        for (of, old, new) in paired(&old.populations, &new.populations, |found| {
            format!("the population {}", found.id)
        }) {
            if let Some(found) = self.both(&of, old, new) {
                self.fit(&of, found.map(|population| &population.combined));
                self.factors(
                    &format!(" of {of}"),
                    found.map(|one| [&one.trend, &one.rating_error]),
                );
            }
        }
        let extensions = [old, new].map(|scenario| scenario.extension.as_ref());
        self.note(
            "the extension",
            "correlation",
            None,
            extensions.map(|found| Some(found?.correlation)),
        );
        self.note(
            "the added years",
            "number",
            None,
            extensions.map(|found| Some(found?.added_years)),
        );
    }
}
