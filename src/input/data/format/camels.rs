//! The daily flows of CAMELS-US, which have no header.

use super::agency::Agency;
use super::{Format, Input};

pub(super) const FORMAT: Format = Format {
    name: "camels-us",
    detect,
    read: |input, data| VOCABULARY.read(&input.table()?.with_header(&HEADER), data),
};

const HEADER: [&str; 6] = ["gauge", "year", "month", "day", "discharge", "flag"];
const VOCABULARY: Agency =
    Agency { value: &["discharge"], unit: Some("cfs"), has_decimal_point: true, ..Agency::PLAIN };

/// A USGS site number first, and last a flag: approved, provisional or missing.
fn detect(input: &Input) -> bool {
    let is_site = |cell: &str| cell.len() >= 8 && cell.bytes().all(|byte| byte.is_ascii_digit());
    let is_flag =
        |cell: &str| ["A", "P", "M"].contains(&cell.split(':').next().unwrap_or_default());
    input.table.is_some_and(|table| {
        table.header.is_empty()
            && table.width == HEADER.len()
            && table.mostly(0, is_site)
            && table.mostly(HEADER.len() - 1, is_flag)
    })
}
