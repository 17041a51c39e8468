//! Replaces a scenario's levels by those of MCMC, and keeps the integrated ones beside them.

use super::candidates::{Candidates, in_family};
use crate::analysis::assemble::Assembled;
use crate::analysis::failure::Failure;
use crate::engine::bayes::Fit;
use crate::engine::bayes::mcmc::{self, Sample, SampledDischarges};
use crate::engine::diagnostic::Diagnostic;
use crate::input::study::Settings;
use crate::results::{Chains, Combined, Distribution, Figures, Level};
use rayon::prelude::*;

/// Chains are poor beyond these (Vehtari et al. 2021), and a level beyond this relative error.
const LARGEST_R_HAT: f64 = 1.01;
const FEWEST_EFFECTIVE: f64 = 400.0;
const LEAST_ACCEPTANCE: f64 = 0.1;
const LARGEST_ERROR: f64 = 0.02;

fn replace(level: &mut Level, SampledDischarges { level: drawn, error }: SampledDischarges) {
    level.integration =
        Some(Figures { bayes: level.bayes, lower: level.lower, upper: level.upper, ml: level.ml });
    level.monte_carlo_error =
        Some(Figures { bayes: error.bayes, lower: error.lower, upper: error.upper, ml: None });
    (level.bayes, level.lower, level.upper) = (drawn.bayes, drawn.lower, drawn.upper);
}

pub fn resample(
    candidates: &Candidates,
    settings: &Settings,
    distributions: &mut [Distribution],
    combined: &mut Combined,
) -> Result<Vec<Diagnostic>, Failure> {
    let (draws, seed) = (
        settings.computation.draws.unwrap_or_default() as usize,
        settings.computation.seed.unwrap_or_default(),
    );
    let Assembled { evidence, adjustable, .. } = &*candidates.assembled;
    let sample = |fit: &Fit| {
        mcmc::sample(fit, evidence, adjustable.as_ref(), draws, seed)
            .map_err(|why| in_family(fit.model(), why))
    };
    let samples: Vec<Result<Sample, Failure>> = candidates.fits.par_iter().map(sample).collect();
    let samples: Vec<Sample> = samples.into_iter().collect::<Result<_, _>>()?;
    let parts: Vec<(f64, &Sample)> = candidates.weights.iter().copied().zip(&samples).collect();
    let estimate =
        |years: &f64| mcmc::levels(&parts, evidence, years.recip(), candidates.reach.tail());
    let by_period: Vec<Vec<SampledDischarges>> =
        settings.return_periods.par_iter().map(estimate).collect();
    let mut diagnostics = Vec::new();
    for (index, (distribution, sample)) in distributions.iter_mut().zip(&samples).enumerate() {
        distribution
            .levels
            .iter_mut()
            .zip(&by_period)
            .for_each(|(level, estimates)| replace(level, estimates[index]));
        let Sample { acceptance, r_hat, effective_size, .. } = *sample;
        let first_proposal = if sample.fisher_proposal { "fisher" } else { "diagonal" };
        distribution.mcmc = Some(Chains {
            chains: mcmc::CHAINS,
            acceptance,
            r_hat,
            effective_sample_size: effective_size,
            first_proposal,
        });
        if r_hat > LARGEST_R_HAT
            || effective_size < FEWEST_EFFECTIVE
            || acceptance < LEAST_ACCEPTANCE
        {
            diagnostics.push(Diagnostic::PoorChains {
                family: distribution.name,
                r_hat,
                effective_size,
                acceptance,
            });
        }
    }
    combined
        .levels
        .iter_mut()
        .zip(&by_period)
        .for_each(|(level, estimates)| replace(level, estimates[samples.len()]));
    let errors = combined.levels.iter().filter_map(|level| {
        Some((level.monte_carlo_error?.bayes? / level.bayes?, level.return_period))
    });
    let worst =
        errors.filter(|(share, _)| *share > LARGEST_ERROR).max_by(|a, b| a.0.total_cmp(&b.0));
    diagnostics.extend(
        worst.map(|(share, return_period)| Diagnostic::MonteCarloError { share, return_period }),
    );
    Ok(diagnostics)
}
