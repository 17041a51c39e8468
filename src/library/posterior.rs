//! A fitted analysis, and what can be asked of it.

use super::{Error, Family};
use crate::engine::bayes::levels::Mixture;
use crate::engine::bayes::weights::posterior_weights;
use crate::engine::bayes::{Fit, Reach};
use crate::engine::diagnostic::Diagnostic;
use crate::engine::posterior::{self, Discharges, Posterior as _};
use crate::engine::record::evidence::Evidence;
use std::fmt;

/// Every fit is checked this far, as a study's is before it gives the chance of a discharge.
pub(super) const LONGEST_RETURN_PERIOD: f64 = 1e5;

pub(super) fn exceedance_of(return_period: f64) -> Result<f64, Error> {
    let is_allowed = return_period > 1.0 && return_period <= LONGEST_RETURN_PERIOD;
    Error::unless(is_allowed, "a return period", return_period, "above 1, and at most 100000")
        .map(f64::recip)
}

/// The discharges of one return period. One that the curves do not reach is `None`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Level {
    /// In years.
    pub return_period: f64,
    /// The design discharge: its chance in a year, averaged over the posterior, is 1 / `return_period`.
    pub bayes: Option<f64>,
    /// The lower limit of the true discharge's credible interval.
    pub lower: Option<f64>,
    /// The upper limit.
    pub upper: Option<f64>,
    /// The maximum-likelihood discharge, for comparison.
    pub ml: Option<f64>,
}

/// How likely it is that a year's largest flood exceeds a discharge. A chance below one in a million
/// says only that it is that small.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Chance {
    /// The chance averaged over the posterior. Its reciprocal is the return period.
    pub bayes: f64,
    /// The lower limit of the true chance's credible interval.
    pub lower: f64,
    /// The upper limit.
    pub upper: f64,
}

/// The weighted families after a fit. It may be shared between threads.
///
/// ```
/// use floodstudy::{Analysis, Family, Record};
///
/// let maxima = [412.0, 388.0, 530.0, 297.0, 645.0, 471.0, 356.0, 702.0, 433.0, 509.0];
/// let posterior = Analysis::new([Family::Gumbel]).fit(&Record::from_maxima(maxima)?)?;
///
/// let design = posterior.level(100.0)?.bayes.expect("a Gumbel curve has no upper end");
/// assert!((posterior.chance(design)?.bayes - 0.01).abs() < 1e-4);
/// assert!(posterior.warnings().contains(&"short-record"));
/// # Ok::<(), floodstudy::Error>(())
/// ```
pub struct Posterior {
    weights: Vec<(Family, f64)>,
    fits: Vec<Fit>,
    evidence: Evidence,
    tail: f64,
    warnings: Vec<&'static str>,
}

impl Posterior {
    pub(super) fn new(
        fits: Vec<(Family, Fit)>,
        evidence: Evidence,
        reach: Reach,
        mut diagnostics: Vec<Diagnostic>,
    ) -> Self {
        let (families, fits): (Vec<Family>, Vec<Fit>) = fits.into_iter().unzip();
        let ln_marginals: Vec<f64> = fits.iter().map(|fit| fit.ln_marginal).collect();
        let weights = posterior_weights(&vec![1.0; fits.len()], &ln_marginals);
        diagnostics.extend(fits.iter().filter(|fit| !fit.converged()).map(|fit| {
            Diagnostic::NotConverged { family: fit.model().family.name(), error: fit.error }
        }));
        let mut warnings: Vec<_> = diagnostics.iter().map(Diagnostic::code).collect();
        warnings.sort_unstable();
        warnings.dedup();
        let weights = families.into_iter().zip(weights).collect();
        Self { weights, fits, evidence, tail: reach.tail(), warnings }
    }

    fn mixture(&self) -> Mixture<'_> {
        let parts = self.weights.iter().map(|&(_, weight)| weight).zip(&self.fits).collect();
        Mixture { parts, evidence: &self.evidence, tail: self.tail }
    }

    /// Each family with its posterior weight, in the order of the analysis. The weights add up to 1.
    pub fn weights(&self) -> &[(Family, f64)] {
        &self.weights
    }

    /// The codes of the warnings about the record, its history and the integration, such as
    /// `"short-record"`. The manual's page on warnings lists each. A study checks more.
    pub fn warnings(&self) -> &[&'static str] {
        &self.warnings
    }

    /// The discharges of a return period in years. None of them is below zero.
    ///
    /// # Errors
    ///
    /// Unless the return period is above 1 and at most 100,000.
    pub fn level(&self, return_period: f64) -> Result<Level, Error> {
        let (_, Discharges { bayes, lower, upper, ml }) =
            self.mixture().levels(exceedance_of(return_period)?);
        let [bayes, lower, upper, ml] =
            [bayes, lower, upper, ml].map(|discharge| discharge.map(|x| x.max(0.0)));
        Ok(Level { return_period, bayes, lower, upper, ml })
    }

    /// The chance that a year's largest flood exceeds a discharge.
    ///
    /// # Errors
    ///
    /// Unless the discharge is positive.
    pub fn chance(&self, discharge: f64) -> Result<Chance, Error> {
        let flood = self.mixture().flood(Error::unless_positive("a discharge", discharge)?);
        Ok(Chance { bayes: flood.exceedance, lower: flood.limits[0], upper: flood.limits[1] })
    }

    /// The chance that a discharge is exceeded at least once in so many years. It is less than
    /// 1 − (1 − p)ⁿ of the annual chance, because all those years share one unknown curve.
    ///
    /// # Errors
    ///
    /// Unless both are positive.
    pub fn chance_within(&self, discharge: f64, years: u32) -> Result<f64, Error> {
        let discharge = Error::unless_positive("a discharge", discharge)?;
        let years = Error::unless_positive("a number of years", years.into())?;
        Ok(self.mixture().chance_within(discharge, years))
    }

    /// Equally likely curves. The same seed gives the same curves, and asking for more keeps the first.
    pub fn draws(&self, count: usize, seed: u64) -> Vec<Draw> {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&seed.to_le_bytes());
        let with_family = |curve: Box<dyn posterior::Draw>| {
            let name = curve.distribution();
            let mut families = self.weights.iter().map(|&(family, _)| family);
            let family = families.find(|family| family.in_engine().name() == name);
            Draw { family: family.expect("a mixture draws from its own families"), curve }
        };
        let curves = posterior::draw::draws(&self.mixture().sampler(), count, key);
        curves.into_iter().map(with_family).collect()
    }
}

impl fmt::Debug for Posterior {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Posterior")
            .field("weights", &self.weights)
            .field("warnings", &self.warnings)
            .finish_non_exhaustive()
    }
}

/// One frequency curve that was drawn from a [`Posterior`].
///
/// ```
/// # use floodstudy::{Analysis, Family, Record};
/// # let maxima = [412.0, 388.0, 530.0, 297.0, 645.0, 471.0, 356.0, 702.0, 433.0, 509.0];
/// # let posterior = Analysis::new([Family::Gumbel]).fit(&Record::from_maxima(maxima)?)?;
/// for curve in posterior.draws(10, 1) {
///     let discharge = curve.discharge(100.0)?.expect("a Gumbel curve has no upper end");
///     assert!((curve.chance(discharge)? - 0.01).abs() < 1e-9);
/// }
/// # Ok::<(), floodstudy::Error>(())
/// ```
pub struct Draw {
    family: Family,
    curve: Box<dyn posterior::Draw>,
}

impl Draw {
    /// The family that it belongs to.
    pub fn family(&self) -> Family {
        self.family
    }

    /// Its parameters, under their names in a report.
    pub fn parameters(&self) -> Vec<(String, f64)> {
        self.curve.parameters()
    }

    /// Its discharge at a return period, or `None` if that is too large for a number.
    ///
    /// # Errors
    ///
    /// Unless the return period is above 1 and at most 100,000.
    pub fn discharge(&self, return_period: f64) -> Result<Option<f64>, Error> {
        Ok(self.curve.discharge(exceedance_of(return_period)?))
    }

    /// Its chance that a year's largest flood exceeds a discharge.
    ///
    /// # Errors
    ///
    /// Unless the discharge is positive.
    pub fn chance(&self, discharge: f64) -> Result<f64, Error> {
        Ok(self.curve.exceedance(Error::unless_positive("a discharge", discharge)?))
    }
}

impl fmt::Debug for Draw {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Draw")
            .field("family", &self.family)
            .field("parameters", &self.parameters())
            .finish()
    }
}
