//! A scenario's FEH fit, with what a reviewer's checklist asks for.

use super::{ABSENT, Context, design_level};
use crate::output::report::content::{Item, Table, paragraph};
use crate::output::report::figure::lines::{Across, Line, Plot};
use crate::output::report::labels;
use crate::output::wording::say;
use crate::results::feh::FehFit;
use crate::results::keys::Classical;
use crate::results::{ClassicalFit, LARGEST_Z, Paper, Scenario};

/// Of ratios, weights and factors.
const DECIMALS: usize = 3;
/// The members' curves may leave the figure at this many times the group's largest growth factor.
const HEADROOM: f64 = 2.0;

/// The Bayes discharge of two years, read from the plotted curve.
fn bayes_median(scenario: &Scenario) -> Option<f64> {
    let points = scenario.combined.points();
    let pair = points.windows(2).find(|pair| (pair[0].0..=pair[1].0).contains(&2.0))?;
    let reduced = |years: f64| (years - 1.0).ln();
    let share = -reduced(pair[0].0) / (reduced(pair[1].0) - reduced(pair[0].0));
    Some(pair[0].1 + share * (pair[1].1 - pair[0].1)).filter(|&median| median > 0.0)
}

impl Context<'_> {
    /// Fits that differ only in their distribution share their steps, so those are shown once.
    pub(super) fn feh(&self, scenario: &Scenario) -> Vec<Item> {
        let (mut items, mut shown) = (Vec::new(), Vec::new());
        for (fit, keys) in scenario.classical.iter().zip(&scenario.settings.classical) {
            let Some(found) = &fit.feh else { continue };
            let steps = (found.qmed, found.l_cv, found.h2, &keys.reason);
            if !shown.contains(&steps) {
                shown.push(steps);
                items.push(paragraph(say!(
                    self.wording,
                    "feh.introduction",
                    edition = found.edition,
                    region = found.region,
                    gauged = found.gauged
                )));
                items.push(self.descriptors_table(found));
                items.push(self.qmed_table(found, keys));
                items.extend(self.donors_table(found));
                items.push(paragraph(self.group_in_words(found, keys)));
                items.push(self.members_table(found));
                items.extend(self.growth_figure(scenario, fit, found));
                items.push(paragraph(
                    self.tests_in_words(found)
                        .unwrap_or_else(|| say!(self.wording, "feh.untested")),
                ));
            }
            items.push(self.growth_table(scenario, fit, found));
            items.extend(self.beside_bayes(scenario, fit, found).map(paragraph));
        }
        items
    }

    fn ratio(&self, value: f64) -> String {
        self.wording.decimals(value, DECIMALS)
    }

    fn descriptors_table(&self, found: &FehFit) -> Item {
        let mut table = Table::new(say!(self.wording, "feh.descriptors"), &[], &[]);
        found.descriptors.keys().for_each(|name| table.column(name.to_uppercase(), true));
        table.row(
            found
                .descriptors
                .values()
                .map(|value| self.wording.digits(value.as_f64().unwrap_or_default(), 6)),
        );
        table.note = Some(say!(self.wording, "feh.descriptors-note"));
        table.item()
    }

    fn qmed_table(&self, found: &FehFit, keys: &Classical) -> Item {
        let (wording, discharge) = (self.wording, |qmed: f64| self.wording.significant(qmed, 4));
        let mut table = Table::new(
            self.shown.caption(&say!(wording, "feh.qmed")),
            &[&say!(wording, "feh.step")],
            &[&say!(wording, "feh.factor"), "QMED"],
        );
        table.row([say!(wording, "feh.rural"), String::new(), discharge(found.rural_qmed)]);
        let urban = say!(wording, "feh.urban", urbext = found.urbext, year = keys.urban_year);
        table.row([
            urban,
            self.ratio(found.urban_factor),
            discharge(found.rural_qmed * found.urban_factor),
        ]);
        let last = match found.gauged {
            true => [say!(wording, "feh.observed"), String::new(), discharge(found.qmed)],
            false => [
                say!(wording, "feh.donated", donors = found.donors.len()),
                self.ratio(found.donor_factor),
                discharge(found.qmed),
            ],
        };
        table.row(last).style = "total";
        table.note = found.gauged.then(|| say!(wording, "feh.no-donors"));
        table.item()
    }

    fn donors_table(&self, found: &FehFit) -> Option<Item> {
        let wording = self.wording;
        let mut table = Table::new(
            self.shown.caption(&say!(wording, "feh.donors")),
            &[&say!(wording, "feh.gauge")],
            &[
                &say!(wording, "feh.km"),
                &say!(wording, "feh.area"),
                &say!(wording, "label.years"),
                &say!(wording, "feh.donor-observed"),
                &say!(wording, "feh.donor-predicted"),
                &say!(wording, "feh.weight"),
            ],
        );
        for donor in &found.donors {
            let [area, observed, predicted] = [donor.area, donor.observed, donor.predicted]
                .map(|value| wording.significant(value, 4));
            table.row([
                donor.id.clone(),
                wording.decimals(donor.km, 1),
                area,
                donor.years.to_string(),
                observed,
                predicted,
                self.ratio(donor.weight),
            ]);
        }
        table.note = Some(say!(wording, "feh.donors-note"));
        found.donors.first().map(|_| table.item())
    }

    fn group_in_words(&self, found: &FehFit, keys: &Classical) -> String {
        let wording = self.wording;
        let excluded: Vec<&String> = keys.exclude.iter().flatten().map(|id| &id.0).collect();
        let sentences = [
            Some(say!(wording, "feh.group", members = found.members.len(), years = found.years)),
            found.small_catchment.then(|| say!(wording, "feh.small")),
            keys.members.as_ref().map(|_| say!(wording, "feh.named-members")),
            (keys.names_donors() && !found.gauged).then(|| say!(wording, "feh.named-donors")),
            (!excluded.is_empty()).then(|| say!(wording, "feh.excluded", excluded)),
            keys.reason.as_ref().map(|reason| say!(wording, "feh.reason", reason)),
        ];
        Vec::from_iter(sentences.into_iter().flatten()).join(" ")
    }

    fn members_table(&self, found: &FehFit) -> Item {
        let wording = self.wording;
        let (l_cv, l_skewness, weight) = (
            say!(wording, "feh.l-cv"),
            say!(wording, "feh.l-skewness"),
            say!(wording, "feh.weight"),
        );
        let mut table = Table::new(
            say!(wording, "feh.members"),
            &[&say!(wording, "feh.gauge")],
            &[
                &say!(wording, "feh.distance"),
                &say!(wording, "feh.area"),
                &say!(wording, "label.years"),
                &l_cv,
                &weight,
                &l_skewness,
                &weight,
                &say!(wording, "feh.discordancy"),
            ],
        );
        for member in &found.members {
            let about = [
                member.id.clone(),
                self.ratio(member.distance),
                wording.significant(member.area, 4),
                member.ratios.years.to_string(),
            ];
            let ratios = [
                member.rural_l_cv,
                member.weight,
                member.rural_l_skewness,
                member.l_skewness_weight,
            ]
            .map(|value| self.ratio(value));
            table.row(
                about
                    .into_iter()
                    .chain(ratios)
                    .chain(member.discordancy.map(|value| wording.decimals(value, 2))),
            );
        }
        let row = |label: String, years: String, [l_cv, l_skewness]: [f64; 2]| {
            [
                label,
                String::new(),
                String::new(),
                years,
                self.ratio(l_cv),
                String::new(),
                self.ratio(l_skewness),
            ]
        };
        table.row(row(
            say!(wording, "feh.pooled"),
            found.years.to_string(),
            [found.rural_l_cv, found.rural_l_skewness],
        ));
        table
            .row(row(say!(wording, "feh.urbanised"), String::new(), [found.l_cv, found.l_skewness]))
            .style = "total";
        table.note = Some(say!(wording, "feh.members-note"));
        table.item()
    }

    fn growth_figure(
        &self,
        scenario: &Scenario,
        fit: &ClassicalFit,
        found: &FehFit,
    ) -> Option<Item> {
        let (wording, (points, members)) = (self.wording, found.growth_curves.split_first()?);
        let pooled = Line { label: say!(wording, "feh.pooled"), points: points.clone() };
        let title = say!(wording, "feh.figure", distribution = fit.name);
        let plot = Plot {
            ceiling: HEADROOM * points.last()?.1,
            behind: Some((say!(wording, "feh.each-member"), members.to_vec())),
            ..Plot::new(
                title,
                Across::ReturnPeriods(Paper::Logistic),
                say!(wording, "feh.growth"),
                vec![pooled],
            )
        };
        self.plotted(scenario, &format!("feh-{}", fit.name), plot)
    }

    fn tests_in_words(&self, found: &FehFit) -> Option<String> {
        let wording = self.wording;
        let each =
            found.fits.iter().map(|fit| say!(wording, "feh.z", z = fit.z, distribution = fit.name));
        Some(say!(
            wording,
            "feh.tests",
            h2 = found.h2?,
            fits = Vec::from_iter(each),
            largest = LARGEST_Z
        ))
    }

    fn growth_table(&self, scenario: &Scenario, fit: &ClassicalFit, found: &FehFit) -> Item {
        let (wording, shown, mass) = (self.wording, &self.shown, scenario.settings.credible_mass);
        let mut table = Table::new(
            shown.caption(&self.fit_label(fit)),
            &[],
            &[
                &say!(wording, "label.return-period-in-years"),
                &say!(wording, "feh.growth"),
                &shown.quantity,
                &say!(wording, "feh.error"),
                &say!(wording, "bulletin.limits", mass),
                &say!(wording, "label.bayes"),
            ],
        );
        for (k, (level, bayesian)) in fit.levels.iter().zip(&scenario.combined.levels).enumerate() {
            let [growth, error] = [found.growth_factors[k], found.factorial_errors[k]]
                .map(|factor| factor.map_or(ABSENT.into(), |factor| self.ratio(factor)));
            let limits =
                labels::range(wording, &shown.number(level.lower), &shown.number(level.upper));
            table.row([
                wording.given(level.return_period),
                growth,
                shown.number(level.value),
                error,
                level.lower.map_or(ABSENT.into(), |_| limits),
                shown.number(bayesian.bayes),
            ]);
        }
        table.note = Some(say!(wording, "feh.errors-note"));
        table.item()
    }

    fn beside_bayes(
        &self,
        scenario: &Scenario,
        fit: &ClassicalFit,
        found: &FehFit,
    ) -> Option<String> {
        let bayesian = design_level(scenario, &scenario.combined.levels);
        let level =
            fit.levels.iter().find(|level| level.return_period == bayesian.return_period)?;
        let ratio = bayesian.bayes? / level.value.filter(|&value| value > 0.0)?;
        let of_median = bayes_median(scenario)? / found.qmed;
        Some(say!(
            self.wording,
            "feh.beside-bayes",
            return_period = level.return_period,
            ratio,
            of_median,
            of_growth = ratio / of_median
        ))
    }
}
