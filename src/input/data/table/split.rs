//! Finds numbers that the separator has cut in two, as in `2001,2,480,` below `year,peak,remark`.

use super::words::Meaning;
use super::{Table, filled};
use crate::input::data::{DataError, number};
use std::collections::HashMap;

/// Thousands that were cut off lie at least this factor below the values that had none.
const FAR_BELOW: f64 = 10.0;

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether two cells could be one number's thousands and its rest.
#[inline]
pub fn are_thousands(head: &str, tail: &str) -> bool {
    let Some((group, fraction)) = tail.split_at_checked(3) else { return false };
    is_digits(group)
        && head.len() <= 3
        && (fraction.is_empty() || fraction.strip_prefix('.').is_some_and(is_digits))
        && is_digits(head)
        && !head.starts_with('0')
}

/// Whether two cells that are not one number's parts are each a number.
#[inline]
pub fn are_two_numbers(head: &str, tail: &str) -> bool {
    tail.bytes().any(|byte| byte.is_ascii_digit())
        && number::is_number(tail)
        && number::is_number(head)
}

fn fault(head: &str, tail: &str) -> DataError {
    DataError::SplitNumber { head: head.into(), tail: tail.into() }
}

/// What stands to the right of a column of values, over all rows.
#[derive(Default)]
struct Neighbour {
    /// It has a number that cannot be the rest of a value, so it is a column of numbers.
    has_own_numbers: bool,
    /// In the order of their rows.
    suspects: Vec<(usize, DataError)>,
    /// One of them has a cell too many, or a rest such as 037.
    is_evident: bool,
}

impl Neighbour {
    #[inline]
    fn see(&mut self, row: usize, head: &str, tail: &str, is_long: bool) {
        if self.has_own_numbers {
            return;
        }
        // A decimal comma splits a number too, but only a cell too many shows that.
        if are_thousands(head, tail) || is_long && is_digits(head) && is_digits(tail) {
            self.suspects.push((row, fault(head, tail)));
            self.is_evident |= is_long || tail.starts_with('0');
        } else {
            self.has_own_numbers = are_two_numbers(head, tail);
        }
    }

    /// Whole numbers of three digits on most rows, such as the rainfall, are a column. `heads` are the
    /// cells of the column of values.
    fn holds_rests<'c>(&self, heads: impl Iterator<Item = &'c str>) -> bool {
        if self.has_own_numbers || self.suspects.is_empty() {
            return false;
        }
        let mut suspects = self.suspects.iter().map(|(row, _)| *row).peekable();
        let (mut values, mut largest_head, mut largest_whole) = (0, 0.0, 0.0);
        for (row, head) in heads.enumerate() {
            let is_suspect = suspects.next_if_eq(&row).is_some();
            let Some(value) = number::either_way(head) else { continue };
            let largest = if is_suspect { &mut largest_head } else { &mut largest_whole };
            (*largest, values) = (value.max(*largest), values + 1);
        }
        self.is_evident
            || 2 * self.suspects.len() <= values
            || FAR_BELOW * largest_head <= largest_whole
    }
}

/// Looks at each row of a table in turn.
#[derive(Default)]
pub struct Splits {
    width: usize,
    /// The cells of a sound row, which may end in a separator.
    usual_cells: usize,
    /// The columns in which a split would change or shift a value.
    shifting: Vec<usize>,
    neighbours: Vec<(usize, Neighbour)>,
    found: HashMap<usize, DataError>,
}

impl Splits {
    /// `read` are all the columns that are read, and `values` those of them that hold quantities.
    pub fn new(table: &Table, values: &[usize], read: &[usize]) -> Self {
        let Some(&last) = values.iter().max().filter(|_| table.cells.may_split_numbers()) else {
            return Self::default();
        };
        let has_value = |row: &&Vec<String>| row.get(last).is_some_and(|x| number::is_number(x));
        let fewest_cells = table.sample.iter().filter(has_value).map(Vec::len).min();
        let is_quantity = |column: usize| {
            let meaning = table.headings.get(column).map(|heading| heading.meaning);
            read.contains(&column)
                || matches!(meaning, Some(Meaning::Discharge | Meaning::Measured(_)))
        };
        let unexplained = values.iter().filter(|&column| !is_quantity(column + 1));
        Self {
            width: table.width,
            usual_cells: fewest_cells.unwrap_or(0).max(table.width),
            shifting: (0..=last).filter(|at| values.contains(at) || !read.contains(at)).collect(),
            neighbours: unexplained.map(|&column| (column, Neighbour::default())).collect(),
            found: HashMap::new(),
        }
    }

    #[inline]
    pub fn see(&mut self, row: usize, cells: &[&str]) {
        let pair = |column: usize| [column, column + 1].map(|at| *cells.get(at).unwrap_or(&""));
        let is_long = cells.len() > self.usual_cells || filled(cells) > self.width;
        let mut pairs = self.shifting.iter().map(|&column| pair(column));
        if is_long && let Some([head, tail]) = pairs.find(|[head, tail]| are_thousands(head, tail))
        {
            self.found.insert(row, fault(head, tail));
        }
        for (column, neighbour) in &mut self.neighbours {
            let [head, tail] = pair(*column);
            neighbour.see(row, head, tail, is_long);
        }
    }

    /// The rows that seem to have a split number, each with its question. `cells` gives a column of
    /// values again, on the rows that were seen.
    pub fn found<'c, Cells: Iterator<Item = &'c str>>(
        mut self,
        cells: impl Fn(usize) -> Cells,
    ) -> HashMap<usize, DataError> {
        let split = self
            .neighbours
            .into_iter()
            .filter(|(column, neighbour)| neighbour.holds_rests(cells(*column)));
        self.found.extend(split.flat_map(|(_, neighbour)| neighbour.suspects));
        self.found
    }
}
