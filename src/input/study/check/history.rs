//! The perception periods and the historical floods.

use super::{keys, years};
use crate::input::study::analysis::Analysis;
use crate::input::study::mistakes::Mistakes;
use crate::input::study::mistakes::child;
use std::collections::HashSet;

pub fn history(at: &str, analysis: &Analysis, mistakes: &mut Mistakes) {
    let periods = analysis.perception.as_deref().unwrap_or_default();
    for (k, period) in periods.iter().enumerate() {
        let at = format!("{at}/perception/{k}");
        years(&at, Some(period.years), mistakes);
        match period.upper {
            Some(upper) if upper <= period.threshold => {
                mistakes.at(&child(&at, "upper"), "`upper` must be above `threshold`", "swap them");
            }
            None if period.threshold == 0.0 => {
                let remedy =
                    "years in which any flood was measured need no period: remove this one";
                mistakes.at(&child(&at, "threshold"), "`threshold` must be above 0", remedy);
            }
            _ => {}
        }
        if let Some(other) = periods[..k]
            .iter()
            .find(|other| other.years[0] <= period.years[1] && period.years[0] <= other.years[1])
        {
            let message = format!(
                "this perception period overlaps the one of {} to {}",
                other.years[0], other.years[1]
            );
            mistakes.at(
                &child(&at, "years"),
                message,
                "a year has one threshold: end one period before the next starts",
            );
        }
    }
    let mut seen = HashSet::new();
    for (k, flood) in analysis.floods.iter().flatten().enumerate() {
        let at = format!("{at}/floods/{k}");
        if !seen.insert(flood.year) {
            mistakes.at(
                &child(&at, "year"),
                format!("the year {} is given twice", flood.year),
                "keep that water year's largest flood",
            );
        }
        match (flood.value, flood.lower, flood.upper) {
            (Some(_), lower, upper) => keys(
                &at,
                "`value`",
                &[],
                &[("lower", lower.is_some()), ("upper", upper.is_some())],
                mistakes,
            ),
            (None, None | Some(0.0), None) => mistakes.at(
                &at,
                "this flood has no discharge",
                "give `value`, or `lower`, `upper` or both",
            ),
            (None, Some(lower), Some(upper)) if lower >= upper => {
                mistakes.at(
                    &child(&at, "upper"),
                    "`upper` must be above `lower`",
                    "swap them, or give `value` for a flood known exactly",
                );
            }
            _ => {}
        }
    }
}
