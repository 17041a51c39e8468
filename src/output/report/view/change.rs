//! A scenario's trend, rating error and design lives, and for which year its results hold.

use super::shown::{stage, stage_unit};
use super::{Context, design_level};
use crate::output::report::content::{Item, Table, paragraph};
use crate::output::report::figure::trend::through_time;
use crate::output::report::labels;
use crate::output::wording::numbers::spans;
use crate::output::wording::{Wording, say};
use crate::results::Scenario;

/// The Bayes factors from which evidence is positive and strong (Kass and Raftery 1995).
const POSITIVE: f64 = 3.0;
const STRONG: f64 = 20.0;
/// A larger Bayes factor is only said to be larger.
const LARGEST_SHOWN: f64 = 1000.0;

/// "for 2025"; none without a trend.
pub fn holds_for(wording: &Wording, scenario: &Scenario) -> Option<String> {
    let trend = scenario.settings.trend.as_ref()?;
    Some(say!(
        wording,
        "change.holds-for",
        covariate = trend.covariate,
        at = trend.at,
        step = trend.step
    ))
}

fn table_caption(wording: &Wording, caption: &str, when: &str) -> String {
    say!(wording, "change.caption", caption, when)
}

/// A caption that says for which year or place it holds. That of a figure is a text, and gets a sentence.
fn date(items: &mut [Item], wording: &Wording, when: &str) {
    for item in items {
        match item {
            Item::Table(table) => table.caption = table_caption(wording, &table.caption, when),
            Item::Figure(figure) => {
                figure.caption =
                    say!(wording, "change.figure-caption", caption = figure.caption, when)
            }
            Item::Details { content, .. } => date(content, wording, when),
            _ => {}
        }
    }
}

pub(super) fn remarked(
    wording: &Wording,
    remark: Option<String>,
    mut items: Vec<Item>,
) -> Vec<Item> {
    remark.iter().for_each(|remark| date(&mut items, wording, remark));
    items
}

impl Context<'_> {
    pub(super) fn dated(&self, scenario: &Scenario, items: Vec<Item>) -> Vec<Item> {
        remarked(self.wording, holds_for(self.wording, scenario), items)
    }

    /// Under a transfer, no table of the gauge's figures may pass for the site's.
    pub(super) fn at_gauge(&self, scenario: &Scenario, items: Vec<Item>) -> Vec<Item> {
        let remark =
            scenario.design.transfer.as_ref().map(|_| say!(self.wording, "design.at-gauge"));
        remarked(self.wording, remark, items)
    }

    /// The caption of a table that holds at the site, if the study has a transfer.
    pub(super) fn at_site(&self, scenario: &Scenario, caption: String) -> String {
        match scenario.design.transfer {
            Some(_) => table_caption(self.wording, &caption, &say!(self.wording, "design.at-site")),
            None => caption,
        }
    }

    /// "the fitted trend", or what else the plotted floods are adjusted for.
    pub(super) fn adjustment(&self, scenario: &Scenario) -> String {
        let (has_trend, has_rating_error) =
            (scenario.settings.trend.is_some(), scenario.settings.rating_error.is_some());
        say!(self.wording, "change.adjustment", has_trend, has_rating_error)
    }

    pub(super) fn change_assumptions(&self, scenario: &Scenario) -> Vec<String> {
        let (wording, settings) = (self.wording, &scenario.settings);
        let trend = settings.trend.as_ref().map(|trend| {
            let (covariate, when) = (trend.covariate, holds_for(wording, scenario));
            say!(
                wording,
                "change.trend-prior",
                covariate,
                step = trend.step,
                path = trend.path,
                region = trend.region,
                mean = trend.mean,
                sd = trend.sd,
                when
            )
        });
        let rating = settings.rating_error.map(|error| {
            let above = self.shown.labelled(&wording.digits(error.above, 7));
            say!(wording, "change.rating-prior", above, sd = error.sd)
        });
        trend.into_iter().chain(rating).collect()
    }

    fn trend_found(&self, scenario: &Scenario) -> Vec<Item> {
        let (wording, settings) = (self.wording, &scenario.settings);
        let Some((found, trend)) = scenario.trend.as_ref().zip(settings.trend.as_ref()) else {
            return Vec::new();
        };
        let [change, lower, upper] = [found.change.factor, found.change.lower, found.change.upper];
        let (covariate, mass) = (trend.covariate, settings.credible_mass);
        let mut text =
            say!(wording, "change.trend", covariate, step = trend.step, change, lower, upper, mass);
        if let Some(log) = found.log_bayes_factor {
            let ratio = log.abs().exp();
            let strength = [POSITIVE, STRONG].iter().filter(|&&least| ratio >= least).count();
            let (is_beyond, ratio) = (ratio > LARGEST_SHOWN, ratio.min(LARGEST_SHOWN));
            let evidence = say!(
                wording,
                "change.bayes-factor",
                ratio,
                is_beyond,
                is_for = log > 0.0,
                strength
            );
            text = format!("{text} {evidence}");
        }
        let figure = (found.through_time.len() > 1).then(|| {
            let (period, title) = (settings.design_return_period, self.discharge_title());
            let svg =
                through_time(wording, &self.station.record, &found.through_time, period, &title);
            self.figure(
                Some(scenario),
                "trend",
                say!(wording, "change.figure", return_period = period),
                svg,
            )
        });
        [paragraph(text)].into_iter().chain(figure).collect()
    }

    fn rating_error_found(&self, scenario: &Scenario) -> Option<Item> {
        let (wording, found) = (self.wording, scenario.rating_error.as_ref()?);
        let (factor, lower, upper) = (found.change.factor, found.change.lower, found.change.upper);
        let mass = scenario.settings.credible_mass;
        let mut sentences = vec![say!(wording, "change.rating", factor, lower, upper, mass)];
        let with = design_level(scenario, &scenario.combined.levels);
        sentences.extend(found.without.and_then(|without| {
            let kept = (without.upper? - without.lower?) / (with.upper? - with.lower?);
            kept.is_finite().then(|| {
                say!(
                    wording,
                    "change.rating-share",
                    return_period = with.return_period,
                    discharge = self.shown.with_unit(without.bayes),
                    interval = self.shown.interval(&without),
                    share = 1.0 - kept,
                )
            })
        }));
        Some(paragraph(sentences.join(" ")))
    }

    pub(super) fn changes(&self, scenario: &Scenario) -> Vec<Item> {
        self.trend_found(scenario).into_iter().chain(self.rating_error_found(scenario)).collect()
    }

    pub(super) fn design_lives(&self, scenario: &Scenario) -> Option<Item> {
        let wording = self.wording;
        let mut table = Table::new(
            self.at_site(scenario, self.shown.caption(&say!(wording, "change.lives"))),
            &[&say!(wording, "label.years")],
            &[
                &say!(wording, "change.life-chance"),
                &self.shown.quantity,
                &labels::stage(wording, stage_unit(scenario)),
            ],
        );
        let headline = scenario.working_headline();
        for (index, life) in scenario.design_life.iter().enumerate() {
            let prescribed = headline.and_then(|fit| fit.design_life.get(index));
            let (discharge, at_stage) =
                prescribed.map_or((life.bayes, life.stage), |life| (life.value, life.stage));
            table.row([
                spans(&Vec::from_iter(life.years[0]..=life.years[1])),
                format!("{}%", wording.digits(100.0 * life.chance, 4)),
                self.shown.number(discharge),
                at_stage.map(|_| stage(wording, at_stage)).unwrap_or_default(),
            ]);
        }
        table.note = Some(match headline {
            Some(_) => say!(
                wording,
                "bulletin.single-curve",
                method = super::headline_name(wording, scenario)
            ),
            None => {
                say!(wording, "change.life-note", has_trend = scenario.settings.trend.is_some())
            }
        });
        (!table.rows.is_empty()).then(|| table.item())
    }
}
