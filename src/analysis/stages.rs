//! The stages of a scenario's levels.

use crate::engine::diagnostic::Diagnostic;
use crate::results::{Figures, Level, Rating, Scenario};

pub fn with_stage(level: Level, rating: Option<&Rating>) -> Level {
    let stages = |rating: &Rating| {
        let discharges = [level.bayes, level.lower, level.upper, level.ml];
        let [bayes, lower, upper, ml] = discharges.map(|discharge| rating.stage(discharge?));
        Figures { bayes, lower, upper, ml }
    };
    Level { stage: rating.map(stages), ..level }
}

pub fn add(rating: &Rating, scenario: &mut Scenario) -> Option<Diagnostic> {
    let of_candidates =
        scenario.distributions.iter_mut().flat_map(|candidate| &mut candidate.levels);
    of_candidates
        .chain(&mut scenario.combined.levels)
        .for_each(|level| *level = with_stage(*level, Some(rating)));
    extrapolated(rating, &scenario.combined.levels)
}

pub fn extrapolated(rating: &Rating, levels: &[Level]) -> Option<Diagnostic> {
    let measured = || rating.pairs.iter().map(|&[_, discharge]| discharge);
    let (least, most) = (measured().reduce(f64::min)?, measured().reduce(f64::max)?);
    let asked =
        || levels.iter().flat_map(|level| [level.bayes, level.lower, level.upper]).flatten();
    let above = asked().any(|discharge| discharge > most);
    (above || asked().any(|discharge| discharge < least)).then_some(
        Diagnostic::RatingExtrapolated { discharge: if above { most } else { least }, above },
    )
}
