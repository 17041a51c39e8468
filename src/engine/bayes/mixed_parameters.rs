//! The parameters' posteriors of a fit that may be a mixture over a trend or a rating error.

use super::Fit;
use super::parameters::{self, ParameterPosterior};
use crate::engine::numeric::roots::rising_root;
use crate::engine::numeric::special::{Tails, normal_tails};

/// Lighter slices do not show in a parameter's limits.
const LIGHTEST: f64 = 2e-3;
/// As a share of the range of the slices' limits.
const TOLERANCE: f64 = 1e-6;

/// A quantile of a mixture, taking each part as normal on either side of its median.
fn quantile(parts: &[(f64, &ParameterPosterior)], tail: f64, share: f64) -> Option<f64> {
    let parameter = parts[0].1.parameter;
    let stored = |(weight, summary): &(f64, &ParameterPosterior)| {
        Some((
            *weight,
            [summary.lower?, summary.median?, summary.upper?].map(|value| parameter.stored(value)),
        ))
    };
    let parts: Vec<(f64, [f64; 3])> = parts.iter().map(stored).collect::<Option<_>>()?;
    let probit = Tails::exceeded(tail).probit();
    let below = |x: f64| -> f64 {
        let of_part = |&(weight, [lower, median, upper]): &(f64, [f64; 3])| {
            let width = if x < median { median - lower } else { upper - median };
            weight * normal_tails(probit * (x - median) / width.max(f64::MIN_POSITIVE)).below
        };
        parts.iter().map(of_part).sum()
    };
    // A mixture's limits lie within those of its parts.
    let least = parts.iter().map(|part| part.1[0]).fold(f64::MAX, f64::min);
    let range = parts.iter().map(|part| part.1[2]).fold(f64::MIN, f64::max) - least;
    let found = rising_root(|t| below(least + t * range) - share, 0.5, 0.25, (0.0, 1.0), TOLERANCE);
    Some(parameter.value(least + found.unwrap_or(share.round()) * range))
}

/// Summarises every unknown of the family, with `d` last. A mixture has no densities to draw.
pub fn summarise(fit: &Fit, n: usize, tail: f64, with_densities: bool) -> Vec<ParameterPosterior> {
    if let [only] = fit.slices() {
        return parameters::summarise(&only.fit, n, tail, with_densities);
    }
    let most = fit.slices().iter().map(|slice| slice.weight).fold(0.0, f64::max);
    let kept = || fit.slices().iter().filter(|slice| slice.weight > LIGHTEST * most);
    let total: f64 = kept().map(|slice| slice.weight).sum();
    let all: Vec<(f64, Vec<ParameterPosterior>)> = kept()
        .map(|slice| (slice.weight / total, parameters::summarise(&slice.fit, n, tail, false)))
        .collect();
    let mixed = |index: usize| {
        let parts: Vec<_> =
            all.iter().map(|(weight, summaries)| (*weight, &summaries[index])).collect();
        let average = |of: &dyn Fn(&ParameterPosterior) -> Option<f64>| -> Option<f64> {
            parts.iter().map(|(weight, parameter)| Some(weight * of(parameter)?)).sum()
        };
        let mean = average(&|parameter| parameter.mean);
        let variance =
            average(&|parameter| Some(parameter.sd?.powi(2) + (parameter.mean? - mean?).powi(2)));
        let heaviest = *super::quantile::heaviest(&parts);
        let name = heaviest.parameter.name;
        ParameterPosterior {
            mean,
            sd: variance.map(f64::sqrt),
            lower: quantile(&parts, tail, tail),
            median: quantile(&parts, tail, 0.5),
            upper: quantile(&parts, tail, 1.0 - tail),
            ml: fit
                .maximum
                .found()
                .and_then(|best| best.values().find(|&(parameter, _)| parameter == name))
                .map(|(_, value)| value),
            density: Vec::new(),
            ..*heaviest
        }
    };
    (0..all[0].1.len()).map(mixed).collect()
}
