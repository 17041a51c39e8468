//! A gauged catchment, as the method sees it.

use super::edition::Descriptors;
use crate::engine::numeric::sample::{percentile, sorted};
use crate::engine::record::Record;
use crate::engine::region::index_flood::{FEWEST_FLOODS, Ratios};

#[derive(Clone, Debug)]
pub struct Gauge {
    pub id: String,
    pub descriptors: Descriptors,
    pub floods: Floods,
    pub suits_qmed: bool,
    pub suits_pooling: bool,
}

/// All that the method takes from a record.
#[derive(Clone, Copy, Debug)]
pub struct Floods {
    /// In m³/s.
    pub qmed: f64,
    pub ratios: Ratios,
}

impl Floods {
    /// Of the exact gauged values. None if they are too few, mostly zero or all the same.
    pub fn of(record: &Record, to_cubic_metres: f64) -> Option<Self> {
        let values = Some(sorted(record.values().collect()))
            .filter(|values| values.len() >= FEWEST_FLOODS)?;
        let qmed = percentile(&values, 0.5) * to_cubic_metres;
        (qmed > 0.0 && values.first() < values.last())
            .then(|| Self { qmed, ratios: Ratios::of_sorted(&values) })
    }
}
