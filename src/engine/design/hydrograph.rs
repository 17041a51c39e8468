//! A pattern scaled to a peak, and balanced so that each duration has its design volume.

use super::error::DesignError;
use super::pattern::{HOURS_A_DAY, Pattern};
use crate::engine::numeric::sample::sorted;
use std::ops::Range;

/// A duration has its volume if its largest window is within this share of it.
const TOLERANCE: f64 = 2e-3;
/// Scaling the rings can move the largest windows, and is then repeated so often at most.
const MOST_ROUNDS: usize = 20;

pub struct Hydrograph {
    pub discharges: Vec<f64>,
    /// The durations whose ring rises above the one within it, or whose volume is missed.
    pub distorted: Vec<u32>,
}

/// A duration with its design mean discharge.
#[derive(Clone, Copy)]
pub struct Volume {
    pub days: u32,
    pub mean: f64,
}

/// Of the windows of a length that start at these places, the first with the largest sum.
fn largest_window(flows: &[f64], length: usize, starts: Range<usize>) -> (Range<usize>, f64) {
    let mut sum: f64 = flows[starts.start..starts.start + length].iter().sum();
    let mut best = (starts.start, sum);
    for start in starts.skip(1) {
        sum += flows[start + length - 1] - flows[start - 1];
        best = if sum > best.1 { (start, sum) } else { best };
    }
    (best.0..best.0 + length, best.1)
}

fn highest(flows: &[f64]) -> f64 {
    flows.iter().copied().fold(0.0, f64::max)
}

/// The factor that gives flows a sum, if none may pass the ceiling. None if they are all zero.
fn factor_for(sum: f64, flows: impl Iterator<Item = f64>, ceiling: f64) -> Option<f64> {
    let flows = sorted(flows.filter(|&flow| flow > 0.0).collect());
    let (mut held, mut wanted, mut factor): (f64, _, _) = (flows.iter().sum(), sum, None);
    for &flow in flows.iter().rev() {
        if wanted * flow <= ceiling * held {
            return Some(wanted / held);
        }
        (held, wanted, factor) = (held - flow, wanted - ceiling, Some(ceiling / flow));
    }
    factor
}

/// Scales each ring once, and returns for each window whether its ring rises above the one within.
/// `windows` are lengths with their mean flows. No flow is raised above the peak or, if the rings are
/// `held_down`, above the mean of the window within, so that no shorter window outgrows its volume.
fn scale_rings(
    flows: &mut [f64],
    peak: usize,
    windows: &[(usize, f64)],
    held_down: bool,
) -> Vec<bool> {
    let (original, mut ceiling) = (flows.to_vec(), flows[peak]);
    let (mut inner, mut inner_top, mut factor) = (peak..peak + 1, ceiling, 1.0);
    let mut rises = Vec::new();
    for &(length, mean) in windows {
        let starts = inner.end.saturating_sub(length)..inner.start.min(flows.len() - length) + 1;
        let (window, _) = largest_window(&original, length, starts);
        let ring = || (window.start..inner.start).chain(inner.end..window.end);
        let wanted = (mean * length as f64 - flows[inner.clone()].iter().sum::<f64>()).max(0.0);
        factor = factor_for(wanted, ring().map(|place| original[place]), ceiling).unwrap_or(factor);
        let top = ring().map(|place| factor * original[place]).fold(0.0, f64::max);
        ring().for_each(|place| flows[place] = (factor * original[place]).min(ceiling));
        rises.push(top > inner_top * (1.0 + TOLERANCE));
        inner_top = if window.len() > inner.len() { top } else { inner_top };
        ceiling = if held_down { ceiling.min(mean) } else { ceiling };
        inner = window;
    }
    let outside = (0..inner.start).chain(inner.end..flows.len());
    outside.for_each(|place| flows[place] = (factor * original[place]).min(ceiling));
    rises
}

impl Hydrograph {
    /// `volumes` are in the order of their durations. Without any, the pattern is only scaled.
    pub fn new(pattern: &Pattern, peak: f64, volumes: &[Volume]) -> Result<Self, DesignError> {
        let Pattern { step_hours, shares, .. } = pattern;
        let top = highest(shares);
        let mut flows: Vec<f64> = shares.iter().map(|share| peak * (share / top)).collect();
        let crest = shares.iter().position(|&share| share == top).unwrap_or(0);
        let window = |&Volume { days, mean }: &Volume| {
            let length = (f64::from(days) * HOURS_A_DAY / step_hours).round().max(1.0) as usize;
            let too_short =
                DesignError::PatternTooShort { days, hours: step_hours * shares.len() as f64 };
            (length <= shares.len()).then_some((length, mean)).ok_or(too_short)
        };
        let windows: Vec<(usize, f64)> = volumes.iter().map(window).collect::<Result<_, _>>()?;
        let is_missed = |flows: &[f64], &(length, mean): &(usize, f64)| {
            let (_, sum) = largest_window(flows, length, 0..flows.len() - length + 1);
            (sum / (mean * length as f64) - 1.0).abs() > TOLERANCE
        };
        let rises = scale_rings(&mut flows, crest, &windows, false);
        for _ in 1..MOST_ROUNDS {
            if !windows.iter().any(|window| is_missed(&flows, window)) {
                break;
            }
            scale_rings(&mut flows, crest, &windows, true);
        }
        let checked = volumes.iter().zip(&windows).zip(rises);
        let distorted = checked.filter(|((_, window), rises)| *rises || is_missed(&flows, window));
        Ok(Self {
            distorted: distorted.map(|((volume, _), _)| volume.days).collect(),
            discharges: flows,
        })
    }
}
