//! Running a study: its stations in parallel, handed on in order as they are done.

use crate::input::site::Site;
use rayon::prelude::*;

/// Stations are analysed so many a thread at a time, which bounds the memory of any study.
const BATCH: usize = 64;

/// What `work` gives for each site with its rank, a batch at a time. Only that is held.
pub fn batches<T: Send>(
    sites: &[Site],
    work: &(impl Fn(usize, &Site) -> T + Sync),
) -> impl Iterator<Item = Vec<T>> {
    let size = BATCH * rayon::current_num_threads();
    sites.chunks(size).enumerate().map(move |(number, batch)| {
        batch
            .par_iter()
            .enumerate()
            .with_max_len(1)
            .map(|(k, site)| work(number * size + k, site))
            .collect()
    })
}
