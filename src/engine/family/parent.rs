//! The true distribution of a simulation: Wakeby, or any of ours.

use super::{Fitted, Parameter};
use std::collections::BTreeMap;

const WAKEBY: [&str; 5] = ["xi", "alpha", "beta", "gamma", "delta"];
/// The exceedance probabilities at which a parent's quantiles must rise.
const PROBES: [f64; 8] = [0.999, 0.9, 0.7, 0.5, 0.3, 0.1, 0.01, 1e-4];
const BEYOND_ANY_RIVER: f64 = 1e15;

pub enum Parent {
    Wakeby([f64; 5]),
    Ours(Fitted),
}

pub enum ParentError {
    UnknownParameter(String),
    MissingParameter(&'static str),
    NotPositive(&'static str),
    NoDistribution,
}

impl Parent {
    /// The parameters that must be given, and whether `d` may be.
    pub fn parameters(name: &str) -> (Vec<&'static str>, bool) {
        super::named(name).map_or((WAKEBY.to_vec(), false), |distribution| {
            (
                distribution.parameters().iter().map(|p| p.name).collect(),
                distribution.takes_location(),
            )
        })
    }

    pub fn new(name: &str, given: &BTreeMap<String, f64>) -> Result<Self, ParentError> {
        let (needed, takes_location) = Self::parameters(name);
        let location = Parameter::D.name;
        let is_known = |key: &str| needed.contains(&key) || takes_location && key == location;
        if let Some(unknown) = given.keys().find(|key| !is_known(key)) {
            return Err(ParentError::UnknownParameter(unknown.clone()));
        }
        let value =
            |&key: &&'static str| given.get(key).copied().ok_or(ParentError::MissingParameter(key));
        let values: Vec<f64> = needed.iter().map(value).collect::<Result<_, _>>()?;
        let parent = match super::named(name) {
            None => Self::Wakeby(std::array::from_fn(|k| values[k])),
            Some(distribution) => {
                let mut named = distribution.parameters().iter().zip(&values);
                if let Some((scale, _)) = named.find(|(p, value)| p.logarithmic && **value <= 0.0) {
                    return Err(ParentError::NotPositive(scale.name));
                }
                let location = given.get(location).copied().unwrap_or(0.0);
                let fitted = Fitted::new(distribution, &values, location);
                Self::Ours(fitted.ok_or(ParentError::NoDistribution)?)
            }
        };
        let levels = PROBES.map(|exceedance| parent.quantile(exceedance));
        let is_sound = levels.is_sorted_by(|a, b| a < b)
            && parent.quantile(0.5) > 0.0
            && levels.iter().all(|&level| level <= BEYOND_ANY_RIVER);
        if is_sound { Ok(parent) } else { Err(ParentError::NoDistribution) }
    }

    pub fn quantile(&self, exceedance: f64) -> f64 {
        match self {
            Self::Ours(fitted) => fitted.quantile(exceedance),
            // ξ + (α/β)(1 − p^β) − (γ/δ)(1 − p^−δ).
            Self::Wakeby([xi, alpha, beta, gamma, delta]) => {
                let term = |power: f64| {
                    if power == 0.0 {
                        -exceedance.ln()
                    } else {
                        -(power * exceedance.ln()).exp_m1() / power
                    }
                };
                xi + alpha * term(*beta) + gamma * term(-delta)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_papers_parents_have_their_known_levels() {
        let parents = [
            ([30.4, 114.2, 11.3, 19.2, -0.5], 75.07),
            ([15.4, 308.8, 10.25, 38.5, -0.3], 141.62),
            ([23.5, 198.6, 3.7, 109.2, -0.2], 405.81),
        ];
        for (parameters, level) in parents {
            assert!((Parent::Wakeby(parameters).quantile(0.01) - level).abs() < 0.006);
        }
    }
}
