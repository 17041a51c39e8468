//! One run at a time in an output directory.

use super::{OutputError, trouble};
use std::fs::{self, File, OpenOptions};
use std::path::Path;

const LOCK: &str = ".floodstudy-lock";

/// The exclusive right to write into an output directory. The system releases it if we are killed.
pub struct Lock(#[expect(dead_code, reason = "held for its lock")] File);

impl Lock {
    /// Calls `waiting` if another run has to finish first.
    pub fn take(directory: &Path, waiting: impl FnOnce()) -> Result<Self, OutputError> {
        let lock = || {
            fs::create_dir_all(directory)?;
            let path = directory.join(LOCK);
            // Windows cannot lock a file that is open for appending only.
            let writable =
                OpenOptions::new().read(true).write(true).create(true).truncate(false).open(&path);
            // A colleague's lock file can be locked without the right to write it.
            let file = writable.or_else(|error| File::open(&path).map_err(|_| error))?;
            if file.try_lock().is_err() {
                waiting();
                file.lock()?;
            }
            Ok(Self(file))
        };
        lock().map_err(|error| trouble(directory, error))
    }
}
