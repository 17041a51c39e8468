//! How a further scenario differs from the first.

use super::{Context, labelled};
use crate::output::report::content::{Item, paragraph};
use crate::output::wording::say;
use crate::results::Scenario;

impl Context<'_> {
    pub(super) fn difference(&self, scenario: &Scenario) -> Vec<Item> {
        let Some(base) = self.station.scenarios.first().filter(|first| first.id != scenario.id)
        else {
            return Vec::new();
        };
        let (wording, first) = (self.wording, self.scenario_label(base));
        // The first scenario's design period, if this one has it.
        let levels = [base, scenario]
            .map(|compared| scenario.leading_level(compared.settings.design_return_period));
        let Some(level) = levels.into_iter().flatten().next() else { return Vec::new() };
        let theirs = base.leading_level(level.return_period).and_then(|level| level.bayes);
        let mut items = vec![paragraph(say!(
            wording,
            "scenario.difference",
            return_period = level.return_period,
            discharge = labelled(wording, scenario, &self.shown.with_unit(level.bayes)),
            mass = scenario.settings.credible_mass,
            interval = self.shown.interval(&level),
            change = level
                .bayes
                .zip(theirs.filter(|&theirs| theirs > 0.0))
                .map(|(ours, theirs)| ours / theirs - 1.0),
            first,
        ))];
        let (ours, theirs) = (self.choices(scenario), self.choices(base));
        let only = |these: &[String], those: &[String]| -> Vec<String> {
            these.iter().filter(|sentence| !those.contains(sentence)).cloned().collect()
        };
        for (lead, entries) in [
            (say!(wording, "scenario.only-here"), only(&ours, &theirs)),
            (say!(wording, "scenario.only-there", first), only(&theirs, &ours)),
        ] {
            if !entries.is_empty() {
                items.extend([paragraph(lead), Item::List { entries }]);
            }
        }
        items.extend((ours == theirs).then(|| paragraph(say!(wording, "scenario.same", first))));
        items
    }
}
