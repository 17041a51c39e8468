//! The marginal posteriors of shapes and locations, beside their priors.

use super::axis::Axis;
use super::canvas::*;
use crate::output::report::labels;
use crate::output::wording::{Wording, say};
use crate::results::{Distribution, ParameterPosterior};

const COLUMNS: usize = 2;
const ROW_HEIGHT: f64 = 125.0;
/// The axis reaches this factor above the mode, so that the curve stays clear of the frame.
const HEADROOM: f64 = 1.08;
/// The only drawn parameter that has the unit of a discharge.
const LOCATION: &str = "d";
const PRIOR: Pen = Pen { dash: "5 3", ..Pen::solid(RED, 1.4) };

/// None if no family has a shape or an uncertain location.
pub fn marginals(wording: &Wording, distributions: &[Distribution], unit: &str) -> Option<String> {
    let mut panels = Vec::new();
    for candidate in distributions {
        for parameter in
            candidate.parameters.iter().filter(|parameter| !parameter.density.is_empty())
        {
            let unit = if parameter.name == LOCATION { unit } else { "" };
            let title = say!(wording, "label.title-with-unit", quantity = parameter.name, unit);
            panels.push(panel(
                panels.len(),
                &labels::family(wording, candidate.name),
                parameter,
                title,
            ));
        }
    }
    let legend = [
        (Key::Patch(BAND, BLUE), say!(wording, "figure.marginals.posterior")),
        (Key::Line(PRIOR), say!(wording, "figure.marginals.prior")),
    ];
    (!panels.is_empty())
        .then(|| figure(wording, &say!(wording, "figure.marginals.title"), panels, &legend))
}

/// The panel at place `index` of the grid.
fn panel(index: usize, family: &str, parameter: &ParameterPosterior, title: String) -> Panel {
    let points = &parameter.density;
    let posterior = || points.iter().map(|&[value, posterior, _]| (value, posterior));
    let prior = points.iter().map(|&[value, _, prior]| (value, prior));
    let ([low, ..], [high, ..]) = (points[0], points[points.len() - 1]);
    let axis = |ticks: f64| match parameter.logarithmic {
        true => Axis::log(low, high, ticks, title.as_str()),
        false => Axis::linear(low, high, ticks, title.as_str()).within(low, high),
    };
    // One tick would not show the scale.
    let x = Some(axis(3.0)).filter(|axis| axis.ticks.len() > 1).unwrap_or_else(|| axis(6.0));
    let highest =
        HEADROOM * posterior().map(|(_, density)| density).fold(f64::MIN_POSITIVE, f64::max);
    let y = Axis { ticks: Vec::new(), ..Axis::linear(0.0, highest, 1.0, "").within(0.0, highest) };
    let width = WIDTH / COLUMNS as f64;
    let left = 14.0 + width * (index % COLUMNS) as f64;
    let top = 22.0 + ROW_HEIGHT * (index / COLUMNS) as f64;
    let mut panel = Panel::new([left, top, width - 32.0, 58.0], x, y);
    panel.text((left, top - 10.0), "start", family);
    panel.area([(low, 0.0)].into_iter().chain(posterior()).chain([(high, 0.0)]), BAND, BLUE);
    panel.line(prior, PRIOR);
    panel
}
