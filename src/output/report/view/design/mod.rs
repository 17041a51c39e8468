//! What a scenario builds on its curve: the site, allowances, volumes, hydrographs, damage and cost.

mod assumptions;
mod opening;
mod risk;
mod shared;
mod site;
mod steps;
mod volumes;

pub(super) use shared::{money, volume};

use super::Context;
use crate::output::report::content::Item;
use crate::results::Scenario;

impl Context<'_> {
    pub(super) fn design_findings(&self, scenario: &Scenario) -> Vec<Item> {
        [
            self.site(scenario),
            self.allowances(scenario),
            self.durations(scenario),
            self.hydrographs(scenario),
            self.damage(scenario),
            self.protection(scenario),
        ]
        .concat()
    }
}
