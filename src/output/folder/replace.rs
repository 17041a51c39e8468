//! Replaces one file in one step.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::Path;
use std::thread::sleep;
use std::time::Duration;

/// Gives a new file or folder the permissions and the group of the one that it stands in for, as far
/// as the system lets us.
pub fn inherit(new: &Path, old: &Path) {
    let Ok(old) = old.metadata() else { return };
    #[cfg(unix)]
    let _ = std::os::unix::fs::chown(new, None, Some(std::os::unix::fs::MetadataExt::gid(&old)));
    let _ = fs::set_permissions(new, old.permissions());
}

/// The waits before each further try, in milliseconds. A virus scanner holds a new file for less.
const WAITS: [u64; 6] = [20, 50, 130, 300, 500, 1000];
/// Windows' errors for a file that another program holds open: access denied, a sharing violation and
/// a lock violation.
const HELD_OPEN: [i32; 3] = [5, 32, 33];

/// Does something to a file, and tries again for two seconds while another program holds it open.
pub fn patiently<T>(step: impl Fn() -> io::Result<T>) -> io::Result<T> {
    let is_held =
        |error: &io::Error| error.raw_os_error().is_some_and(|code| HELD_OPEN.contains(&code));
    for wait in WAITS {
        match step() {
            Err(error) if cfg!(windows) && is_held(&error) => sleep(Duration::from_millis(wait)),
            outcome => return outcome,
        }
    }
    step()
}

/// What follows a file's name in that of its temporary file, before the number of the process.
const TEMPORARY: &str = ".floodstudy-";

pub fn replace_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let draft = path.with_file_name(format!(".{name}{TEMPORARY}{}", std::process::id()));
    let write = || {
        let mut file = OpenOptions::new().write(true).create_new(true).open(&draft)?;
        // The lock tells `remove_abandoned_files` that its writer is alive.
        let _ = file.try_lock();
        inherit(&draft, path);
        file.write_all(bytes)?;
        file.sync_all()?;
        patiently(|| fs::rename(&draft, path))
    };
    write().inspect_err(|_| drop(fs::remove_file(&draft)))
}

fn is_temporary(name: &str) -> bool {
    let process = name.rsplit_once(TEMPORARY).map(|(_, process)| process);
    name.starts_with('.') && process.is_some_and(|process| process.parse::<u32>().is_ok())
}

/// Removes the temporary files that killed processes left in a folder, as far as the system lets us.
pub fn remove_abandoned_files(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let is_abandoned = is_temporary(&entry.file_name().to_string_lossy())
            && entry.file_type().is_ok_and(|kind| kind.is_file())
            && File::open(entry.path()).is_ok_and(|file| file.try_lock().is_ok());
        if is_abandoned {
            let _ = fs::remove_file(entry.path());
        }
    }
}

/// Moves a file over another, also into a folder that is a volume of its own.
pub fn move_file(from: &Path, to: &Path) -> io::Result<()> {
    inherit(from, to);
    match patiently(|| fs::rename(from, to)) {
        Err(error) if error.kind() == io::ErrorKind::CrossesDevices => {
            replace_file(to, &fs::read(from)?).and_then(|()| fs::remove_file(from))
        }
        outcome => outcome,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_temporary_file_without_a_writer_is_removed() {
        let folder = tempfile::tempdir().unwrap();
        let names =
            [".a.csv.floodstudy-7", ".b.csv.floodstudy-8", ".floodstudy-lock", "a.floodstudy-9"];
        let files = names.map(|name| File::create(folder.path().join(name)).unwrap());
        files[1].lock().unwrap();
        remove_abandoned_files(folder.path());
        drop(files);
        assert_eq!(names.map(|name| folder.path().join(name).exists()), [false, true, true, true]);
    }
}
