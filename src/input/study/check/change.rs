//! The keys for a trend, a rating error and a design life.

use super::{keys, years};
use crate::input::study::analysis::Analysis;
use crate::input::study::change::{Covariate, Trend};
use crate::input::study::mistakes::{Mistakes, child};
use crate::input::study::switch::Switch;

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
