//! The families that can be candidates.

use crate::engine::family;

/// A type of frequency curve. It is displayed by its name in a study file.
///
/// ```
/// assert_eq!(floodstudy::Family::LogPearson3.to_string(), "log-pearson3");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Family {
    /// The exponential distribution above a location.
    Exponential,
    /// The Rayleigh distribution above a location.
    Rayleigh,
    /// The normal distribution.
    Normal,
    /// The lognormal distribution above a location.
    Lognormal,
    /// The gamma distribution above a location.
    Gamma,
    /// The Weibull distribution above a location.
    Weibull,
    /// The Gumbel distribution.
    Gumbel,
    /// The generalised gamma distribution above a location.
    GeneralisedGamma,
    /// The generalised extreme-value distribution. Its shape `c` is negative for a heavy tail.
    Gev,
    /// The generalised logistic distribution. Its shape `k` is negative for a heavy tail.
    GeneralisedLogistic,
    /// The Pearson type III distribution of the logarithms. Its shape is `skew`.
    LogPearson3,
}

impl Family {
    pub(super) fn in_engine(self) -> &'static dyn family::Family {
        match self {
            Self::Exponential => &family::exponential::Exponential,
            Self::Rayleigh => family::candidate("rayleigh").expect("a test fits every family"),
            Self::Normal => &family::normal::Normal,
            Self::Lognormal => &family::lognormal::Lognormal,
            Self::Gamma => &family::gamma::Gamma,
            Self::Weibull => &family::weibull::Weibull,
            Self::Gumbel => &family::gumbel::Gumbel,
            Self::GeneralisedGamma => &family::generalised_gamma::GeneralisedGamma,
            Self::Gev => &family::gev::Gev,
            Self::GeneralisedLogistic => &family::generalised_logistic::GeneralisedLogistic,
            Self::LogPearson3 => &family::log_pearson3::LogPearson3,
        }
    }
}

impl std::fmt::Display for Family {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.pad(self.in_engine().name())
    }
}
