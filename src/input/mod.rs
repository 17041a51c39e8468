//! What the user gives us: study files, and the data that they name.

mod curves;
pub mod data;
#[cfg(feature = "network")]
pub mod fetch;
mod pattern;
pub mod peakfq;
pub mod regions;
pub mod site;
pub mod sites;
pub mod study;
pub mod suggestion;
pub mod templates;
mod threads;
