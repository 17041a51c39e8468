//! Limits on a study's own templates.
//!
//! MiniJinja's fuel stops endless loops and growing text. It does not see a value that is nested a
//! million deep or holds itself, which overflows the stack as it is shown, compared or dropped. So such
//! templates run on a thread whose stack outlasts the limit on memory, and are watched from another.

use crate::output::OutputError;
use std::path::Path;
use std::sync::{OnceLock, mpsc};
use std::thread;
use std::time::{Duration, Instant};

/// Steps for one page, of which 64 bytes of text make one. An index of 10,000 stations takes a tenth.
pub const FUEL: u64 = 10_000_000;
const MOST_MEGABYTES: usize = 750;
const LONGEST: Duration = Duration::from_secs(10);
/// Address space only, until it is used. A machine that cannot spare one size is asked for the next.
const STACK_MEGABYTES: [usize; 3] = [2000, 1000, 64];
const WATCHED_EVERY: Duration = Duration::from_millis(5);

/// What ends the program. A thread cannot be stopped in any other way.
pub static ON_RUNAWAY: OnceLock<fn(OutputError) -> !> = OnceLock::new();

fn megabytes_in_use() -> usize {
    memory_stats::memory_stats().map_or(0, |memory| memory.physical_mem >> 20)
}

/// Does `work` on the template `file`.
pub fn guarded<T: Send>(file: &Path, work: impl Fn() -> T + Sync) -> T {
    let (sender, receiver) = mpsc::channel();
    thread::scope(|scope| {
        let (start, work, mut baseline) = (Instant::now(), &work, None);
        let spawn = |megabytes: usize| {
            let (thread, sender) =
                (thread::Builder::new().stack_size(megabytes << 20), sender.clone());
            thread.spawn_scoped(scope, move || drop(sender.send(work()))).ok()
        };
        let worker = STACK_MEGABYTES.into_iter().find_map(spawn);
        drop(sender);
        loop {
            match receiver.recv_timeout(WATCHED_EVERY) {
                Ok(outcome) => return outcome,
                Err(mpsc::RecvTimeoutError::Timeout) => {}
                Err(mpsc::RecvTimeoutError::Disconnected) => {
                    match worker.map(|thread| thread.join()) {
                        Some(Err(panic)) => std::panic::resume_unwind(panic),
                        _ => return work(),
                    }
                }
            }
            let in_use = megabytes_in_use();
            let limit = if in_use > *baseline.get_or_insert(in_use) + MOST_MEGABYTES {
                format!("{MOST_MEGABYTES} MB of memory")
            } else if start.elapsed() > LONGEST {
                format!("{} seconds for a page", LONGEST.as_secs())
            } else {
                continue;
            };
            if let Some(end) = ON_RUNAWAY.get() {
                end(OutputError::Runaway { file: file.into(), limit });
            }
        }
    })
}
