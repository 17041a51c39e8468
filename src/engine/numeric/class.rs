//! What the kernels of both precisions know of a censored year.

/// An interval whose ends index a list of thresholds, with its number of years.
pub struct Class {
    pub lower: Option<usize>,
    pub upper: Option<usize>,
    pub count: f64,
    /// The chance that a year falls in it by being dry: 1 − p without a lower end, and else 0.
    pub dry: f64,
}
