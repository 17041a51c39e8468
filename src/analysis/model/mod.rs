//! The ways from a record to a posterior. To add one, implement [`Model`] and [`Fit`], and name it
//! in [`choose`].

mod annual;
mod interface;
mod peaks;
mod populations;
mod ungauged;
mod warnings;

pub use annual::optimised_location;
pub use interface::{Fit, Model, PopulationFit, Posteriors};

use super::failure::Failure;
use crate::engine::record::Record;
use crate::input::study::Settings;

/// The model that the settings ask for, of a scenario's record or of a site without one.
pub fn choose(settings: &Settings, record: Option<Record>) -> Result<Box<dyn Model>, Failure> {
    Ok(match (record, settings.peaks_over_threshold) {
        (None, _) => Box::new(ungauged::RegionAlone::new(settings)),
        (Some(record), _) if !settings.populations.is_empty() => {
            Box::new(populations::Populations::new(settings, record)?)
        }
        (Some(record), Some(keys)) => Box::new(peaks::Peaks::new(settings, keys, record)?),
        (Some(record), None) => Box::new(annual::AnnualMaxima::new(settings, record)?),
    })
}
