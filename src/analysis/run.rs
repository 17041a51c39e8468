//! Running a study: its stations in parallel, handed on in order as they are done.

use super::regional::PriorProvider;
use super::station;
use crate::input::site::Site;
use crate::results::{Detail, Station};
use rayon::prelude::*;

/// Stations are analysed so many a thread at a time, which bounds the memory of any study.
const BATCH: usize = 64;

/// The stations' results, a batch at a time. Each passes with its rank through `finish` on the thread that made
/// it, so that only what `finish` returns is held.
pub fn batches<T: Send>(
    sites: &[Site],
    provider: &PriorProvider,
    detail: Detail,
    finish: &(impl Fn(usize, Station) -> T + Sync),
) -> impl Iterator<Item = Vec<T>> {
    let size = BATCH * rayon::current_num_threads();
    sites.chunks(size).enumerate().map(move |(number, batch)| {
        let analyse =
            |(k, site)| finish(number * size + k, station::analyse(site, provider, detail));
        batch.par_iter().enumerate().with_max_len(1).map(analyse).collect()
    })
}
