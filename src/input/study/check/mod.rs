//! What a schema cannot check in a study.

mod accept;
mod analysis;
mod change;
mod classical;
mod combinations;
mod data;
mod design;
mod history;
mod peaks;
mod records;
mod region;
mod switches;

use super::mistakes::Mistakes;
use super::mistakes::child;
pub use accept::acceptances;
pub use analysis::analysis;
pub use classical::classical_fit;
pub use combinations::{Layer, combinations};
pub use data::{data, for_peaks, units};
pub use records::populations_together;
pub use region::{attributes, region, ungauged};

/// Reports the keys of a table that are missing, and those that its other keys rule out.
pub(super) fn keys(
    at: &str,
    context: &str,
    needed: &[(&str, bool)],
    ruled_out: &[(&str, bool)],
    mistakes: &mut Mistakes,
) {
    for (key, _) in needed.iter().filter(|(_, given)| !given) {
        mistakes.at(at, format!("`{key}` is missing"), format!("{context} needs `{key}`"));
    }
    for (key, _) in ruled_out.iter().filter(|(_, given)| *given) {
        mistakes.at_key(
            &child(at, key),
            format!("`{key}` does not go with {context}"),
            format!("remove `{key}`"),
        );
    }
}

pub fn years(at: &str, years: Option<[i32; 2]>, mistakes: &mut Mistakes) {
    if let Some([first, last]) = years.filter(|[first, last]| first > last) {
        mistakes.at(
            &child(at, "years"),
            "`years` runs backwards",
            format!("write [{last}, {first}]"),
        );
    }
}
