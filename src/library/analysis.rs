//! The choice of families and priors, and the fit.

use super::posterior::{LONGEST_RETURN_PERIOD, exceedance_of};
use super::record::refusal;
use super::{Error, Family, Posterior, Record};
use crate::engine::bayes::{self, FitError, Model, Opinion, Reach, Subject};
use crate::engine::family::Role;
use crate::engine::record::{checks, history_checks};
use rayon::prelude::*;

/// A family of the recommended analysis, with the prior and the bounds of its shape.
struct Recommended {
    family: Family,
    shape: &'static str,
    mean: f64,
    sd: f64,
    bounds: (f64, f64),
}

const RECOMMENDED: [Recommended; 2] = [
    Recommended {
        family: Family::GeneralisedLogistic,
        shape: "k",
        mean: -0.2,
        sd: 0.2,
        bounds: (-1.0, 1.0),
    },
    Recommended { family: Family::Gev, shape: "c", mean: -0.15, sd: 0.15, bounds: (-1.0, 0.5) },
];
const USUAL_CREDIBLE_MASS: f64 = 0.9;

#[derive(Clone, Copy, Debug)]
enum LowOutliers {
    Kept,
    Tested,
    Below(f64),
}

/// An opinion that a shape is normal, with this mean and sd.
#[derive(Clone, Debug)]
struct ShapeOpinion {
    family: Family,
    parameter: String,
    mean: f64,
    sd: f64,
}

/// The families to weigh, and what is assumed besides the record. One analysis can fit many records.
///
/// Its settings are checked by [`fit`](Self::fit).
///
/// ```
/// use floodstudy::{Analysis, Family, Record};
///
/// let maxima = [412.0, 388.0, 530.0, 297.0, 645.0, 471.0, 356.0, 702.0, 433.0, 509.0];
/// let posterior = Analysis::new([Family::Gumbel, Family::Gev])
///     .with_shape_opinion(Family::Gev, "c", -0.1, 0.15)
///     .with_credible_mass(0.95)
///     .fit(&Record::from_maxima(maxima)?)?;
/// assert_eq!(posterior.weights()[0].0, Family::Gumbel);
/// # Ok::<(), floodstudy::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Analysis {
    families: Vec<Family>,
    has_recommended_bounds: bool,
    shape_opinions: Vec<ShapeOpinion>,
    /// Each as a return period, a mean and an sd.
    level_opinions: Vec<[f64; 3]>,
    low_outliers: LowOutliers,
    credible_mass: f64,
}

fn cannot_fit(family: Family, cause: &FitError) -> Error {
    let reason = match cause {
        FitError::OpinionOfDryYear => {
            "an opinion is about a return period at which the river is dry. Take a longer one"
        }
        FitError::Improper { .. } => "too many values are equal. Leave this family out",
        _ => "its posterior has no peak. Check the record and the opinions, or leave it out",
    };
    Error::CannotFit { family, reason }
}

fn shape_index(family: Family, name: &str) -> Option<usize> {
    let mut parameters = family.in_engine().parameters().iter();
    parameters.position(|parameter| parameter.role == Role::Shape && parameter.name == name)
}

fn opinion(about: Subject, mean: f64, sd: f64) -> Result<Opinion, Error> {
    Error::unless(true, "an opinion's mean", mean, "a finite number")?;
    Ok(Opinion { about, mean, sd: Error::unless_positive("an opinion's sd", sd)? })
}

impl Analysis {
    /// These families with equal prior weights, each under its Jeffreys prior, as in a study that sets
    /// only `distributions`. A family that is named twice counts once.
    pub fn new(families: impl IntoIterator<Item = Family>) -> Self {
        let mut seen = std::collections::HashSet::new();
        Self {
            families: families.into_iter().filter(|&family| seen.insert(family)).collect(),
            has_recommended_bounds: false,
            shape_opinions: Vec::new(),
            level_opinions: Vec::new(),
            low_outliers: LowOutliers::Kept,
            credible_mass: USUAL_CREDIBLE_MASS,
        }
    }

    /// The analysis that `floodstudy init` writes: the generalised logistic and the GEV, with mild
    /// priors on their shapes.
    pub fn recommended() -> Self {
        let plain = Self::new(RECOMMENDED.map(|part| part.family));
        RECOMMENDED.into_iter().fold(
            Self { has_recommended_bounds: true, ..plain },
            |analysis, Recommended { family, shape, mean, sd, .. }| {
                analysis.with_shape_opinion(family, shape, mean, sd)
            },
        )
    }

    /// Adds an opinion that one family's shape is normal with this mean and sd, such as a regional skew.
    /// `parameter` is the shape's name in a study. Several opinions of one shape all count.
    pub fn with_shape_opinion(
        mut self,
        family: Family,
        parameter: &str,
        mean: f64,
        sd: f64,
    ) -> Self {
        self.shape_opinions.push(ShapeOpinion { family, parameter: parameter.into(), mean, sd });
        self
    }

    /// Adds an opinion that the discharge of a return period is normal with this mean and sd.
    pub fn with_level_opinion(mut self, return_period: f64, mean: f64, sd: f64) -> Self {
        self.level_opinions.push([return_period, mean, sd]);
        self
    }

    /// Counts the low outliers of the multiple Grubbs–Beck test only as being small. This replaces a
    /// threshold that was given.
    pub fn with_low_outlier_test(self) -> Self {
        Self { low_outliers: LowOutliers::Tested, ..self }
    }

    /// Counts each flood below `threshold` only as being below it. This replaces the test.
    pub fn with_low_outliers_below(self, threshold: f64) -> Self {
        Self { low_outliers: LowOutliers::Below(threshold), ..self }
    }

    /// Sets the probability inside each interval, which is otherwise 0.9.
    pub fn with_credible_mass(self, credible_mass: f64) -> Self {
        Self { credible_mass, ..self }
    }

    fn models(&self) -> Result<Vec<Model>, Error> {
        let of_level = |&[return_period, mean, sd]: &[f64; 3]| {
            Error::unless_positive("an opinion's discharge", mean)?;
            opinion(Subject::Discharge(exceedance_of(return_period)?), mean, sd)
        };
        let opinions: Vec<_> =
            self.level_opinions.iter().map(of_level).collect::<Result<_, _>>()?;
        let model = |family: &Family| Model {
            opinions: opinions.clone(),
            ..Model::new(family.in_engine())
        };
        let mut models: Vec<Model> = self.families.iter().map(model).collect();
        for ShapeOpinion { family, parameter, mean, sd } in &self.shape_opinions {
            let (place, index) = (self.families.iter().position(|known| known == family))
                .zip(shape_index(*family, parameter))
                .ok_or(Error::NoSuchShape { family: *family, parameter: parameter.clone() })?;
            models[place].opinions.push(opinion(Subject::Parameter(index), *mean, *sd)?);
        }
        for (model, Recommended { family, shape, bounds, .. }) in models.iter_mut().zip(RECOMMENDED)
        {
            if let Some(index) = shape_index(family, shape).filter(|_| self.has_recommended_bounds)
            {
                model.bounds[index] = Some(bounds);
            }
        }
        if models.is_empty() { Err(Error::NoFamily) } else { Ok(models) }
    }

    /// Fits each family to the record, on rayon's threads, and weighs them by their evidence.
    ///
    /// # Errors
    ///
    /// If a setting is out of range, the record is too short or too uniform, or a family cannot be fitted.
    pub fn fit(&self, record: &Record) -> Result<Posterior, Error> {
        let (models, credible_mass) = (self.models()?, self.credible_mass);
        let is_allowed = credible_mass > 0.0 && credible_mass < 1.0;
        Error::unless(is_allowed, "the credible mass", credible_mass, "between 0 and 1")?;
        let reach = Reach { return_period: LONGEST_RETURN_PERIOD, credible_mass };

        let whole = record.whole()?;
        whole.check_usable().map_err(refusal)?;
        let threshold = match self.low_outliers {
            LowOutliers::Kept => None,
            LowOutliers::Tested => whole.tested_threshold(),
            LowOutliers::Below(threshold) => {
                Some(Error::unless_positive("a threshold", threshold)?)
            }
        };
        let whole = whole.censored_below(threshold);
        let evidence = whole.evidence(&[]).map_err(refusal)?;

        let fit = |(model, &family): (&Model, &Family)| {
            let fit = model.admits(&evidence).and_then(|()| bayes::fit(model, &evidence, reach));
            fit.map(|fit| (family, fit)).map_err(|cause| cannot_fit(family, &cause))
        };
        // Collected first, so that the error is the first in order and not the first in time.
        let fits: Vec<_> = models.par_iter().zip(&self.families).with_max_len(1).map(fit).collect();
        let fits = fits.into_iter().collect::<Result<_, _>>()?;
        let mut diagnostics = checks::check(record.gauged()).1;
        diagnostics.extend(history_checks::check(&whole, &record.history, &[]));
        Ok(Posterior::new(fits, evidence, reach, diagnostics))
    }
}
