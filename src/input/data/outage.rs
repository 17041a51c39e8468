//! Finds the gaps that may hide the crest of a flood. Gauges fail in floods.

use super::course::{Course, CourseYear, Value, is_daily};
use super::date::MINUTES_A_DAY;
use super::season::{Almanac, Season};
use crate::engine::numeric::sample::selected_percentile;
use crate::engine::record::outage::Outage;

/// Between finer values, a pause is a gap from this length, and from so many usual steps.
const SHORTEST_GAP_MINUTES: i64 = 180;
const SHORTEST_GAP_STEPS: i64 = 3;
/// A river is in flood above the flow that it passes on one day in ten.
const HIGH_FLOW_QUANTILE: f64 = 0.9;
/// A flood is a rival of the year's largest once it has reached this share of it.
const RIVAL_SHARE: f64 = 0.5;
/// A slow river that stands this near its maximum may pass it in a long gap, also after a dip.
const CREST_SHARE: f64 = 0.8;
/// A slower change from one value to the next is noise, and no rise or recession.
const LEAST_CHANGE: f64 = 1.02;
/// A rise or a recession is carried at its own rate for at most so many steps into a gap.
const MOST_STEPS_CARRIED: i64 = 3;
/// An even share of the values gives the quantiles of the flow well enough.
const MOST_SAMPLED: usize = 20_000;

/// The value on one side of a gap.
struct Edge {
    /// The nearest day without a value.
    day: i32,
    discharge: f64,
    /// Its neighbour away from the gap.
    inner: Option<f64>,
    /// The first value beyond the gap, and the next.
    across: Option<(f64, Option<f64>)>,
    /// The length of the gap in usual steps.
    steps: i64,
}

impl Edge {
    /// The factor by which the flow grows towards the gap in one step.
    fn growth(&self) -> f64 {
        self.inner.map_or(1.0, |inner| self.discharge / inner.max(f64::MIN_POSITIVE))
    }

    /// Whether the flow is higher beyond a short gap and grows on, so that the crest lies there.
    fn is_passed(&self) -> bool {
        self.steps <= MOST_STEPS_CARRIED
            && self
                .across
                .is_some_and(|(first, next)| first >= self.discharge && next > Some(first))
    }

    /// The largest maximum that a crest in the gap may have passed.
    fn reach(&self, flow: &Flow) -> Option<f64> {
        let is_in_flood = self.discharge > flow.high && !self.is_passed();
        let carried =
            self.discharge * self.growth().powi(self.steps.min(MOST_STEPS_CARRIED) as i32);
        let reaches = [
            (self.discharge > flow.median, self.discharge),
            (
                is_in_flood && self.growth() > LEAST_CHANGE,
                carried.max(self.discharge / RIVAL_SHARE),
            ),
            (is_in_flood && self.steps > MOST_STEPS_CARRIED, self.discharge / CREST_SHARE),
        ];
        reaches.into_iter().filter(|&(applies, _)| applies).map(|(_, reach)| reach).reduce(f64::max)
    }
}

struct Flow {
    median: f64,
    high: f64,
}

impl Flow {
    fn of(values: &[Value]) -> Self {
        let sample = values.iter().step_by(values.len().div_ceil(MOST_SAMPLED));
        let mut sample = Vec::from_iter(sample.map(|value| value.discharge));
        let [median, high] =
            [0.5, HIGH_FLOW_QUANTILE].map(|share| selected_percentile(&mut sample, share));
        Self { median, high }
    }
}

/// The edges of the gaps that reach into one year's season. Its values are `all[within]`.
fn edges(
    all: &[Value],
    within: std::ops::Range<usize>,
    step: i64,
    shortest_gap: i64,
    mut is_in_year: impl FnMut(i32) -> bool,
) -> Vec<Edge> {
    let mut edges = Vec::new();
    let is_long = |pair: &[Value]| pair[1].minute - pair[0].minute >= shortest_gap;
    let with_neighbours = within.start.checked_sub(1).and_then(|first| all.get(first..=within.end));
    if with_neighbours.is_some_and(|values| !values.windows(2).any(is_long)) {
        return edges;
    }
    for (at, direction) in within.flat_map(|at| [(at, 1), (at, -1)]) {
        let away = |steps: isize| all.get(at.checked_add_signed(steps * direction)?);
        let distance = |other: &Value| (other.minute - all[at].minute).abs();
        let pause = away(1).map_or(i64::MAX, distance);
        let first_missing = || Value {
            minute: all[at].minute + direction as i64 * step.max(shortest_gap - step),
            ..all[at]
        };
        // Where daily values give way to finer ones within a year, the longer step is no gap.
        let is_usual_beside = |near: isize, far: isize| {
            let beside = away(near).zip(away(far)).map(|(a, b)| (a.minute - b.minute).abs());
            pause <= MINUTES_A_DAY
                && beside.is_some_and(|beside| (pause..=MINUTES_A_DAY).contains(&beside))
        };
        if pause >= shortest_gap
            && !is_usual_beside(0, -1)
            && !is_usual_beside(1, 2)
            && is_in_year(first_missing().day())
        {
            let inner = away(-1).filter(|inner| distance(inner) < shortest_gap);
            edges.push(Edge {
                day: first_missing().day(),
                discharge: all[at].discharge,
                inner: inner.map(|inner| inner.discharge),
                across: away(1).map(|first| (first.discharge, away(2).map(|next| next.discharge))),
                steps: pause / step - 1,
            });
        }
    }
    edges
}

/// The gaps that touch a flood. A year with values on under half its days is a list of floods.
pub fn outages(course: &Course, season: Season, has_short_years: bool) -> Vec<Outage> {
    let (values, mut outages) = (&course.values, Vec::new());
    let flow = std::cell::LazyCell::new(|| Flow::of(values));
    for &CourseYear { number: year, ref places, usual_step } in &course.years {
        let Some(step) = usual_step else { continue };
        let shortest_gap = match step {
            _ if has_short_years => 2 * MINUTES_A_DAY + step,
            // A reading that is some hours late leaves no gap.
            step if is_daily(step) => step * 7 / 4,
            step => SHORTEST_GAP_MINUTES.max(SHORTEST_GAP_STEPS * step),
        };
        let mut almanac = Almanac::new(season);
        let is_in_year = |day: i32| almanac.year_of(day) == Some(year);
        let outage = |edge: Edge| {
            Some(Outage { water_year: year, day: edge.day, reach: edge.reach(&flow)? })
        };
        let edges = edges(values, places.clone(), step, shortest_gap, is_in_year);
        let days = values[places.clone()].chunk_by(|a, b| a.day() == b.day());
        if !edges.is_empty() && 2 * days.count() as u32 >= season.days_in(year) {
            outages.extend(edges.into_iter().filter_map(outage));
        }
    }
    outages
}
