//! The rows of the files that repeat `results.json`.

use super::rows::Rows;
use crate::results::change::Factor;
use crate::results::{ClassicalLevel, Level, Station};

pub fn levels(rows: &mut Rows, station: &Station, unit: &str) {
    for scenario in &station.scenarios {
        let candidates =
            scenario.distributions.iter().map(|candidate| (candidate.name, &candidate.levels));
        for (name, all) in [("combined", &scenario.combined.levels)].into_iter().chain(candidates) {
            for &Level { return_period, bayes, lower, upper, ml, stage, .. } in all {
                let [stage, from, to] = stage
                    .map_or([None; 3], |figures| [figures.bayes, figures.lower, figures.upper]);
                rows.push(
                    &[&station.id, &scenario.id, name, "bayes", unit],
                    &[Some(return_period), bayes, lower, upper, ml, stage, from, to],
                );
            }
        }
        for fit in &scenario.classical {
            for &ClassicalLevel { return_period, value, lower, upper, stage, .. } in &fit.levels {
                rows.push(
                    &[&station.id, &scenario.id, fit.name, fit.method, unit],
                    &[Some(return_period), value, lower, upper, None, stage, None, None],
                );
            }
        }
    }
}

pub fn weights(rows: &mut Rows, station: &Station, _: &str) {
    for scenario in &station.scenarios {
        for candidate in &scenario.distributions {
            rows.push(
                &[&station.id, &scenario.id, candidate.name],
                &[
                    Some(candidate.prior_weight),
                    Some(candidate.weight),
                    candidate.weight_exact,
                    candidate.weight_laplace,
                    candidate.log_marginal,
                ],
            );
        }
    }
}

pub fn maxima(rows: &mut Rows, station: &Station, unit: &str) {
    for peak in &station.record {
        let year = peak.year.map_or(String::new(), |year| year.to_string());
        rows.push(&[&station.id, &year, unit], &[peak.value, peak.lower, peak.upper]);
    }
}

/// The factors of a trend and a rating error, the threshold of peaks, and the design-life levels.
pub fn changes(rows: &mut Rows, Station { id, scenarios, .. }: &Station, unit: &str) {
    for scenario in scenarios {
        let mut factor =
            |figure: &str, at: Option<f64>, factor: Factor, log_bayes_factor: Option<f64>| {
                let numbers = [
                    at,
                    None,
                    Some(factor.factor),
                    Some(factor.lower),
                    Some(factor.upper),
                    log_bayes_factor,
                ];
                rows.push(&[id, &scenario.id, figure, "", ""], &numbers);
            };
        let of_populations = scenario
            .populations
            .iter()
            .map(|found| (format!("population {} ", found.id), &found.fit));
        for (whose, fit) in [(String::new(), scenario)].into_iter().chain(of_populations) {
            if let Some((found, trend)) = fit.trend.as_ref().zip(fit.settings.trend.as_ref()) {
                let at = trend.at.or(trend.step.map(f64::from));
                factor(&format!("{whose}trend"), at, found.change, found.log_bayes_factor);
            }
            if let Some(found) = &fit.rating_error {
                factor(&format!("{whose}rating-error"), None, found.change, None);
            }
        }
        if let Some(found) = &scenario.peaks_over_threshold {
            for (figure, unit, value) in
                [("threshold", unit, found.threshold), ("floods-per-year", "", found.per_year)]
            {
                rows.push(
                    &[id, &scenario.id, figure, "", unit],
                    &[None, None, Some(value), None, None, None],
                );
            }
        }
        for life in scenario.classical.iter().flat_map(|fit| &fit.design_life) {
            let years = format!("{} to {}", life.years[0], life.years[1]);
            let numbers = [None, Some(life.chance), life.value, None, None, None];
            rows.push(&[id, &scenario.id, "design-life-expected-moments", &years, unit], &numbers);
        }
        for life in &scenario.design_life {
            let years = format!("{} to {}", life.years[0], life.years[1]);
            let numbers = [None, Some(life.chance), life.bayes, None, None, None];
            rows.push(&[id, &scenario.id, "design-life", &years, unit], &numbers);
        }
    }
}

pub fn populations(rows: &mut Rows, station: &Station, unit: &str) {
    for scenario in &station.scenarios {
        for found in &scenario.populations {
            for (level, &share) in found.fit.combined.levels.iter().zip(&found.share) {
                rows.push(
                    &[&station.id, &scenario.id, &found.id, unit],
                    &[Some(level.return_period), level.bayes, level.lower, level.upper, share],
                );
            }
        }
    }
}

pub fn extension(rows: &mut Rows, station: &Station, unit: &str) {
    for scenario in &station.scenarios {
        for added in scenario.extension.iter().flat_map(|found| &found.values) {
            rows.push(
                &[&station.id, &scenario.id, &added.year.to_string(), unit],
                &[Some(added.value)],
            );
        }
    }
}
