//! A Bulletin 17C fit on log-normal probability paper.

use super::axis::Axis;
use super::canvas::*;
use super::frequency::{COMBINED, observations, observed_range};
use crate::output::wording::{Wording, say};
use crate::results::{ClassicalLevel, Scenario};

const BAYES: Pen = Pen::solid(RED, 1.3);
/// The axis shows so much below the smallest positive peak, and above the rarest level.
const MARGIN: f64 = 1.5;
/// The limits may stretch the axis to this multiple of the rarest level, and the smallest peaks to
/// this fraction of the typical one.
const BAND_REACH: f64 = 5.0;
const DEEPEST: f64 = 1e-3;

pub fn curve(
    wording: &Wording,
    scenario: &Scenario,
    levels: &[ClassicalLevel],
    title: &str,
) -> String {
    let along = |of: fn(&ClassicalLevel) -> Option<f64>| {
        levels.iter().filter_map(move |level| Some((level.return_period, of(level)?)))
    };
    let [least, typical, most] = observed_range(scenario);
    let (shortest, longest) = (levels[0].return_period, levels[levels.len() - 1]);
    let rarest = longest.value.unwrap_or(most);
    let top = longest.upper.unwrap_or(rarest).min(BAND_REACH * rarest).max(most);
    let observed = scenario.positions.first().map_or(0.0, |position| MARGIN / position.exceedance);
    let x = Axis::normal(
        shortest,
        longest.return_period.max(observed),
        say!(wording, "figure.frequency.probability"),
    );
    let y = Axis::log(least.max(DEEPEST * typical) / MARGIN, top * MARGIN, 9.0, title);
    let mut panel = Panel::wide(10.0, 320.0, x, y);
    panel.area(along(|level| level.lower).chain(along(|level| level.upper).rev()), BAND, "none");
    let bayes = scenario.combined.points().into_iter();
    panel.line(bayes.filter(|point| point.1 > 0.0), BAYES);
    panel.line(along(|level| level.value), COMBINED);
    let mass = scenario.settings.credible_mass;
    let mut legend = vec![
        (Key::Line(COMBINED), say!(wording, "bulletin.name")),
        (Key::Patch(BAND, "none"), say!(wording, "bulletin.limits", mass)),
        (Key::Line(BAYES), say!(wording, "figure.frequency.bayes-discharge")),
    ];
    observations(
        wording,
        &mut panel,
        &scenario.positions,
        |years, discharge| (years, discharge),
        &mut legend,
    );
    figure(wording, &say!(wording, "bulletin.figure-title"), [panel], &legend)
}
