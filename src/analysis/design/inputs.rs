//! What a scenario has of its station besides its settings.

use crate::engine::rating::Rating;
use crate::engine::record::Record;
use crate::input::site::Curves;

pub struct Inputs<'a> {
    pub station_id: &'a str,
    pub unit: Option<&'a str>,
    /// None for a site without a gauge.
    pub record: Option<&'a Record>,
    pub rating: Option<&'a Rating>,
    pub curves: &'a Curves,
}
