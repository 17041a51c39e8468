//! The keys for a trend, a rating error and a design life.

use super::{keys, years};
use crate::input::study::analysis::Analysis;
use crate::input::study::change::{Covariate, Switch, Trend};
use crate::input::study::mistakes::{Mistakes, child};

/// No structure is designed for longer.
const LONGEST_LIFE: i32 = 10_000;

fn check_trend(at: &str, trend: &Trend, mistakes: &mut Mistakes) {
    let (holds_at, step) = (("at", trend.at.is_some()), ("step", trend.step.is_some()));
    let (path, column) = (("path", trend.path.is_some()), ("column", trend.column.is_some()));
    if trend.region.is_some() {
        let learned = [("mean", trend.mean.is_some()), ("sd", trend.sd.is_some())];
        keys(at, "`region`, from which it is learned", &[], &learned, mistakes);
    }
    match trend.covariate {
        Covariate::Year => {
            keys(at, "a trend with the year", &[holds_at], &[step, path, column], mistakes)
        }
        Covariate::Step => keys(at, "a step", &[step], &[holds_at, path, column], mistakes),
        Covariate::File => {
            let needed = [path, holds_at, ("sd", trend.sd.is_some() || trend.region.is_some())];
            keys(at, "a covariate from a file", &needed, &[step], mistakes);
        }
    }
}

pub fn change(at: &str, analysis: &Analysis, mistakes: &mut Mistakes) {
    let is_true = [
        ("trend", matches!(analysis.trend, Some(Switch::Off(true)))),
        ("rating_error", matches!(analysis.rating_error, Some(Switch::Off(true)))),
        ("pooling", matches!(analysis.pooling, Some(Switch::Off(true)))),
        ("peaks_over_threshold", matches!(analysis.peaks_over_threshold, Some(Switch::Off(true)))),
        ("transfer", matches!(analysis.transfer, Some(Switch::Off(true)))),
        ("hydrograph", matches!(analysis.hydrograph, Some(Switch::Off(true)))),
        ("damage", matches!(analysis.damage, Some(Switch::Off(true)))),
        ("protection", matches!(analysis.protection, Some(Switch::Off(true)))),
        ("extension", matches!(analysis.extension, Some(Switch::Off(true)))),
        ("rating_curve", matches!(analysis.rating_curve, Some(Switch::Off(true)))),
    ];
    for (key, _) in is_true.into_iter().filter(|&(_, is_set)| is_set) {
        let remedy = "give its keys in a table; only `false` stands alone, to switch it off";
        mistakes.at(&child(at, key), format!("`{key}` cannot be true"), remedy);
    }
    if let Some(Switch::On(trend)) = &analysis.trend {
        check_trend(&child(at, "trend"), trend, mistakes);
    }
    for (k, life) in analysis.design_life.iter().flatten().enumerate() {
        let at = format!("{at}/design_life/{k}");
        years(&at, Some(life.years), mistakes);
        if life.years[1] - life.years[0] >= LONGEST_LIFE {
            let message = format!("this life is longer than {LONGEST_LIFE} years");
            mistakes.at(&child(&at, "years"), message, "correct the years");
        }
    }
}
