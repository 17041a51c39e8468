//! Blocks side by side, each with a time of its own: one record that runs on, or several stations.

use super::column::plausible_year;
use super::heading::Words;
use super::layout::SAMPLE;
use super::plan::Block;
use super::words::Meaning;
use super::{Plan, Table, Time};
use crate::engine::diagnostic::Diagnostic;
use std::collections::HashSet;
use std::ops::Range;

impl Table<'_> {
    /// The columns side by side that each start or end with a time of their own. One range covers
    /// a table with a single time.
    pub(super) fn blocks(&self, time: &Time) -> Vec<Range<usize>> {
        // A second table below a short one may hide that a column holds times.
        let is_repeated = |column: usize| {
            self.header.iter().filter(|&title| Some(title) == self.header.get(column)).count() > 1
        };
        let is_like = |column: usize| match (time.date, self.headings[column].meaning) {
            (Some(_), Meaning::Date) | (None, Meaning::Year) if is_repeated(column) => true,
            (Some(_), Meaning::Date | Meaning::Time | Meaning::Unknown) => self.is_dated(column),
            (None, Meaning::Year) => {
                self.header.is_empty() || self.year_sparseness(column).is_some()
            }
            (None, Meaning::Unknown) => {
                self.header.is_empty() && self.year_sparseness(column).is_some()
            }
            _ => false,
        };
        let is_value = |column: usize| {
            let is_quantity = matches!(
                self.headings[column].meaning,
                Meaning::Discharge | Meaning::Value | Meaning::Measured(_) | Meaning::Unknown
            );
            is_quantity
                && self.is_numeric(column)
                && !is_like(column)
                && !self.is_row_number(column)
        };
        let mut times: Vec<usize> = Vec::new();
        for column in (0..self.width).filter(|&column| is_like(column)) {
            if times.last().is_none_or(|&last| (last..column).any(is_value)) {
                times.push(column);
            }
        }
        let [first, .., last] = times[..] else { return vec![0..self.width; 1] };
        // Blocks of one width are cut evenly, since each may start with a rank.
        let period = self.width / times.len();
        let is_periodic = period * times.len() == self.width
            && times.windows(2).all(|pair| pair[1] - pair[0] == period);
        if is_periodic && first < period {
            return (0..times.len()).map(|k| k * period..(k + 1) * period).collect();
        }
        let follows_values = (0..first).any(is_value) && !(last..self.width).any(is_value);
        // Day and month may stand before their year.
        let is_part =
            |&other: &usize| matches!(self.headings[other].meaning, Meaning::Day | Meaning::Month);
        let first_part = |year: usize| (0..year).rev().take_while(is_part).last().unwrap_or(year);
        let inner: Vec<usize> = match follows_values {
            true => times[..times.len() - 1].iter().map(|column| column + 1).collect(),
            false => times[1..].iter().map(|&column| first_part(column)).collect(),
        };
        let edges: Vec<usize> = [0].into_iter().chain(inner).chain([self.width]).collect();
        edges.windows(2).map(|pair| pair[0]..pair[1]).collect()
    }

    /// The columns of years in a table of blocks without headers. In a ranked table each has its years
    /// from all over the record, and only together do they run on.
    pub(super) fn years_of_ranked_blocks(&self) -> Vec<usize> {
        let form_one_record = |columns: &Vec<usize>| {
            let cells = columns.iter().flat_map(|&column| self.first_cells(column));
            let Some(mut years) = cells.map(plausible_year).collect::<Option<Vec<i32>>>() else {
                return false;
            };
            years.sort_unstable();
            let steps = || years.windows(2).map(|pair| pair[1] - pair[0]);
            steps().all(|step| step > 0)
                && 2 * steps().filter(|&step| step == 1).count() > years.len()
        };
        let periods = (2..=self.width / 2)
            .filter(|&period| self.header.is_empty() && self.width.is_multiple_of(period));
        let mut layouts = periods.flat_map(|period| (0..period).map(move |first| (first, period)));
        let columns = |(first, period)| Vec::from_iter((first..self.width).step_by(period));
        layouts.find_map(|layout| Some(columns(layout)).filter(form_one_record)).unwrap_or_default()
    }

    /// Whether the blocks have different titles above their headers.
    pub(super) fn have_titles(&self, sides: &[Range<usize>]) -> bool {
        let title = |side: &Range<usize>| {
            self.above_header.iter().take(side.end).skip(side.start).find(|cell| !cell.is_empty())
        };
        sides.iter().all(|side| title(side).is_some()) && title(&sides[0]) != title(&sides[1])
    }

    /// The blocks beside the one that is read, if they look like the rest of its record: they have
    /// its layout and no title, and other years.
    pub(super) fn unread_blocks(&self, plan: &Plan) -> Option<Diagnostic> {
        let [Block { time, value }] = plan.blocks[..] else { return None };
        let sides = self.blocks(&time);
        if sides.len() < 2 || self.have_titles(&sides) || self.sample.len() + 1 >= SAMPLE {
            return None;
        }
        let read = sides.iter().find(|side| side.contains(&value))?;
        let time_column = time.main().filter(|column| read.contains(column))?;
        let times: HashSet<&str> = self.first_cells(time_column).collect();
        let words =
            |column: usize| Vec::from_iter(Words::of(&self.name(column)).iter().map(str::to_owned));
        let continuation = |side: &Range<usize>| {
            let [other_time, other_value] =
                [time_column, value].map(|at| at - read.start + side.start);
            let is_alike = side.contains(&other_value)
                && self.is_numeric(other_value)
                && words(other_value).starts_with(&words(value));
            let is_new = self.first_cells(other_time).all(|cell| !times.contains(cell));
            (is_alike && is_new).then_some(other_value + 1)
        };
        let others: Vec<usize> = sides.iter().filter_map(continuation).collect();
        (!others.is_empty()).then_some(Diagnostic::UnreadBlocks { read: value + 1, others })
    }
}
