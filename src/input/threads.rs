//! Reads files side by side.

use std::sync::{Mutex, PoisonError};

/// The results of `read`, in any order, from as many threads as the run may use.
///
/// They are not rayon's, which take up another file while they wait for polars, and so would hold
/// many in memory at once.
pub fn on_own_threads<F: Send, T: Send>(
    files: impl IntoIterator<Item = F, IntoIter: ExactSizeIterator + Send>,
    read: impl Fn(F) -> T + Sync,
) -> Vec<T> {
    let files = files.into_iter();
    if files.len() < 2 {
        // Starting threads takes longer than reading a small file.
        return files.map(read).collect();
    }
    let (count, queue) = (files.len().min(rayon::current_num_threads()), Mutex::new(files));
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    let work = || std::iter::from_fn(next).map(&read).collect::<Vec<_>>();
    std::thread::scope(|scope| {
        let threads: Vec<_> = (0..count).map(|_| scope.spawn(work)).collect();
        let results = threads.into_iter().map(|thread| thread.join());
        results
            .flat_map(|outcome| outcome.unwrap_or_else(|fault| std::panic::resume_unwind(fault)))
            .collect()
    })
}
