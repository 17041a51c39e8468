//! Named lines on two axes: hydrographs, curves side by side, damage and cost.

use super::axis::Axis;
use super::canvas::*;
use super::frequency::{BAND_REACH, COMBINED, band};
use crate::output::wording::{Wording, say};
use crate::results::{Level, Paper};

const MARKED: Marker = Marker::filled(Shape::Diamond, RED, 5.0);
const FAINT: Pen = Pen::solid(GREY, 0.9);
/// More lines could not be told apart. The tables hold them all.
const MOST_LINES: usize = 11;

type Points = Vec<(f64, f64)>;

pub struct Line {
    pub label: String,
    pub points: Points,
}

/// What the horizontal axis shows.
pub enum Across {
    ReturnPeriods(Paper),
    /// With its title.
    Linear(String),
}

pub struct Plot {
    pub title: String,
    pub across: Across,
    pub upward: String,
    /// The first is drawn boldest.
    pub lines: Vec<Line>,
    pub marked: Option<Line>,
    /// Faint lines that share one label.
    pub behind: Option<(String, Vec<Points>)>,
    /// The limits of the first line, with their label.
    pub band: Option<(String, Vec<Level>)>,
    /// Lines may leave the figure above this.
    pub ceiling: f64,
}

impl Plot {
    pub fn new(title: String, across: Across, upward: String, lines: Vec<Line>) -> Self {
        Self {
            title,
            across,
            upward,
            lines,
            marked: None,
            behind: None,
            band: None,
            ceiling: f64::MAX,
        }
    }

    /// None if there is nothing to draw.
    pub fn svg(mut self, wording: &Wording) -> Option<String> {
        self.lines.retain(|line| line.points.len() > 1);
        self.lines.truncate(MOST_LINES);
        let points = || self.lines.iter().flat_map(|line| &line.points);
        let (first, last) = (
            points().map(|point| point.0).reduce(f64::min)?,
            points().map(|point| point.0).reduce(f64::max)?,
        );
        let behind = self.behind.iter().flat_map(|(_, lines)| lines).flatten();
        let highest =
            points().chain(behind).map(|point| point.1).fold(0.0, f64::max).min(self.ceiling);
        let uppers =
            self.band.iter().flat_map(|(_, levels)| levels).filter_map(|level| level.upper);
        let highest = uppers.fold(highest, f64::max).min(BAND_REACH * highest);
        let x = match self.across {
            Across::ReturnPeriods(paper) => Axis::return_periods(
                paper,
                first,
                last,
                say!(wording, "label.return-period-in-years"),
            ),
            Across::Linear(title) => Axis::linear(first, last, 6.0, title).within(first, last),
        };
        let mut panel = Panel::wide(10.0, 230.0, x, Axis::linear(0.0, highest, 5.0, self.upward));
        let mut legend = Vec::new();
        if let Some((label, levels)) = self.band {
            panel.area(band(&levels), BAND, "none");
            legend.push((Key::Patch(BAND, "none"), label));
        }
        if let Some((label, lines)) = self.behind {
            lines.into_iter().for_each(|points| panel.line(points, FAINT));
            legend.push((Key::Line(FAINT), label));
        }
        for (index, line) in self.lines.into_iter().enumerate() {
            let pen = index
                .checked_sub(1)
                .map_or(COMBINED, |index| Pen { width: 1.8, ..Pen::series(index) });
            panel.line(line.points, pen);
            legend.push((Key::Line(pen), line.label));
        }
        if let Some(marked) = self.marked {
            panel.markers(marked.points, MARKED);
            legend.push((Key::Marker(MARKED), marked.label));
        }
        Some(figure(wording, &self.title, [panel], if legend.len() > 1 { &legend } else { &[] }))
    }
}
