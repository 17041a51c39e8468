//! The years that all stations and regions are fitted on, where they must share them.

use crate::analysis::prediction::generator;
use crate::input::site::Site;
use crate::results::backtest::{Design, Split};
use rand::seq::SliceRandom;
use std::collections::{BTreeMap, BTreeSet};

/// No record runs from before this year, so all that lie earlier are history.
const EARLIEST: i32 = -100_000;

/// None if each station can be split by itself.
///
/// A region that held a station's withheld years would know their storms. So where any method pools,
/// the years are drawn once, until the mean station has as many as the design asks for.
pub fn common(sites: &[Site], design: &Design) -> Option<BTreeSet<i32>> {
    if let Some(last) = design.fit_until {
        return Some((EARLIEST..=last).collect());
    }
    if design.split == Split::Stations || sites.iter().all(|site| site.links.is_empty()) {
        return None;
    }
    let (mut stations_in, mut stations) = (BTreeMap::<i32, usize>::new(), 0);
    for maxima in sites.iter().filter_map(|site| site.maxima.as_ref().ok()) {
        let numbers: Vec<i32> = maxima.record.gauged().filter_map(|year| year.number).collect();
        stations += usize::from(!numbers.is_empty());
        numbers.into_iter().for_each(|year| *stations_in.entry(year).or_default() += 1);
    }
    let mut years = Vec::from_iter(stations_in);
    if design.split == Split::Random {
        years.shuffle(&mut generator(design.seed, "common years"));
    }
    let mut fitted = 0;
    let is_needed = |(_, stations_with_it): &(i32, usize)| {
        fitted += stations_with_it;
        fitted - stations_with_it < design.fit_years * stations
    };
    Some(years.into_iter().take_while(is_needed).map(|(year, _)| year).collect())
}
