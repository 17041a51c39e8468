//! From a file, or values in a study, to each station's record.

mod abrupt;
mod annual;
mod attributes;
mod cell;
pub mod composite;
mod container;
mod course;
mod covariates;
pub mod curve;
mod daily;
mod date;
pub mod descriptors;
mod dropped;
mod error;
mod file;
mod format;
mod gap_code;
pub mod hash;
mod json;
mod keys;
mod listing;
mod merged;
pub mod money;
mod number;
mod outage;
mod outline;
mod parsed;
mod plausible;
mod quantity;
mod rating;
mod readings;
mod season;
mod secret;
mod series;
mod source;
mod step;
mod table;
#[cfg(test)]
mod tests;
pub mod text;
mod times_of_day;
pub mod unit;
mod workbook;

pub use annual::Maxima;
pub use attributes::{AttributeFile, Attributes};
pub use container::is_binary;
pub use covariates::Covariates;
pub use date::is_date_format;
pub use error::{Advice, DataError};
pub use file::File;
pub use format::names as format_names;
pub use json::as_csv as json_as_csv;
pub use keys::{Combination, Confirmation, DATA_SCHEMA, Data, Label, Labels};
pub use listing::Skip;
pub use outline::{Course, Dated, Outline};
pub use parsed::{Loaded, Parsed};
pub use secret::{masked, public_url, secrets};
pub use source::{Overlap, Part, RowCounts, Source, portable};
pub use table::WideTable;

/// The largest data file, also when it is unpacked.
pub const LARGEST_FILE: u64 = 512 << 20;

/// The columns beyond these are not read.
const MOST_COLUMNS: usize = 1000;
