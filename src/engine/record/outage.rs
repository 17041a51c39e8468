//! The gaps in a series that may hide a crest, and what they make of a maximum.

use super::{Code, Flood, Year};

#[derive(Clone, Copy, Debug)]
pub struct Outage {
    pub water_year: i32,
    /// Since 1970.
    pub day: i32,
    /// The largest recorded maximum that the hidden crest may have passed.
    pub reach: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Outages {
    pub all: Vec<Outage>,
    /// Whether a maximum that may have been passed counts as a lower bound.
    pub give_bounds: bool,
}

impl Outages {
    /// Marks the maximum of a year, or of those of its days that pass a test.
    pub fn mark(&self, year: &mut Year, holds_day: impl Fn(i32) -> bool) {
        let Flood::Exact(lower) = year.flood else { return };
        let hides = |outage: &Outage| {
            Some(outage.water_year) == year.number && outage.reach >= lower && holds_day(outage.day)
        };
        if year.is_used() && self.all.iter().any(hides) {
            year.codes.insert(Code::Interrupted);
            if self.give_bounds {
                year.flood = Flood::Range { lower, upper: None };
            }
        }
    }
}
