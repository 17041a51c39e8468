//! The one shape in which the integrator sees every family.
//!
//! A discharge x is *transformed* to ℓ(x), and v = power · ℓ(x) + offset has a *standard* distribution.
//! The offset is integrated last, in closed form where there is one. A family lays out the other
//! parameters along *axes*.

pub use crate::engine::numeric::special::Standard;

/// The prior measure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    Jeffreys,
    /// Uniform in location, log scale and shape.
    Flat,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transform {
    /// ℓ = y − origin.
    Linear,
    /// ℓ = ln(slope · (y − origin)).
    Log,
}

#[derive(Clone, Copy, Debug)]
pub struct Structure {
    pub standard: Standard,
    pub transform: Transform,
    /// Whether y is ln x, and not x itself.
    pub of_logarithms: bool,
}

impl Structure {
    /// The structure of the generalised gamma, the GEV and their special cases.
    pub const GAMMA_POWER: Self =
        Self { standard: Standard::LogGamma, transform: Transform::Log, of_logarithms: false };

    /// y for a discharge.
    pub fn y(&self, discharge: f64) -> f64 {
        if self.of_logarithms { discharge.max(1e-300).ln() } else { discharge }
    }

    /// The discharge at which a form's power · ℓ has this value.
    pub fn discharge(&self, form: &Form, scaled: f64) -> f64 {
        let transformed = scaled / form.power;
        let y = form.origin
            + if self.transform == Transform::Log {
                transformed.exp() / form.slope
            } else {
                transformed
            };
        if self.of_logarithms { y.exp() } else { y }
    }
}

/// A distribution up to its offset, with the prior measure there.
#[derive(Clone, Copy, Debug)]
pub struct Form {
    /// The location `d`, for the families that take one.
    pub origin: f64,
    pub slope: f64,
    pub power: f64,
    /// The `a` of [`Standard::LogGamma`].
    pub a: f64,
    /// The measure per unit of the axes and the offset is exp(ln_measure + offset_rate · offset).
    pub ln_measure: f64,
    pub offset_rate: f64,
}

impl Default for Form {
    fn default() -> Self {
        Self { origin: 0.0, slope: 1.0, power: 1.0, a: 1.0, ln_measure: 0.0, offset_rate: 0.0 }
    }
}

impl Form {
    /// Whether v rises with the discharge.
    pub fn rises(&self) -> bool {
        self.power * self.slope > 0.0
    }
}

/// Where the evidence lies, in y.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    /// The support must reach below `lowest` and above `highest`.
    pub lowest: f64,
    pub highest: f64,
    pub median: f64,
    pub sd: f64,
    /// The sd of ln(y − d) at the location where the search starts.
    pub log_sd: f64,
}

/// One coordinate of the integration.
#[derive(Clone, Copy, Debug)]
pub struct Axis {
    /// None if the coordinate runs over all numbers.
    pub range: Option<(f64, f64)>,
    /// The part of the range in which the likelihood is bounded, if not all of it.
    pub regular: Option<(f64, f64)>,
    pub start: f64,
    /// The parameter that depends on this coordinate alone, if there is one.
    pub parameter: Option<usize>,
    /// The spacing of the nodes relative to the usual. Heavy tails need less than 1, since a
    /// T-year discharge then changes much faster along the axis than with the offset.
    pub spacing: f64,
}

impl Axis {
    pub fn open(start: f64) -> Self {
        Self { range: None, regular: None, start, parameter: None, spacing: 1.0 }
    }

    /// The logarithm of positive parameter `index`.
    pub fn logarithm(index: usize, bounds: &super::Bounds, guess: f64) -> Self {
        let range = bounds[index].map(|(low, high)| (low.ln(), high.ln()));
        Self { range, parameter: Some(index), ..Self::open(guess.ln()) }
    }
}
