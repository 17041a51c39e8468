//! The input files of other programs, which look like a record and would be misread as one.

use crate::input::data::DataError;

/// Refuses a file that starts like one of them.
pub(super) fn refuse(head: &str) -> Result<(), DataError> {
    let has = |keyword: &str| {
        head.contains(keyword)
            && head.lines().any(|line| line.split_whitespace().next() == Some(keyword))
    };
    if has(":ObservationData") {
        Err(DataError::RavenSeries)
    } else if has("THRESHOLD") && (has("Q") || has("QINT")) {
        Err(DataError::PeakfqsaInput)
    } else {
        Ok(())
    }
}
