//! The keys that take a table or `false`.

use crate::input::study::analysis::Analysis;
use crate::input::study::mistakes::{Mistakes, child};
use crate::input::study::switch::Switch;

pub fn switches(at: &str, analysis: &Analysis, mistakes: &mut Mistakes) {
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
}
