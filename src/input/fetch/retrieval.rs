//! Tells a file that was merely retrieved again from one that has changed.

use crate::input::data::{File, Outline};

/// Agencies stamp a file in one or two places.
const MOST_STAMPS: usize = 3;

/// Whether a line holds a time of day, or a date with its month and day.
fn has_stamp(line: &str) -> bool {
    let is_part = |c: char| c.is_ascii_digit() || ":-./".contains(c);
    line.split(|c| !is_part(c)).any(|word| {
        let numbers = word.split(|c: char| !c.is_ascii_digit()).filter(|digits| !digits.is_empty());
        numbers.count() >= if word.contains(':') { 2 } else { 3 }
    })
}

/// The lines of data in any order, since services promise none; and the other lines.
fn parted((file, outline): (&File, &Outline)) -> [Vec<String>; 2] {
    let mut parts = [Vec::new(), Vec::new()];
    for (number, line) in file.lines() {
        parts[usize::from(!outline.data_lines.contains(&number))].push(line.into_owned());
    }
    parts[0].sort_unstable();
    parts
}

/// Whether two versions differ in nothing but the time of their retrieval.
pub fn is_only_difference(old: (&File, &Outline), new: (&File, &Outline)) -> bool {
    if old.0.sha256() == new.0.sha256() {
        return true;
    }
    let ([old_data, old_rest], [new_data, new_rest]) = (parted(old), parted(new));
    // The rows of another quantity have dates too.
    let is_stamp = |line: &str| has_stamp(line) && (new.1.other_rows == 0 || line.starts_with('#'));
    let changed: Vec<_> = old_rest.iter().zip(&new_rest).filter(|(old, new)| old != new).collect();
    old_data == new_data
        && old_rest.len() == new_rest.len()
        && changed.len() <= MOST_STAMPS
        && changed.iter().all(|(old, new)| is_stamp(old) && is_stamp(new))
}
